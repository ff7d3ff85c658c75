#include "slabflow/output/checkpoint_header.h"

#include <array>
#include <stdexcept>
#include <utility>

#include "slabflow/output/checkpoint_goals.h"
#include "slabflow/output/tables.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::output {
namespace {

constexpr std::array named_figures{std::pair{"minimum", &RunFigures::minimum},
                                   std::pair{"maximum", &RunFigures::maximum},
                                   std::pair{"mass_defect", &RunFigures::mass_defect},
                                   std::pair{"peak_memory_mb", &RunFigures::peak_memory_mb}};

}  // namespace

std::string format_header(const Checkpoint& checkpoint, const CellTotals& totals) {
  Table lines{{"cells", std::to_string(totals.count), std::to_string(totals.checksum)}};
  for (const auto& [key, value] : checkpoint.identity) lines.push_back({"key", key, value});
  for (auto& row : convergence_table(checkpoint.state.rows)) {
    row.insert(row.begin(), "row");
    lines.push_back(std::move(row));
  }
  for (auto& line : evidence_and_goal_lines(checkpoint.state.rows))
    lines.push_back(std::move(line));
  for (const auto& [name, member] : named_figures)
    lines.push_back({"figure", name, format_number(checkpoint.figures.*member)});
  for (const auto& [phase, seconds] : checkpoint.figures.phase_seconds)
    lines.push_back({"phase", phase, format_number(seconds)});
  for (const auto& [topic, message] : checkpoint.figures.warnings)
    lines.push_back({"warning", topic, message});
  for (const adapt::SlabState& slab : checkpoint.state.slabs) {
    lines.push_back({"slab", part_name(slab.part), format_number(slab.start),
                     format_number(slab.end), format_number(slab.time_indicator)});
  }
  return format_csv(lines);
}

std::pair<Checkpoint, CellTotals> parse_header(std::string_view text) {
  Checkpoint checkpoint;
  CellTotals totals;
  Table convergence;
  const Table lines = parse_csv(text);
  for (const auto& line : lines) {
    const std::string& kind = line.at(0);
    const auto number = [&](std::size_t place) { return parse_number(line.at(place)).value(); };
    if (kind == "cells") {
      totals = {std::stoull(line.at(1)), static_cast<std::uint32_t>(std::stoul(line.at(2)))};
    } else if (kind == "key") {
      checkpoint.identity[line.at(1)] = line.at(2);
    } else if (kind == "row") {
      convergence.emplace_back(line.begin() + 1, line.end());
    } else if (kind == "figure") {
      for (const auto& [name, member] : named_figures)
        if (line.at(1) == name) checkpoint.figures.*member = parse_number(line.at(2));
    } else if (kind == "phase") {
      checkpoint.figures.phase_seconds[line.at(1)] = number(2);
    } else if (kind == "warning") {
      checkpoint.figures.warnings[line.at(1)] = line.at(2);
    } else if (kind == "slab") {
      const bool is_flow = line.at(1) == part_name(adapt::Part::flow);
      checkpoint.state.slabs.push_back({is_flow ? adapt::Part::flow : adapt::Part::transport,
                                        number(2),
                                        number(3),
                                        number(4),
                                        {}});
    }
  }
  checkpoint.state.rows = loop_rows(convergence);
  read_evidence_and_goals(lines, checkpoint.state.rows);
  if (checkpoint.state.rows.empty() || checkpoint.state.slabs.empty())
    throw std::invalid_argument("a checkpoint holds at least one loop and one slab");
  return {std::move(checkpoint), totals};
}

}  // namespace slabflow::output
