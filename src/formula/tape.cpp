#include "slabflow/formula/tape.h"

#include <boost/container_hash/hash.hpp>
#include <cstring>
#include <unordered_map>

#include "slabflow/formula/table.h"
#include "slabflow/support/assertion.h"

namespace slabflow::formula {
namespace {

using Key = std::array<std::uint64_t, 6>;

/// Values count by their bits, so that a NaN equals itself and the two zeros differ.
Key key_of(const Entry& entry) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &entry.value, sizeof bits);
  const auto& [a, b, c] = entry.arguments;
  return {static_cast<std::uint64_t>(entry.op),         a, b, c, bits,
          reinterpret_cast<std::uintptr_t>(entry.table)};
}

void normalise(Entry& entry) {
  auto& [a, b, c] = entry.arguments;
  if (entry.op != Op::add && entry.op != Op::multiply && entry.op != Op::absorbing_times) return;
  if (a > b) std::swap(a, b);
  if (a == b && entry.op != Op::add) {
    entry.op = Op::square;
    b = 0;
  }
}

}  // namespace

Tape::Tape(const std::vector<Formula>& formulas) {
  std::unordered_map<const Node*, std::uint32_t> position_of_node;
  std::unordered_map<Key, std::uint32_t, boost::hash<Key>> position_of_key;
  std::unordered_map<std::string, std::size_t> region_numbers;
  std::vector<const NodePointer*> pending;
  for (const Formula& formula : formulas) {
    pending.push_back(&formula.root());
    while (!pending.empty()) {
      const NodePointer& node = *pending.back();
      Entry entry{node->op, node->variables, {}, node->value, node->table.get()};
      if (node->op == Op::region) {
        entry.value = static_cast<double>(
            region_numbers.try_emplace(node->region, region_numbers.size()).first->second);
      }
      bool ready = true;
      for (unsigned i = 0; ready && i < arity(node->op); ++i) {
        const auto known = position_of_node.find(node->arguments[i].get());
        ready = known != position_of_node.end();
        if (ready) {
          entry.arguments[i] = known->second;
        } else {
          pending.push_back(&node->arguments[i]);
        }
      }
      if (!ready) continue;
      pending.pop_back();
      normalise(entry);
      const auto [place, is_new] = position_of_key.try_emplace(key_of(entry), entries.size());
      position_of_node.emplace(node.get(), place->second);
      if (is_new) {
        entries.push_back(entry);
        subexpressions.emplace_back(node);
      }
    }
    outputs.push_back(position_of_node.at(formula.root().get()));
  }
}

double Tape::value(const std::array<double, 4>& at) const {
  SLABFLOW_ASSERT(!outputs.empty() && (entries[outputs.front()].variables & region_bit) == 0);
  std::vector<double> values(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    values[i] = value_of(entries[i], values.data(), at);
  }
  return values[outputs.front()];
}

double value_of(const Entry& entry, const double* values, const std::array<double, 4>& at) {
  if (entry.op == Op::constant) return entry.value;
  if (entry.op == Op::variable) return at[static_cast<std::size_t>(entry.value)];
  const auto& [a, b, c] = entry.arguments;
  if (entry.op == Op::table) return (*entry.table)(values[a], values[b], values[c]);
  return apply(entry.op, values[a], values[b], values[c]);
}

}  // namespace slabflow::formula
