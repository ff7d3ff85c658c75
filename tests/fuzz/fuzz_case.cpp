// Any input must either be refused with an InputError, or give a case whose parameters read back.

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <optional>

#include "slabflow/formula/program.h"
#include "slabflow/problem/case/draft.h"

namespace {

using namespace slabflow;
using problem::case_file::Draft;

/// Every include gives this text, so the fuzzer reads no file.
std::string included(const std::string& /*path*/, const Origin& /*origin*/) {
  return "subsection Transport\n  set Diffusion = 1e-3\nend\n";
}

/// Every table's file holds `table`.
Draft read(const std::string& text, const std::vector<std::string>& overrides,
           const std::string& table) {
  return problem::case_file::read_draft(
      text, "case.prm", overrides, {"energy"}, included,
      [&](const std::string& /*path*/, const Origin& /*origin*/) { return table; });
}

/// What the checks on the mesh would go on to do.
void evaluate(const problem::Data& data, double end_time) {
  const formula::Program program(data.components);
  const double x = 0.3;
  std::vector<double> values(data.components.size());
  program.within({}).evaluate({&x, &x, &x}, 1, &end_time, 1, values.data());
  program.bounds({{{-1, 1}, {0, 2}, {0, 0}, {0, end_time}}});
  formula::switch_times(data.components[0], 0, end_time);
}

void try_case(const std::string& text, const std::vector<std::string>& overrides,
              const std::string& table = "t,c\n0,1\n2,5\n") {
  std::optional<Draft> draft;
  try {
    draft = read(text, overrides, table);
  } catch (const InputError&) {
    return;
  }
  const problem::Case& first = draft->result;
  evaluate(first.problem.flow.force, first.problem.end_time);
  if (first.problem.transport) evaluate(first.problem.transport->source, first.problem.end_time);
  if (read(first.parameters, {}, table).result.identity != first.identity) {
    std::cerr << "These parameters do not repeat their case:\n" << first.parameters;
    std::abort();
  }
}

}  // namespace

/// Tries the input as a case file and as a table, and its last line as an override and as a
/// formula.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  try_case(text, {});
  try_case("", {"Table f/File=f.csv", "Transport/Source=f(x + t)"}, text);
  const std::string line = text.substr(text.rfind('\n') + 1);
  if (line.empty()) return 0;
  try_case("subsection Transport\nend\n", {line});
  try_case("", {"Dimension=3", "Flow/Model=prescribed", "Flow/Velocity=1; 1; 1",
                "Transport/Source=manufactured", "Transport/Exact solution=" + line});
  return 0;
}
