#include "slabflow/problem/mesh/generator_arguments.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "slabflow/problem/case/text.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::mesh {

GeneratorArguments::GeneratorArguments(const std::string& text, int dim)
    : dim_(dim), given_(case_file::split(text, ':')) {}

void GeneratorArguments::separate_by(const std::string& separators) {
  separators_ = separators;
  std::string rest = fmt::format("{}", fmt::join(given_, ":"));
  given_.clear();
  for (const char separator : separators) {
    const std::size_t end = rest.find(separator);
    if (end == std::string::npos) break;
    given_.push_back(rest.substr(0, end));
    rest.erase(0, end + 1);
  }
  given_.push_back(rest);
}

bool GeneratorArguments::next_has(char separator) const {
  return names_.size() < given_.size() &&
         given_[names_.size()].find(separator) != std::string::npos;
}

std::string GeneratorArguments::next(const std::string& name) {
  names_.push_back(name);
  return names_.size() <= given_.size() ? given_[names_.size() - 1] : "";
}

std::vector<std::vector<double>> GeneratorArguments::rows(const std::string& name, int size,
                                                          int length) {
  const std::string text = next(name);
  std::vector<std::vector<double>> result;
  bool valid = true;
  for (const std::string& row : case_file::split(text, ';')) {
    std::vector<double>& numbers = result.emplace_back();
    for (const std::string& word : case_file::split(row, ',')) {
      numbers.push_back(parse_number(word).value_or(HUGE_VAL));
      valid = valid && std::abs(numbers.back()) < 1e30;
    }
    valid = valid && (length == 0 || static_cast<int>(numbers.size()) == length);
  }
  if (valid && static_cast<int>(result.size()) == size) return result;

  std::string form = length > 0 ? fmt::format("{} numbers", length) : "numbers";
  form = length == 1 ? "a number" : form + " separated by ','";
  if (size > 1) form = fmt::format("{} lists, separated by ';', of {}", size, form);
  require(false, fmt::format("'{}' must be {}, not '{}'", name, form, text));
  result.assign(size, std::vector<double>(std::max(length, 1), 1.0));
  return result;
}

double GeneratorArguments::number(const std::string& name) { return rows(name, 1, 1)[0][0]; }

double GeneratorArguments::positive(const std::string& name) {
  const double value = number(name);
  require(value > 0, fmt::format("'{}' must be positive", name));
  return value;
}

double GeneratorArguments::not_negative(const std::string& name) {
  const double value = number(name);
  require(value >= 0, fmt::format("'{}' must not be negative", name));
  return value;
}

double GeneratorArguments::counts(const std::string& name, int size, int least) {
  const bool whole = !next_has('.') && !next_has('e') && !next_has('E');
  const std::vector<double> values = rows(name, 1, size).front();
  double product = 1;
  for (const double value : values) {
    require(whole && value >= least,
            fmt::format("'{}' takes whole numbers from {} on, in plain digits", name, least));
    limit(value);
    product *= value;
  }
  return product;
}

Point GeneratorArguments::point(const std::string& name) {
  const std::vector<double> values = rows(name, 1, dim_).front();
  return {values[0], values[1], dim_ == 3 ? values[2] : 0};
}

bool GeneratorArguments::flag(const std::string& name) {
  const std::string word = next(name);
  require(word == "true" || word == "false",
          fmt::format("'{}' must be true or false, not '{}'", name, word));
  return word == "true";
}

void GeneratorArguments::require(bool condition, const std::string& complaint) {
  if (!condition && complaint_.empty()) complaint_ = complaint;
}

void GeneratorArguments::limit(double cells) {
  require(cells <= 1e6,
          "that would be more than a million coarse cells; start with fewer, since the mesh is "
          "refined where it needs to be");
}

void GeneratorArguments::finish(const std::string& generator, const Origin& origin) const {
  const std::string complaint =
      given_.size() == names_.size()
          ? complaint_
          : fmt::format("it takes {}, not {}", names_.size(), given_.size());
  if (complaint.empty()) return;
  std::string form = names_.front();
  for (std::size_t i = 1; i < names_.size(); ++i) {
    form += fmt::format(" {} {}", separators_.empty() ? ':' : separators_[i - 1], names_[i]);
  }
  throw InputError(origin, fmt::format("bad Arguments for {} in {}D: {}. Give them as '{}'.",
                                       generator, dim_, complaint, form));
}

}  // namespace slabflow::problem::mesh
