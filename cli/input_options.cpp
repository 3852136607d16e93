#include "cli/input_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fission/error.hpp"

namespace fission::cli {

OptionGroup format_group(io::ReadOptions& options) {
  Option missing = parsed(
      "missing", "A,B",
      [&options](const std::string& text) {
        for (const std::string& item : items({text})) options.missing.push_back(item);
      },
      "More spellings of a missing value, such as -999");
  missing.kind = Option::Kind::list;
  return {"Reading the file (detected unless given)",
          {choice<std::optional<char>, char>(
               "delimiter", &options.delimiter,
               {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"space", ' '}, {"pipe", '|'}},
               "What separates the fields"),
           choice<std::optional<char>, char>("decimal", &options.decimal,
                                             {{"point", '.'}, {"comma", ','}}, "The decimal mark"),
           value("encoding", "NAME", &options.encoding, "For example windows-1250"),
           value("hdu", "NAME", &options.hdu,
                 "A FITS table or image, by name or number. Default: the first"),
           value("sheet", "NAME", &options.sheet,
                 "A workbook's sheet, by name or number. Default: the first"),
           choice<std::optional<io::DateOrder>, io::DateOrder>(
               "date_order", &options.date_order,
               {{"dmy", io::DateOrder::day_first}, {"mdy", io::DateOrder::month_first}},
               "How to read 03/04/2020"),
           missing}};
}

OptionGroup reading_group(io::ReadOptions& options) {
  return format_group(options).add(
      {choice<std::optional<bool>, bool>("header", &options.header, {{"yes", true}, {"no", false}},
                                         "Whether the first line names the columns"),
       parsed(
           "names", "A,B", [&options](const std::string& text) { options.names = items({text}); },
           "Names for all the columns, in order"),
       choice(
           "totals", &options.totals,
           {{"refuse", io::Totals::refuse}, {"drop", io::Totals::drop}, {"keep", io::Totals::keep}},
           "For a row that sums up others. Default: {}")});
}

io::Table InputOptions::read_table(const Execution& execution,
                                   std::vector<Warning>& warnings) const {
  io::ReadOptions options = reading;
  options.response = response;
  options.threads = execution.threads;
  return io::Table::read(source, options, warnings);
}

void InputOptions::store_from(Options& options) {
  for (const auto& [name, target] :
       std::initializer_list<std::pair<const char*, Option::Target>>{{"source", &source},
                                                                     {"response", &response},
                                                                     {"predictors", &predictors},
                                                                     {"exclude", &exclude},
                                                                     {"factors", &factors},
                                                                     {"keep", &keep},
                                                                     {"x", &x},
                                                                     {"offset", &offset},
                                                                     {"success", &success},
                                                                     {"covariance", &covariance},
                                                                     {"ivar_column", &ivar_column},
                                                                     {"cluster", &cluster},
                                                                     {"weights", &weights},
                                                                     {"mask", &mask}})
    store(options, name, target);
  auto families = commands::families();
  std::erase_if(families, [&words = find(options, "family")->words](const auto& one) {
    return std::ranges::count(words, one.first) == 0;
  });
  store(options, "family", &family, families);
  for (OptionGroup& group : options) {
    for (Option& option : group.options) {
      if (option.kind != Option::Kind::known || option.is_bound()) continue;
      option.target = &known[option.name].value;
      store(options, option.name + "_column", &known[option.name].column);
    }
  }
}

std::string InputOptions::law_flag() const {
  for (const auto& [name, parameter] : known) {
    if (parameter.given()) return parameter.value ? name : name + "_column";
  }
  if (!ivar_column.empty()) return "ivar_column";
  if (!covariance.empty()) return "covariance";
  if (!success.empty()) return "success";
  return given("sigma_estimator") ? "sigma_estimator" : "";
}

InputOptions InputOptions::completed_for(const io::Table& table) const {
  InputOptions flags = *this;
  const auto flux = table.from_fits() ? table.try_find("flux") : std::nullopt;
  if (flux && table.try_find("loglam") && table.try_find("ivar")) {
    if (flags.response.empty()) flags.response = "flux";
    if (flags.x.empty()) flags.x = "loglam";
    if (law_flag().empty() && table.try_find(flags.response) == flux) flags.ivar_column = "ivar";
  }
  if (table.from_image()) {
    if (flags.response.empty()) flags.response = "flux";
    if (flags.x.empty()) flags.x = table.columns()[0].name;
  }
  if (flags.response.empty()) throw InvalidArgument("response", "is missing. Name its column");
  return flags;
}

void InputOptions::validate() const {
  if (source.empty()) throw InvalidArgument("SOURCE", "is missing. Name a table");
  if (!predictors.empty() && !exclude.empty()) {
    throw InvalidArgument("predictors", "and --exclude are both given. Give one of them");
  }
  for (const auto& [name, parameter] : known) {
    if (parameter.value && !parameter.column.empty()) {
      throw InvalidArgument(
          name, fmt::format("and {}-column are both given. Give one of them", flag_name(name)));
    }
  }
  if (!ivar_column.empty() && known.at("sigma").given())
    throw InvalidArgument("ivar_column", "and a sigma are both given. Give one of them");
  if (!success.empty() && gives("trials")) {
    throw InvalidArgument("success",
                          "is for a response of two labels, not for counts out of trials");
  }
}

void InputOptions::check_family(Family chosen) const {
  commands::check_family(chosen, [this](std::string_view name) {
    return known.contains(std::string(name)) ? gives(std::string(name)) : given(name);
  });
}

}  // namespace fission::cli
