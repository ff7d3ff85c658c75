#include "slabflow/formula/schedule.h"

#include <algorithm>
#include <limits>

#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

enum class Stage { time, point, point_and_time };

Stage stage_of(const Entry& entry) {
  if ((entry.variables & ~bit(Variable::t)) == 0) return Stage::time;
  return (entry.variables & bit(Variable::t)) == 0 ? Stage::point : Stage::point_and_time;
}

/// The last entry that reads each entry. Outputs, and what a later stage reads, are kept for good.
std::vector<std::uint32_t> last_readers(const Tape& tape) {
  constexpr std::uint32_t kept = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> last(tape.entries.size());
  for (const std::uint32_t output : tape.outputs) last[output] = kept;
  for (std::uint32_t i = 0; i < tape.entries.size(); ++i) {
    const Entry& entry = tape.entries[i];
    for (unsigned k = 0; k < arity(entry.op); ++k) {
      const std::uint32_t argument = entry.arguments[k];
      SLABFLOW_ASSERT(argument < i);
      const bool same_stage = stage_of(tape.entries[argument]) == stage_of(entry);
      last[argument] = std::max(last[argument], same_stage ? i : kept);
    }
  }
  return last;
}

/// Turns the numbers of registers into offsets, once their size is known.
void lay_out_registers(Schedule& schedule) {
  constexpr std::uint32_t packs_in_cache = 4096;
  constexpr std::uint32_t longest_block = 16;
  const std::uint32_t size =
      std::clamp(packs_in_cache / std::max(schedule.n_registers, 1U), 1U, longest_block);
  schedule.packs_per_register = size;
  const auto lay_out = [size](Operand& operand) {
    if (operand.stride != 0) operand.offset *= size;
  };
  for (auto* instructions : {&schedule.per_point, &schedule.per_point_and_time}) {
    for (Instruction& instruction : *instructions) {
      instruction.result *= size;
      std::for_each(instruction.operands.begin(), instruction.operands.end(), lay_out);
    }
  }
  std::for_each(schedule.outputs.begin(), schedule.outputs.end(), lay_out);
  for (auto& input : schedule.inputs) {
    if (input) *input *= size;
  }
}

}  // namespace

Schedule::Schedule(const Tape& tape) {
  const std::vector<Entry>& entries = tape.entries;
  std::vector<std::uint32_t> last_reader = last_readers(tape);
  std::vector<Operand> place(entries.size());

  for (std::uint32_t i = 0; i < entries.size(); ++i) {
    if (stage_of(entries[i]) == Stage::time) {
      per_time.push_back(i);
      if (last_reader[i] < entries.size()) continue;
      place[i] = {static_cast<std::uint32_t>(uniforms.size()), 0};
      uniforms.push_back(i);
    } else if (entries[i].op == Op::variable) {
      const auto number = static_cast<std::size_t>(entries[i].value);
      inputs.resize(std::max(inputs.size(), number + 1));
      inputs[number] = n_registers;
      place[i] = {n_registers++, 1};
    }
  }

  std::vector<std::uint32_t> free_registers;
  for (const Stage stage : {Stage::point, Stage::point_and_time}) {
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
      const Entry& entry = entries[i];
      if (stage_of(entry) != stage || entry.op == Op::variable) continue;
      Instruction instruction{entry.op, 0, {}, entry.table};
      instruction.operands.fill(place[entry.arguments[0]]);
      for (unsigned k = 0; k < arity(entry.op); ++k) {
        const std::uint32_t argument = entry.arguments[k];
        instruction.operands[k] = place[argument];
        if (last_reader[argument] != i) continue;
        free_registers.push_back(place[argument].offset);
        last_reader[argument] = 0;  // freed once, even if read twice
      }
      if (free_registers.empty()) free_registers.push_back(n_registers++);
      instruction.result = free_registers.back();
      free_registers.pop_back();
      place[i] = {instruction.result, 1};
      (stage == Stage::point ? per_point : per_point_and_time).push_back(instruction);
    }
  }

  for (const std::uint32_t output : tape.outputs) outputs.push_back(place[output]);
  lay_out_registers(*this);
}

}  // namespace slabflow::formula
