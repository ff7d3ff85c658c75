#include "slabflow/formula/fingerprint.h"

#include <algorithm>
#include <cstring>
#include <functional>

#include "slabflow/formula/table.h"
#include "slabflow/formula/tape.h"
#include "slabflow/formula/unknowns.h"

namespace slabflow::formula {
namespace {

/// SplitMix64's mixing, after which a change in a constant's last bit has reached all bits.
Fingerprint combined(Fingerprint hash, std::uint64_t word) {
  hash = hash * 0x9E3779B97F4A7C15 + word + 1;
  hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9;
  hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EB;
  return hash ^ (hash >> 31);
}

/// What tells an entry from others of the same operation and arguments.
std::uint64_t own_word(const Node& node) {
  if (node.op == Op::region) return std::hash<std::string>()(node.region);
  if (node.op == Op::table) return reinterpret_cast<std::uintptr_t>(node.table.get());
  const double value = node.value + 0.;  // -0 is 0
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

std::vector<Fingerprint> of_entries(const Tape& tape) {
  std::vector<Fingerprint> hashes;
  for (std::size_t i = 0; i < tape.entries.size(); ++i) {
    const Entry& entry = tape.entries[i];
    std::array<Fingerprint, 3> arguments{};
    for (unsigned a = 0; a < arity(entry.op); ++a) arguments[a] = hashes[entry.arguments[a]];
    // A tape orders these by what else it holds.
    if ((entry.op == Op::add || entry.op == Op::multiply || entry.op == Op::absorbing_times) &&
        arguments[0] > arguments[1])
      std::swap(arguments[0], arguments[1]);
    Fingerprint hash =
        combined(static_cast<Fingerprint>(entry.op), own_word(*tape.subexpressions[i].root()));
    for (const Fingerprint argument : arguments) hash = combined(hash, argument);
    hashes.push_back(hash);
  }
  return hashes;
}

/// The arguments along which the entry is a table of steps.
std::vector<int> step_axes(const Entry& entry) {
  std::vector<int> axes;
  for (int a = 0; entry.op == Op::table && a < entry.table->arguments(); ++a)
    if (entry.table->axis(a).is_step) axes.push_back(a);
  return axes;
}

}  // namespace

Fingerprint fingerprint(const std::vector<Formula>& formulas) {
  const Tape tape(formulas);
  const std::vector<Fingerprint> hashes = of_entries(tape);
  Fingerprint hash = 0;
  for (const std::uint32_t output : tape.outputs) hash = combined(hash, hashes[output]);
  return hash;
}

std::set<Fingerprint> jump_fingerprints(const std::vector<Formula>& formulas) {
  const Tape tape(formulas);
  const std::vector<Fingerprint> hashes = of_entries(tape);
  std::set<Fingerprint> jumps;
  for (std::size_t i = 0; i < tape.entries.size(); ++i) {
    const Entry& entry = tape.entries[i];
    if (is_step(entry.op)) jumps.insert(hashes[i]);
    for (const int a : step_axes(entry)) {
      const std::uint32_t argument = entry.arguments[a];
      if (tape.entries[argument].variables == 0) continue;
      jumps.insert(combined(own_word(*tape.subexpressions[i].root()) + a, hashes[argument]));
    }
  }
  return jumps;
}

bool switches_between(const Formula& formula, int number, double first, double second) {
  const Tape tape({formula});
  const VariableSet alone = unknown(number).root()->variables;
  const auto value = [&](std::size_t i, double at) {
    return with_unknowns(tape.subexpressions[i], {{number, at}})();
  };
  for (std::size_t i = 0; i < tape.entries.size(); ++i) {
    const Entry& entry = tape.entries[i];
    if (is_step(entry.op) && entry.variables == alone && value(i, first) != value(i, second))
      return true;
    for (const int a : step_axes(entry)) {
      const std::uint32_t argument = entry.arguments[a];
      if (tape.entries[argument].variables != alone) continue;
      const std::vector<double>& breaks = entry.table->breaks(a);
      if (std::upper_bound(breaks.begin(), breaks.end(), value(argument, first)) !=
          std::upper_bound(breaks.begin(), breaks.end(), value(argument, second)))
        return true;
    }
  }
  return false;
}

}  // namespace slabflow::formula
