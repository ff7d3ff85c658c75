#include "slabflow/cli/options.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <limits>
#include <map>

#include "slabflow/support/errors.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::cli {
namespace {

using Arguments = std::vector<std::string>;

constexpr int most_threads = 4096;

constexpr const char* run_footer = R"(Other commands, each with its own --help:
  slabflow sweep CASE.prm --vary 'Section/Key=a|b|c'   Run every combination of values
  slabflow report DIR                                  Write DIR/report.html again
  slabflow parameters                                  List every key of a case file

Examples:
  slabflow cone.prm
  slabflow channel.prm --set 'Transport/Diffusion=1e-6' --output thin
  slabflow channel.prm --set 'Goal/Relative tolerance=1e-3' --resume
  mpirun -np 4 slabflow cube.prm

Exit status:
  0  the tolerance was met, or none was asked for and the loops ran
  1  the computation or a write failed
  2  bad input
  3  a limit or a signal stopped the run; the results so far are written)";

constexpr const char* sweep_footer = R"(Examples:
  slabflow sweep channel.prm --vary 'Flow/Viscosity=1|0.1' --vary 'Transport/Reaction=0|1|10'
  slabflow sweep channel.prm --vary 'Flow/Viscosity=1|0.1' --slurm > sweep.sh)";

/// Adds an option for a decimal number. CLI11 alone would read the 0010 of run-0010 as octal.
CLI::Option* add_number(CLI::App& app, const std::string& name, int& target, int least, int most,
                        const std::string& description) {
  const auto read = [&target, name, least, most](const std::string& text) {
    const auto number = parse_integer(text);
    if (!number || *number < least || *number > most)
      throw CLI::ValidationError(
          fmt::format("{} needs a whole number from {} to {}, not '{}'", name, least, most, text));
    target = static_cast<int>(*number);
  };
  return app.add_option_function<std::string>(name, read, description)->type_name("N");
}

void add_case_options(CLI::App& app, RunOptions& options) {
  app.add_option("CASE.prm", options.case_path, "The case file")->type_name("");
  app.add_option("--set", options.overrides, "Override or add a key; may be repeated")
      ->type_name("'Section/Key=value'")
      ->allow_extra_args(false);
  const auto set_folder = [&options](const std::string& folder) {
    if (folder.empty()) throw CLI::ValidationError("--output needs the name of a folder");
    options.folder = folder;
  };
  app.add_option_function<std::string>("--output", set_folder,
                                       "The folder for results (default: output/<case name>)")
      ->type_name("DIR");
  add_number(app, "--threads", options.threads, 1, most_threads,
             "Threads of a run (default: usable cores; one a rank under MPI)");
  app.add_flag("--quiet", options.quiet, "Print only errors, and why a run stopped early");
}

[[noreturn]] void refuse(const CLI::App& app, const std::string& cause) {
  throw InputError({app.get_name()}, fmt::format("{}. See '{} --help'.", cause, app.get_name()));
}

/// Returns the reply if the arguments ask for help or the version.
std::optional<Reply> parse(CLI::App& app, Arguments arguments) {
  app.get_formatter()->column_width(32);
  std::reverse(arguments.begin(), arguments.end());
  try {
    app.parse(arguments);
  } catch (const CLI::CallForHelp&) {
    return Reply{app.help()};
  } catch (const CLI::CallForVersion&) {
    return Reply{"slabflow " SLABFLOW_VERSION "\n"};
  } catch (const CLI::ParseError& error) {
    refuse(app, error.what());
  }
  return std::nullopt;
}

void complete_case_options(const CLI::App& app, RunOptions& options) {
  if (options.case_path.empty()) refuse(app, "name a case file");
  if (options.folder.empty())
    options.folder = "output" / std::filesystem::path(options.case_path).stem();
}

Command parse_run(const Arguments& arguments) {
  CLI::App app(
      "Solves coupled flow and transport, adapting in space and time until the goal of\n"
      "the case file is known to its tolerance.\n",
      "slabflow");
  RunOptions options;
  add_case_options(app, options);
  app.add_flag("--resume", options.resume, "Go on from the folder's checkpoint, if it has one");
  app.add_flag("--check", options.check, "Check the case and print it as understood; do not solve");
  app.set_version_flag("--version", std::string(), "Print the version and exit");
  app.footer(run_footer);
  if (auto reply = parse(app, arguments)) return *reply;
  complete_case_options(app, options);
  return options;
}

Command parse_sweep(const Arguments& arguments) {
  using Mode = SweepOptions::Mode;
  constexpr int any = std::numeric_limits<int>::max();
  CLI::App app(
      "Runs a case with every combination of the varied values, in DIR/run-0000 and so\n"
      "on. Run again, it skips what is finished and resumes the rest.\n",
      "slabflow sweep");
  SweepOptions options;
  add_case_options(app, options.common);
  app.add_option("--vary", options.varied, "A key and its values; the last --vary changes fastest")
      ->type_name("'Section/Key=a|b|c'")
      ->allow_extra_args(false);
  const std::map<Mode, CLI::Option*> modes{
      {Mode::all, add_number(app, "--jobs", options.jobs, 1, most_threads,
                             "Runs at a time (default: one a core)")},
      {Mode::one, add_number(app, "--index", options.index, 0, any, "Run only this one, from 0")},
      {Mode::count, app.add_flag("--count", "Print the number of runs")},
      {Mode::collect, app.add_flag("--collect", "Run nothing; write sweep.csv and the report")},
      {Mode::slurm, app.add_flag("--slurm", "Print a script for a Slurm job array")}};
  app.add_flag("--resume", "Accepted; a sweep always resumes")->group("");
  add_number(app, "--parent", options.parent, 1, any, "")->group("");
  app.footer(sweep_footer);
  if (auto reply = parse(app, arguments)) return *reply;

  complete_case_options(app, options.common);
  if (options.varied.empty()) refuse(app, "name the values with --vary 'Section/Key=a|b|c'");
  int chosen = 0;
  for (const auto& [mode, option] : modes) {
    if (option->empty()) continue;
    options.mode = mode;
    ++chosen;
  }
  if (chosen > 1) refuse(app, "give only one of --jobs, --index, --count, --collect and --slurm");
  return options;
}

Command parse_report(const Arguments& arguments) {
  CLI::App app("Writes report.html from the files of a run or a sweep.\n", "slabflow report");
  std::string folder;
  app.add_option("DIR", folder, "The folder of the run or sweep")->type_name("");
  app.footer("Example:\n  slabflow report output/cone");
  if (auto reply = parse(app, arguments)) return *reply;
  if (folder.empty()) refuse(app, "name the folder of a run or a sweep");
  return ReportOptions{folder};
}

Command parse_parameters(const Arguments& arguments) {
  using Format = problem::ReferenceFormat;
  CLI::App app("Lists every key of a case file, with its default and meaning.\n",
               "slabflow parameters");
  std::string format = "prm";
  app.add_option("--format", format, "prm (the default), markdown or json")->type_name("FORMAT");
  app.footer("Example:\n  slabflow parameters --format markdown");
  if (auto reply = parse(app, arguments)) return *reply;
  if (format == "prm") return ParametersOptions{Format::prm};
  if (format == "markdown") return ParametersOptions{Format::markdown};
  if (format == "json") return ParametersOptions{Format::json};
  refuse(app, fmt::format("--format is prm, markdown or json, not '{}'", format));
}

}  // namespace

Command parse_command_line(std::vector<std::string> arguments) {
  const std::map<std::string, Command (*)(const Arguments&)> commands{
      {"sweep", parse_sweep}, {"report", parse_report}, {"parameters", parse_parameters}};
  const auto command = arguments.empty() ? commands.end() : commands.find(arguments.front());
  if (command == commands.end()) return parse_run(arguments);
  arguments.erase(arguments.begin());
  return command->second(arguments);
}

}  // namespace slabflow::cli
