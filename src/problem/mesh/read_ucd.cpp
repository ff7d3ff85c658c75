// AVS UCD: a line of counts, the nodes, then cells and faces with a material number each.

#include <fmt/core.h>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/scanner.h"

namespace slabflow::problem::mesh {
namespace {

void skip_comments(Scanner& scanner) {
  while (scanner.peek().substr(0, 1) == "#") scanner.rest_of_line();
}

Shape read_shape(Scanner& scanner) {
  static const std::map<std::string, Shape> shapes{
      {"pt", Shape::point},           {"line", Shape::line},       {"tri", Shape::triangle},
      {"quad", Shape::quadrilateral}, {"tet", Shape::tetrahedron}, {"prism", Shape::prism},
      {"hex", Shape::hexahedron}};
  const std::string_view word = scanner.word("a cell type");
  const std::string name = case_file::folded(word);
  if (name == "pyr") scanner.fail(pyramid_refusal);
  const auto shape = shapes.find(name);
  if (shape == shapes.end()) scanner.unexpected(word, "a cell type such as quad or hex");
  return shape->second;
}

}  // namespace

ElementMesh read_ucd(Scanner& scanner) {
  skip_comments(scanner);
  const std::size_t node_count = scanner.count("the number of nodes");
  const std::size_t element_count = scanner.count("the number of cells");
  const bool has_data = scanner.rest_of_line().find_first_of("123456789") != std::string_view::npos;

  ElementMesh source;
  NodeNumbers numbers;
  for (std::size_t i = 0; i < node_count; ++i) {
    skip_comments(scanner);
    numbers.add(scanner, scanner.integer("a node's number"));
    source.nodes.push_back(scanner.point());
    scanner.end_line();
  }
  for (std::size_t i = 0; i < element_count; ++i) {
    skip_comments(scanner);
    scanner.integer("a cell's number");
    const int line = scanner.line();
    const unsigned material = scanner.id();
    const Shape shape = read_shape(scanner);
    source.elements.push_back(
        {shape, numbers.read(scanner, corner_count(shape)), {material}, line});
  }
  skip_comments(scanner);
  if (!has_data && !scanner.peek().empty()) {
    scanner.fail(
        fmt::format("the file goes on after the {} cells and faces that its first line "
                    "announces. Correct that number.",
                    element_count));
  }
  return source;
}

}  // namespace slabflow::problem::mesh
