#pragma once

#include <set>
#include <string>

namespace slabflow::formula {

/// The names of all regions that hold a cell, which is all that `in(NAME)` knows of a place.
using Zone = std::set<std::string>;

}  // namespace slabflow::formula
