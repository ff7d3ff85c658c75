#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// What the page's script shows, as JSON. Long tables are thinned, so the page stays under 5 MB.
namespace slabflow::output::report {

inline constexpr int pictures_format = 1;
inline constexpr std::size_t most_picture_bytes = 3'300'000;

/// Both throw InputError for a damaged file.
std::string run_data(const std::filesystem::path& folder);
std::string sweep_data(const std::filesystem::path& table_file);

/// At most `count` indices below `size`, evenly spread, with the last and, if two, the first.
inline std::vector<std::size_t> spread(std::size_t size, std::size_t count) {
  std::vector<std::size_t> indices(count < size ? count : size);
  for (std::size_t i = 0; i < indices.size(); ++i)
    indices[i] = indices.size() == 1 ? size - 1 : i * (size - 1) / (indices.size() - 1);
  return indices;
}

}  // namespace slabflow::output::report
