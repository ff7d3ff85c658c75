#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "slabflow/problem/case.h"

namespace slabflow::cli {

struct RunOptions {
  std::string case_path;
  /// Each is "Section/Key=value".
  std::vector<std::string> overrides;
  std::filesystem::path folder;
  /// 0 leaves the choice to the program.
  int threads = 0;
  bool resume = false;
  bool check = false;
  bool quiet = false;
};

struct SweepOptions {
  enum class Mode { all, one, count, collect, slurm };

  /// What the runs share; `folder` is the sweep's.
  RunOptions common;
  /// Each is "Section/Key=a|b|c".
  std::vector<std::string> varied;
  Mode mode = Mode::all;
  /// 0 for one a core.
  int jobs = 0;
  int index = 0;
  /// The process of the sweep that started this one, or 0.
  int parent = 0;
};

struct ReportOptions {
  std::filesystem::path folder;
};

struct ParametersOptions {
  problem::ReferenceFormat format = problem::ReferenceFormat::prm;
};

/// The answer to --help or --version.
struct Reply {
  std::string text;
};

using Command = std::variant<RunOptions, SweepOptions, ReportOptions, ParametersOptions, Reply>;

/// `arguments` are without the program's name. Throws InputError.
Command parse_command_line(std::vector<std::string> arguments);

}  // namespace slabflow::cli
