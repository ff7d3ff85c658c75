#include "slabflow/basis/tables.h"

#include <algorithm>
#include <cmath>

#include <unordered_map>

#include "slabflow/support/assertion.h"

namespace slabflow {
namespace {

struct TableKey {
  std::array<const Rule1D*, 3> rules{};
  std::uint64_t kind = 0;
  std::uint64_t offset = 0;

  bool operator==(const TableKey& other) const {
    return rules[0] == other.rules[0] && rules[1] == other.rules[1] && rules[2] == other.rules[2] &&
           kind == other.kind && offset == other.offset;
  }
};

struct TableHash {
  std::size_t operator()(const TableKey& key) const noexcept {
    std::uint64_t hash = key.kind + key.offset * 4099;
    for (const Rule1D* rule : key.rules)
      hash = (hash ^ reinterpret_cast<std::uintptr_t>(rule)) * 0x9e3779b97f4a7c15U;
    return hash >> 16;
  }
};

/// Each caller has its own table for each thread, so no lock is needed.
template <typename Make>
const Dense& remembered(const TableKey& key, const Make& make) {
  thread_local std::unordered_map<TableKey, Dense, TableHash> tables;
  const auto known = tables.find(key);
  return known != tables.end() ? known->second : tables.emplace(key, make()).first->second;
}

/// (point, node)
Dense basis_values(const Rule1D& nodes, const std::vector<double>& points, int derivative = 0) {
  Dense table(static_cast<int>(points.size()), size_of(nodes));
  for (int point = 0; point < table.rows; ++point) {
    const std::vector<double> values = lagrange(nodes.points, points[point], derivative);
    std::copy(values.begin(), values.end(), &table(point, 0));
  }
  return table;
}

std::vector<double> points_in(const Dyadic& part, std::vector<double> points) {
  for (double& point : points) point = part.at(point);
  return points;
}

/// A node on the border of two parts takes its value from the later one.
Dense interpolation_from_part(const Rule1D& from, const Rule1D& to, const Dyadic& part) {
  Dense table(size_of(to), size_of(from));
  const double parts = std::ldexp(1., part.depth);
  for (int node = 0; node < table.rows; ++node) {
    const double place = to.points[node] * parts;
    if (std::min(std::floor(place), parts - 1) != static_cast<double>(part.offset)) continue;
    const std::vector<double> values =
        lagrange(from.points, place - static_cast<double>(part.offset));
    std::copy(values.begin(), values.end(), &table(node, 0));
  }
  return table;
}

/// The L2 projection. The Lagrange basis l_i at Gauss points is orthogonal with (l_i, l_i) = w_i,
/// so P u = sum of l_i (u, l_i) / w_i needs no solve; it is then read at the nodes of `to`.
/// In either direction the integrals run over the part alone.
Dense projection(const Rule1D& from, const Rule1D& to, const Dyadic& part, Towards towards) {
  const Rule1D& orthogonal = gauss(size_of(to));
  const Rule1D& rule = gauss(std::max(size_of(from), size_of(to)));
  const std::vector<double> in_whole = points_in(part, rule.points);
  const bool to_part = towards == Towards::part;
  Dense tests = transposed(basis_values(orthogonal, to_part ? rule.points : in_whole));
  const double length = to_part ? 1 : std::ldexp(1., -part.depth);
  for (int node = 0; node < tests.rows; ++node)
    for (int point = 0; point < tests.columns; ++point)
      tests(node, point) *= length * rule.weights[point] / orthogonal.weights[node];
  return basis_values(orthogonal, to.points) *
         (tests * basis_values(from, to_part ? in_whole : rule.points));
}

}  // namespace

const Dense& value_table(const Rule1D& nodes, const Rule1D& points, int derivative) {
  return remembered({{&nodes, &points}, std::uint64_t(derivative)},
                    [&] { return basis_values(nodes, points.points, derivative); });
}

const Dense& transposed_table(const Rule1D& nodes, const Rule1D& points) {
  return remembered({{&nodes, &points}}, [&] { return transposed(value_table(nodes, points)); });
}

const Dense& test_table(const Rule1D& nodes, const Rule1D& points, int derivative) {
  return remembered({{&nodes, &points}, std::uint64_t(derivative)}, [&] {
    Dense table = transposed(value_table(nodes, points, derivative));
    for (int node = 0; node < table.rows; ++node)
      for (int point = 0; point < table.columns; ++point)
        table(node, point) *= points.weights[point];
    return table;
  });
}

const Dense& product_table(const Rule1D& test, int test_derivative, const Rule1D& trial,
                           int trial_derivative, const Rule1D& points, bool summed) {
  SLABFLOW_ASSERT(0 <= test_derivative && test_derivative <= 2);
  SLABFLOW_ASSERT(0 <= trial_derivative && trial_derivative <= 2);
  const int kind = test_derivative + 3 * trial_derivative + (summed ? 9 : 0);
  return remembered({{&test, &trial, &points}, std::uint64_t(kind)}, [&] {
    const Dense& tests = test_table(test, points, test_derivative);
    const Dense& trials = value_table(trial, points, trial_derivative);
    Dense table(tests.rows * trials.columns, summed ? 1 : tests.columns);
    for (int test_node = 0; test_node < tests.rows; ++test_node)
      for (int trial_node = 0; trial_node < trials.columns; ++trial_node)
        for (int point = 0; point < tests.columns; ++point)
          table(test_node * trials.columns + trial_node, summed ? 0 : point) +=
              tests(test_node, point) * trials(point, trial_node);
    return table;
  });
}

std::shared_ptr<const Dense> part_table(const Rule1D& from, const Rule1D& to, const Dyadic& part,
                                        Mapping mapping, Towards towards) {
  SLABFLOW_ASSERT(part.depth >= 0 && part.offset >> part.depth == 0);
  // Bisection meets ever new parts, so these tables are dropped at times, and callers share them.
  constexpr std::size_t most_tables = 20000;
  thread_local std::unordered_map<TableKey, std::shared_ptr<const Dense>, TableHash> tables;
  if (tables.size() > most_tables) tables.clear();
  const int kind = 4 * part.depth + 2 * static_cast<int>(mapping) + static_cast<int>(towards);
  std::shared_ptr<const Dense>& table = tables[{{&from, &to}, std::uint64_t(kind), part.offset}];
  if (table) return table;
  if (mapping == Mapping::project)
    table = std::make_shared<Dense>(projection(from, to, part, towards));
  else if (towards == Towards::part)
    table = std::make_shared<Dense>(basis_values(from, points_in(part, to.points)));
  else
    table = std::make_shared<Dense>(interpolation_from_part(from, to, part));
  return table;
}

}  // namespace slabflow
