#include "slabflow/slab/boundary_values.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "slabflow/mesh/forest.h"
#include "slabflow/slab/slip.h"

namespace slabflow::slab {

Samples face_values(const Datum& datum, const Region& at_nodes, int degree, const Times& times,
                    const Search& search) {
  const auto rough = datum.touches_roughness(at_nodes, times, search);
  const auto rough_lanes = std::count(rough.begin(), rough.end(), true);
  if (rough_lanes == 0) return datum.sample(at_nodes, times);

  const Region region(at_nodes.mesh, at_nodes.batch, gauss(degree + 3));
  const Times gauss_times{times.start, times.end, &gauss(times.size() + 2)};
  Samples fine = datum.sample(region, gauss_times, search);
  const auto in_time =
      part_table(*gauss_times.rule, *times.rule, {}, Mapping::project, Towards::part);

  // A datum may be singular at a rough face's nodes, so only the smooth faces are sampled there.
  Batch smooth = at_nodes.batch;
  const auto first_smooth = std::find(rough.begin(), rough.end(), false) - rough.begin();
  const bool has_smooth = rough_lanes < smooth.used;
  for (int lane = 0; lane < VectorizedDouble::count && has_smooth; ++lane)
    if (rough[lane] || lane >= smooth.used) smooth.cells[lane] = smooth.cells[first_smooth];
  Samples samples = has_smooth
                        ? datum.sample({region.mesh, smooth, element_nodes(degree)}, times)
                        : Samples(datum.components(), datum.varies_in_time() ? times.size() : 1);
  std::vector<VectorizedDouble> projected(at_nodes.rule.size());
  for (int c = 0; c < datum.components(); ++c)
    for (int time = 0; time < samples.times(); ++time) {
      Values time_node;
      for (int m = 0; m < gauss_times.size(); ++m)
        time_node.add_product((*in_time)(time, m), fine(c, m));
      time_node.expand(region.rule.size());
      map_part(region.rule, at_nodes.rule, {}, Mapping::project, Towards::part, time_node.data(),
               projected.data());
      samples(c, time).expand(projected.size());
      for (std::size_t i = 0; i < projected.size(); ++i)
        for (int lane = 0; lane < VectorizedDouble::count; ++lane)
          if (rough[lane]) samples(c, time).data()[i][lane] = projected[i][lane];
    }
  return samples;
}

namespace {

/// Weighted sums of data at a space's unknowns: [unknown][component and time, then the weight].
class Averages {
 public:
  Averages(const Space& space, int width) : width_(width), sums_(space.size() * (width_ + 1)) {}

  template <typename Value>
  void add(int unknown, double weight, const Value& value) {
    double* sums = &sums_[unknown * (width_ + 1)];
    for (std::size_t k = 0; k < width_; ++k) sums[k] += weight * value(static_cast<int>(k));
    sums[width_] += weight;
  }
  void sum_shared(const Space& space) { space.distribution.sum_shared(sums_, int(width_) + 1); }
  double operator()(int unknown, int k) const {
    const double* sums = &sums_[unknown * (width_ + 1)];
    return sums[width_] > 0 ? sums[k] / sums[width_] : 0;
  }

 private:
  std::size_t width_;
  Vector sums_;
};

/// A master of hanging boundary nodes may be the node of no face of that boundary. It then takes
/// the datum at its own place, by a weight too small to matter otherwise.
void add_masters(const Space& space, const Datum& datum, const std::set<int>& masters,
                 const Times& times, Averages& averages) {
  Coordinates positions;
  for (const int master : masters)
    for (int d = 0; d < 3; ++d) positions[d].push_back(space.master_positions.at(master)[d]);
  const std::vector<double> instants = times.instants();
  std::vector<double> values(datum.components() * instants.size() * masters.size());
  datum.program().evaluate({positions[0].data(), positions[1].data(), positions[2].data()},
                           masters.size(), instants.data(), instants.size(), values.data());
  std::replace_if(
      values.begin(), values.end(), [](double v) { return !std::isfinite(v); }, 0.);
  std::size_t i = 0;
  for (const int master : masters) {
    averages.add(master, 1e-100, [&](int k) { return values[k * masters.size() + i]; });
    ++i;
  }
}

}  // namespace

std::vector<int> face_nodes(int dim, int degree, int face) {
  const int count = Rule(dim, element_nodes(degree)).size();
  int stride = 1;
  for (int a = 0; a < face / 2; ++a) stride *= degree + 1;
  std::vector<int> nodes;
  for (int node = 0; node < count; ++node)
    if (node / stride % (degree + 1) == (face % 2) * degree) nodes.push_back(node);
  return nodes;
}

std::vector<char> unknowns_on(const Mesh& mesh, const Space& space,
                              const std::function<bool(int patch)>& chosen) {
  Vector marks(space.size());
  for (const Batch& batch : mesh.boundary_batches) {
    if (!chosen(batch.patch)) continue;
    for (const int node : face_nodes(mesh.dim, space.degree, batch.face))
      for (const int cell : batch.cells)
        space.for_unknowns(cell, node, [&](int unknown, double weight) {
          if (std::abs(weight) > 1e-12) marks[unknown] = 1;
        });
  }
  space.distribution.sum_shared(marks, 1);
  std::vector<char> result(marks.size());
  std::transform(marks.begin(), marks.end(), result.begin(), [](double mark) { return mark > 0; });
  return result;
}

algebra::Constraints make_constraints(const Equation& equation, const SystemDoFs& dofs) {
  const std::vector<char> on_walls = unknowns_on(*dofs.mesh(), dofs.space(0), [&](int patch) {
    return equation.boundaries[patch].is_fixed();
  });
  std::vector<char> fixed(dofs.size());
  for (int c = 0; c < equation.primary_components(); ++c)
    std::copy(on_walls.begin(), on_walls.end(), fixed.begin() + dofs.offset(c));
  const auto frames = slip_frames(equation, dofs, fixed);
  return {std::move(fixed), frames};
}

Vector boundary_interpolant(const SystemDoFs& dofs, int components,
                            const std::vector<const Datum*>& data, const Times& times,
                            const Search& search) {
  const Mesh& mesh = *dofs.mesh();
  const Space& space = dofs.space(0);
  const int n_time_nodes = times.size();
  Vector result(std::size_t(dofs.size()) * n_time_nodes);
  if (std::all_of(data.begin(), data.end(), [](const Datum* d) { return !d || d->is_zero(); }))
    return result;

  Averages averages(space, components * n_time_nodes);
  std::map<std::pair<int, unsigned>, std::set<int>> masters_by_patch_and_zone;
  const problem::CoarseMesh& coarse = mesh.forest->coarse();
  const auto zone_of = [&](int cell) {
    return coarse.cells[mesh.forest->coarse_cell(mesh.cells[cell].tree)].zone;
  };
  const auto has_datum = [&](int patch) { return data[patch] != nullptr; };
  for_faces(mesh, element_nodes(space.degree), has_datum, [&](const Region& region) {
    const Batch& batch = region.batch;
    const Samples samples = face_values(*data[batch.patch], region, space.degree, times, search);
    const std::vector<int> nodes = face_nodes(mesh.dim, space.degree, batch.face);
    for (int q = 0; q < region.rule.size(); ++q)
      for (int lane = 0; lane < batch.used; ++lane) {
        const int unknown = space.entry(batch.cells[lane], nodes[q]);
        if (unknown >= 0)
          averages.add(unknown, region.rule.weight(q) * region.geometry.unturned_measure()[q][lane],
                       [&](int k) { return samples(k / n_time_nodes, k % n_time_nodes)[q][lane]; });
        else
          space.for_unknowns(batch.cells[lane], nodes[q], [&](int master, double weight) {
            if (std::abs(weight) > 1e-12)
              masters_by_patch_and_zone[{batch.patch, zone_of(batch.cells[lane])}].insert(master);
          });
      }
  });
  for (const auto& [place, masters] : masters_by_patch_and_zone)
    add_masters(space, data[place.first]->within(coarse.zones[place.second]), masters, times,
                averages);
  averages.sum_shared(space);

  for (int c = 0; c < components; ++c)
    for (int unknown = 0; unknown < space.size(); ++unknown)
      for (int l = 0; l < n_time_nodes; ++l)
        result[std::size_t(dofs.offset(c) + unknown) * n_time_nodes + l] =
            averages(unknown, c * n_time_nodes + l);
  return result;
}

Vector prescribed_values(const Equation& equation, const SystemDoFs& dofs, const Step& step,
                         int time_degree, const Search& search) {
  using Wall = Equation::Wall;
  std::vector<const Datum*> data;
  for (const Equation::Boundary& boundary : equation.boundaries)
    data.push_back(boundary.wall == Wall::fixed && !boundary.has_profile ? &boundary.datum
                                                                         : nullptr);
  const Times times = step.times(equation.datum_times(time_degree));
  Vector values = boundary_interpolant(dofs, equation.primary_components(), data, times, search);
  const std::vector<char> at_rest = unknowns_on(*dofs.mesh(), dofs.space(0), [&](int patch) {
    return equation.boundaries[patch].wall == Wall::zero;
  });
  const std::size_t n_time_nodes = time_degree + 1;
  for (int c = 0; c < equation.primary_components(); ++c)
    for (std::size_t unknown = 0; unknown < at_rest.size(); ++unknown)
      if (at_rest[unknown] != 0)
        std::fill_n(&values[(dofs.offset(c) + unknown) * n_time_nodes], n_time_nodes, 0.);
  if (equation.add_profiles) equation.add_profiles(dofs, times, search, values);
  return values;
}

}  // namespace slabflow::slab
