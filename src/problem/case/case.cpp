#include "slabflow/problem/case.h"

#include <fmt/core.h>

#include <cstdint>
#include <fstream>
#include <iterator>
#include <utility>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/case/curve_times.h"
#include "slabflow/problem/case/table_checks.h"
#include "slabflow/problem/table/table_file.h"

namespace slabflow::problem {
namespace {

/// FNV-1a, which is the same on every machine and in every build.
std::string content_hash(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::uint64_t hash = 0xCBF29CE484222325;
  for (std::istreambuf_iterator<char> byte(file), end; byte != end; ++byte) {
    hash = (hash ^ static_cast<unsigned char>(*byte)) * 0x100000001B3;
  }
  return fmt::format("content {:016x}", hash);
}

}  // namespace

Case read_case(const std::string& path, const std::vector<std::string>& overrides,
               const std::vector<std::string>& custom_goals) {
  return read_case_text(case_file::read_case_bytes(path, {path, 0}), path, overrides, custom_goals);
}

Case read_case_text(const std::string& text, const std::string& path,
                    const std::vector<std::string>& overrides,
                    const std::vector<std::string>& custom_goals) {
  using namespace case_file;
  Draft draft =
      read_draft(text, path, overrides, custom_goals, read_case_bytes, table::read_table_bytes);
  Case& result = draft.result;
  result.problem.mesh = make_coarse_mesh(draft.mesh);
  for (const std::string& warning : result.problem.mesh.warnings)
    result.warnings.push_back(warning);
  if (!draft.mesh.file.empty()) result.identity["Mesh/File"] = content_hash(draft.mesh.file);
  find_axis(draft);
  find_fluid(draft);
  check_periodic_pairs(draft);
  choose_refinements(result);
  check_size(result.problem, draft.size_origin);
  place_on_mesh(draft);

  const Samples samples(result.problem);
  add_break_times(result, samples);
  snap_curve_times(result.problem);
  check_data(result, samples);
  check_tabled_coefficients(result.problem);
  check_pressure_level(result.problem, samples);
  check_net_inflow(result.problem, samples);
  check_uniqueness(draft);
  warn_of_slip_corners(draft);
  note_misplaced_volume(result);
  warn_of_divergence(result, samples);
  warn_of_seam_jumps(result, samples);
  warn_of_inertia(result, samples, {path});
  add_variations(draft, samples);
  return std::move(result);
}

}  // namespace slabflow::problem
