#pragma once

#include <array>
#include <vector>

#include "slabflow/formula/program.h"
#include "slabflow/problem/problem.h"

// Looking at a case's data before any solve.
namespace slabflow::problem::case_file {

/// Points in the layout that formula programs take.
class PointSet {
 public:
  /// Formulas with `in(NAME)` need the zone of the point's cell, which must outlive the set.
  void add(const Point& point, const formula::Zone& zone);
  void add(const Point& point);
  const formula::Zone& zone(std::size_t i) const { return *zones_[i]; }
  std::size_t size() const { return coordinates_[0].size(); }
  Point operator[](std::size_t i) const;
  /// Output k at point i is entry k * size() + i.
  std::vector<double> evaluate(const formula::Program& program, std::size_t n_outputs,
                               double t) const;

 private:
  std::array<std::vector<double>, 3> coordinates_;
  std::vector<const formula::Zone*> zones_;
};

/// Data, with the points at which it matters.
class SampledData {
 public:
  SampledData(const Data& data, const PointSet& points)
      : data_(&data), points_(&points), program_(data.components) {}

  const Data& data() const { return *data_; }
  const PointSet& points() const { return *points_; }
  const formula::Program& program() const { return program_; }
  bool depends_on(formula::Variable variable) const;
  /// One component after the other.
  std::vector<double> at(double t) const;
  /// The least and the largest finite value over these times; the length, for a vector.
  formula::Interval range(const std::vector<double>& times) const;

 private:
  const Data* data_;
  const PointSet* points_;
  formula::Program program_;
};

/// Gauss points of a problem's coarse cells and faces. None is a vertex or a centre, where data
/// may well be singular.
struct Samples {
  explicit Samples(const Problem& problem);

  /// `times`, and one in each phase that these sorted breaks divide (0, T) into.
  std::vector<double> times_between(std::vector<double> breaks) const;
  /// Where the goal of this index is taken.
  const PointSet& of_goal(std::size_t goal) const;

  PointSet volume;
  /// Those of `volume` that are in no solid.
  PointSet fluid;
  std::vector<PointSet> patches;
  /// For each goal, those of all patches of its Boundary; none if it is not taken over them.
  std::vector<PointSet> goal_boundaries;
  /// For each goal, whether it reads a computed flow alone.
  std::vector<bool> covers_fluid;
  /// Inside (0, T), and no simple fractions of T.
  std::vector<double> times;
  double end_time = 0;
};

/// The smallest box around the points, at time t.
formula::Box box_around(const std::vector<Point>& points, double t);
/// The vertices, and the nodes of curved cells.
std::vector<Point> nodes_of(const CoarseMesh& mesh);

/// Whether some output may differ from zero in a coarse cell. By interval bounds, so that a narrow
/// place between all samples counts.
bool may_act_in(const formula::Program& program, const CoarseMesh& mesh, unsigned cell, double t);

/// The data that drive the equations and the goals over time: all but initial and exact values.
std::vector<SampledData> driving_data(const Problem& problem, const Samples& samples);

}  // namespace slabflow::problem::case_file
