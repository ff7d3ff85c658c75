#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <set>

#include "slabflow/problem/case/checks.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/support/quadrature.h"

// The flux is integrated adaptively, with an error bound from interval arithmetic where data jump.
// So a narrow inlet on a large face is neither missed nor mistaken for an imbalance. A source
// counts as a flux whose areas are volumes.
namespace slabflow::problem::case_file {
namespace {

/// The solver removes an imbalance below this fraction of all that flows in and out.
constexpr double tolerated_imbalance = 1e-3;
constexpr std::size_t most_new_pieces = 4000;
constexpr int most_levels = 30;

constexpr int no_face = -1;

/// A square part of a boundary face, or a cubic one of a cell, in the cell's reference coordinates.
struct Piece {
  const CoarseCell* cell = nullptr;
  int face = no_face;
  Point corner{};
  double width = 1;
};

/// A connected part of the fluid.
struct DomainPart {
  std::vector<unsigned> cells;
  std::vector<Piece> faces;
  std::set<int> patches;
  bool is_closed = false;
};

/// Points with their outer normals times their weights; in a cell, with their weights alone.
struct FaceRule {
  PointSet points;
  std::vector<Point> areas;
};

struct Flux {
  double net = 0;
  double gross = 0;
  /// The integral of the velocity's size, which sets the scale of rounding.
  double speed = 0;
  double uncertainty = 0;

  void operator+=(const Flux& other) {
    net += other.net;
    gross += other.gross;
    speed += other.speed;
    uncertainty += other.uncertainty;
  }
  double tolerance() const { return tolerated_imbalance * gross + 1e-7 * speed; }
  bool is_unbalanced() const { return std::abs(net) > tolerance() + uncertainty; }
  bool is_settled() const {
    return uncertainty <= 0.1 * tolerance() ||
           (std::abs(net) <= tolerance() && uncertainty <= 0.1 * gross);
  }
};

FaceRule make_rule(const CoarseMesh& coarse, const Piece& piece, const Rule1D& rule) {
  const int dim = coarse.dim;
  const bool is_face = piece.face != no_face;
  mesh::Grid grid =
      is_face ? mesh::face_grid(dim, piece.face, rule.points) : mesh::cell_grid(dim, rule.points);
  mesh::Grid weights = {{{1.0}, {1.0}, {1.0}}};
  const int normal = is_face ? piece.face / 2 : -1;
  for (int d = 0; d < dim; ++d) {
    if (d == normal) continue;
    weights[d] = rule.weights;
    for (double& x : grid[d]) x = piece.corner[d] + piece.width * x;
  }
  const double scale = is_face ? (piece.face % 2 == 1 ? 1 : -1) * std::pow(piece.width, dim - 1)
                               : std::pow(piece.width, dim);
  const std::vector<mesh::Frame> frames = mesh::ChartSampler(dim, grid).frames(*piece.cell);
  const std::vector<Point> factors = mesh::points_of(weights);
  FaceRule result;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    double weight = scale * factors[i][0] * factors[i][1] * factors[i][2];
    if (coarse.radial >= 0) weight *= 2 * M_PI * frames[i].position[coarse.radial];
    result.points.add(frames[i].position, coarse.zones[piece.cell->zone]);
    result.areas.push_back(weight *
                           (is_face ? frames[i].cofactor(normal) : Point{frames[i].determinant()}));
  }
  return result;
}

/// Two rules whose difference estimates the error, and a box for the bounds.
struct MeasuredPiece {
  MeasuredPiece(const CoarseMesh& mesh, const Piece& piece)
      : piece(piece),
        fine(make_rule(mesh, piece, gauss(piece.face == no_face ? 3 : 6))),
        coarse(make_rule(mesh, piece, gauss(piece.face == no_face ? 2 : 4))) {
    const PointSet outline = make_rule(mesh, piece, gauss_lobatto(3)).points;
    std::vector<Point> points;
    for (std::size_t i = 0; i < outline.size(); ++i) points.push_back(outline[i]);
    box = box_around(points, 0);
  }

  Piece piece;
  FaceRule fine, coarse;
  formula::Box box;
};

class FluxIntegrator {
 public:
  FluxIntegrator(const Problem& problem, const DomainPart& part, const std::vector<double>& times)
      : mesh_(problem.flow_mesh()),
        dim_(problem.dim),
        programs_(problem.flow.boundaries.size()),
        sink_{formula::Program({-problem.flow.source.components.front()})} {
    for (const int patch : part.patches) {
      const FlowBoundary& boundary = problem.flow.boundaries[patch];
      if (boundary.type != FlowBoundary::Type::velocity) continue;
      for (const formula::Formula& component : boundary.value.components) {
        programs_[patch].emplace_back(std::vector{component});
      }
    }
    for (const int patch : part.patches) {
      const FlowBoundary& boundary = problem.flow.boundaries[patch];
      if (boundary.type == FlowBoundary::Type::flow_rate)
        rates_[boundary.subsection] = boundary.value.components.front();
    }
    for (const Piece& face : part.faces) {
      if (programs_[face.cell->patches[face.face]].empty()) continue;
      pieces_.push_back(std::make_shared<MeasuredPiece>(mesh_, face));
    }
    for (const unsigned cell : part.cells) {
      const auto may_act = [&](double t) { return may_act_in(sink_.front(), mesh_, cell, t); };
      if (std::any_of(times.begin(), times.end(), may_act))
        pieces_.push_back(std::make_shared<MeasuredPiece>(mesh_, Piece{&mesh_.cells[cell]}));
    }
  }

  /// The outward flux, as well as it takes to decide whether it is balanced.
  Flux at(double t) const {
    std::vector<Part> parts;
    for (const auto& face : pieces_) parts.push_back({face, flux_through(*face, t)});
    Flux of_rates;
    for (const auto& [subsection, rate] : rates_) {
      const double entering = rate(0, 0, 0, t);
      of_rates += {-entering, std::abs(entering)};
    }
    for (int level = 0;; ++level) {
      Flux total = of_rates;
      for (const Part& part : parts) total += part.flux;
      const bool is_known_well = total.uncertainty < 0.01 * std::abs(total.net);
      if (total.is_settled() || (total.is_unbalanced() && is_known_well) || level == most_levels ||
          parts.size() > pieces_.size() + most_new_pieces) {
        return total;
      }
      const double mean = total.uncertainty / static_cast<double>(parts.size());
      std::vector<Part> next;
      for (Part& part : parts) {
        if (part.flux.uncertainty >= mean / 2) {
          split(part.measured->piece, t, next);
        } else {
          next.push_back(std::move(part));
        }
      }
      parts = std::move(next);
    }
  }

 private:
  struct Part {
    std::shared_ptr<const MeasuredPiece> measured;
    Flux flux;
  };

  void split(const Piece& piece, double t, std::vector<Part>& parts) const {
    for (int child = 0; child < (1 << dim_); ++child) {
      if (piece.face != no_face && ((child >> (piece.face / 2)) & 1) != 0) continue;
      Piece half = piece;
      half.width /= 2;
      for (int d = 0; d < dim_; ++d) half.corner[d] += half.width * ((child >> d) & 1);
      const auto measured = std::make_shared<MeasuredPiece>(mesh_, half);
      parts.push_back({measured, flux_through(*measured, t)});
    }
  }

  static Flux integrate(const FaceRule& rule, const std::vector<formula::Program>& velocity,
                        double t) {
    Flux flux;
    std::vector<double> terms(rule.areas.size());
    for (std::size_t d = 0; d < velocity.size(); ++d) {
      const std::vector<double> values = rule.points.evaluate(velocity[d], 1, t);
      for (std::size_t i = 0; i < terms.size(); ++i) {
        terms[i] += values[i] * rule.areas[i][d];
        flux.speed += std::abs(values[i]) * norm(rule.areas[i]);
      }
    }
    for (const double term : terms) flux += {term, std::abs(term)};
    return flux;
  }

  Flux flux_through(const MeasuredPiece& measured, double t) const {
    const Piece& piece = measured.piece;
    const auto& velocity =
        piece.face == no_face ? sink_ : programs_[piece.cell->patches[piece.face]];
    Flux flux = integrate(measured.fine, velocity, t);
    flux.uncertainty = std::abs(flux.net - integrate(measured.coarse, velocity, t).net);
    formula::Box box = measured.box;
    box[3] = {t, t};
    for (std::size_t d = 0; d < velocity.size(); ++d) {
      double facing_area = 0;
      for (const Point& area : measured.fine.areas) facing_area += std::abs(area[d]);
      if (facing_area == 0) continue;
      const formula::Bounds bounds = velocity[d].within(measured.fine.points.zone(0)).bounds(box);
      if (bounds.rough != 0) {
        flux.uncertainty += facing_area * (bounds.range.upper - bounds.range.lower);
      }
    }
    return flux;
  }

  const CoarseMesh& mesh_;
  int dim_;
  /// For each patch its velocity's components; none for walls.
  std::vector<std::vector<formula::Program>> programs_;
  /// Minus the source, as its one component.
  std::vector<formula::Program> sink_;
  std::vector<std::shared_ptr<const MeasuredPiece>> pieces_;
  /// By subsection.
  std::map<int, formula::Formula> rates_;
};

std::string describe(const CoarseMesh& coarse, const DomainPart& part) {
  if (coarse.parts == 1) return "a closed domain";
  std::vector<Point> nodes;
  for (const unsigned cell : part.cells)
    nodes.insert(nodes.end(), coarse.cells[cell].chart.begin(), coarse.cells[cell].chart.end());
  const mesh::Box box(nodes);
  return fmt::format(
      "a closed part of the domain (from {} to {}; it shares no face with the rest, and has no "
      "outlet)",
      mesh::to_text(box.low, coarse.dim), mesh::to_text(box.high, coarse.dim));
}

[[noreturn]] void refuse_inflow(const Problem& problem, const DomainPart& part, const Data& cause,
                                const std::string& amount) {
  const CoarseMesh& coarse = problem.flow_mesh();
  const char* boundary = coarse.parts == 1 ? "boundary" : "of its boundaries";
  if (problem.flow.is_darcy()) {
    throw InputError(
        cause.origin,
        fmt::format("the sources and boundary velocities give a net inflow of {} into {}, which "
                    "stores nothing. Give one {} Type = pressure or robin, {}or balance {}.",
                    amount, describe(coarse, part), boundary,
                    problem.has_steady_flow() ? "" : "set a Storage, ", cause.key));
  }
  throw InputError(cause.origin,
                   fmt::format("the boundary velocities give a net inflow of {} into {}, which an "
                               "incompressible fluid cannot take. Give one {} Type = outflow, or "
                               "balance {} with what crosses the other boundaries.",
                               amount, describe(coarse, part), boundary, cause.key));
}

void check_part(const Problem& problem, std::vector<double> times, const DomainPart& part) {
  const Data* moving = nullptr;
  bool is_steady = true;
  const auto consider = [&](const Data& data) {
    for (const formula::Formula& component : data.components) {
      if (moving == nullptr && !component.is_zero()) moving = &data;
      is_steady = is_steady && !component.depends_on(formula::Variable::t);
    }
  };
  for (const int patch : part.patches)
    if (!problem.flow.boundaries[patch].is_open()) consider(problem.flow.boundaries[patch].value);
  consider(problem.flow.source);
  if (moving == nullptr) return;
  if (is_steady) times.resize(1);

  const FluxIntegrator integrator(problem, part, times);
  for (const double t : times) {
    const Flux flux = integrator.at(t);
    if (!flux.is_unbalanced()) continue;
    refuse_inflow(
        problem, part, *moving,
        fmt::format("{:.3g}{}", -flux.net, is_steady ? "" : fmt::format(" at t = {:g}", t)));
  }
}

/// A closed part must take a known volume, so it cannot share a flow rate with another.
void check_shared_rates(const Problem& problem, const std::vector<DomainPart>& parts) {
  const std::vector<FlowBoundary>& boundaries = problem.flow.boundaries;
  std::map<int, std::set<const DomainPart*>> users;
  for (const DomainPart& part : parts)
    for (const int patch : part.patches) users[boundaries[patch].subsection].insert(&part);
  for (const DomainPart& part : parts) {
    if (!part.is_closed) continue;
    for (const int patch : part.patches) {
      const FlowBoundary& boundary = boundaries[patch];
      if (boundary.type != FlowBoundary::Type::flow_rate || users[boundary.subsection].size() == 1)
        continue;
      throw InputError(boundary.value.origin,
                       fmt::format("{} is shared between {} and another part. Give each part a "
                                   "boundary name and a flow rate of its own.",
                                   boundary.value.key, describe(problem.flow_mesh(), part)));
    }
  }
}

}  // namespace

void check_net_inflow(const Problem& problem, const Samples& samples) {
  const CoarseMesh& coarse = problem.flow_mesh();
  const std::vector<double> times = samples.times_between(problem.adaptivity.break_times);
  const std::vector<bool> has_level = parts_with_level(problem, times.front());
  std::vector<DomainPart> parts(coarse.parts);
  for (unsigned c = 0; c < coarse.cells.size(); ++c) {
    const CoarseCell& cell = coarse.cells[c];
    DomainPart& part = parts[cell.part];
    part.is_closed = !has_level[cell.part];
    part.cells.push_back(c);
    for (int face = 0; face < 2 * problem.dim; ++face) {
      if (cell.patches[face] < 0) continue;
      part.faces.push_back({&cell, face});
      part.patches.insert(cell.patches[face]);
    }
  }
  check_shared_rates(problem, parts);
  for (const DomainPart& part : parts)
    if (part.is_closed) check_part(problem, times, part);
}

}  // namespace slabflow::problem::case_file
