#include <exception>
#include <variant>

#include "slabflow/cli/failure.h"
#include "slabflow/cli/lone_copies.h"
#include "slabflow/cli/options.h"
#include "slabflow/cli/run.h"
#include "slabflow/cli/sweep.h"
#include "slabflow/cli/terminal.h"
#include "slabflow/output/report.h"
#include "slabflow/slabflow.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/launcher.h"
#include "slabflow/support/ranks.h"

namespace slabflow {
namespace {

/// Carries out a command and returns its exit status.
struct Dispatch {
  const std::vector<CustomGoal>& custom_goals;

  int operator()(const cli::RunOptions& options) const {
    if (!options.check) cli::refuse_lone_copies(options.folder);
    return cli::run_case(options, custom_goals);
  }

  int operator()(const cli::SweepOptions& options) const {
    return cli::run_sweep(options, custom_goals);
  }

  int operator()(const cli::ReportOptions& options) const {
    cli::on_first_rank([&] { output::write_report(options.folder); });
    return (*this)(cli::Reply{"Report: " + (options.folder / output::report_file).string()});
  }

  int operator()(const cli::ParametersOptions& options) const {
    return (*this)(cli::Reply{problem::parameter_reference(options.format)});
  }

  int operator()(const cli::Reply& reply) const {
    if (launcher::rank() == 0) cli::print_result(reply.text);
    return cli::exit_success;
  }
};

bool only_prints(const cli::Command& command) {
  return std::holds_alternative<cli::Reply>(command) ||
         std::holds_alternative<cli::ParametersOptions>(command);
}

/// Starts the ranks, unless the command can do without them.
cli::Command begin(const std::vector<std::string>& arguments) {
  cli::Command command;
  std::exception_ptr fault;
  try {
    command = cli::parse_command_line(arguments);
    if (only_prints(command)) return command;
  } catch (const InputError&) {
    fault = std::current_exception();
  }
  ranks::start();
  cli::on_all_ranks([&] {
    if (fault) std::rethrow_exception(fault);
  });
  cli::refuse_unjoined_ranks();
  return command;
}

int run_command(const std::vector<std::string>& arguments,
                const std::vector<CustomGoal>& custom_goals) {
  try {
    return std::visit(Dispatch{custom_goals}, begin(arguments));
  } catch (...) {
    const cli::Failure failure = cli::current_failure();
    if (failure.is_shared || ranks::count() == 1) {
      if (ranks::is_first()) cli::print_error(failure.message);
      return failure.status;
    }
    cli::claim_last_word();
    cli::print_error(failure.message);
    ranks::abort(failure.status);
  }
}

}  // namespace

int run_program(int argc, char** argv, const std::vector<CustomGoal>& custom_goals) {
  const int status = run_command({argv + (argc > 0 ? 1 : 0), argv + argc}, custom_goals);
  // A launcher kills all ranks once one has ended with a status other than 0.
  ranks::barrier();
  ranks::finish();
  return status;
}

}  // namespace slabflow
