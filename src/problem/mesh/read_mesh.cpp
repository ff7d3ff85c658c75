#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/problem/mesh/points.h"
#include "slabflow/problem/mesh/scanner.h"

namespace slabflow::problem::mesh {
namespace {

std::string load(const MeshDescription& description) {
  std::error_code error;
  const bool is_file = std::filesystem::is_regular_file(description.file, error);
  std::ifstream stream;
  if (is_file) stream.open(description.file, std::ios::binary);
  if (!stream.is_open()) {
    const std::string reason = is_file ? "it is not readable" : "it is not a regular file";
    throw InputError(description.file_origin,
                     fmt::format("cannot open the mesh file '{}': {}. Check the path, which is "
                                 "relative to the file that names it.",
                                 description.file, error ? error.message() : reason));
  }
  std::ostringstream content;
  content << stream.rdbuf();
  return content.str();
}

/// The content tells the format, whatever the file is called.
ElementMesh parse(const std::string& file, std::string content) {
  refuse_foreign_format(file, content);
  if (!is_binary_gmsh(content)) content = case_file::decode(content);
  Scanner scanner(file, content);
  const std::string_view first = scanner.peek();
  if (first.empty()) scanner.fail("the mesh file is empty. Copy or export it again.");
  if (first[0] == '$') return read_gmsh(scanner);
  if (std::filesystem::path(file).extension() == ".geo") {
    scanner.fail(
        "this is a Gmsh script, not a mesh. Run gmsh -2 or gmsh -3 on it, and name the "
        ".msh file that this makes.");
  }
  if (first[0] == '#' || ('0' <= first[0] && first[0] <= '9')) return read_ucd(scanner);
  scanner.fail(
      "this is not a mesh in a known format. Export the mesh as a Gmsh .msh or a UCD .inp file.");
}

void check_dimension(const ElementMesh& source, int dim, const std::string& file) {
  const auto top = std::max_element(source.elements.begin(), source.elements.end(),
                                    [](const Element& a, const Element& b) {
                                      return dimension_of(a.shape) < dimension_of(b.shape);
                                    });
  const bool is_empty = top == source.elements.end();
  const int found = is_empty ? 0 : dimension_of(top->shape);
  if (found == dim) return;
  const Origin origin{file, is_empty ? 1 : top->line};
  if (found > dim) {
    throw InputError(origin, "the mesh has 3D cells, but Dimension is 2. Set Dimension = 3.");
  }
  throw InputError(
      origin,
      fmt::format("Dimension is {0}, but the mesh has no {0}D cells. {1} with gmsh -{0}; "
                  "with physical groups, Gmsh saves cells only if they are in a Physical {2}.",
                  dim, found == 2 ? "Set Dimension = 2, or mesh" : "Mesh",
                  dim == 2 ? "Surface" : "Volume"));
}

/// Gmsh's formats 1 and 2 list a cell once for each physical group that it is in.
void merge_repeated_cells(ElementMesh& source, int dim) {
  std::map<std::vector<unsigned>, std::size_t> places;
  std::vector<Element> kept;
  for (Element& element : source.elements) {
    if (dimension_of(element.shape) == dim) {
      std::vector<unsigned> nodes = element.nodes;
      std::sort(nodes.begin(), nodes.end());
      const auto [place, is_new] = places.try_emplace(nodes, kept.size());
      if (!is_new && kept[place->second].ids != element.ids) {
        std::vector<unsigned>& ids = kept[place->second].ids;
        for (const unsigned id : element.ids) {
          if (std::count(ids.begin(), ids.end(), id) == 0) ids.push_back(id);
        }
        continue;
      }
    }
    kept.push_back(std::move(element));
  }
  source.elements = std::move(kept);
}

/// Drops the coordinate that is constant on a 2D mesh.
void flatten(ElementMesh& source, const std::string& file) {
  std::vector<Point> used;
  int line = 0;
  for (const Element& element : source.elements) {
    if (dimension_of(element.shape) != 2) continue;
    if (line == 0) line = element.line;
    for (const unsigned node : element.nodes) used.push_back(source.nodes[node]);
  }
  const Box box(used);
  const Point extent = box.high - box.low;
  int normal = 2;
  for (const int d : {1, 0}) {
    if (extent[d] < extent[normal]) normal = d;
  }
  if (extent[normal] > box.tolerance(1e-6)) {
    throw InputError({file, line},
                     fmt::format("the mesh spans {} to {}, so it is not in the x-y, x-z or y-z "
                                 "plane. Turn it into one; for a solid, mesh with gmsh -3, give it "
                                 "a Physical Volume and set Dimension = 3.",
                                 to_text(box.low, 3), to_text(box.high, 3)));
  }
  for (Point& node : source.nodes) node = {node[normal == 0 ? 1 : 0], node[normal == 2 ? 1 : 2], 0};
}

std::vector<MeshGroup> groups_of(const ElementMesh& source) {
  std::map<std::pair<int, unsigned>, std::size_t> sizes;
  for (const auto& [key, name] : source.physical_names) sizes[key] = 0;
  for (const Element& element : source.elements) {
    for (const unsigned id : element.ids) {
      if (id != 0) ++sizes[{dimension_of(element.shape), id}];
    }
  }
  std::vector<MeshGroup> groups;
  for (const auto& [key, size] : sizes) {
    const auto name = source.physical_names.find(key);
    groups.push_back(
        {name == source.physical_names.end() ? "" : name->second, key.second, key.first, size});
  }
  return groups;
}

void warn_of_what_is_lost(const ElementMesh& source, const std::string& file, CoarseMesh& mesh) {
  if (has_lost_its_groups(mesh)) {
    mesh.warnings.push_back(fmt::format("{}: the file names '{}', but {}", file,
                                        mesh.groups.front().name, lost_groups));
  }
  mesh.file_has_pairs = source.periodic_line > 0;
}

}  // namespace

Draft read_mesh(const MeshDescription& description, bool mends) {
  ElementMesh source = parse(description.file, load(description));
  check_dimension(source, description.dim, description.file);
  std::vector<MeshGroup> groups = groups_of(source);
  merge_repeated_cells(source, description.dim);
  if (description.dim == 2) flatten(source, description.file);
  if (mends) open_flat_corners(source, description.dim);
  Draft draft = to_cells(source, description.dim, {description.file}, mends);
  draft.mesh.groups = std::move(groups);
  warn_of_what_is_lost(source, description.file, draft.mesh);
  return draft;
}

}  // namespace slabflow::problem::mesh
