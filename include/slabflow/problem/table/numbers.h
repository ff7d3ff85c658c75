#pragma once

#include <optional>
#include <string_view>

// Numbers as spreadsheets write them.
namespace slabflow::problem::table {

/// What a cell means if the decimal mark is a point, and if it is a comma. The other mark, a space
/// or an apostrophe may then stand between thousands. Only finite numbers count.
struct Readings {
  std::optional<double> by_point;
  std::optional<double> by_comma;
};

Readings readings_of(std::string_view cell);
bool is_number(std::string_view cell);

/// Also true of a number with a unit and of a date, but not of "1/s".
bool starts_like_number(std::string_view cell);

}  // namespace slabflow::problem::table
