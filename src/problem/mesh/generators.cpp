#include "slabflow/problem/mesh/generators.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/generator_arguments.h"

namespace slabflow::problem::mesh {
namespace {

using Arguments = GeneratorArguments;

void interval(Arguments& a) {
  const double left = a.number("left"), right = a.number("right");
  a.require(left < right, "left must be less than right");
}

/// deal.II 9.4 gives some meshes wrong ids, or none, and does not say so.
void colorize_if(Arguments& a, bool works) {
  a.require(!a.flag("colorize") || works,
            "deal.II cannot colorize this mesh; pass false, and name its faces in Mesh/Boundaries");
}

void cube(Arguments& a) {
  interval(a);
  a.flag("colorize");
}

Point rectangle(Arguments& a) {
  const Point first = a.point("corner"), extent = a.point("opposite corner") - first;
  a.require(extent[0] != 0 && extent[1] != 0 && (extent[2] != 0 || a.dim() == 2),
            "the corners must differ in every coordinate");
  a.flag("colorize");
  return extent;
}

void subdivided_cube(Arguments& a) {
  a.limit(std::pow(a.count("cells a direction"), a.dim()));
  cube(a);
}

void subdivided_rectangle(Arguments& a) {
  a.limit(a.counts("cells in each direction", a.dim()));
  rectangle(a);
}

void subdivided_or_graded_rectangle(Arguments& a) {
  if (!a.next_has(';')) return subdivided_rectangle(a);
  const std::vector<std::vector<double>> steps = a.rows("step sizes", a.dim());
  const Point extent = rectangle(a);
  double cells = 1;
  for (std::size_t d = 0; d < steps.size(); ++d) {
    const double sum = std::accumulate(steps[d].begin(), steps[d].end(), 0.0);
    a.require(*std::min_element(steps[d].begin(), steps[d].end()) > 0 &&
                  std::abs(sum - std::abs(extent[d])) <= 1e-12 * sum,
              "the step sizes must be positive, and add up to the box in each direction");
    cells *= static_cast<double>(steps[d].size());
  }
  a.limit(cells);
}

std::vector<Point> vertices(Arguments& a, int count) {
  std::vector<Point> points;
  for (const std::vector<double>& row : a.rows("vertices", count, a.dim())) {
    points.push_back({row[0], row[1], a.dim() == 3 ? row[2] : 0});
  }
  return points;
}

void simplex(Arguments& a) {
  const std::vector<Point> v = vertices(a, a.dim() + 1);
  const Point up = a.dim() == 3 ? v[3] - v[0] : Point{0, 0, 1};
  a.require(dot(cross(v[1] - v[0], v[2] - v[0]), up) > 0,
            "the edges from the first vertex must form a right-handed system");
}

void general_cell(Arguments& a) {
  CoarseCell cell;
  cell.chart = vertices(a, 1 << a.dim());
  a.require(
      !find_tangled_cell({a.dim(), {}, {cell}, {}}),
      "the cell is not convex, or its vertices are not in the order of a grid with x fastest");
  a.flag("colorize");
}

void cheese(Arguments& a) {
  a.limit(4 * a.counts("holes in each direction", a.dim()));
  a.require(a.dim() == 2, "deal.II cuts no holes in 3D; cut them with 'Keep cells where'");
}

void skewness(Arguments& a) {
  a.require(a.not_negative("skewness") <= 10, "a skewness above 10 makes shells without width");
}

void ball(Arguments& a) {
  a.point("center");
  a.positive("radius");
}

void cylinder(Arguments& a) {
  a.positive("radius");
  a.positive("half length");
}

/// Returns the outer radius less the inner, and the cells around the ring that deal.II would pick.
std::pair<double, double> radii(Arguments& a) {
  const double inner = a.positive("inner radius"), outer = a.positive("outer radius");
  a.require(outer > 1.0001 * inner, "the outer radius must exceed the inner");
  return {outer - inner, M_PI * (outer + inner) / (outer - inner)};
}

double shell_cells(Arguments& a) {
  const double n = a.count("cells around (0: automatic)", 0);
  if (a.dim() == 2) {
    a.require(n == 0 || n >= 3, "a ring needs at least 3 cells");
  } else {
    a.require(n == 0 || (n >= 6 && n == 6 * std::exp2(std::round(std::log2(n / 6)))),
              "a shell has 6, 12, 24, 48, ... cells");
  }
  return n;
}

bool has_shell_ids(int dim, double n) { return dim == 2 || n <= 12 || n == 96; }

void shell(Arguments& a) {
  a.point("center");
  radii(a);
  colorize_if(a, has_shell_ids(a.dim(), shell_cells(a)));
}

void shell_sector(Arguments& a, bool half) {
  const Point center = a.point("center");
  // Before 9.7 deal.II takes the outer wall for the inner once the radii are as 3 to 4.
  const bool is_thick = radii(a).second < 6.99 * M_PI;
  const double n = a.count("cells around (0: automatic)", 0);
  const int fewest = half ? 2 : 1, only = half ? 5 : 3;
  a.require(n == 0 || (a.dim() == 2 ? n >= fewest : n == only),
            a.dim() == 2 ? fmt::format("it needs at least {} cells", fewest)
                         : fmt::format("in 3D it has {} cells", only));
  colorize_if(a, a.dim() == 2 || (!half && is_thick && center == Point{}));
}

void eccentric_shell(Arguments& a) {
  const Point inner = a.point("inner center"), outer = a.point("outer center");
  a.require(norm(outer - inner) < radii(a).first, "the inner sphere must lie inside the outer");
  a.require(has_shell_ids(a.dim(), shell_cells(a)), "in 3D it has 6, 12 or 96 cells");
}

void concentric_shells(Arguments& a) {
  a.point("center");
  const double automatic = radii(a).second, shells = a.count("shells");
  skewness(a);
  const double n = shell_cells(a);
  a.limit(shells * (n > 0 ? n : shells * automatic));
  a.flag("colorize");
}

void cylinder_shell(Arguments& a) {
  const double length = a.positive("length");
  const auto [width, automatic] = radii(a);
  const double n = a.count("cells around (0: automatic)", 0);
  const double along = a.count("cells along (0: automatic)", 0), around = n > 0 ? n : automatic;
  a.require(around >= 3, "a ring needs at least 3 cells");
  a.limit(around * (along > 0 ? along : length / width * around / automatic));
}

void plate_with_a_hole(Arguments& a) {
  const double width = radii(a).first;
  Point pads{};
  pads[1] = a.not_negative("bottom pad");
  pads[1] += a.not_negative("top pad");
  pads[0] = a.not_negative("left pad");
  pads[0] += a.not_negative("right pad");
  a.point("center");
  const double polar = a.count("polar manifold id", 0);
  a.require(polar != a.count("transfinite manifold id", 0), "the manifold ids must differ");
  a.dim() == 3 ? a.positive("length") : a.number("length");
  const double slices = a.count("slices", a.dim() == 3 ? 2 : 0);
  a.limit((2 + pads[0] / width) * (2 + pads[1] / width) * (a.dim() == 3 ? slices : 1));
  a.flag("colorize");
}

void channel_with_cylinder(Arguments& a) {
  const double width = a.not_negative("shell width");
  a.require(width < 0.05, "the shell width must be below 0.05");
  a.limit(8 * a.count("shells", width > 0 ? 1 : 0));
  skewness(a);
  a.flag("colorize");
}

void cube_with_hole(Arguments& a) {
  radii(a);
  a.dim() == 3 ? a.positive("length") : a.number("length");
  a.limit(8 * a.count("cells along", a.dim() == 3 ? 1 : 0));
  a.flag("colorize");
}

void torus(Arguments& a) {
  const double major = a.positive("major radius"), minor = a.positive("minor radius");
  a.require(minor < major, "the major radius must exceed the minor");
  a.limit(5 * a.count("cells around", 3));
  const double angle = a.positive("angle");
  a.require(angle < 2 * M_PI - 1e-3 || angle == 2 * M_PI,
            fmt::format("the angle must be well below 2 pi, or {} for a closed ring", 2 * M_PI));
}

void moebius(Arguments& a) {
  a.limit(a.count("cells around", 5));
  a.require(a.count("quarter turns", 0) <= 4, "there are at most 4 quarter turns");
  const double major = a.positive("major radius"), minor = a.positive("minor radius");
  a.require(minor < major, "the major radius must exceed the minor");
}

void pipe_junction(Arguments& a) {
  // deal.II nests these arguments, with a separator for each level.
  a.separate_by(":;:;:=:=");
  std::array<std::pair<Point, double>, 4> ends{};
  for (std::size_t i = 0; i < ends.size(); ++i) {
    ends[i].first = a.point(i < 3 ? "opening" : "junction");
    ends[i].second = a.positive("radius");
  }
  const double aspect_ratio = a.positive("aspect ratio");
  for (std::size_t i = 0; i < 3; ++i) {
    const double length = norm(ends[i].first - ends[3].first);
    a.require(length > ends[3].second, "the openings must lie outside the junction");
    a.limit(36 * aspect_ratio * length / std::min(ends[i].second, ends[3].second));
    const Point bend =
        unit(ends[i].first - ends[3].first) - unit(ends[(i + 1) % 3].first - ends[3].first);
    a.require(norm(bend) > 1e-3, "the pipes must point in different directions");
  }
}

struct Generator {
  /// Asks for the arguments in their order, and states what they must satisfy.
  void (*check)(Arguments&);
  bool only_3d = false;
};

const std::map<std::string, Generator>& generators() {
  // clang-format off
  static const std::map<std::string, Generator> table{
      {"hyper_cube", {cube}},
      {"subdivided_hyper_cube", {subdivided_cube}},
      {"hyper_rectangle", {[](Arguments& a) { rectangle(a); }}},
      {"subdivided_hyper_rectangle", {subdivided_or_graded_rectangle}},
      {"hyper_L", {[](Arguments& a) { interval(a); colorize_if(a, a.dim() == 2); }}},
      {"hyper_cube_slit", {cube}},
      {"enclosed_hyper_cube",
       {[](Arguments& a) { interval(a); a.positive("thickness"); a.flag("colorize"); }}},
      {"cheese", {cheese}},
      {"hyper_cross",
       {[](Arguments& a) { a.counts("cells in each arm", 2 * a.dim(), 0); a.flag("colorize"); }}},
      {"general_cell", {general_cell}},
      {"simplex", {simplex}},
      {"hyper_ball", {[](Arguments& a) { ball(a); a.flag("spherical cells"); }}},
      {"hyper_ball_balanced", {ball}},
      {"half_hyper_ball", {ball}},
      {"quarter_hyper_ball", {ball}},
      {"cylinder", {cylinder}},
      {"subdivided_cylinder",
       {[](Arguments& a) { a.limit(5 * a.count("cells along")); cylinder(a); }, true}},
      {"truncated_cone", {[](Arguments& a) {
         const double left = a.positive("left radius"), right = a.positive("right radius");
         a.limit(5 * a.positive("half length") / std::max(left, right));
       }}},
      {"hyper_shell", {shell}},
      {"half_hyper_shell", {[](Arguments& a) { shell_sector(a, true); }}},
      {"quarter_hyper_shell", {[](Arguments& a) { shell_sector(a, false); }}},
      {"eccentric_hyper_shell", {eccentric_shell}},
      {"concentric_hyper_shells", {concentric_shells}},
      {"cylinder_shell", {cylinder_shell, true}},
      {"plate_with_a_hole", {plate_with_a_hole}},
      {"channel_with_cylinder", {channel_with_cylinder}},
      {"hyper_cube_with_cylindrical_hole", {cube_with_hole}},
      {"pipe_junction", {pipe_junction, true}},
      {"torus", {torus, true}},
      {"moebius", {moebius, true}}};
  // clang-format on
  return table;
}

}  // namespace

std::string checked_generator(const MeshDescription& description) {
  std::vector<std::string> names;
  for (const auto& [name, generator] : generators()) {
    names.push_back(name);
    if (case_file::folded(name) != case_file::folded(description.generator)) continue;
    if (generator.only_3d && description.dim != 3) {
      throw InputError(
          description.generator_origin,
          name + " makes 3D meshes only. Set Dimension = 3, or use another Generator.");
    }
    Arguments arguments(description.arguments, description.dim);
    generator.check(arguments);
    arguments.finish(name, description.arguments_origin);
    return name;
  }
  const std::string advice = case_file::suggestion(description.generator, names);
  throw InputError(
      description.generator_origin,
      fmt::format(
          "there is no Generator '{}'.{}", description.generator,
          advice.empty() ? fmt::format(" Use one of {}.", fmt::join(names, ", ")) : advice));
}

}  // namespace slabflow::problem::mesh
