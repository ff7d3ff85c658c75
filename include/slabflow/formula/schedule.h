#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "slabflow/formula/kernel.h"
#include "slabflow/formula/tape.h"

namespace slabflow::formula {

/// A tape sorted by how often each entry must be computed, with a place for every value.
struct Schedule {
  explicit Schedule(const Tape& tape);

  /// Positions of the entries that do not depend on space; computed as scalars, once a time.
  std::vector<std::uint32_t> per_time;
  /// Positions of those among them that instructions or outputs read, in the uniforms' order.
  std::vector<std::uint32_t> uniforms;
  std::vector<Instruction> per_point;
  std::vector<Instruction> per_point_and_time;

  /// By its number as a variable, the register of each coordinate and unknown that is used.
  std::vector<std::optional<std::uint32_t>> inputs;
  std::vector<Operand> outputs;

  std::uint32_t n_registers = 0;
  /// Points go in blocks of this many packs, so that the registers stay in the cache.
  std::uint32_t packs_per_register = 0;
};

}  // namespace slabflow::formula
