// Mesh formats that slabflow does not read, and the way from each to a Gmsh file.

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/scanner.h"

namespace slabflow::problem::mesh {
namespace {

enum class Converter { gmsh, gmsh_from_surface, meshio };

struct ForeignFormat {
  /// With its article.
  const char* name;
  /// Gmsh and meshio tell the format by it.
  const char* extension;
  Converter converter;
};

/// A heading of 80 bytes, the number of triangles, and 50 bytes for each.
bool is_binary_stl(std::string_view content) {
  if (content.size() < 84) return false;
  std::uint64_t triangles = 0;
  for (int k = 83; k >= 80; --k)
    triangles = triangles << 8U | static_cast<unsigned char>(content[k]);
  return triangles > 0 && content.size() == 84 + 50 * triangles;
}

std::optional<ForeignFormat> recognise(std::string_view content) {
  constexpr ForeignFormat stl{"an STL", ".stl", Converter::gmsh_from_surface};
  if (is_binary_stl(content)) return stl;
  // The content is tried as it is too, since binary data after a heading can pass for UTF-16.
  constexpr std::size_t heading_bytes = 65536;
  const std::string_view heading = content.substr(0, heading_bytes);
  if (heading.substr(0, 14) == "# vtk DataFile") return {{"a VTK", ".vtk", Converter::gmsh}};
  std::string lower = "\n" + std::string(case_file::trimmed(case_file::decode(heading)));
  for (char& c : lower) c = 'A' <= c && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  const auto starts = [&](const char* word) {
    return lower.rfind(std::string("\n") + word, 0) == 0;
  };

  if (has("$meshformat") || has("\n$nod\n")) return std::nullopt;
  if (starts("# vtk datafile")) return {{"a VTK", ".vtk", Converter::gmsh}};
  if (starts("<") && has("<vtkfile")) return {{"a VTK XML", ".vtu", Converter::meshio}};
  if (starts("solid")) return stl;
  if (starts("*")) return {{"an Abaqus", ".inp", Converter::meshio}};
  if (starts("meshversionformatted")) return {{"a Medit", ".mesh", Converter::gmsh}};
  if (starts("-1\n")) return {{"an I-DEAS universal", ".unv", Converter::gmsh}};
  if (has("\nbegin bulk") || has("\ngrid ") || has("\ngrid,") || has("\ngrid*")) {
    return {{"a Nastran", ".bdf", Converter::gmsh}};
  }
  return std::nullopt;
}

std::string as_shell_word(const std::filesystem::path& path) {
  std::string text = path.string();
  if (text.find_first_of(" \t'\"\\$&;|<>()*?[]{}!#~`") == std::string::npos) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

}  // namespace

void refuse_foreign_format(const std::string& file, std::string_view content) {
  const std::optional<ForeignFormat> format = recognise(content);
  if (!format) return;
  const auto with_extension = [&](const char* extension) {
    return as_shell_word(std::filesystem::path(file).replace_extension(extension));
  };
  const std::string source = with_extension(format->extension), target = with_extension(".msh");
  const auto gmsh_command = [&](const std::string& from) {
    return fmt::format("gmsh {} -save -format msh41 -o {}", from, target);
  };
  std::string remedy =
      source == as_shell_word(file) ? "" : fmt::format("Rename it to {}. ", source);
  if (format->converter == Converter::meshio) {
    remedy += fmt::format(
        "Gmsh does not read it either, so run: meshio convert {} {} --output-format gmsh22 ; or "
        "export the mesh as Nastran, and run: {}",
        source, target, gmsh_command(with_extension(".bdf")));
  } else if (format->converter == Converter::gmsh_from_surface) {
    remedy += fmt::format(
        "It holds only a surface. To fill a closed one with cells, write the line 'Surface "
        "Loop(1) = Surface{{:}}; Volume(1) = {{1}};' to fill.geo, and run: gmsh {} fill.geo -3 -o "
        "{} ; for a flat mesh in 2D, run: {}",
        source, target, gmsh_command(source));
  } else {
    remedy += "Convert it with: " + gmsh_command(source);
  }
  throw InputError(
      {file, 1}, fmt::format("this is {} file, not a Gmsh or UCD mesh. {}", format->name, remedy));
}

}  // namespace slabflow::problem::mesh
