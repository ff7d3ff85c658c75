#include "slabflow/estimate/junctions.h"

#include <algorithm>
#include <iterator>

#include "slabflow/support/vectors.h"

namespace slabflow::estimate {
namespace {

using problem::CoarseCell;

/// A cell at a junction, which it has at these vertices.
struct Conductor {
  double diffusion = 0;
  unsigned cell = 0;
  std::array<unsigned, 2> ends{};
};

bool share_face(int dim, const CoarseCell& a, const CoarseCell& b) {
  const int corners = 1 << dim;
  return std::count_if(a.vertices.begin(), a.vertices.begin() + corners, [&](unsigned vertex) {
           return std::count(b.vertices.begin(), b.vertices.begin() + corners, vertex) > 0;
         }) >= corners / 2;
}

/// Whether the place reaches the side of the unit cube on which a corner lies.
bool reaches(const Place& place, int corner, int direction) {
  const int side = corner >> direction & 1;
  return place[direction].at(side) == side;
}

}  // namespace

Junctions::Junctions(const problem::CoarseMesh& coarse, const formula::Program& diffusion,
                     double time)
    : coarse_(coarse), diffusion_(diffusion), time_(time) {
  if ((diffusion.variables() & formula::region_bit) == 0) return;
  const int corners = 1 << coarse.dim;
  std::vector<unsigned> last_zone(coarse.vertices.size());
  for (const CoarseCell& cell : coarse.cells)
    for (int v = 0; v < corners; ++v) last_zone[cell.vertices[v]] = cell.zone;
  for (const CoarseCell& cell : coarse.cells)
    for (int v = 0; v < corners; ++v)
      if (last_zone[cell.vertices[v]] != cell.zone) cells_at_[cell.vertices[v]];
  for (const problem::PeriodicPair& pair : coarse.periodic_pairs) add_seam(pair);
  for (unsigned c = 0; c < coarse.cells.size(); ++c)
    for (int v = 0; v < corners; ++v)
      if (const auto at = cells_at_.find(coarse.cells[c].vertices[v]); at != cells_at_.end())
        at->second.push_back(c);
}

void Junctions::add_seam(const problem::PeriodicPair& pair) {
  std::map<unsigned, unsigned> forth, back;
  for (const auto& [cells, faces, vertices] : pair.faces) {
    across_seams_.emplace(cells[0], cells[1]);
    across_seams_.emplace(cells[1], cells[0]);
    for (int v = 0; v < 1 << coarse_.dim; ++v) {
      if ((v >> faces[0] / 2 & 1) != faces[0] % 2) continue;
      const unsigned here = coarse_.cells[cells[0]].vertices[v];
      const unsigned there = coarse_.cells[cells[1]].vertices[vertices[v]];
      forth[here] = there;
      back[there] = here;
      cells_at_.try_emplace(here);
      cells_at_.try_emplace(there);
    }
  }
  images_.insert(images_.end(), {forth, back});
}

double Junctions::contrast(unsigned coarse_cell, const Place& place) {
  if (cells_at_.empty()) return 1;
  const int dim = coarse_.dim;
  const CoarseCell& cell = coarse_.cells[coarse_cell];
  double largest = 1;
  for (int corner = 0; corner < 1 << dim; ++corner)
    for (int along = -1; along < (dim == 3 ? 3 : 0); ++along) {
      bool touches = true;
      for (int d = 0; d < dim; ++d) touches = touches && (d == along || reaches(place, corner, d));
      const unsigned other = cell.vertices[along < 0 ? corner : corner ^ 1 << along];
      const Ends ends{std::min(cell.vertices[corner], other),
                      std::max(cell.vertices[corner], other)};
      if (!touches || cells_at_.count(ends[0]) == 0 || cells_at_.count(ends[1]) == 0) continue;
      const auto [known, is_new] = contrasts_.try_emplace(ends);
      if (is_new) known->second = contrast_at(ends);
      largest = std::max(largest, known->second);
    }
  return largest;
}

std::vector<Junctions::Ends> Junctions::with_images(const Ends& ends) const {
  std::vector<Ends> all{ends};
  for (std::size_t i = 0; i < all.size(); ++i)
    for (const auto& image_of : images_) {
      if (image_of.count(all[i][0]) == 0 || image_of.count(all[i][1]) == 0) continue;
      const Ends image{image_of.at(all[i][0]), image_of.at(all[i][1])};
      if (std::find(all.begin(), all.end(), image) == all.end()) all.push_back(image);
    }
  return all;
}

double Junctions::contrast_at(const Ends& own_ends) const {
  std::vector<Conductor> cells;
  for (const Ends& ends : with_images(own_ends)) {
    const std::vector<unsigned>& first = cells_at_.at(ends[0]);
    const std::vector<unsigned>& second = cells_at_.at(ends[1]);
    std::vector<unsigned> around;
    std::set_intersection(first.begin(), first.end(), second.begin(), second.end(),
                          std::back_inserter(around));
    const Point middle = 0.5 * (coarse_.vertices[ends[0]] + coarse_.vertices[ends[1]]);
    for (const unsigned c : around) {
      const std::vector<Point>& nodes = coarse_.cells[c].chart;
      const Point x = middle + 1e-3 * (0.5 * (nodes.front() + nodes.back()) - middle);
      double value = 0;
      diffusion_.within(coarse_.zone_of(c)).evaluate({&x[0], &x[1], &x[2]}, 1, &time_, 1, &value);
      if (!(value > 0)) return 1;
      cells.push_back({value, c, ends});
    }
  }
  const auto are_neighbours = [&](const Conductor& a, const Conductor& b) {
    return a.ends == b.ends ? share_face(coarse_.dim, coarse_.cells[a.cell], coarse_.cells[b.cell])
                            : across_seams_.count({a.cell, b.cell}) > 0;
  };

  // From the best conductor down, each cell joins the groups of its neighbours. A group is known by
  // its best cell, and where two meet, the lesser has found its way.
  std::stable_sort(cells.begin(), cells.end(), [](const Conductor& a, const Conductor& b) {
    return a.diffusion > b.diffusion;
  });
  std::vector<std::size_t> groups;
  double ratio = 1;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    groups.push_back(i);
    for (std::size_t j = 0; j < i; ++j) {
      const std::size_t better = std::min(groups[i], groups[j]);
      const std::size_t lesser = std::max(groups[i], groups[j]);
      if (better == lesser || !are_neighbours(cells[i], cells[j])) continue;
      ratio = std::max(ratio, cells[lesser].diffusion / cells[i].diffusion);
      std::replace(groups.begin(), groups.end(), lesser, better);
    }
  }
  return ratio;
}

}  // namespace slabflow::estimate
