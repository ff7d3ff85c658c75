#pragma once

#include <map>
#include <vector>

#include "slabflow/formula/formula.h"

/// Formulas in further variables, such as the solution, whose values the caller supplies.
namespace slabflow::formula {

constexpr int most_unknowns = 26;
/// Unknowns are numbered as variables after x, y, z and t.
constexpr int first_unknown = 4;
constexpr unsigned unknown_bits = ((1U << most_unknowns) - 1) << first_unknown;

Formula unknown(int number);
bool reads_unknown(const Formula& formula, int number);
/// Ascending.
std::vector<int> unknowns_in(const Formula& formula);
Formula derivative_by_unknown(const Formula& formula, int number);
/// With formulas in place of some unknowns.
Formula with_unknowns(const Formula& formula, const std::map<int, Formula>& replacements);
/// Whether it has a step whose place depends on an unknown.
bool jumps_in_unknowns(const Formula& formula);

}  // namespace slabflow::formula
