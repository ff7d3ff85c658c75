#include "slabflow/problem/case/table_checks.h"

#include <fmt/core.h>

#include <queue>

#include "slabflow/formula/table_times.h"
#include "slabflow/problem/case/sampling.h"
#include "slabflow/problem/data_checks.h"
#include "slabflow/problem/mesh/chart.h"

namespace slabflow::problem::case_file {
namespace {

constexpr int time_axis = 3;
constexpr int most_visits = 4000;

/// A part of a coarse cell, in its reference coordinates, over a span of time.
struct Part {
  unsigned cell = 0;
  formula::Box box{};
  int halvings = 0;
  /// A lower bound of the values.
  double least = 0;

  /// The lowest bound comes first, and of equal ones the largest part.
  bool operator<(const Part& other) const {
    return least != other.least ? least > other.least : halvings > other.halvings;
  }
};

double middle(const formula::Interval& span) { return (span.lower + span.upper) / 2; }

/// Branch and bound for a place at which a formula is negative, or zero unless it may be.
class DipSearch {
 public:
  DipSearch(const Data& data, const CoarseMesh& mesh, double end_time, bool may_be_zero)
      : data_(data), mesh_(mesh), may_be_zero_(may_be_zero), program_(data.components) {
    const auto space = [&](int d) {
      return data.components[0].depends_on_space() && d < mesh_.dim;
    };
    for (int d = 0; d < time_axis; ++d)
      if (space(d)) axes_.push_back(d);
    if (data.components[0].depends_on(formula::Variable::t)) axes_.push_back(time_axis);
    for (unsigned cell = 0; cell < (space(0) ? mesh_.cells.size() : 1); ++cell)
      add({cell, {{{0, 1}, {0, 1}, {0, space(2) ? 1. : 0.}, {0, end_time}}}});
  }

  void refuse_dip() {
    for (int visits = 0; visits < most_visits && !parts_.empty(); ++visits) {
      Part part = parts_.top();
      parts_.pop();
      check_centre(part);
      const int axis = axes_[part.halvings++ % axes_.size()];
      Part other = part;
      part.box[axis].upper = other.box[axis].lower = middle(part.box[axis]);
      add(part);
      add(other);
    }
  }

 private:
  bool is_too_low(double value) const { return value < 0 || (value == 0 && !may_be_zero_); }

  void add(Part part) {
    mesh::Grid outline{{{0}, {0}, {0}}};
    for (int d = 0; d < mesh_.dim; ++d) {
      // A step that starts on the part's edge belongs to its neighbour.
      const auto [lower, upper] = part.box[d];
      const double hair = 1e-9 * (upper - lower);
      outline[d] = {lower + hair, middle(part.box[d]), upper - hair};
    }
    formula::Box box =
        box_around(mesh::ChartSampler(mesh_.dim, outline).positions(mesh_.cells[part.cell]), 0);
    box[time_axis] = part.box[time_axis];
    part.least = program_.within(mesh_.zone_of(part.cell)).bounds(box).range.lower;
    // At the resolution of numbers, a bound that is still low is only slack.
    const bool is_tiny = part.halvings > 40 * static_cast<int>(axes_.size());
    if (is_too_low(part.least) && !is_tiny) parts_.push(part);
  }

  void check_centre(const Part& part) const {
    const Point x = position(
        mesh_, {part.cell, {middle(part.box[0]), middle(part.box[1]), middle(part.box[2])}});
    const double t = middle(part.box[time_axis]);
    double value = 0;
    program_.within(mesh_.zone_of(part.cell)).evaluate({&x[0], &x[1], &x[2]}, 1, &t, 1, &value);
    if (!is_too_low(value)) return;
    throw InputError(data_.origin,
                     fmt::format("{} must be {}, but is {:g} at {}. Look at the table's rows "
                                 "there, and replace any that stand for missing data.",
                                 data_.key, may_be_zero_ ? "zero or positive" : "positive", value,
                                 place_and_time(mesh_.dim, x, t)));
  }

  const Data& data_;
  const CoarseMesh& mesh_;
  bool may_be_zero_;
  formula::Program program_;
  std::vector<int> axes_;
  std::priority_queue<Part> parts_;
};

}  // namespace

void check_tabled_coefficients(const Problem& problem) {
  const auto check = [&](const Data& data, const CoarseMesh& coarse, bool may_be_zero) {
    for (const formula::Formula& component : data.components) {
      const Data one{{component}, data.key, data.origin};
      if (has_table(formula::Tape(one.components)))
        DipSearch(one, coarse, problem.end_time, may_be_zero).refuse_dip();
    }
  };
  if (problem.flow.permeability) check(*problem.flow.permeability, problem.flow_mesh(), false);
  check(problem.flow.storage, problem.flow_mesh(), true);
  if (!problem.transport) return;
  const Transport& transport = *problem.transport;
  check(transport.diffusion, problem.mesh,
        !transport.longitudinal_dispersivity.components.front().is_zero());
  check(transport.capacity, problem.mesh, false);
  for (const Data* data : {&transport.longitudinal_dispersivity, &transport.transverse_dispersivity,
                           &transport.vertical_dispersivity})
    check(*data, problem.mesh, true);
}

}  // namespace slabflow::problem::case_file
