#pragma once

#include <list>
#include <optional>
#include <utility>
#include <vector>

#include "slabflow/field/evaluator.h"

namespace slabflow::gauge {

/// Points in a batch of cells, at which a quantity is read.
class Sites {
 public:
  Sites(const Mesh& on, const Batch& cells, int per_lane)
      : mesh(on), batch(cells), size(per_lane) {}
  virtual ~Sites() = default;

  /// At a time in [0, 1].
  virtual Values value(const Field& field, double time) = 0;
  virtual const VectorValues& position() = 0;
  virtual Values normal(int /*direction*/) const { return {}; }

  const Mesh& mesh;
  const Batch batch;
  /// In each lane.
  const int size;
};

/// Those of a region's rule.
class RegionSites : public Sites {
 public:
  explicit RegionSites(const Region& region)
      : Sites(region.mesh, region.batch, region.rule.size()), region_(region) {}

  Values value(const Field& field, double time) override;
  const VectorValues& position() override { return region_.geometry.position(); }
  Values normal(int direction) const override { return region_.geometry.normal()[direction]; }

 private:
  const Region& region_;
  std::list<std::pair<const Field*, Evaluator>> evaluators_;
};

/// Any points of one cell, by their places in the unit cube. They fill the lanes in turn.
class Spots : public Sites {
 public:
  Spots(const Mesh& on, int cell, std::vector<Point> references);

  Values value(const Field& field, double time) override;
  const VectorValues& position() override;

  static double at(const Values& values, std::size_t spot) {
    return values[spot / VectorizedDouble::count][static_cast<int>(spot % VectorizedDouble::count)];
  }

 private:
  std::vector<Point> references_;
  std::optional<VectorValues> position_;
};

/// covector += amount times the value at one point of a cell, at a time in [0, 1].
void add_point_value(double amount, int cell, const Point& reference, double time, Field& covector);

}  // namespace slabflow::gauge
