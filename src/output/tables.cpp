#include "slabflow/output/tables.h"

#include <algorithm>
#include <array>
#include "slabflow/support/assertion.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::output {
namespace {

using adapt::LoopRow;

struct Column {
  const char* name;
  std::optional<double> LoopRow::*member;
  bool is_count = false;
};

/// The columns between `loop` and `seconds`.
constexpr std::array optional_columns{
    Column{"flow_slabs", &LoopRow::flow_slabs, true},
    Column{"flow_max_cells", &LoopRow::flow_max_cells, true},
    Column{"flow_unknowns", &LoopRow::flow_unknowns, true},
    Column{"flow_error", &LoopRow::flow_error},
    Column{"flow_indicator", &LoopRow::flow_indicator},
    Column{"transport_slabs", &LoopRow::transport_slabs, true},
    Column{"transport_max_cells", &LoopRow::transport_max_cells, true},
    Column{"transport_unknowns", &LoopRow::transport_unknowns, true},
    Column{"goal", &LoopRow::goal},
    Column{"error", &LoopRow::error},
    Column{"eta_space", &LoopRow::eta_space},
    Column{"eta_time", &LoopRow::eta_time},
    Column{"eta_flow", &LoopRow::eta_flow},
    Column{"estimate", &LoopRow::estimate},
    Column{"error_bound", &LoopRow::error_bound},
    Column{"effectivity", &LoopRow::effectivity}};

}  // namespace

std::vector<Figure> figures(const LoopRow& row) {
  std::vector<Figure> all{{"loop", row.loop, true}};
  for (const Column& column : optional_columns)
    all.push_back({column.name, row.*column.member, column.is_count});
  all.push_back({"seconds", row.seconds});
  return all;
}

Table convergence_table(const std::vector<LoopRow>& rows) {
  Table table(1);
  for (const Figure& figure : figures({})) table.front().emplace_back(figure.name);
  for (const LoopRow& row : rows) {
    auto& cells = table.emplace_back();
    for (const Figure& figure : figures(row)) cells.push_back(format_number(figure.value));
  }
  return table;
}

std::vector<LoopRow> loop_rows(const Table& convergence) {
  std::vector<LoopRow> rows;
  for (std::size_t line = 1; line < convergence.size(); ++line) {
    const auto number = [&](const char* name) -> std::optional<double> {
      const auto& names = convergence.front();
      const std::size_t place = std::find(names.begin(), names.end(), name) - names.begin();
      if (place >= convergence[line].size()) return std::nullopt;
      return parse_number(convergence[line][place]);
    };
    LoopRow& row = rows.emplace_back();
    row.loop = static_cast<int>(number("loop").value_or(0));
    for (const Column& column : optional_columns) row.*column.member = number(column.name);
    row.seconds = number("seconds").value_or(0);
  }
  return rows;
}

Table slabs_table(const std::vector<adapt::SlabRow>& slabs) {
  Table table{{"problem", "start", "end", "cells", "unknowns", "eta_space", "eta_time"}};
  for (const adapt::SlabRow& slab : slabs) {
    table.push_back({part_name(slab.part), format_number(slab.start), format_number(slab.end),
                     format_number(slab.cells), format_number(slab.unknowns),
                     format_number(slab.eta_space), format_number(slab.eta_time)});
  }
  return table;
}

Table history_table(const std::vector<adapt::HistoryRow>& history) {
  Table table{{"t", "mass", "minimum", "maximum"}};
  const std::size_t probes = history.empty() ? 0 : history.front().probes.size();
  for (std::size_t i = 1; i <= probes; ++i) table.front().push_back("probe_" + std::to_string(i));
  for (const adapt::HistoryRow& row : history) {
    SLABFLOW_ASSERT(row.probes.size() == probes);
    auto& cells = table.emplace_back();
    for (const double value : {row.time, row.mass, row.minimum, row.maximum})
      cells.push_back(format_number(value));
    for (const double value : row.probes) cells.push_back(format_number(value));
  }
  return table;
}

const char* part_name(adapt::Part part) { return part == adapt::Part::flow ? "flow" : "transport"; }

}  // namespace slabflow::output
