#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "slabflow/cli/options.h"

namespace slabflow::cli {

/// The runs of a sweep: the product of the varied values, the last changing fastest.
class SweepPlan {
 public:
  /// Throws InputError.
  explicit SweepPlan(const SweepOptions& options);

  std::size_t size() const { return size_; }
  const std::vector<std::string>& keys() const { return keys_; }
  /// One for each key.
  std::vector<std::string> values(std::size_t index) const;

  /// "run-0007"
  static std::string name(std::size_t index);
  /// "run-0007 (Flow/Viscosity=1, Transport/Reaction=0)"
  std::string label(std::size_t index) const;
  RunOptions run(std::size_t index) const;

  /// The arguments that name this sweep, without those that say what to do with it.
  std::vector<std::string> arguments() const;

 private:
  std::vector<std::string> overrides(std::size_t index) const;

  SweepOptions options_;
  std::vector<std::string> keys_;
  std::vector<std::vector<std::string>> lists_;
  std::size_t size_ = 1;
};

}  // namespace slabflow::cli
