#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "base/checks.hpp"
#include "studies/design.hpp"

namespace fission {
namespace {

using detail::message;

constexpr std::size_t max_cells = 10'000;

const detail::Domain& domain_of(const std::string& setting) {
  static const detail::Domain correlation = {[](double v) { return std::abs(v) < 1; },
                                             "above -1 and below 1"};
  static const detail::Domain flip = {[](double v) { return v > 0 && v < 0.5; },
                                      "above 0 and below 0.5"};
  if (setting == "signal") return detail::finite;
  if (setting == "rho") return correlation;
  if (setting == "flip") return flip;
  if (setting == "knot_prob") return detail::closed_unit;
  if (setting == "slope") return detail::non_negative;
  return setting == "fraction" || setting == "prob" || setting == "fdr" ? detail::open_unit
                                                                        : detail::positive;
}

std::vector<std::string> words_of(const std::string& setting) {
  if (setting == "errors") return {"normal", "laplace", "skew-normal", "t"};
  if (setting == "variance") return {"known", "estimated"};
  if (setting == "tune") return {"cv", "cv-1se", "sure"};
  if (setting == "estimator") return {"neighbours", "differences"};
  if (setting == "method") return {"bh", "adapt", "star"};
  return {};
}

std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : ", ") + word;
  return text;
}

void check_setting(const Setting& setting) {
  if (setting.values.empty())
    throw InvalidArgument("settings", "gives " + setting.name + " no value");
  const std::vector<std::string> words = words_of(setting.name);
  const detail::Domain& domain = domain_of(setting.name);
  for (const SettingValue& value : setting.values) {
    const double* number = std::get_if<double>(&value);
    if (words.empty() ? number != nullptr && domain.contains(*number)
                      : std::ranges::count(words, to_string(value)) > 0)
      continue;
    throw InvalidArgument(
        "settings",
        message("gives ", setting.name, " the value ", to_string(value), ", but it must be ",
                words.empty() ? std::string(domain.description) : "one of " + joined(words)));
  }
  if (std::set(setting.values.begin(), setting.values.end()).size() < setting.values.size())
    throw InvalidArgument("settings", "gives " + setting.name + " the same value twice");
}

}  // namespace

std::string to_string(const SettingValue& value) {
  const double* number = std::get_if<double>(&value);
  return number != nullptr ? detail::number_text(*number) : std::get<std::string>(value);
}

std::vector<std::string> StudyLayout::setting_names() const {
  std::vector<std::string> names;
  for (const Setting& setting : blocks.at(0)) names.push_back(setting.name);
  return names;
}

std::vector<Cell> StudyLayout::cells() const {
  std::vector<Cell> found;
  std::set<Cell> seen;
  for (const std::vector<Setting>& block : blocks) {
    std::vector<Cell> crossed = {{}};
    for (const Setting& setting : block) {
      if (found.size() + crossed.size() * setting.values.size() > max_cells)
        throw InvalidArgument("settings",
                              message("makes more than ", max_cells, " cells. Give fewer values"));
      for (const Cell& start : std::exchange(crossed, {})) {
        for (const SettingValue& value : setting.values)
          crossed.emplace_back(start).push_back(value);
      }
    }
    for (const Cell& cell : crossed) {
      if (seen.insert(cell).second) found.push_back(cell);
    }
  }
  return found;
}

namespace detail {

bool Trial::has(std::string_view setting) const { return std::ranges::count(names, setting) > 0; }

const SettingValue& Trial::value(std::string_view setting) const {
  return cell.at(static_cast<std::size_t>(std::ranges::find(names, setting) - names.begin()));
}

Setting over(std::string name, const std::vector<double>& values) {
  return {std::move(name), {values.begin(), values.end()}};
}

void override_settings(StudyLayout& layout, const std::vector<Setting>& settings) {
  const std::vector<std::string> names = layout.setting_names();
  for (const Setting& setting : settings) {
    if (std::ranges::count(names, setting.name) == 0) {
      throw InvalidArgument("settings", message("names '", setting.name, "', but the settings of ",
                                                layout.name, " are ", joined(names)));
    }
    if (std::ranges::count(settings, setting.name, &Setting::name) > 1)
      throw InvalidArgument("settings", "names " + setting.name + " twice. List its values once");
    check_setting(setting);
    for (auto& block : layout.blocks)
      *std::ranges::find(block, setting.name, &Setting::name) = setting;
  }
  layout.blocks.erase(std::unique(layout.blocks.begin(), layout.blocks.end()), layout.blocks.end());
}

}  // namespace detail
}  // namespace fission
