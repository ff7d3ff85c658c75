#include "slabflow/problem/case/declarations.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using Form = SectionDeclaration::Form;
using Key = KeyDeclaration;
using Words = std::initializer_list<const char*>;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Range positive{0, infinity, true};
constexpr Range not_negative{0, infinity};
constexpr Range fraction{0, 1};
constexpr double highest_degree = 8;

Key key(const char* name, Kind kind, const char* default_value, const char* meaning,
        Words keywords = {}, Range range = {}) {
  return {name, kind, default_value, meaning, {keywords.begin(), keywords.end()}, range};
}

Key number(const char* name, const char* default_value, Range range, const char* meaning,
           Words keywords = {}) {
  return key(name, Kind::number, default_value, meaning, keywords, range);
}

Key integer(const char* name, const char* default_value, Range range, const char* meaning,
            Words keywords = {}) {
  return key(name, Kind::integer, default_value, meaning, keywords, range);
}

/// The first keyword is the default.
Key word(const char* name, Words keywords, const char* meaning) {
  return key(name, Kind::word, *keywords.begin(), meaning, keywords);
}

Key free_on_resume(Key declaration) {
  declaration.free_on_resume = true;
  return declaration;
}

Key initial_refinements(int usual) {
  const std::string meaning = fmt::format(
      "How often every coarse cell is halved before the first loop; in 3D at most 18. The "
      "automatic number is {}; with Strategy = automatic it is less on a mesh that is large for "
      "its model, or "
      "split from tetrahedra or prisms.",
      usual);
  return integer("Initial refinements", "automatic", {0, 28}, meaning.c_str(), {"automatic"});
}

Key initial_slabs(const char* default_value, const char* meaning) {
  return integer("Initial slabs", default_value, {1, 1e6}, meaning);
}

// clang-format off
SectionDeclaration definitions() {
  return {"Definitions", Form::open, "Names for constants and formulas, to use in any other value.", {
      key("NAME", Kind::formula, "", "May use earlier names. Letter case matters in these names.")}};
}

SectionDeclaration table() {
  return {"Table", Form::named, "Measured data, which formulas call as a function: NAME(t), NAME(x, y).", {
      key("File", Kind::path, "", "A CSV file with a heading: one to three argument columns on a grid, in any order of rows, then the value."),
      key("Columns", Kind::names, "all", "The headings to use, or the columns' numbers; the value's comes last.", {"all"}),
      word("Interpolation", {"linear", "step"}, "With step, a value holds from its argument up to the next. Beyond the ends, the end's value holds."),
      word("Decimal mark", {"automatic", "point", "comma"}, "Needed only where the file does not show what a number such as 1.234 means.")}};
}

SectionDeclaration mesh() {
  return {"Mesh", Form::single, "The coarse mesh, which flow and transport refine separately.", {
      key("Generator", Kind::text, "hyper_cube", "A function of deal.II's GridGenerator."),
      key("Arguments", Kind::text, "0 : 1 : false",
          "The generator's arguments, separated by colons, as for deal.II's generate_from_name_and_arguments. Numbers may be formulas."),
      key("File", Kind::path, "", "A Gmsh (.msh) or UCD (.inp) file, instead of a generator."),
      number("Scale", "1", positive, "Multiplies the coordinates of the file or the generator. All other keys see the scaled mesh."),
      key("Keep cells where", Kind::formula, "1", "Coarse cells are dropped if this is zero at their centre."),
      key("Periodic", Kind::names, "", "Pairs of boundaries that a translation joins, as in 'left : right, bottom : top'.")}, {
    {"Regions", Form::open, "Names for sets of coarse cells, for in(NAME) in formulas. A mesh's physical groups and material ids are regions too.", {
      key("NAME", Kind::formula, "", "Names the coarse cells at whose centre this is not zero. Regions may overlap.")}},
    {"Boundaries", Form::open, "Names for parts of the boundary.", {
      key("NAME", Kind::formula, "", "Names the boundary faces at whose centre this is not zero. The first match wins.")}},
    {"Curved boundary", Form::named, "The true shape of the boundary NAME, which refined meshes follow.", {
      key("Shape", Kind::word, "", "In 2D a sphere is a circle, and there is no cylinder.", {"sphere", "cylinder"}),
      key("Center", Kind::point, "", "The sphere's centre, or a point on the cylinder's axis."),
      key("Axis", Kind::point, "", "The direction of the cylinder's axis.")}}}};
}

SectionDeclaration flow() {
  return {"Flow", Form::single,
      "The velocity: rho (dv/dt + v.grad v) - nu lap v + (nu / k) v + grad p = f, div v = 0. For darcy: S dp/dt + div v = q, v = -(k / nu) (grad p - f).", {
      word("Model", {"stokes", "prescribed", "navier-stokes", "darcy"}, "Solve without the term v.grad v, take the formula Velocity, solve with that term, or solve Darcy's equations."),
      key("Velocity", Kind::vector, "zero", "The velocity of a prescribed flow.", {"zero", "exact"}),
      number("Density", "1", not_negative, "rho. 0 gives creeping flow, without dv/dt."),
      number("Viscosity", "1", positive, "nu: the dynamic viscosity, or with a Density of 1 the kinematic one."),
      key("Permeability", Kind::formula, "", "k, which must be positive: one formula, or one for each axis. darcy needs it. In the other models it adds Brinkman's term, except where it is inf.", {"none"}),
      key("Solid", Kind::names, "", "Regions without flow. Their faces to the fluid are no-slip walls, and the transport covers them too."),
      key("Storage", Kind::formula, "0", "S, for darcy. It must not be negative."),
      key("Source", Kind::formula, "0", "q, for darcy: the volume of fluid that is added, a volume and time. A manufactured one is derived from Exact pressure.", {"manufactured"}),
      key("Force", Kind::vector, "zero", "f, a force per volume. A manufactured one is derived from Exact velocity and Exact pressure.", {"zero", "manufactured"}),
      key("Initial velocity", Kind::vector, "zero", "v at t = 0.", {"zero", "exact"}),
      key("Initial pressure", Kind::formula, "0", "p at t = 0, for darcy with a Storage.", {"exact"}),
      key("Exact velocity", Kind::vector, "", "The solution, if it is known. Gives flow_error.", {"zero"}),
      key("Exact pressure", Kind::formula, "", "The pressure for a manufactured Force; zero if it is not set. For darcy it also gives the exact velocity."),
      integer("Degree", "automatic", {1, highest_degree}, "The velocity's degree in Taylor-Hood elements, from 2; for darcy the pressure's. The automatic one is 2, but in 2D it is 3 for darcy, and with Strategy = automatic for navier-stokes and for a steady flow without transport whose Relative tolerance is 1e-5 or less.", {"automatic"}),
      integer("Time degree", "automatic", {0, highest_degree},
              "r of the dG(r) method in time. The automatic one is 2 for navier-stokes with "
              "Strategy = automatic, and else 1.", {"automatic"}),
      initial_refinements(1),
      initial_slabs("4", "The number of equal time slabs in the first loop."),
      word("Projection", {"none", "divergence-free"},
           "Interpolate the velocity onto the transport mesh, or use a Stokes projection.")}, {
    {"Boundary", Form::named, "The flow's condition on the boundary NAME. Where boundaries meet, no-slip wins.", {
      word("Type", {"no-slip", "slip", "velocity", "outflow", "pressure", "flow rate", "robin"},
           "A wall that holds the fluid, one that lets it slide, a given velocity, an outlet with the do-nothing condition, the same where fluid may enter, or a developed profile. For darcy, both walls are tight, velocity sets the normal part, and robin lets Coefficient * (Value - p) enter."),
      key("Value", Kind::vector, "", "For velocity, the velocity. For outflow, pressure and robin, one formula: the pressure, zero if it is not set. For flow rate, a formula in t: the volume a time that enters.", {"zero", "exact", "manufactured"}),
      key("Coefficient", Kind::formula, "", "The leakance of robin, which must not be negative.")}}}};
}

SectionDeclaration transport() {
  return {"Transport", Form::single,
      "The concentration: d(c u)/dt - div(D grad u) + c_f v.grad u + (lambda c + alpha) u = g, where D is eps plus the dispersion. A case without this section solves the flow alone.", {
      key("Diffusion", Kind::formula, "1", "eps, which must be positive. With a Longitudinal dispersivity it may be 0, and that is its default."),
      key("Reaction", Kind::formula, "0", "alpha."),
      key("Capacity", Kind::formula, "1", "c, which must be positive. For heat, density times specific heat."),
      number("Fluid capacity", "1", positive, "c_f, the capacity of the moving fluid."),
      key("Decay", Kind::formula, "0", "lambda, the rate at which all that is stored decays: ln 2 over the half-life."),
      key("Longitudinal dispersivity", Kind::formula, "0", "a_L: D gains c_f a_L abs(v) along the flow. Dispersivities must not be negative."),
      key("Transverse dispersivity", Kind::formula, "0", "a_T: D gains c_f a_T abs(v) across the flow."),
      key("Vertical dispersivity", Kind::formula, "", "In 3D, it replaces a_T between z and the other axes."),
      key("Source", Kind::formula, "0", "g. A manufactured one is derived from Exact solution and the exact or prescribed velocity.", {"manufactured"}),
      key("Source concentration", Kind::formula, "0", "What the fluid from a positive Flow/Source q holds: the left side gains c_f max(q, 0) (u - this).", {"exact"}),
      key("Initial value", Kind::formula, "0", "u at t = 0.", {"exact"}),
      key("Exact solution", Kind::formula, "", "The solution, if it is known. Gives error for every goal."),
      integer("Degree", "2", {1, highest_degree}, "p of the cG(p) method in space."),
      integer("Time degree", "1", {0, highest_degree}, "r of the dG(r) method in time."),
      integer("Dual degree", "automatic", {2, highest_degree + 1}, "The dual problem's degree in space, above Degree. The automatic one is p + 1.", {"automatic"}),
      number("SUPG factor", "automatic", not_negative, "delta_0 in delta_K = delta_0 * (diameter of K); 0 turns the stabilisation off.", {"automatic"}),
      initial_refinements(2),
      initial_slabs("8", "The number of equal time slabs in the first loop. The flow's slab ends are added to theirs."),
      integer("Time cells per slab", "1", {1, 1e4}, "The number of equal time cells that share one slab's mesh.")}, {
    {"Boundary", Form::named, "The transport's condition on the boundary NAME.", {
      word("Type", {"no-flux", "value", "flux", "robin", "inflow"},
           "In this order: n.D grad u = 0, u = Value, n.D grad u = Value, n.D grad u = Coefficient * (Value - u), and for inflow n.D grad u = c_f max(0, -v.n) (Value - u): fluid that enters brings Value."),
      key("Value", Kind::formula, "", "See Type. Only the type value takes exact; on a flat boundary all take manufactured.", {"exact", "manufactured"}),
      key("Coefficient", Kind::formula, "", "The transfer coefficient of robin, which must not be negative.")}}}};
}

SectionDeclaration goal() {
  return {"Goal", Form::single, "The number J that the run computes, and how well.", {
      word("Type", {"mean", "integral", "point", "outflow", "force", "final error", "space-time error", "flow rate", "maximum", "minimum", "formula", "field", "none"},
           "The mean or the integral of Weight * Quantity; Quantity at Point; the amount that leaves through Boundary; the time average of the force on Boundary; "
           "the L2 error at the end or over space and time; the time average of the volume a time that leaves through Boundary; "
           "the largest or the least Quantity; a Formula of earlier goals; the L2 norm of Quantity, with a bound on the L2 norm of its error; "
           "or no goal, which is the default without a Transport section or a Quantity."),
      key("Quantity", Kind::formula, "", "What mean, integral, point, maximum, minimum and field read: a formula in u, vx, vy, vz and p, which may be nonlinear. It is u if it is not set."),
      key("Formula", Kind::formula, "", "For the type formula: an expression in the names of earlier goals, such as a ratio."),
      key("Species", Kind::text, "", "What outflow and the error goals read. There is one species, u."),
      key("Weight", Kind::formula, "1", "A factor in the integrand of mean, integral, outflow, flow rate and force, and of the squares of field. A maximum or minimum is taken where it is not zero."),
      word("When", {"all", "final", "curve"}, "Over the whole time, at its end, or as a function of time: at Output/Times, or else at 200 equal steps. At one time, outflow is a rate."),
      key("Point", Kind::point, "", "Where the goal point is taken."),
      key("Boundary", Kind::names, "", "The boundaries of outflow, flow rate and force. With it, mean, integral, maximum and minimum are taken over them. A goal of the flow takes the name of a Solid for its walls."),
      key("Direction", Kind::point, "", "The vector that the force is multiplied with."),
      key("Sensitivities", Kind::names, "", "Constants of Definitions, by each of which the goal's derivative is computed."),
      free_on_resume(number("Tolerance", "0", not_negative, "Stop once error_bound is within this; 0 is off.")),
      free_on_resume(number("Relative tolerance", "0", not_negative, "Stop once error_bound is within this times abs(goal); 0 is off.")),
      free_on_resume(number("Reference value", "", {}, "A known J. Gives error, and never steers the run."))}};
}

SectionDeclaration named_goal() {
  return {"Goal", Form::named, "One of several goals, in place of Goal and with its keys. The run ends when each goal that has a tolerance meets it.",
      goal().keys, {}, true};
}

SectionDeclaration fixed_fractions() {
  return {"Fixed fractions", Form::single, "The marking of the published algorithm, for Strategy = fixed fractions.", {
      number("Flow balance", "1", not_negative, "varpi: the flow is refined if its indicator exceeds this times the transport's."),
      number("Space-time balance", "2", positive, "omega: only space or only time is refined if its estimate exceeds this times the other's."),
      number("Transport space", "balanced", fraction, "The fraction of a transport slab's cells to refine. The balanced one is half of space's share of the estimate.", {"balanced"}),
      number("Transport time", "balanced", fraction, "The fraction of transport slabs to split. The balanced one is half of time's share of the estimate.", {"balanced"}),
      number("Flow space", "0.33", fraction, "The fraction of a flow slab's cells to refine."),
      key("Flow time", Kind::formula, "0.2", "The fraction of flow slabs to split. It may depend on t, and is read at a slab's middle.", {}, fraction),
      word("Fractions of", {"cells", "error"}, "Whether the fractions refined in space are of the number of cells or of the sum of the indicators. Those coarsened are always of the cells."),
      number("Transport space in split slabs", "", fraction, "Replaces Transport space in slabs that are split too."),
      number("Flow space in split slabs", "", fraction, "Replaces Flow space in slabs that are split too."),
      number("Transport coarsening", "0.02", fraction, "The fraction of a transport slab's cells to coarsen."),
      number("Flow coarsening", "0.02", fraction, "The fraction of a flow slab's cells to coarsen.")}};
}

SectionDeclaration adaptivity() {
  return {"Adaptivity", Form::single, "How the error is estimated, what is refined, and when the run gives up.", {
      word("Strategy", {"automatic", "fixed fractions", "uniform"},
           "Refine what removes the most error for its cost, mark as the published algorithm does, or halve every cell and slab."),
      word("Weights", {"enriched", "reconstructed", "none"},
           "Solve the dual problem one degree higher in space and time, reconstruct the weights as the published algorithm does, or estimate nothing."),
      word("Reconstruction", {"radau", "lobatto"}, "The points in time of reconstructed weights."),
      word("Flow indicator", {"dual", "kelly", "exact error"}, "What decides on refining the flow: its share of the goal's error, Kelly's indicator, or its known error."),
      key("Break times", Kind::times, "", "Times at which data jump. They become slab ends of both problems, as do the jumps found in the formulas."),
      free_on_resume(integer("Maximum loops", "automatic", {1, 1e9}, "The automatic limit is 40 with a tolerance, 5 without, and 1 without a goal.", {"automatic"})),
      free_on_resume(number("Maximum unknowns", "1e8", positive, "The limit for one loop, flow and transport together.")),
      free_on_resume(number("Maximum wall time", "none", positive, "In seconds.", {"none"}))},
    {fixed_fractions()}};
}

SectionDeclaration solver() {
  return {"Solver", Form::single, "How each slab's linear system is solved.", {
      free_on_resume(word("Type", {"automatic", "direct", "iterative", "umfpack"}, "The automatic choice is made for each slab. umfpack is direct, with UMFPACK's factors.")),
      free_on_resume(number("Tolerance", "automatic", {0, 1, true}, "The relative residual at which iterations stop.", {"automatic"}))}};
}

SectionDeclaration output() {
  return {"Output", Form::single, "What is written beside the tables.", {
      free_on_resume(word("Fields", {"last", "every", "none"}, "The loops whose fields are written.")),
      free_on_resume(key("Times", Kind::times, "", "The times at which fields are written and curves are taken. If it is not set, fields are written at each slab's end.")),
      free_on_resume(key("Probes", Kind::points, "", "Points at which u is written over time, to history.csv."))}};
}
// clang-format on

}  // namespace

bool Range::contains(double value) const {
  return open ? value > lower && value < upper : value >= lower && value <= upper;
}

std::string Range::text() const {
  if (std::isinf(lower)) return "";
  if (std::isinf(upper)) return open ? "positive" : "zero or positive";
  return open ? fmt::format("above {} and below {}", lower, upper)
              : fmt::format("from {} to {}", lower, upper);
}

const KeyDeclaration* SectionDeclaration::find_key(const std::string& key) const {
  const std::string wanted = folded(key);
  for (const KeyDeclaration& candidate : keys) {
    if (form == Form::open || folded(candidate.name) == wanted) return &candidate;
  }
  return nullptr;
}

const SectionDeclaration& declarations() {
  static const SectionDeclaration top{
      "",
      Form::single,
      "",
      {integer("Dimension", "2", {2, 3}, "The number of space dimensions."),
       number("End time", "1", positive, "T. The run starts at t = 0."),
       word("Steady", {"false", "true", "flow"},
            "Whether there is no time at all, or a steady flow under an unsteady transport."),
       word("Symmetry", {"none", "axial"},
            "An axial case is a 2D mesh turned about Axis. Integrals are over the whole body."),
       word("Axis", {"x", "y"}, "The axis of symmetry. The other coordinate is the radius.")},
      {definitions(), table(), mesh(), flow(), transport(), goal(), named_goal(), adaptivity(),
       solver(), output()}};
  return top;
}

std::string join_path(const std::string& section, const std::string& name) {
  return section.empty() ? name : section + "/" + name;
}

bool is_free_on_resume(const std::string& path) {
  for (const SectionDeclaration& section : declarations().sections) {
    for (const KeyDeclaration& key : section.keys)
      if (key.free_on_resume && join_path(section.name, key.name) == path) return true;
  }
  return false;
}

}  // namespace slabflow::problem::case_file
