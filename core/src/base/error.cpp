#include "fission/error.hpp"

#include <utility>

#include "base/checks.hpp"

namespace fission {
namespace {

std::string describe(const Place& place) {
  std::string text = place.input;
  if (place.row) text += detail::message(", row ", *place.row + 1);
  if (place.column) text += detail::message(", column ", *place.column + 1);
  return text;
}

}  // namespace

InvalidArgument::InvalidArgument(std::string field, std::string problem)
    : Error(field + " " + problem), field_(std::move(field)), problem_(std::move(problem)) {}

DataError::DataError(Place place, std::string problem)
    : Error(describe(place) + ": " + problem),
      place_(std::move(place)),
      problem_(std::move(problem)) {}

}  // namespace fission
