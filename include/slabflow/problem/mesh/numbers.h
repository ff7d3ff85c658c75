#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

namespace slabflow::problem::mesh {

/// The finite number that the whole word spells, in any locale.
inline std::optional<double> to_number(std::string_view word) {
  if (!word.empty() && word.front() == '+') word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

}  // namespace slabflow::problem::mesh
