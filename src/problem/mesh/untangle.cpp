// Escobar's simultaneous untangling and smoothing. One inner vertex at a time moves to where the
// sum of (|J|^dim / sigma(det J))^2 over its cells is least; sigma(d) = (d + sqrt(d^2 + 4 delta^2))
// / 2 stands in for the positive part. A chart follows its vertices multilinearly, so the charts
// keep their degree, still fit together, and leave the boundary where it is.

#include <algorithm>
#include <map>
#include <set>

#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/draft.h"

namespace slabflow::problem::mesh {
namespace {

/// Of det J, with each tangent in units of its mean length in the cell.
constexpr double good_determinant = 0.1;
constexpr int most_sweeps = 60;
constexpr int descents_a_visit = 4;
constexpr int sample_degree = 4;
/// A vertex rests once a visit lowers its energy by less than this share, until a neighbour moves.
constexpr double least_gain = 0.05;

/// The vertices on the boundary, and on the borders of groups and regions.
std::vector<bool> pinned_vertices(const CoarseMesh& mesh) {
  std::vector<bool> is_pinned(mesh.vertices.size());
  std::map<Key, const CoarseCell*> open_faces;
  for (const CoarseCell& cell : mesh.cells) {
    for (int face = 0; face < 2 * mesh.dim; ++face) {
      const auto [other, is_new] =
          open_faces.try_emplace(key_of(face_cycle(mesh.dim, cell, face)), &cell);
      if (!is_new && other->second->group_ids == cell.group_ids &&
          other->second->zone == cell.zone) {
        open_faces.erase(other);
      }
    }
  }
  for (const auto& [key, cell] : open_faces) {
    for (const unsigned v : key) {
      if (v != no_vertex) is_pinned[v] = true;
    }
  }
  return is_pinned;
}

/// J at one point, as a function of the shift x of one vertex:
/// det J = determinant + slope . x,  |J|^2 = square + 2 pull . x + stiffness |x|^2.
struct Probe {
  double determinant = 0, square = 0, stiffness = 0;
  Point slope{}, pull{};
};

struct Energy {
  double value = 0;
  Point gradient{};
};

Energy energy_of(const std::vector<Probe>& probes, int dim, double delta, const Point& x) {
  Energy energy;
  for (const Probe& probe : probes) {
    const double det = probe.determinant + dot(probe.slope, x);
    const double square = probe.square + 2 * dot(probe.pull, x) + probe.stiffness * dot(x, x);
    const double root = std::sqrt(det * det + 4 * delta * delta);
    const double sigma = det > 0 ? (det + root) / 2 : 2 * delta * delta / (root - det);
    const double value = square * square * (dim == 3 ? square : 1) / (sigma * sigma);
    energy.value += value;
    energy.gradient += 2 * value * dim / square * (probe.pull + probe.stiffness * x) -
                       2 * value / root * probe.slope;
  }
  return energy;
}

/// Some steps of steepest descent; zero if they gain little.
Point better_shift(const std::vector<Probe>& probes, int dim) {
  double worst = 0, stiffest = 0;
  for (const Probe& probe : probes) {
    worst = std::min(worst, probe.determinant);
    stiffest = std::max(stiffest, probe.stiffness);
  }
  const double delta = 0.01 - 0.2 * worst, longest = 0.2 / std::sqrt(stiffest);
  Point x{};
  Energy now = energy_of(probes, dim, delta, x);
  const double before = now.value;
  double step = longest;
  for (int done = 0; done < descents_a_visit && step > 1e-3 * longest;) {
    const Point trial = x - step * unit(now.gradient);
    const Energy next = energy_of(probes, dim, delta, trial);
    if (next.value < now.value) {
      x = trial;
      now = next;
      ++done;
    } else {
      step /= 3;
    }
  }
  return now.value < (1 - (worst < 0 ? 0.1 : 1) * least_gain) * before ? x : Point{};
}

Point weight_gradient(unsigned vertex, const Point& reference) {
  Point gradient{};
  for (int d = 0; d < 3; ++d) {
    Point low = reference, high = reference;
    low[d] = 0;
    high[d] = 1;
    gradient[d] = vertex_weight(vertex, high) - vertex_weight(vertex, low);
  }
  return gradient;
}

class Untangler {
 public:
  explicit Untangler(CoarseMesh& mesh)
      : mesh_(mesh),
        sampler_(mesh.dim, node_grid(mesh.dim, sample_degree)),
        points_(points_of(node_grid(mesh.dim, sample_degree))),
        is_pinned_(pinned_vertices(mesh)),
        rests_(is_pinned_),
        corners_at_(mesh.vertices.size()),
        shifts_(mesh.vertices.size()) {
    for (unsigned v = 0; v < 1U << mesh.dim; ++v) {
      for (const Point& point : points_) weight_gradients_[v].push_back(weight_gradient(v, point));
    }
    for (unsigned c = 0; c < mesh.cells.size(); ++c) {
      for (int v = 0; v < 1 << mesh.dim; ++v) {
        corners_at_[mesh.cells[c].vertices[v]].emplace_back(c, v);
      }
      if (Jacobians own = measure(c); is_poor(own)) cells_.emplace(c, std::move(own));
    }
  }

  /// Moves the vertices of the poor cells; false if none moved.
  bool sweep() {
    std::set<unsigned> vertices;
    for (const auto& [c, jacobians] : cells_) {
      const unsigned* first = mesh_.cells[c].vertices.data();
      if (is_poor(jacobians)) vertices.insert(first, first + (1 << mesh_.dim));
    }
    bool has_moved = false;
    for (const unsigned vertex : vertices) {
      if (rests_[vertex]) continue;
      rests_[vertex] = true;
      const Point shift = better_shift(probes_of(vertex), mesh_.dim);
      if (shift == Point{}) continue;
      move(vertex, shift);
      has_moved = true;
    }
    return has_moved;
  }

  void write_back() {
    for (const auto& [c, jacobians] : cells_) {
      CoarseCell& cell = mesh_.cells[c];
      const std::vector<Point> nodes = points_of(node_grid(mesh_.dim, cell.chart_degree));
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        for (unsigned v = 0; v < 1U << mesh_.dim; ++v) {
          cell.chart[i] += vertex_weight(v, nodes[i]) * shifts_[cell.vertices[v]];
        }
      }
    }
    for (std::size_t v = 0; v < shifts_.size(); ++v) mesh_.vertices[v] += shifts_[v];
  }

 private:
  /// The frames of a cell, with each tangent divided by its length, so that thin cells stay thin.
  struct Jacobians {
    std::vector<Frame> frames;
    Point lengths{};
  };

  Jacobians measure(unsigned c) {
    Jacobians result{sampler_.frames(mesh_.cells[c])};
    for (int d = 0; d < mesh_.dim; ++d) {
      for (const Frame& frame : result.frames) result.lengths[d] += norm(frame.tangents[d]);
      result.lengths[d] /= static_cast<double>(result.frames.size());
      for (Frame& frame : result.frames) {
        frame.tangents[d] = (1 / result.lengths[d]) * frame.tangents[d];
      }
    }
    return result;
  }

  static bool is_poor(const Jacobians& jacobians) {
    return std::any_of(jacobians.frames.begin(), jacobians.frames.end(),
                       [](const Frame& frame) { return frame.determinant() < good_determinant; });
  }

  /// How much tangent d at sample q follows a corner.
  double response(const Jacobians& jacobians, unsigned corner, std::size_t q, int d) const {
    return weight_gradients_[corner][q][d] / jacobians.lengths[d];
  }

  std::vector<Probe> probes_of(unsigned vertex) {
    std::vector<Probe> probes;
    for (const auto& [c, corner] : corners_at_[vertex]) {
      if (cells_.count(c) == 0) cells_.emplace(c, measure(c));
      const Jacobians& jacobians = cells_.at(c);
      for (std::size_t q = 0; q < points_.size(); ++q) {
        const Frame& frame = jacobians.frames[q];
        Probe probe{frame.determinant()};
        for (int d = 0; d < mesh_.dim; ++d) {
          const double weight = response(jacobians, corner, q, d);
          probe.square += dot(frame.tangents[d], frame.tangents[d]);
          probe.stiffness += weight * weight;
          probe.slope += weight * frame.cofactor(d);
          probe.pull += weight * frame.tangents[d];
        }
        if (probe.stiffness > 0) probes.push_back(probe);
      }
    }
    return probes;
  }

  void move(unsigned vertex, const Point& shift) {
    shifts_[vertex] += shift;
    for (const auto& [c, corner] : corners_at_[vertex]) {
      for (int v = 0; v < 1 << mesh_.dim; ++v) {
        const unsigned neighbour = mesh_.cells[c].vertices[v];
        rests_[neighbour] = is_pinned_[neighbour];
      }
      Jacobians& jacobians = cells_.at(c);
      for (std::size_t q = 0; q < points_.size(); ++q) {
        for (int d = 0; d < mesh_.dim; ++d) {
          jacobians.frames[q].tangents[d] += response(jacobians, corner, q, d) * shift;
        }
      }
    }
  }

  CoarseMesh& mesh_;
  ChartSampler sampler_;
  std::vector<Point> points_;
  /// By corner and sample.
  std::array<std::vector<Point>, 8> weight_gradients_;
  std::vector<bool> is_pinned_, rests_;
  /// For each vertex, its cells and its number in them.
  std::vector<std::vector<std::pair<unsigned, unsigned>>> corners_at_;
  std::vector<Point> shifts_;
  /// The poor cells, and those that moves have reached.
  std::map<unsigned, Jacobians> cells_;
};

}  // namespace

void untangle(CoarseMesh& mesh) {
  Untangler untangler(mesh);
  for (int sweep = 0; sweep < most_sweeps; ++sweep) {
    if (!untangler.sweep()) break;
  }
  untangler.write_back();
}

}  // namespace slabflow::problem::mesh
