#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>

#include "slabflow/problem/mesh/elements.h"

namespace slabflow::problem::mesh {

/// Reads the words and numbers of a mesh file, and refuses it with the line at fault. `what` names
/// the thing that is expected, for the message. No count from the file is trusted with memory.
class Scanner {
 public:
  Scanner(std::string file, std::string_view content)
      : origin_{std::move(file), 1}, rest_(content) {}

  const std::string& file() const { return origin_.file; }
  int line() const { return origin_.line; }
  bool at_end() const { return rest_.empty(); }
  [[noreturn]] void fail(const std::string& message) const { throw InputError(origin_, message); }
  [[noreturn]] void unexpected(std::string_view found, std::string_view what) const;

  /// The next word, which is empty at the end, without taking it.
  std::string_view peek();
  std::string_view word(std::string_view what);
  void expect(std::string_view keyword);
  /// Takes what is left of the line, and its end.
  std::string_view rest_of_line();
  /// Refuses anything but spaces there.
  void end_line();
  void skip_past(std::string_view keyword);

  /// From here on numbers are bytes: reads the 1 that tells their order.
  void start_binary();
  void set_binary(bool binary) { binary_ = binary; }
  bool is_binary() const { return binary_; }

  std::int64_t integer(std::string_view what, int bytes = 4);
  /// A number of items that the rest of the file has room for.
  std::size_t count(std::string_view what, int bytes = 4);
  unsigned id();
  double real(std::string_view what);
  Point point();

 private:
  std::string_view take(std::size_t size);
  template <typename Number>
  Number raw(std::string_view what);

  Origin origin_;
  std::string_view rest_;
  bool binary_ = false, swapped_ = false;
};

/// The nodes of a file by their numbers there, which may have gaps.
class NodeNumbers {
 public:
  /// Gives the number to the next node.
  void add(const Scanner& scanner, std::int64_t number);
  /// Reads the numbers of an element's nodes, and returns their indices.
  std::vector<unsigned> read(Scanner& scanner, unsigned count, int bytes = 4) const;

 private:
  std::unordered_map<std::int64_t, unsigned> indices_;
};

constexpr const char* pyramid_refusal =
    "a pyramid cannot be split into hexahedra. Mesh with tetrahedra, prisms or hexahedra only; in "
    "Gmsh, do not recombine the surfaces of a volume of tetrahedra.";

/// Refuses a file of a mesh format that is known but not read, and says how to convert it.
void refuse_foreign_format(const std::string& file, std::string_view content);

bool is_binary_gmsh(std::string_view content);
ElementMesh read_gmsh(Scanner& scanner);
ElementMesh read_ucd(Scanner& scanner);

}  // namespace slabflow::problem::mesh
