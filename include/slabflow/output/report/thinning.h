#pragma once

#include <cstddef>
#include <vector>

/// Which rows of a long table the page keeps.
namespace slabflow::output::report {

inline constexpr std::size_t most_loops = 300;
inline constexpr std::size_t most_curve_points = 1200;

/// At most `count` indices below `size`, evenly spread, with the last and, if two, the first.
std::vector<std::size_t> spread(std::size_t size, std::size_t count);

/// At most `most` indices, ascending, that keep a curve's ends and the extremes of each stretch
/// between them.
std::vector<std::size_t> outline(const std::vector<double>& values, std::size_t most);

}  // namespace slabflow::output::report
