#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "slabflow/output/csv.h"

namespace slabflow::cli {

/// The terminal's columns that UTF-8 text takes, as fmt counts them when it pads.
std::size_t display_width(std::string_view text);

/// Left-aligned columns under the first row's headings, without those that have only a heading.
/// The last line has no newline.
std::string aligned(const output::Table& table);

}  // namespace slabflow::cli
