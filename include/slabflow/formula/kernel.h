#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "slabflow/formula/operation.h"

namespace slabflow::formula {

class Table;

/// Work is done in whole packs, so every point meets the same machine instructions.
constexpr std::size_t pack_size = 8;

struct alignas(pack_size * sizeof(double)) Pack {
  double lane[pack_size];  // NOLINT(modernize-avoid-c-arrays): indexed in vectorised loops
};

struct Operand {
  /// In packs, from the start of the registers or of the uniforms.
  std::uint32_t offset = 0;
  /// 1 for a register, which has a value a point; 0 for a uniform, one pack that serves all.
  std::uint32_t stride = 0;
};

struct Instruction {
  Op op = Op::constant;
  std::uint32_t result = 0;
  std::array<Operand, 3> operands;
  const Table* table = nullptr;
};

/// Runs the instructions on the first `n_packs` of each register, with the widest vector
/// instructions that the processor has. A result may take the register of its operand.
void run(const std::vector<Instruction>& instructions, Pack* registers, const Pack* uniforms,
         std::size_t n_packs);

}  // namespace slabflow::formula
