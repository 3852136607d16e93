#include "commands/estimate.hpp"

#include <memory>

#include "cli/chosen_rows.hpp"
#include "cli/command.hpp"
#include "cli/folder_input.hpp"
#include "cli/output.hpp"

namespace fission::cli {
namespace {

struct EstimateCall {
  std::string source{};
  ChosenRows chosen{};
  double level = InferenceOptions().level;
  io::ReadOptions reading{};
  OutputOptions output{};
};

void run(const EstimateCall& arguments) {
  if (arguments.source.empty()) throw InvalidArgument("DIR", "is missing. Name a split folder");
  arguments.output.check_against(std::vector{arguments.source});
  std::vector<Warning> warnings;
  const io::SplitFolder folder(arguments.source, arguments.reading, warnings);
  const io::FolderRecord& record = folder.record();
  if (record.response.size() > 1)
    throw InvalidArgument("DIR", "holds several responses, but an estimate needs one parameter");
  write_result(arguments.output,
               commands::estimate({.split = saved_split(folder, false),
                                   .rows = arguments.chosen.in(folder.table()),
                                   .level = arguments.level,
                                   .source = {.labels = {.response = record.response[0],
                                                         .source = folder.path(),
                                                         .success = success_label(record)},
                                              .notes = warnings}}));
}

}  // namespace

Command estimate_command() {
  const auto arguments = std::make_shared<EstimateCall>();
  Options options = commands::estimate_options(arguments->level);
  store(options, "source", &arguments->source);
  arguments->chosen.store_from(options);
  options.insert(options.end(), {arguments->output.group(), reading_group(arguments->reading)});
  return {"estimate", "Give an interval for the parameter that chosen rows of a split share",
          "fission split examples/nile.csv --response volume --sigma 120 --out flows\n"
          "  fission estimate flows --rows 3,17,20-30",
          options, [arguments](const Given& /*given*/) { run(*arguments); }};
}

}  // namespace fission::cli
