#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <fmt/core.h>

#include <map>
#include <sstream>

#include "slabflow/problem/mesh/bending.h"
#include "slabflow/problem/mesh/draft.h"
#include "slabflow/problem/mesh/elements.h"
#include "slabflow/problem/mesh/generators.h"
#include "slabflow/problem/mesh/points.h"

namespace slabflow::problem::mesh {
namespace {

template <int dim>
Point to_point(const dealii::Point<dim>& point) {
  Point result{};
  for (int d = 0; d < dim; ++d) result[d] = point[d];
  return result;
}

template <typename Accessor>
std::vector<unsigned> vertices_of(const Accessor& object) {
  std::vector<unsigned> vertices;
  for (const unsigned v : object->vertex_indices()) vertices.push_back(object->vertex_index(v));
  return vertices;
}

template <typename Accessor>
Element element_of(const Accessor& object, int rank, unsigned id, int line) {
  constexpr std::array shapes{Shape::line, Shape::quadrilateral, Shape::hexahedron};
  std::vector<unsigned> nodes = vertices_of(object);
  // From lexicographic to cyclic order.
  for (std::size_t v = 2; v < nodes.size(); v += 4) std::swap(nodes[v], nodes[v + 1]);
  return {shapes[rank - 1], nodes, {id}, line};
}

template <int dim>
ElementMesh elements_of(const dealii::Triangulation<dim>& triangulation, int line) {
  ElementMesh source;
  for (const auto& vertex : triangulation.get_vertices()) source.nodes.push_back(to_point(vertex));
  for (const auto& cell : triangulation.active_cell_iterators()) {
    source.elements.push_back(element_of(cell, dim, cell->material_id(), line));
    for (const auto& face : cell->face_iterators()) {
      if (!face->at_boundary()) continue;
      source.elements.push_back(element_of(face, dim - 1, face->boundary_id(), line));
    }
  }
  return source;
}

/// The manifold of each curved edge and face. bend_cells does the transfinite interpolation.
template <int dim>
auto curved_parts(const dealii::Triangulation<dim>& triangulation) {
  std::map<Key, const dealii::Manifold<dim>*> parts;
  const auto add = [&](const auto& object) {
    const dealii::Manifold<dim>* manifold = &object->get_manifold();
    if (dynamic_cast<const dealii::FlatManifold<dim>*>(manifold) == nullptr &&
        dynamic_cast<const dealii::TransfiniteInterpolationManifold<dim>*>(manifold) == nullptr) {
      parts[key_of(vertices_of(object))] = manifold;
    }
  };
  for (const auto& cell : triangulation.active_cell_iterators()) {
    for (const unsigned l : cell->line_indices()) add(cell->line(l));
    for (const auto& face : cell->face_iterators()) {
      // A face whose edges follow other manifolds is blended from them, or it would not fit.
      bool fits = dim == 3;
      if constexpr (dim == 3) {
        for (int l = 0; l < 4; ++l)
          fits = fits && face->line(l)->manifold_id() == face->manifold_id();
      }
      if (fits) add(face);
    }
  }
  return parts;
}

template <int dim>
void follow_manifolds(CoarseMesh& mesh, const dealii::Triangulation<dim>& triangulation) {
  const auto parts = curved_parts(triangulation);
  std::vector<unsigned> cells;
  for (const auto& cell : triangulation.active_cell_iterators()) {
    bool curved = false;
    for (const unsigned l : cell->line_indices()) {
      curved = curved || parts.count(key_of(vertices_of(cell->line(l)))) > 0;
    }
    if (curved) cells.push_back(cell->active_cell_index());
  }
  bend_cells(mesh, cells, [&](const Site& site, const Point& guess) {
    const auto part = parts.find(site.vertices);
    if (part == parts.end()) return guess;
    const std::size_t count = site.vertices[2] == no_vertex ? 2 : 4;
    std::array<dealii::Point<dim>, 4> corners;
    for (std::size_t v = 0; v < count; ++v) {
      corners[v] = triangulation.get_vertices()[site.vertices[v]];
    }
    return to_point(
        part->second->get_new_point({corners.data(), count}, {site.weights.data(), count}));
  });
}

/// Case files give a generator the arguments that it has in deal.II 9.4, whatever the version.
std::string added_arguments(const std::string& name) {
  constexpr bool has_colorize = DEAL_II_VERSION_GTE(9, 6, 0);
  return has_colorize && name == "cylinder_shell" ? " : false" : "";
}

template <int dim>
Draft generate(const std::string& name, const MeshDescription& description) {
  const Origin& origin = description.arguments_origin;
  dealii::Triangulation<dim> triangulation;
  dealii::GridGenerator::generate_from_name_and_arguments(
      triangulation, name, description.arguments + added_arguments(name));
  if (triangulation.n_active_cells() == 0 || triangulation.has_hanging_nodes() ||
      !triangulation.all_reference_cells_are_hyper_cube()) {
    throw InputError(origin, fmt::format("{} makes no conforming mesh of these Arguments. Choose "
                                         "others, or use a mesh file.",
                                         name));
  }
  Draft draft = to_cells(elements_of(triangulation, origin.line), dim, origin);
  follow_manifolds(draft.mesh, triangulation);
  return draft;
}

}  // namespace

Draft generate_mesh(const MeshDescription& description) {
  const std::string name = checked_generator(description);
  try {
    return description.dim == 2 ? generate<2>(name, description) : generate<3>(name, description);
  } catch (const dealii::ExceptionBase& error) {
    std::stringstream info;
    error.print_info(info);
    std::string reason;
    for (std::string word; info >> word;) reason += " " + word;
    throw InputError(description.arguments_origin,
                     fmt::format("{} cannot use the Arguments '{}'; change them. deal.II says:{}",
                                 name, description.arguments, reason));
  }
}

}  // namespace slabflow::problem::mesh
