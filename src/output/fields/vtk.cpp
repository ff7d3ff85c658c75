#include "slabflow/output/fields/vtk.h"

#include <deal.II/base/data_out_base.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <locale>
#include <sstream>
#include <string_view>

#include "slabflow/support/errors.h"

namespace slabflow::output::vtk {
namespace {

namespace DataOutBase = dealii::DataOutBase;
using adapt::Snapshot;
using Fields = std::vector<const Snapshot::Field*>;

/// Those that deal.II writes, in its order: vectors first.
Fields single_precision_fields(const Snapshot& snapshot, const DoubleArrays& doubles) {
  Fields fields;
  for (const Snapshot::Field& field : snapshot.node_fields)
    if (doubles.node_fields.count(field.name) == 0) fields.push_back(&field);
  std::stable_partition(fields.begin(), fields.end(),
                        [](const Snapshot::Field* field) { return field->components > 1; });
  return fields;
}

/// A patch's table has a column for each node, and rows for the components and then the position.
template <int dim>
std::vector<DataOutBase::Patch<dim, dim>> patches_of(const Snapshot& snapshot, const Fields& fields,
                                                     std::size_t components) {
  const std::size_t nodes_per_cell = snapshot.nodes.size() / snapshot.cells;
  std::vector<DataOutBase::Patch<dim, dim>> patches(snapshot.cells);
  for (std::size_t cell = 0; cell < snapshot.cells; ++cell) {
    DataOutBase::Patch<dim, dim>& patch = patches[cell];
    patch.patch_index = cell;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.n_subdivisions = snapshot.degree;
    patch.points_are_available = true;
    patch.data.reinit(components + dim, nodes_per_cell);
    for (std::size_t column = 0; column < nodes_per_cell; ++column) {
      const std::size_t node = cell * nodes_per_cell + column;
      std::size_t row = 0;
      for (const Snapshot::Field* field : fields)
        for (int c = 0; c < field->components; ++c)
          patch.data(row++, column) =
              static_cast<float>(field->values[node * field->components + c]);
      for (int d = 0; d < dim; ++d)
        patch.data(row++, column) = static_cast<float>(snapshot.nodes[node][d]);
    }
  }
  return patches;
}

template <int dim>
std::string written_by_deal_ii(const Snapshot& snapshot, const Fields& fields) {
  using Kind = dealii::DataComponentInterpretation::DataComponentInterpretation;
  std::vector<std::string> names;
  std::vector<std::tuple<unsigned, unsigned, std::string, Kind>> vectors;
  for (const Snapshot::Field* field : fields) {
    if (field->components > 1)
      vectors.emplace_back(names.size(), names.size() + field->components - 1, field->name,
                           Kind::component_is_part_of_vector);
    names.insert(names.end(), field->components, field->name);
  }
  DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  flags.write_higher_order_cells = snapshot.degree > 1;
  std::ostringstream file;
  file.imbue(std::locale::classic());
  DataOutBase::write_vtu(patches_of<dim>(snapshot, fields, names.size()), names, vectors, flags,
                         file);
  return file.str();
}

/// Replaces the stretch from `first` up to the next `end`, which stays.
void replace(std::string& file, std::string_view first, std::string_view end,
             const std::string& text) {
  const std::size_t from = file.find(first);
  const std::size_t to = file.find(end, from);
  if (to == std::string::npos)
    throw RunError(
        fmt::format("deal.II wrote a .vtu file without {}; set Output/Fields = none", first));
  file.replace(from, to - from, text);
}

void insert_before(std::string& file, std::string_view tag, const std::string& text) {
  replace(file, tag, tag, text);
}

std::string attributes(std::string_view name, int components, bool is_double) {
  return fmt::format(R"(type="Float{}" Name="{}" NumberOfComponents="{}")", is_double ? 64 : 32,
                     name, components);
}

std::string double_array(const Snapshot::Field& field) {
  return fmt::format("<DataArray {} format=\"ascii\">\n{}\n</DataArray>\n",
                     attributes(field.name, field.components, true), fmt::join(field.values, " "));
}

std::string time_value(double time) {
  return fmt::format(
      "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
      "format=\"ascii\">{}</DataArray></FieldData>\n",
      time);
}

/// Names the first scalar and the first vector, which viewers then show by default.
std::string active_fields(const std::vector<Snapshot::Field>& fields) {
  std::string scalars;
  std::string vectors;
  for (const Snapshot::Field& field : fields) {
    const bool is_scalar = field.components == 1;
    std::string& attribute = is_scalar ? scalars : vectors;
    if (attribute.empty())
      attribute = fmt::format(" {}=\"{}\"", is_scalar ? "Scalars" : "Vectors", field.name);
  }
  return scalars + vectors;
}

std::string opening(std::string_view type) {
  return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{0}\" version=\"1.0\">\n<{0}", type);
}

}  // namespace

std::string grid(const Snapshot& snapshot, const DoubleArrays& doubles, double time) {
  const Fields fields = single_precision_fields(snapshot, doubles);
  std::string file = snapshot.dim == 2 ? written_by_deal_ii<2>(snapshot, fields)
                                       : written_by_deal_ii<3>(snapshot, fields);

  // DataOutBase has no values on cells and no doubles, so these arrays are added as text.
  insert_before(file, "<Piece", time_value(time));
  if (doubles.points) {
    Snapshot::Field points{"Points", 3, {}};
    for (const Point& node : snapshot.nodes)
      points.values.insert(points.values.end(), node.begin(), node.end());
    replace(file, "<Points>", "</Points>", "<Points>\n" + double_array(points));
  }
  replace(file, "<PointData", ">", "<PointData" + active_fields(snapshot.node_fields));
  for (const Snapshot::Field& field : snapshot.node_fields)
    if (doubles.node_fields.count(field.name) > 0)
      insert_before(file, "</PointData>", double_array(field));
  std::string cell_data = "<CellData" + active_fields(snapshot.cell_fields) + ">\n";
  for (const Snapshot::Field& field : snapshot.cell_fields) cell_data += double_array(field);
  insert_before(file, "</Piece>", cell_data + "</CellData>\n");
  return file;
}

std::string parallel_grid(const Snapshot& snapshot, const DoubleArrays& doubles, double time,
                          const std::vector<std::string>& pieces) {
  std::string file = opening("PUnstructuredGrid") + " GhostLevel=\"0\">\n" + time_value(time);
  const auto declare = [&](const Snapshot::Field& field, bool is_double) {
    file += fmt::format("<PDataArray {}/>\n", attributes(field.name, field.components, is_double));
  };
  file += "<PPoints>\n";
  declare({"Points", 3, {}}, doubles.points);
  file += "</PPoints>\n<PPointData" + active_fields(snapshot.node_fields) + ">\n";
  for (const Snapshot::Field* field : single_precision_fields(snapshot, doubles))
    declare(*field, false);
  for (const Snapshot::Field& field : snapshot.node_fields)
    if (doubles.node_fields.count(field.name) > 0) declare(field, true);
  file += "</PPointData>\n<PCellData" + active_fields(snapshot.cell_fields) + ">\n";
  for (const Snapshot::Field& field : snapshot.cell_fields) declare(field, true);
  file += "</PCellData>\n";
  for (const std::string& piece : pieces) file += fmt::format("<Piece Source=\"{}\"/>\n", piece);
  return file + "</PUnstructuredGrid>\n</VTKFile>\n";
}

std::string collection(const std::vector<TimeStep>& steps) {
  std::string file = opening("Collection") + ">\n";
  for (const TimeStep& step : steps)
    file +=
        fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", step.time, step.file);
  return file + "</Collection>\n</VTKFile>\n";
}

}  // namespace slabflow::output::vtk
