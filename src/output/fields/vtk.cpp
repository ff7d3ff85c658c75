#include "slabflow/output/fields/vtk.h"

#include <fmt/core.h>

#include <cstdint>
#include <string_view>

namespace slabflow::output::vtk {
namespace {

using adapt::Snapshot;

/// Version 1.0 is the one that old ParaViews and meshio read too. It fixes the order of a
/// hexahedron's edges below, which VTK 9 converts to its own on reading.
std::string opening(std::string_view type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\">\n<{}",
      type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", type);
}

std::string time_value(double time) {
  return fmt::format(
      "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
      "format=\"ascii\">{}</DataArray></FieldData>\n",
      time);
}

/// The lexicographic index of each node in VTK's order: vertices, edges, faces, interior.
std::vector<std::int64_t> node_order(int dim, int degree) {
  // In each direction, an entity lies at the start (0), at the end (1), or between them (-).
  using Entities = std::vector<std::string_view>;
  static const Entities quadrilateral = {"000", "100", "110", "010", "-00",
                                         "1-0", "-10", "0-0", "--0"};
  static const Entities hexahedron = {"000", "100", "110", "010", "001", "101", "111",
                                      "011", "-00", "1-0", "-10", "0-0", "-01", "1-1",
                                      "-11", "0-1", "00-", "10-", "01-", "11-", "0--",
                                      "1--", "-0-", "-1-", "--0", "--1", "---"};
  const auto first = [&](char place) { return place == '-' ? 1 : place == '0' ? 0 : degree; };
  const auto last = [&](char place) { return place == '-' ? degree - 1 : first(place); };

  std::vector<std::int64_t> order;
  for (const std::string_view entity : dim == 2 ? quadrilateral : hexahedron)
    for (int k = first(entity[2]); k <= last(entity[2]); ++k)
      for (int j = first(entity[1]); j <= last(entity[1]); ++j)
        for (int i = first(entity[0]); i <= last(entity[0]); ++i)
          order.push_back(i + (degree + 1) * (j + (degree + 1) * k));
  return order;
}

std::uint8_t cell_type(const Snapshot& snapshot) {
  enum : std::uint8_t { quad = 9, hexahedron = 12, lagrange_quad = 70, lagrange_hexahedron = 72 };
  if (snapshot.dim == 2) return snapshot.degree == 1 ? quad : lagrange_quad;
  return snapshot.degree == 1 ? hexahedron : lagrange_hexahedron;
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

std::string attributes(std::string_view type, std::string_view name, int components) {
  return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", type, name, components);
}

/// The raw arrays that follow the XML. They must outlive this object.
class AppendedData {
 public:
  /// Returns the element that refers to the array.
  template <typename Value>
  std::string add(const std::string& attributes, const std::vector<Value>& values) {
    const std::size_t offset = size_;
    arrays_.emplace_back(reinterpret_cast<const char*>(values.data()),
                         values.size() * sizeof(Value));
    size_ += sizeof(std::uint64_t) + arrays_.back().size();
    return fmt::format("<DataArray {} format=\"appended\" offset=\"{}\"/>\n", attributes, offset);
  }

  void finish(std::string& file) const {
    constexpr std::string_view closing = "\n</AppendedData>\n</VTKFile>\n";
    file += "<AppendedData encoding=\"raw\">\n_";
    file.reserve(file.size() + size_ + closing.size());
    for (const std::string_view array : arrays_) {
      const std::uint64_t size = array.size();
      file.append(reinterpret_cast<const char*>(&size), sizeof size).append(array);
    }
    file += closing;
  }

 private:
  std::vector<std::string_view> arrays_;
  std::size_t size_ = 0;
};

}  // namespace

std::string grid(const Snapshot& snapshot, double time) {
  const std::vector<std::int64_t> order = node_order(snapshot.dim, snapshot.degree);
  std::vector<std::int64_t> connectivity;
  std::vector<std::int64_t> offsets(snapshot.cells);
  connectivity.reserve(snapshot.nodes.size());
  for (std::int64_t& offset : offsets) {
    const auto first = static_cast<std::int64_t>(connectivity.size());
    for (const std::int64_t node : order) connectivity.push_back(first + node);
    offset = static_cast<std::int64_t>(connectivity.size());
  }
  const std::vector<std::uint8_t> types(snapshot.cells, cell_type(snapshot));

  AppendedData data;
  std::string file = opening("UnstructuredGrid") + ">\n" + time_value(time);
  file += fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                      snapshot.nodes.size(), snapshot.cells);
  file += data.add(attributes("Float64", "Points", 3), snapshot.nodes);
  file += "</Points>\n<Cells>\n";
  file += data.add(R"(type="Int64" Name="connectivity")", connectivity);
  file += data.add(R"(type="Int64" Name="offsets")", offsets);
  file += data.add(R"(type="UInt8" Name="types")", types);
  file += "</Cells>\n";
  const auto add_fields = [&](std::string_view tag, const std::vector<Snapshot::Field>& fields) {
    file += fmt::format("<{}{}>\n", tag, active_fields(fields));
    for (const Snapshot::Field& field : fields)
      file += data.add(attributes("Float64", field.name, field.components), field.values);
    file += fmt::format("</{}>\n", tag);
  };
  add_fields("PointData", snapshot.node_fields);
  add_fields("CellData", snapshot.cell_fields);
  file += "</Piece>\n</UnstructuredGrid>\n";
  data.finish(file);
  return file;
}

std::string parallel_grid(const Snapshot& snapshot, double time,
                          const std::vector<std::string>& pieces) {
  std::string file = opening("PUnstructuredGrid") + " GhostLevel=\"0\">\n" + time_value(time);
  file += fmt::format("<PPoints><PDataArray {}/></PPoints>\n", attributes("Float64", "Points", 3));
  const auto add_fields = [&](std::string_view tag, const std::vector<Snapshot::Field>& fields) {
    file += fmt::format("<{}{}>\n", tag, active_fields(fields));
    for (const Snapshot::Field& field : fields)
      file +=
          fmt::format("<PDataArray {}/>\n", attributes("Float64", field.name, field.components));
    file += fmt::format("</{}>\n", tag);
  };
  add_fields("PPointData", snapshot.node_fields);
  add_fields("PCellData", snapshot.cell_fields);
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
