#include <fmt/format.h>

#include <boost/algorithm/string/erase.hpp>
#include <cmath>
#include <set>

#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::case_file {
namespace {

/// A formula's value, or any other word as it is: the generator says what it expected there.
std::string argument_value(const std::string& word, const Value& arguments,
                           const Context& context) {
  if (word == "true" || word == "false" || parse_number(word)) return word;
  formula::Formula formula;
  try {
    formula = formula::parse(word, context.definitions, context.tables);
  } catch (const formula::SyntaxError& error) {
    if (word.find_first_of("+*/^()") == std::string::npos) return word;
    throw InputError(arguments.origin(), arguments.path() + ": " + error.what());
  }
  if (!formula.is_constant() || !std::isfinite(formula())) {
    arguments.refuse(
        fmt::format("takes numbers, but {} {}. Change that formula.", excerpt(word),
                    formula.is_constant() ? "is not finite" : "depends on the place or the time"));
  }
  // As a number of cells, 0.3 / 0.1 means 3.
  const double value = formula();
  const bool is_whole = std::abs(value - std::round(value)) < 1e-15 * std::abs(value);
  return fmt::to_string(is_whole ? std::round(value) : value);
}

/// Splits at each of the separators in turn. deal.II's pipe_junction takes all four.
std::string with_values(const std::string& text, std::string_view separators,
                        const Value& arguments, const Context& context) {
  if (separators.empty()) return argument_value(text, arguments, context);
  const char separator = separators.front();
  std::string result;
  for (const std::string& part : split(text, separator)) {
    result += fmt::format(separator == ':' ? "{} {} " : "{}{} ",
                          with_values(part, separators.substr(1), arguments, context), separator);
  }
  return std::string(trimmed(std::string_view(result).substr(0, result.size() - 2)));
}

void read_file_or_generator(const Section& section, MeshDescription& mesh) {
  const Value file = section["File"];
  const Value generator = section["Generator"];
  const Value arguments = section["Arguments"];
  if (file.is_set() && !generator.overrides(file)) {
    mesh.file = file.file();
    mesh.file_origin = file.origin();
    generator.refuse_if_set(file, "Remove one of the two.");
    arguments.refuse_if_set(file, "Remove one of the two.");
    return;
  }
  mesh.generator = generator.text();
  mesh.arguments = with_values(arguments.text(), ":;=,", arguments, section.context());
  arguments.record(arguments.text(), boost::algorithm::erase_all_copy(mesh.arguments, " "));
  mesh.generator_origin = generator.origin();
  mesh.arguments_origin = (arguments.is_set() ? arguments : generator).origin();
}

std::vector<std::array<std::string, 2>> read_periodic_pairs(const Value& value) {
  std::vector<std::array<std::string, 2>> pairs;
  std::set<std::string> seen;
  for (const std::string& item : value.items()) {
    const std::vector<std::string> names = split(item, ':');
    if (names.size() != 2 || names[0].empty() || names[1].empty()) {
      value.refuse(fmt::format(
          "has {}, which is not a pair of boundaries. Write them as 'left : right, bottom : top'.",
          excerpt(item)));
    }
    for (const std::string& name : names) {
      if (folded(name) == "default")
        value.refuse("cannot take 'default'. Name that side in Mesh/Boundaries.");
      if (!seen.insert(folded(name)).second) {
        value.refuse(
            fmt::format("names {} twice. Give each side a name of its own.", excerpt(name)));
      }
    }
    pairs.push_back({names[0], names[1]});
  }
  if (!pairs.empty())
    value.record(value.text(), boost::algorithm::erase_all_copy(folded(value.text()), " "));
  return pairs;
}

MeshDescription::CurvedBoundary read_curved_boundary(const Section& section) {
  using Shape = MeshDescription::CurvedBoundary::Shape;
  MeshDescription::CurvedBoundary boundary;
  boundary.name = section.settings().name();
  boundary.origin = section.settings().origin;
  const Value shape = section["Shape"];
  const Value axis = section["Axis"];
  boundary.shape = shape.choice<Shape>();
  if (boundary.shape == Shape::cylinder && section.context().dim == 2) {
    shape.refuse("cannot be a cylinder in 2D. Use sphere, which is a circle there.");
  }
  boundary.center = section["Center"].point();
  if (boundary.shape == Shape::sphere) {
    axis.refuse_if_set(shape, "Remove it, or set Shape = cylinder.");
  } else {
    boundary.axis = axis.point();
    if (boundary.axis == Point{}) axis.refuse("is zero. Give the direction of the axis.");
  }
  return boundary;
}

}  // namespace

void read_mesh(const Section& top, Draft& draft) {
  const Section section = top.section("Mesh");
  MeshDescription& mesh = draft.mesh;
  mesh.dim = top.context().dim;
  read_file_or_generator(section, mesh);
  mesh.scale = section["Scale"].number();
  mesh.scale_origin = section["Scale"].origin();
  mesh.periodic = read_periodic_pairs(section["Periodic"]);
  mesh.periodic_origin = section["Periodic"].origin();

  const std::string coordinates = mesh.dim == 2 ? "xy" : "xyz";
  const Value keep = section["Keep cells where"];
  mesh.keep_cells_where = keep.formula(coordinates);
  mesh.keep_origin = keep.origin();

  const Section regions = section.section("Regions");
  for (const Setting& setting : regions.settings().all()) {
    const Value condition = regions[setting.key];
    if (setting.key.empty() || setting.key.find_first_of("#\"'()\\") != std::string::npos)
      condition.refuse("needs another name, without '#', quotes, brackets or backslashes.");
    mesh.regions.push_back({setting.key, condition.formula(coordinates), setting.origin});
  }

  const Section boundaries = section.section("Boundaries");
  for (const Setting& setting : boundaries.settings().all()) {
    const Value condition = boundaries[setting.key];
    if (setting.key.empty() || folded(setting.key) == "default") {
      condition.refuse("needs another name: 'default' stands for all faces that are left over.");
    }
    if (quoted_if_needed(setting.key) != setting.key) {
      condition.refuse("needs another name, without '#', quotes or a last backslash.");
    }
    mesh.boundaries.push_back({setting.key, condition.formula(coordinates), setting.origin});
  }
  for (const Section& curved : section.all("Curved boundary")) {
    mesh.curved_boundaries.push_back(read_curved_boundary(curved));
  }
}

}  // namespace slabflow::problem::case_file
