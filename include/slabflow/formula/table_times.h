#pragma once

#include <vector>

#include "slabflow/formula/tape.h"

namespace slabflow::formula {

enum class Breaks { jumps, jumps_and_kinks };

/// The sorted times inside the span at which an argument that depends on t alone passes a break of
/// its table. Each is the first number on the far side. Of very many, some may be missing.
std::vector<double> table_times(const Tape& tape, const Interval& span, Breaks which);

bool has_table(const Tape& tape);

/// Whether the entry is a table that has steps along an argument with one of these variables.
bool is_step_table(const Tape& tape, const Entry& entry, VariableSet variables);

}  // namespace slabflow::formula
