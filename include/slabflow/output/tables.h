#pragma once

#include <string>
#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/output/csv.h"

namespace slabflow::output {

/// One cell of a row of convergence.csv.
struct Figure {
  const char* name = "";
  std::optional<double> value;
  bool is_count = false;
};

/// The row's cells, in the order of the columns.
std::vector<Figure> figures(const adapt::LoopRow& row);

Table convergence_table(const std::vector<adapt::LoopRow>& rows);
/// The inverse of convergence_table. Columns are found by their names.
std::vector<adapt::LoopRow> loop_rows(const Table& convergence);

Table slabs_table(const std::vector<adapt::SlabRow>& slabs);
Table history_table(const std::vector<adapt::HistoryRow>& history);

const char* part_name(adapt::Part part);

}  // namespace slabflow::output
