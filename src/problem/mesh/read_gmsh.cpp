// Gmsh's formats 1, 2 and 4. The Gmsh library would run a file that is not a mesh as a script, and
// tells neither the line of an error nor always that a file is cut off.

#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/scanner.h"

namespace slabflow::problem::mesh {
namespace {

struct ElementType {
  Shape shape;
  unsigned node_count;
  int order = 1;
};

ElementType read_type(Scanner& scanner) {
  // clang-format off
  static const std::map<std::int64_t, ElementType> types{
      {15, {Shape::point, 1}},
      {1, {Shape::line, 2}}, {8, {Shape::line, 3, 2}},
      {26, {Shape::line, 4, 3}}, {27, {Shape::line, 5, 4}},
      {2, {Shape::triangle, 3}}, {9, {Shape::triangle, 6, 2}},
      {21, {Shape::triangle, 10, 3}}, {20, {Shape::triangle, 9, 3}},
      {23, {Shape::triangle, 15, 4}}, {22, {Shape::triangle, 12, 4}},
      {3, {Shape::quadrilateral, 4}},
      {10, {Shape::quadrilateral, 9, 2}}, {16, {Shape::quadrilateral, 8, 2}},
      {36, {Shape::quadrilateral, 16, 3}}, {39, {Shape::quadrilateral, 12, 3}},
      {37, {Shape::quadrilateral, 25, 4}}, {40, {Shape::quadrilateral, 16, 4}},
      {4, {Shape::tetrahedron, 4}}, {11, {Shape::tetrahedron, 10, 2}},
      {29, {Shape::tetrahedron, 20, 3}}, {137, {Shape::tetrahedron, 16, 3}},
      {30, {Shape::tetrahedron, 35, 4}}, {32, {Shape::tetrahedron, 22, 4}},
      {6, {Shape::prism, 6}},
      {13, {Shape::prism, 18, 2}}, {18, {Shape::prism, 15, 2}},
      {90, {Shape::prism, 40, 3}}, {111, {Shape::prism, 24, 3}},
      {91, {Shape::prism, 75, 4}}, {112, {Shape::prism, 33, 4}},
      {5, {Shape::hexahedron, 8}},
      {12, {Shape::hexahedron, 27, 2}}, {17, {Shape::hexahedron, 20, 2}},
      {92, {Shape::hexahedron, 64, 3}}, {99, {Shape::hexahedron, 32, 3}},
      {93, {Shape::hexahedron, 125, 4}}, {100, {Shape::hexahedron, 44, 4}}};
  // clang-format on
  static const std::set<std::int64_t> pyramids{7, 14, 19, 118, 119, 125, 126};
  const std::int64_t number = scanner.integer("an element type");
  if (pyramids.count(number) > 0) scanner.fail(pyramid_refusal);
  const auto type = types.find(number);
  if (type == types.end()) {
    scanner.fail(
        fmt::format("element type {} is not one of order 1 to 4. Mesh with "
                    "Mesh.ElementOrder = 4 or less; a Curved boundary gives exact circles.",
                    number));
  }
  return type->second;
}

class GmshReader {
 public:
  explicit GmshReader(Scanner& scanner) : in_(scanner) {}

  ElementMesh read() {
    bool has_elements = false;
    while (!in_.peek().empty()) {
      const std::string section(in_.word("a section"));
      if (section[0] != '$') in_.unexpected(section, "a section such as $Nodes");
      const bool is_old = section == "$NOD" || section == "$ELM";
      const std::string end = (is_old ? "$END" : "$End") + section.substr(1);
      in_.set_binary(binary_);
      in_.rest_of_line();
      read_section(section) ? in_.expect(end) : in_.skip_past(end);
      has_elements = has_elements || section == "$Elements" || section == "$ELM";
    }
    if (!has_elements) in_.unexpected({}, "the section $Elements");
    refuse_single_partition();
    return std::move(mesh_);
  }

 private:
  /// False for a section that does not matter.
  bool read_section(const std::string& section) {
    if (section == "$MeshFormat") {
      read_format();
    } else if (section == "$PhysicalNames") {
      read_names();
    } else if (section == "$Entities" || section == "$PartitionedEntities") {
      read_entities(section != "$Entities");
    } else if (section == "$Nodes" || section == "$NOD" || section == "$ParametricNodes") {
      version_ < 4 ? read_node_list(section == "$ParametricNodes") : read_node_blocks();
    } else if (section == "$ELM") {
      read_elements_1();
    } else if (section == "$Elements") {
      version_ < 4 ? read_elements_2() : read_element_blocks();
    } else {
      if (section == "$Periodic") look_at_periodic();
      return false;
    }
    return true;
  }

  void look_at_periodic() {
    const int line = in_.line();
    in_.set_binary(binary_ && version_ >= 4);
    if (!in_.is_binary() && in_.peek() == "$EndPeriodic") return;
    if (in_.integer("the number of periodic pairs", size_bytes_) > 0) mesh_.periodic_line = line;
  }

  /// With -part_split, Gmsh writes a file for each partition, which looks like a whole mesh.
  void refuse_single_partition() const {
    if (partitions_.empty()) return;
    const std::set<std::int64_t>& of_cells = partitions_.rbegin()->second;
    if (of_cells.size() != 1) return;
    const std::int64_t partition = *of_cells.begin();
    // Format 2 does not give the number of partitions, so partition 1 may be the only one.
    const std::string stem = std::filesystem::path(in_.file()).stem().string();
    const bool is_named_as_first = stem.size() > 2 && stem.substr(stem.size() - 2) == "_1";
    if (partition_count_ < 2 && partition < 2 && !is_named_as_first) return;
    throw InputError(
        {in_.file(), partition_line_},
        fmt::format("this is only one piece of a mesh, partition {}{}, as Gmsh's -part_split "
                    "writes it. Save the whole mesh in one file, without -part_split or "
                    "Mesh.PartitionSplitMeshFiles; slabflow partitions it by itself.",
                    partition,
                    partition_count_ > 1 ? fmt::format(" of {}", partition_count_) : ""));
  }

  void read_format() {
    in_.set_binary(false);
    version_ = in_.real("the format's version");
    binary_ = in_.integer("0 for text or 1 for binary") != 0;
    const std::int64_t width = in_.integer("the size of a number");
    if (!(2 <= version_ && version_ < 3) && version_ != 4.1 && (version_ != 4 || binary_)) {
      in_.fail(
          fmt::format("Gmsh's {} format {} is not supported. Export the mesh in format 4.1 or "
                      "2.2 (gmsh -format msh41).",
                      binary_ ? "binary" : "text", version_));
    }
    if (!binary_) return;
    if (width != 8 && (width != 4 || version_ < 4)) in_.unexpected(std::to_string(width), "8");
    size_bytes_ = version_ < 4 ? 4 : static_cast<int>(width);
    in_.start_binary();
  }

  /// Some counts are text even in a binary file.
  std::size_t text_count(std::string_view what) {
    in_.set_binary(false);
    const std::size_t count = in_.count(what);
    in_.set_binary(binary_);
    in_.end_line();
    return count;
  }

  void read_names() {
    in_.set_binary(false);
    for (std::size_t left = in_.count("the number of names"); left > 0; --left) {
      const unsigned first = in_.id();
      // Format 2.0 gives no dimension.
      const bool has_dimension = in_.peek().substr(0, 1) != "\"";
      const unsigned id = has_dimension ? in_.id() : first;
      const std::string name(case_file::unquoted(case_file::decode(in_.rest_of_line())));
      for (unsigned dim = 0; dim <= 3 && !name.empty(); ++dim) {
        if (!has_dimension || dim == first) mesh_.physical_names[{dim, id}] = name;
      }
    }
  }

  std::vector<unsigned> read_ids() {
    std::vector<unsigned> ids;
    for (auto left = in_.count("the number of ids", size_bytes_); left > 0; --left) {
      ids.push_back(in_.id());
    }
    return ids;
  }

  void read_entities(bool partitioned) {
    if (partitioned) {
      partition_line_ = in_.line();
      partition_count_ = in_.integer("the number of partitions", size_bytes_);
      for (auto left = 2 * in_.count("the number of ghosts", size_bytes_); left > 0; --left)
        in_.id();
    }
    std::array<std::size_t, 4> counts{};
    for (std::size_t& count : counts) count = in_.count("the number of entities", size_bytes_);
    for (int dim = 0; dim < 4; ++dim) {
      for (std::size_t i = 0; i < counts[dim]; ++i) {
        const std::int64_t entity = in_.integer("an entity's number");
        std::int64_t parent_dim = dim;
        if (partitioned) {
          parent_dim = in_.integer("the parent's dimension");
          in_.integer("the parent's number");
          entity_partitions_[{dim, entity}] = read_ids();
        }
        // The box can be too large to read as a double, and is of no use.
        for (int k = dim == 0 && version_ > 4 ? 3 : 6; k > 0; --k) {
          binary_ ? void(in_.real("a bounding box")) : void(in_.word("a bounding box"));
        }
        entity_ids_[{dim, entity}] = read_ids();
        // The border of two partitions repeats the groups of the cells that it cuts through.
        if (parent_dim != dim) entity_ids_[{dim, entity}].clear();
        if (dim > 0) read_ids();
      }
    }
  }

  void read_coordinates(std::int64_t parameters) {
    mesh_.nodes.push_back(in_.point());
    for (; parameters > 0; --parameters) in_.real("a parametric coordinate");
  }

  void read_node_list(bool parametric) {
    for (std::size_t left = text_count("the number of nodes"); left > 0; --left) {
      numbers_.add(in_, in_.integer("a node's number"));
      read_coordinates(0);
      if (parametric) {
        const std::int64_t dim = in_.integer("an entity's dimension");
        in_.integer("an entity's number");
        for (int k = 0; k < dim % 3; ++k) in_.real("a parametric coordinate");
      }
      if (!binary_) in_.end_line();
    }
  }

  /// Reads the head of $Nodes or $Elements in format 4, and returns the number of blocks.
  std::size_t read_block_count(std::string_view total) {
    const std::size_t blocks = in_.count("the number of blocks", size_bytes_);
    in_.count(total, size_bytes_);
    for (int k = 0; k < 2 && version_ > 4; ++k) in_.integer("a range of numbers", size_bytes_);
    return blocks;
  }

  /// Dimension and number.
  std::pair<std::int64_t, std::int64_t> read_entity() {
    const std::int64_t first = in_.integer("an entity"), second = in_.integer("an entity");
    return version_ > 4 ? std::pair(first, second) : std::pair(second, first);
  }

  void read_node_blocks() {
    for (std::size_t left = read_block_count("the number of nodes"); left > 0; --left) {
      const auto [dim, entity] = read_entity();
      const std::int64_t parameters = in_.integer("0 or 1") != 0 ? dim : 0;
      const std::size_t count = in_.count("the number of nodes", size_bytes_);
      for (std::size_t i = 0; i < count; ++i) {
        numbers_.add(in_, in_.integer("a node's number", size_bytes_));
        if (version_ == 4) read_coordinates(parameters);
      }
      for (std::size_t i = 0; i < count && version_ > 4; ++i) read_coordinates(parameters);
      mesh_.node_entities.resize(mesh_.nodes.size(), std::pair<int, int>(dim, entity));
    }
  }

  void read_element(const ElementType& type, const std::vector<unsigned>& ids,
                    std::int64_t entity) {
    const int line = in_.line();
    mesh_.elements.push_back({type.shape, numbers_.read(in_, type.node_count, size_bytes_), ids,
                              line, type.order, static_cast<int>(entity)});
  }

  void read_elements_1() {
    for (std::size_t left = text_count("the number of elements"); left > 0; --left) {
      in_.integer("an element's number");
      const ElementType type = read_type(in_);
      const unsigned id = in_.id();
      const std::int64_t entity = in_.integer("an entity's number");
      in_.expect(std::to_string(type.node_count));
      read_element(type, {id}, entity);
    }
  }

  void read_elements_2() {
    for (std::size_t left = text_count("the number of elements"); left > 0;) {
      // A binary file gives the type and the number of tags once for a run of elements.
      if (!binary_) in_.integer("an element's number");
      const ElementType type = read_type(in_);
      const std::size_t run = binary_ ? in_.count("the number of elements") : 1;
      const std::size_t tags = in_.count("the number of tags");
      if (run > left) in_.unexpected("more elements", "$EndElements");
      for (std::size_t i = 0; i < run; ++i) {
        if (binary_) in_.integer("an element's number");
        const unsigned id = tags > 0 ? in_.id() : 0;
        std::int64_t entity = 0;
        for (std::size_t k = 1; k < tags; ++k) {
          // After the group come the entity, the number of partitions, and the element's own.
          const std::int64_t tag = in_.integer("a tag");
          if (k == 1) entity = tag;
          if (k != 3 || tag <= 0) continue;
          if (partitions_.empty()) partition_line_ = in_.line();
          partitions_[dimension_of(type.shape)].insert(tag);
        }
        read_element(type, {id}, entity);
      }
      left -= run;
    }
  }

  void read_element_blocks() {
    for (std::size_t left = read_block_count("the number of elements"); left > 0; --left) {
      const auto entity = read_entity();
      const std::vector<unsigned>& ids = entity_ids_[entity];
      const ElementType type = read_type(in_);
      for (const unsigned partition : entity_partitions_[entity]) {
        partitions_[dimension_of(type.shape)].insert(partition);
      }
      for (auto count = in_.count("the number of elements", size_bytes_); count > 0; --count) {
        in_.integer("an element's number", size_bytes_);
        read_element(type, ids, entity.second);
      }
    }
  }

  Scanner& in_;
  double version_ = 2;
  bool binary_ = false;
  /// The width of counts and numbers in a binary file.
  int size_bytes_ = 4;
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<unsigned>> entity_ids_,
      entity_partitions_;
  /// By dimension, the partitions that have elements here.
  std::map<int, std::set<std::int64_t>> partitions_;
  std::int64_t partition_count_ = 0;
  int partition_line_ = 0;
  NodeNumbers numbers_;
  ElementMesh mesh_;
};

}  // namespace

bool is_binary_gmsh(std::string_view content) {
  const std::size_t start = content.find("$MeshFormat");
  if (start == std::string_view::npos) return false;
  Scanner scanner("", content.substr(start));
  for (int k = 0; k < 2 && !scanner.peek().empty(); ++k) scanner.word("the format");
  return scanner.peek() == "1";
}

ElementMesh read_gmsh(Scanner& scanner) { return GmshReader(scanner).read(); }

}  // namespace slabflow::problem::mesh
