#pragma once

#include <string>
#include <vector>

#include "slabflow/problem/case/values.h"

namespace slabflow::problem::case_file {

/// A constant that some goal's Sensitivities names.
struct VariedConstant {
  std::string name;
  double value = 0;
  /// Of the first list that names it.
  std::string list_key;
  Origin list_origin;

  /// Positive: far enough for a difference to outweigh rounding, and near enough for a derivative.
  double step() const;
  /// Throws "LIST cannot have NAME: REASON", at the origin of the key that is at fault.
  [[noreturn]] void refuse(const Origin& origin, const std::string& reason) const;
};

/// Each constant once, in the order of the case. Refuses those that the text of the keys shows to
/// have no derivative. It reads the Definitions again, which spoils their record. Throws
/// InputError.
std::vector<VariedConstant> varied_constants(const Section& top, const Problem& problem);

}  // namespace slabflow::problem::case_file
