#include "slabflow/formula/program.h"

#include <algorithm>
#include <cstring>

#include "slabflow/formula/by_zone.h"
#include "slabflow/formula/enclosure.h"
#include "slabflow/formula/schedule.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/formula/unknowns.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

/// Bounds the memory for uniforms.
constexpr std::size_t times_per_pass = 32;

/// Memory of this thread, which only grows.
template <typename T>
T* scratch(std::size_t size) {
  thread_local std::vector<T> memory;
  if (memory.size() < size) memory.resize(size);
  return memory.data();
}

void compute_uniforms(const Tape& tape, const Schedule& schedule, const double* times,
                      std::size_t n_times, Pack* uniforms) {
  auto* values = scratch<double>(tape.entries.size());
  for (std::size_t m = 0; m < n_times; ++m) {
    const std::array<double, 4> at{0, 0, 0, times[m]};
    for (const std::uint32_t i : schedule.per_time) {
      if (m == 0 || tape.entries[i].op != Op::constant) {
        values[i] = value_of(tape.entries[i], values, at);
      }
    }
    for (const std::uint32_t i : schedule.uniforms) {
      std::fill_n((uniforms++)->lane, pack_size, values[i]);
    }
  }
}

/// Spare lanes repeat a real point, because odd values send the functions down their slow paths.
void load(const double* coordinates, std::size_t n, Pack* target) {
  std::memcpy(target, coordinates, n * sizeof(double));
  for (std::size_t i = n; i % pack_size != 0; ++i) {
    target[i / pack_size].lane[i % pack_size] = coordinates[0];
  }
}

}  // namespace

struct Program::Code {
  explicit Code(const std::vector<Formula>& outputs)
      : tape(outputs), schedule(tape), by_zone(regions_in(outputs)) {}

  Tape tape;
  Schedule schedule;
  ByZone<Program> by_zone;
};

Program::Program(const std::vector<Formula>& outputs) : code_(std::make_shared<Code>(outputs)) {}

void Program::evaluate(const std::array<const double*, 3>& points, std::size_t n_points,
                       const double* times, std::size_t n_times, double* values,
                       const double* const* unknowns) const {
  SLABFLOW_ASSERT(n_times == 0 || times != nullptr);
  SLABFLOW_ASSERT((variables() & region_bit) == 0);
  SLABFLOW_ASSERT((variables() & unknown_bits) == 0 || unknowns != nullptr);
  const Schedule& schedule = code_->schedule;
  const std::size_t n_uniforms = schedule.uniforms.size();
  const std::size_t block_size = schedule.packs_per_register * pack_size;
  const std::size_t register_packs =
      std::size_t{schedule.n_registers} * schedule.packs_per_register;
  auto* registers = scratch<Pack>(register_packs + n_uniforms * std::min(n_times, times_per_pass));
  Pack* all_uniforms = registers + register_packs;

  for (std::size_t first_time = 0; first_time < n_times; first_time += times_per_pass) {
    const std::size_t pass_size = std::min(times_per_pass, n_times - first_time);
    compute_uniforms(code_->tape, schedule, times + first_time, pass_size, all_uniforms);

    for (std::size_t first = 0; first < n_points; first += block_size) {
      const std::size_t n = std::min(block_size, n_points - first);
      const std::size_t n_packs = (n + pack_size - 1) / pack_size;
      for (std::size_t d = 0; d < schedule.inputs.size(); ++d) {
        const auto& offset = schedule.inputs[d];
        if (!offset) continue;
        const double* input = d < points.size() ? points[d] : unknowns[d - first_unknown];
        if (input != nullptr) {
          load(input + first, n, registers + *offset);
        } else {
          std::fill_n(registers + *offset, n_packs, Pack{});
        }
      }
      run(schedule.per_point, registers, all_uniforms, n_packs);

      for (std::size_t m = 0; m < pass_size; ++m) {
        const Pack* uniforms = all_uniforms + m * n_uniforms;
        run(schedule.per_point_and_time, registers, uniforms, n_packs);
        for (std::size_t k = 0; k < schedule.outputs.size(); ++k) {
          const Operand& output = schedule.outputs[k];
          double* target = values + (k * n_times + first_time + m) * n_points + first;
          if (output.stride != 0) {
            std::memcpy(target, registers + output.offset, n * sizeof(double));
          } else {
            std::fill_n(target, n, uniforms[output.offset].lane[0]);
          }
        }
      }
    }
  }
}

Bounds Program::bounds(const Box& box) const { return enclose(code_->tape, box); }

VariableSet Program::variables() const {
  VariableSet all = 0;
  for (const std::uint32_t i : code_->tape.outputs) all |= code_->tape.entries[i].variables;
  return all;
}

const Program& Program::within(const Zone& zone) const {
  if ((variables() & region_bit) == 0) return *this;
  return code_->by_zone.get(zone, [&] {
    std::vector<Formula> outputs;
    for (const std::uint32_t i : code_->tape.outputs)
      outputs.push_back(formula::within(code_->tape.subexpressions[i], zone));
    return Program(outputs);
  });
}

}  // namespace slabflow::formula
