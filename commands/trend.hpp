#pragma once

#include "commands/outcome.hpp"
#include "commands/response.hpp"
#include "fission/trend.hpp"

namespace fission::commands {

struct TrendRequest {
  std::span<const double> x{};
  Response response{};
  TrendOptions options{};
  /// Each row's x as text, if the result is to show x so. They must outlast the result.
  std::span<const std::string> dates{};
  Source source{};
};

Analysis<Trend> trend(const TrendRequest& request);

struct BandsRequest {
  MatrixView basis{};
  SavedSplit split;
  BandOptions options{};
  Source source{};
};

/// Bands for the analyst's own basis.
Outcome bands(const BandsRequest& request);

}  // namespace fission::commands
