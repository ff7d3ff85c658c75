#include "slabflow/gauge/summit_search.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "slabflow/field/bisection.h"

namespace slabflow::gauge {
namespace {

/// Each level halves a window with so many points an axis.
constexpr int window_points = 5;
constexpr int zoom_levels = 15;
constexpr int bisections = 16;
constexpr int most_boxes = 1000;
constexpr int deepest_box = 14;
/// More cells than these may be the highest only along a ridge, where any of them will do.
constexpr std::size_t most_candidates = 12;

Point reference_of(const Rule& rule, int point) {
  Point reference{};
  for (int d = 0; d < rule.dim; ++d) {
    reference[d] = rule.axes[d]->points[point % size_of(*rule.axes[d])];
    point /= size_of(*rule.axes[d]);
  }
  return reference;
}

/// A grid around the summit, within its cell or face. The first free axis runs fastest.
std::vector<Point> window(const Summit& summit, int dim, double reach) {
  std::vector<Point> grid{summit.reference};
  for (int d = 0; d < dim; ++d) {
    if (summit.face >= 0 && summit.face / 2 == d) continue;
    const double low = std::max(0., summit.reference[d] - reach);
    const double high = std::min(1., summit.reference[d] + reach);
    std::vector<Point> wider;
    for (int i = 0; i < window_points; ++i)
      for (const Point& point : grid) {
        wider.push_back(point);
        wider.back()[d] = low + (high - low) * i / (window_points - 1);
      }
    grid = std::move(wider);
  }
  return grid;
}

}  // namespace

SummitSearch::SummitSearch(const problem::Goal& goal, int dim, int points)
    : goal_(goal), points_(points), weight_(goal.weight, dim) {
  const formula::Formula& weight = goal.weight.components.front();
  if (!weight.is_constant() || weight.is_zero()) mask_.emplace(weight, goal.weight);
}

std::optional<Point> SummitSearch::find_weight(const Region& region, int lane, double time) const {
  const int cell = region.batch.cells[lane];
  const int dim = region.rule.dim;
  const int across = region.batch.is_face() ? region.batch.face / 2 : -1;
  const formula::Program& weight = weight_.within(region.mesh, cell).program();
  SpaceTimeCell box(region, lane, {time, time, &end_point(0)});
  const Place whole = box.place;
  std::deque<Place> parts(1);
  for (int tried = 0; tried < most_boxes && !parts.empty(); parts.pop_front()) {
    const Place part = parts.front();
    Point centre{};
    for (int d = 0; d < dim; ++d) {
      box.place[d] = whole[d].part(part[d]);
      centre[d] = d == across ? region.batch.face % 2 : part[d].at(0.5);
    }
    const formula::Interval range = weight.bounds(enclosure(box, -1)).range;
    if (range.lower == 0 && range.upper == 0) continue;
    ++tried;
    Spots spot(region.mesh, cell, {centre});
    if (Spots::at((*mask_)(spot, time, {}), 0) != 0) return centre;
    for (unsigned child = 0; child < 1U << dim && part[across == 0 ? 1 : 0].depth < deepest_box;
         ++child) {
      if (across >= 0 && (child >> across & 1) != 0) continue;
      Place& half = parts.emplace_back(part);
      for (int d = 0; d < dim; ++d)
        if (d != across) half[d] = part[d].part({1, child >> d & 1});
    }
  }
  return {};
}

void SummitSearch::scan_region(const Region& region, double time, const Landscape& landscape,
                               Summit* summits) const {
  const auto rough = weight_.is_rough_in_space(region, {time, time, &end_point(0)});
  // The weight's edge runs through these cells, and a small patch of it may lie in them.
  const bool is_cut = std::count(rough.begin(), rough.end(), true) > 0;
  std::optional<Region> dense;
  if (is_cut)
    dense.emplace(region.mesh, region.batch, equally_spaced(region.rule.dim == 2 ? 17 : 9));
  const Region& grid = is_cut ? *dense : region;
  const double spacing =
      is_cut ? equally_spaced(region.rule.dim == 2 ? 17 : 9).points[1] : 1.5 / points_;

  RegionSites sites(grid);
  const Values weights = mask_ ? (*mask_)(sites, time, {}) : 1.;
  const Values heights = landscape(sites);
  for (int lane = 0; lane < region.batch.used; ++lane) {
    Summit& summit = summits[lane];
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    int best = 0;
    for (int q = 0; q < sites.size; ++q) {
      const double height = heights[q][lane];
      lowest = std::min(lowest, height);
      highest = std::max(highest, height);
      if (weights[q][lane] != 0 && height > summit.height)
        std::tie(summit.height, best) = std::tie(height, q);
    }
    summit = {summit.height,     region.batch.cells[lane],
              region.batch.face, reference_of(grid.rule, best),
              spacing,           highest - lowest};
    if (!rough[lane] || !std::isinf(summit.height)) continue;
    if (const std::optional<Point> point = find_weight(region, lane, time)) {
      Spots spot(region.mesh, summit.cell, {*point});
      summit.height = Spots::at(landscape(spot), 0);
      summit.reference = *point;
    }
  }
}

std::vector<Summit> SummitSearch::scan(const Mesh& mesh, double time,
                                       const Landscape& landscape) const {
  std::vector<Summit> summits(goal_.has_boundary() ? 0 : mesh.size());
  const auto task = [&](const Region& region) {
    const std::size_t first = region.batch.is_face() ? summits.size() : region.batch.cells[0];
    if (region.batch.is_face()) summits.resize(first + region.batch.used);
    scan_region(region, time, landscape, &summits[first]);
  };
  if (goal_.has_boundary())
    for_faces(
        mesh, gauss_lobatto(points_), [&](int patch) -> bool { return goal_.on_patch[patch]; },
        task);
  else
    for_cells(mesh, gauss_lobatto(points_), task);
  return summits;
}

void SummitSearch::keep_weighted(const Mesh& mesh, double time, const Summit& around,
                                 std::vector<Point>& grid) const {
  const auto weights_at = [&](const std::vector<Point>& points) {
    Spots spots(mesh, around.cell, points);
    return (*mask_)(spots, time, {});
  };
  const Values weights = weights_at(grid);
  const auto has_weight = [&](std::size_t i) { return Spots::at(weights, i) != 0; };
  std::vector<Point> kept;
  std::vector<Point> inside;
  std::vector<Point> outside;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    if (has_weight(i)) kept.push_back(grid[i]);
    for (std::size_t stride = 1; stride < grid.size(); stride *= window_points) {
      if (i / stride % window_points == 0 || has_weight(i) == has_weight(i - stride)) continue;
      inside.push_back(grid[has_weight(i) ? i : i - stride]);
      outside.push_back(grid[has_weight(i) ? i - stride : i]);
    }
  }
  std::vector<Point> middles(inside.size());
  for (int round = 0; round < bisections && !inside.empty(); ++round) {
    for (std::size_t i = 0; i < middles.size(); ++i)
      for (int d = 0; d < mesh.dim; ++d) middles[i][d] = (inside[i][d] + outside[i][d]) / 2;
    const Values at_middles = weights_at(middles);
    for (std::size_t i = 0; i < middles.size(); ++i)
      (Spots::at(at_middles, i) != 0 ? inside : outside)[i] = middles[i];
  }
  kept.insert(kept.end(), inside.begin(), inside.end());
  grid = std::move(kept);
}

Summit SummitSearch::zoom(const Mesh& mesh, double time, const Landscape& landscape,
                          Summit summit) const {
  // Along the weight's edge, the grid's best point may be several points from the top.
  const double reach = weight_.varies_in_space() ? std::max(summit.spacing, 0.5) : summit.spacing;
  for (int level = 0; level < zoom_levels; ++level) {
    std::vector<Point> grid = window(summit, mesh.dim, std::ldexp(reach, -level));
    if (weight_.varies_in_space()) keep_weighted(mesh, time, summit, grid);
    if (grid.empty()) continue;
    Spots spots(mesh, summit.cell, grid);
    const Values heights = landscape(spots);
    for (std::size_t i = 0; i < grid.size(); ++i)
      if (const double height = Spots::at(heights, i); height > summit.height)
        std::tie(summit.height, summit.reference) = std::tie(height, grid[i]);
  }
  return summit;
}

Summit SummitSearch::climb(const Mesh& mesh, double time, const Landscape& landscape,
                           std::vector<Summit> scanned) const {
  if (scanned.empty()) return {};
  const auto is_lower = [](const Summit& a, const Summit& b) { return a.height < b.height; };
  Summit best = *std::max_element(scanned.begin(), scanned.end(), is_lower);
  if (std::isinf(best.height)) return best;
  const Summit first = std::exchange(best, zoom(mesh, time, landscape, best));
  const std::size_t count = std::min(most_candidates, scanned.size());
  std::partial_sort(scanned.begin(), scanned.begin() + std::ptrdiff_t(count), scanned.end(),
                    [](const Summit& a, const Summit& b) { return a.limit() > b.limit(); });
  for (std::size_t i = 0; i < count && scanned[i].limit() > best.height; ++i)
    if (scanned[i].cell != first.cell || scanned[i].face != first.face)
      best = std::max(best, zoom(mesh, time, landscape, scanned[i]), is_lower);
  return best;
}

}  // namespace slabflow::gauge
