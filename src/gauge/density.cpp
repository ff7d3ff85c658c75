#include "slabflow/gauge/density.h"

#include <algorithm>
#include <cmath>

#include "slabflow/formula/node.h"
#include "slabflow/formula/unknowns.h"
#include "slabflow/mesh/forest.h"
#include "slabflow/problem/data_checks.h"

namespace slabflow::gauge {
namespace {

constexpr int lanes = VectorizedDouble::count;

const double* numbers_of(const Values& values) {
  return reinterpret_cast<const double*>(values.data());
}

Point point_of(Sites& sites, int q, int lane) {
  const VectorValues& x = sites.position();
  return {x[0][q][lane], x[1][q][lane], x[2][q][lane]};
}

Values apply_custom(const CustomGoal::Density& density, Sites& sites, double time, Values u) {
  u.expand(sites.size);
  for (int q = 0; q < sites.size; ++q)
    for (int lane = 0; lane < sites.batch.used; ++lane)
      u.data()[q][lane] = density(u[q][lane], point_of(sites, q, lane), time);
  return u;
}

Values finite_part(Values values) {
  for (std::size_t q = 0; q < values.size(); ++q)
    for (int lane = 0; lane < lanes; ++lane)
      if (!std::isfinite(values[q][lane])) values.data()[q][lane] = 0;
  return values;
}

}  // namespace

Arguments shifted(Arguments a, double factor, const Arguments& b) {
  for (int slot = 0; slot < pressure_level; ++slot) a[slot].add_product(factor, b[slot]);
  return a;
}

Density::Density(const formula::Formula& formula, const problem::Data& source)
    : formula_(formula),
      name_(source.origin.text() + ": " + source.key),
      slots_(unknowns_in(formula)),
      program_({formula}),
      jumps_(jumps_in_unknowns(formula)) {
  for (const int slot : slots_) {
    if (slot >= pressure_level) break;
    fields_.push_back(slot);
    const formula::Formula slope = derivative_by_unknown(formula, slot);
    slopes_[slot] = formula::Program({slope});
    if (slope.is_constant() && !jumps_) constant_slopes_[slot] = slope();
  }
}

Density::Density(const CustomGoal& custom)
    : name_("the goal '" + custom.name + "'"), custom_(&custom), slots_{0}, fields_{0} {}

Values Density::apply(const formula::Program& program, Sites& sites, double time,
                      const Arguments& at) const {
  Arguments expanded;
  std::array<const double*, n_slots> unknowns{};
  for (const int slot : slots_) {
    const bool is_whole = static_cast<int>(at[slot].size()) == sites.size;
    if (!is_whole) (expanded[slot] = at[slot]).expand(sites.size);
    unknowns[slot] = numbers_of(is_whole ? at[slot] : expanded[slot]);
  }
  std::array<const double*, 3> points{};
  for (int d = 0; d < sites.mesh.dim; ++d)
    if ((program.variables() & bit(static_cast<formula::Variable>(d))) != 0)
      points[d] = numbers_of(sites.position()[d]);

  const Forest& forest = *sites.mesh.forest;
  const auto program_of = [&](int lane) -> const formula::Program& {
    const unsigned cell = forest.coarse_cell(sites.mesh.cells[sites.batch.cells[lane]].tree);
    return program.within(forest.coarse().zone_of(cell));
  };
  const auto run = [&](const formula::Program& decided) {
    Values values = Values::uninitialised(sites.size);
    decided.evaluate(points, std::size_t(sites.size) * lanes, &time, 1,
                     reinterpret_cast<double*>(values.data()), unknowns.data());
    return values;
  };
  Values values = run(program_of(0));
  for (int lane = 1; lane < sites.batch.used; ++lane) {
    if (&program_of(lane) == &program_of(0)) continue;
    const Values own = run(program_of(lane));
    for (int q = 0; q < sites.size; ++q) values.data()[q][lane] = own[q][lane];
  }
  return values;
}

Values Density::operator()(Sites& sites, double time, const Arguments& at) const {
  if (fields_.size() == 1 && formula_.root()->op == formula::Op::variable) return at[fields_[0]];
  Values values = custom_ != nullptr ? apply_custom(custom_->density, sites, time, at[0])
                                     : apply(program_, sites, time, at);
  for (int q = 0; q < sites.size; ++q)
    for (int lane = 0; lane < sites.batch.used; ++lane)
      if (!std::isfinite(values[q][lane]))
        throw RunError(name_ + " is not finite at " +
                       problem::place_and_time(sites.mesh.dim, point_of(sites, q, lane), time) +
                       ". A computed solution may undershoot: guard it, as in sqrt(max(u, 0))");
  return values;
}

Values Density::slope(int field, Sites& sites, double time, const Arguments& at,
                      const Arguments& error) const {
  if (constant_slopes_[field]) return *constant_slopes_[field];
  Arguments middle = shifted(at, 0.5, error);
  if (custom_ != nullptr)
    return finite_part(apply_custom(custom_->derivative, sites, time, middle[0]));
  if (!jumps_) return finite_part(apply(slopes_[field], sites, time, middle));
  middle[field] = at[field];
  const Values before = apply(program_, sites, time, middle);
  middle[field] = at[field] + error[field];
  Values width = error[field];
  width.expand(sites.size);
  return finite_part((apply(program_, sites, time, middle) - before) * reciprocal(width));
}

}  // namespace slabflow::gauge
