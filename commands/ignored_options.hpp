#pragma once

#include "commands/discover.hpp"
#include "commands/regress.hpp"
#include "commands/split.hpp"
#include "commands/trend.hpp"

namespace fission::commands {

/// Notes the options that were given, and that ask for something which is not done.
class IgnoredOptions {
 public:
  IgnoredOptions(const Given& given, std::vector<Warning>& notes) : given_(given), notes_(notes) {}

  /// `reason` follows "since". The remedy is to leave the option out, or else `other_remedy`.
  void note(std::initializer_list<std::string_view> names, std::string_view reason,
            std::string_view other_remedy = "");

 private:
  const Given& given_;
  std::vector<Warning>& notes_;
};

void note_ignored(const RegressRequest& request, Regression& result);
void note_ignored(const TrendRequest& request, Trend& result);
void note_ignored(const DiscoverRequest& request, Discoveries& result);
void note_ignored(const SplitRequest& request, const Nuisance& settled,
                  std::vector<Warning>& warnings);

}  // namespace fission::commands
