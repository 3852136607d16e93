#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <new>
#include <span>

#include "cli/command.hpp"
#include "commands/option_names.hpp"
#include "fission/error.hpp"
#include "fission/text.hpp"
#include "fission/version.hpp"

namespace fission::cli {
namespace {

constexpr int bad_data = 1;
constexpr int bad_call = 2;

int fail(int status, const std::string& message) {
  std::cerr << "fission: error: " << text::printable(commands::OptionNames().in(message)) << '\n';
  return status;
}

std::string help_of(const Option& option) {
  return std::visit(
      [&]<class Default>(const Default& fallback) {
        std::string help = option.brief;
        if constexpr (std::is_arithmetic_v<Default> || std::is_same_v<Default, std::string>) {
          if (const std::size_t at = help.find("{}"); at != std::string::npos)
            help.replace(at, 2, commands::message(fallback));
        }
        return help;
      },
      option.fallback.content);
}

CLI::Option* add_option(CLI::App& parser, const Option& option, Given& given) {
  if (!option.is_bound()) throw std::logic_error("nothing reads the option " + option.name);
  const std::string name = option.name_in(commands::FrontEnd::program);
  const auto set = [&option, &given](const std::string& text) {
    given.names.insert(option.name);
    assign(option, text);
  };
  if (option.kind == Option::Kind::flag) {
    return parser.add_flag_callback(
        name, [set] { set(""); }, help_of(option));
  }
  const auto set_each = [set](const CLI::results_t& texts) {
    std::ranges::for_each(texts, set);
    return true;
  };
  CLI::Option* added = parser.add_option(name, set_each, help_of(option));
  if (option.kind == Option::Kind::list) added->take_all();
  if (option.kind == Option::Kind::list && added->get_positional()) added->expected(-1);
  return added->type_name(option.placeholder);
}

/// With the path of the example tables, which lie elsewhere once the program is installed.
std::string runnable(std::string example) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const std::size_t at = example.find("examples/");
  const fs::path prefix = fs::canonical("/proc/self/exe", ignored).parent_path().parent_path();
  for (const fs::path& root : {fs::path(), prefix / "share/fission", prefix.parent_path()}) {
    if (at == std::string::npos || !fs::exists(root / "examples/diabetes.csv", ignored)) continue;
    const std::string folder = (root / "").string();
    return example.insert(at, folder.find(' ') == std::string::npos ? folder : "'" + folder + "'");
  }
  return example;
}

/// Adding every command's options would be half the work of a small analysis.
void add_command(CLI::App& program, const Command& command, std::span<char*> words, Given& given) {
  CLI::App* parser = program.add_subcommand(command.name, command.description);
  parser->footer("Example:\n  " + runnable(command.example) + "\n")->callback([&] {
    commands::check_conflicts(command.name, given);
    command.run(given);
  });
  if (std::ranges::none_of(words, [&](const char* word) { return command.name == word; })) return;
  for (const OptionGroup& group : command.options) {
    for (const Option& option : group.options)
      add_option(*parser, option, given)->group(group.title);
  }
}

int run(int count, char** arguments) {
  const std::vector<Command> all = {regress_command(),  trend_command(), discover_command(),
                                    split_command(),    thin_command(),  simulate_command(),
                                    estimate_command(), rules_command()};
  CLI::App program("Honest confidence intervals after the data have chosen the model.", "fission");
  program.set_version_flag("--version", "fission " + std::string(version));
  program.require_subcommand(0, 1);
  program.get_formatter()->column_width(28);
  Given given;
  const std::span words(arguments, arguments + count);
  for (const Command& command : all) add_command(program, command, words, given);
  try {
    program.parse(count, arguments);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    return fail(bad_call, std::string(error.what()) + ". See --help");
  }
  if (!program.get_subcommands().empty()) return 0;
  std::cerr << program.help();
  return bad_call;
}

}  // namespace
}  // namespace fission::cli

int main(int count, char** arguments) {
  namespace cli = fission::cli;
  // A file-size limit then fails the write, which cleans up, instead of killing the program.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return cli::run(count, arguments);
  } catch (const fission::InvalidArgument& error) {
    return cli::fail(cli::bad_call, cli::flag_name(error.field()) + " " + error.problem());
  } catch (const std::bad_alloc&) {
    return cli::fail(cli::bad_data, "out of memory. Use fewer columns, rows or threads");
  } catch (const std::exception& error) {
    return cli::fail(cli::bad_data, error.what());
  }
}
