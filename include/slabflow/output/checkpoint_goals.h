#pragma once

#include <vector>

#include "slabflow/adapt/records.h"
#include "slabflow/output/csv.h"
#include "slabflow/problem/problem.h"

/// The lines of a checkpoint's header that hold the loops' goals and evidence. Every number reads
/// back as it was, also one that is not finite.
namespace slabflow::output {

Table evidence_and_goal_lines(const std::vector<adapt::LoopRow>& rows);

/// Completes the rows from all lines of a header. Throws as parse_header() does.
void read_evidence_and_goals(const Table& lines, std::vector<adapt::LoopRow>& rows);

/// Gives the stored goals the order and spelling of the problem's, which are no part of a case's
/// identity. Returns whether they are the same goals.
bool match_stored_goals(const problem::Problem& problem, std::vector<adapt::LoopRow>& rows);

}  // namespace slabflow::output
