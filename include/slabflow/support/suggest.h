#pragma once

#include <optional>
#include <string>
#include <vector>

namespace slabflow {

/// The candidate that `word` most likely misspells, if one is close. Letter case is ignored.
std::optional<std::string> nearest(const std::string& word,
                                   const std::vector<std::string>& candidates);

}  // namespace slabflow
