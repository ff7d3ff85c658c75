#include "slabflow/problem/mesh/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "slabflow/problem/case/text.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::mesh {
namespace {

bool is_space(char letter) { return letter == ' ' || ('\t' <= letter && letter <= '\r'); }

}  // namespace

void Scanner::unexpected(std::string_view found, std::string_view what) const {
  if (found.empty() || at_end()) {
    fail(fmt::format("the file is cut off: it ends where {} should be. Copy or export it again.",
                     what));
  }
  if (found.find(',') != std::string_view::npos && what == "a coordinate") {
    fail(fmt::format("{} has a decimal comma. Export the mesh with decimal points.",
                     case_file::excerpt(found)));
  }
  const bool printable =
      std::all_of(found.begin(), found.end(), [](char c) { return ' ' <= c && c <= '~'; });
  fail(fmt::format("expected {}, but found {}. The file is damaged; export it again.", what,
                   printable ? case_file::excerpt(found) : "other data"));
}

std::string_view Scanner::take(std::size_t size) {
  const std::string_view taken = rest_.substr(0, size);
  origin_.line += static_cast<int>(std::count(taken.begin(), taken.end(), '\n'));
  rest_.remove_prefix(taken.size());
  return taken;
}

std::string_view Scanner::peek() {
  const auto* const begin = std::find_if_not(rest_.begin(), rest_.end(), is_space);
  // At the end, stay on the last line that has something on it.
  if (begin == rest_.end()) return {};
  take(begin - rest_.begin());
  return rest_.substr(0, std::find_if(rest_.begin(), rest_.end(), is_space) - rest_.begin());
}

std::string_view Scanner::word(std::string_view what) {
  const std::size_t size = peek().size();
  if (size == 0) unexpected({}, what);
  return take(size);
}

void Scanner::expect(std::string_view keyword) {
  const std::string_view found = word(keyword);
  if (found != keyword) unexpected(found, keyword);
}

std::string_view Scanner::rest_of_line() {
  const std::string_view text = take(rest_.find('\n'));
  if (binary_) take(1);
  return text;
}

void Scanner::end_line() {
  const std::string_view text = rest_.substr(0, rest_.find('\n'));
  if (!std::all_of(text.begin(), text.end(), is_space)) unexpected(text, "the end of the line");
  rest_of_line();
}

void Scanner::skip_past(std::string_view keyword) {
  const std::size_t found = rest_.find(keyword);
  if (found == std::string_view::npos) unexpected({}, case_file::excerpt(keyword));
  take(found + keyword.size());
}

template <typename Number>
Number Scanner::raw(std::string_view what) {
  if (rest_.size() < sizeof(Number)) unexpected({}, what);
  std::string bytes(take(sizeof(Number)));
  if (swapped_) std::reverse(bytes.begin(), bytes.end());
  Number value{};
  std::memcpy(&value, bytes.data(), sizeof(Number));
  return value;
}

void Scanner::start_binary() {
  binary_ = true;
  end_line();
  const auto one = raw<std::int32_t>("the byte order");
  if (one != 1 && one != 1 << 24) unexpected("\n", "the byte order");
  swapped_ = one != 1;
}

std::int64_t Scanner::integer(std::string_view what, int bytes) {
  if (binary_) return bytes == 4 ? raw<std::int32_t>(what) : raw<std::int64_t>(what);
  const std::string_view text = word(what);
  const std::optional<std::int64_t> value = parse_integer(text);
  if (!value) unexpected(text, what);
  return *value;
}

std::size_t Scanner::count(std::string_view what, int bytes) {
  const std::int64_t value = integer(what, bytes);
  if (value < 0 || static_cast<std::size_t>(value) > rest_.size()) {
    fail(
        fmt::format("{} is given as {}, which does not fit the file. It is cut off or damaged; "
                    "copy or export it again.",
                    what, value));
  }
  return value;
}

unsigned Scanner::id() {
  const std::int64_t value = integer("an id");
  if (value > INT32_MAX || value < -INT32_MAX) unexpected(std::to_string(value), "an id");
  // Gmsh uses the sign for the orientation.
  return std::abs(value);
}

double Scanner::real(std::string_view what) {
  if (binary_) return raw<double>(what);
  const std::string_view text = word(what);
  const std::optional<double> value = parse_number(text);
  if (!value || !std::isfinite(*value)) unexpected(text, what);
  return *value;
}

Point Scanner::point() {
  Point result{};
  for (double& coordinate : result) {
    coordinate = real("a coordinate");
    if (!(std::abs(coordinate) < 1e30)) unexpected(fmt::format("{}", coordinate), "a coordinate");
  }
  return result;
}

void NodeNumbers::add(const Scanner& scanner, std::int64_t number) {
  if (!indices_.try_emplace(number, indices_.size()).second) {
    scanner.fail(fmt::format("two nodes have the number {}. Export the mesh again.", number));
  }
}

std::vector<unsigned> NodeNumbers::read(Scanner& scanner, unsigned count, int bytes) const {
  std::vector<unsigned> nodes(count);
  for (unsigned& node : nodes) {
    const std::int64_t number = scanner.integer("a node's number", bytes);
    const auto found = indices_.find(number);
    if (found == indices_.end()) {
      if (scanner.at_end()) scanner.unexpected({}, "the rest of an element");
      scanner.fail(
          fmt::format("this element uses node {}, which the file does not define before "
                      "it. Export the mesh again.",
                      number));
    }
    node = found->second;
  }
  if (!scanner.is_binary()) scanner.end_line();
  return nodes;
}

}  // namespace slabflow::problem::mesh
