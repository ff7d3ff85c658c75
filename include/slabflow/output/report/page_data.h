#pragma once

#include <filesystem>
#include <string>

/// What the page's script shows, as JSON. Long tables are thinned, so the page stays under 5 MB.
namespace slabflow::output::report {

inline constexpr int pictures_format = 1;
inline constexpr std::size_t most_picture_bytes = 3'300'000;
inline constexpr std::size_t most_goals = 100;

/// These throw InputError for a damaged file.
std::string run_data(const std::filesystem::path& folder);
/// A part of run_data().
std::string goal_data(const std::filesystem::path& folder);
std::string sweep_data(const std::filesystem::path& table_file);

}  // namespace slabflow::output::report
