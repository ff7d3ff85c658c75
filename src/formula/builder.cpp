#include "slabflow/formula/builder.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "slabflow/formula/table.h"
#include "slabflow/support/plain_text.h"
#include "slabflow/support/suggest.h"

namespace slabflow::formula {
namespace {

constexpr unsigned deepest_nesting = 200;
constexpr double largest_tree = 1e6;

const std::map<std::string_view, Op>& functions() {
  static const std::map<std::string_view, Op> table{
      {"if", Op::select},      {"min", Op::min},     {"max", Op::max},     {"abs", Op::abs},
      {"sign", Op::sign},      {"floor", Op::floor}, {"ceil", Op::ceil},   {"sqrt", Op::sqrt},
      {"exp", Op::exp},        {"log", Op::log},     {"log10", Op::log10}, {"pow", Op::pow},
      {"sin", Op::sin},        {"cos", Op::cos},     {"tan", Op::tan},     {"asin", Op::asin},
      {"acos", Op::acos},      {"atan", Op::atan},   {"atan2", Op::atan2}, {"sinh", Op::sinh},
      {"cosh", Op::cosh},      {"tanh", Op::tanh},   {"erf", Op::erf},     {"erfc", Op::erfc},
      {"log2", Op::log2},      {"asinh", Op::asinh}, {"acosh", Op::acosh}, {"atanh", Op::atanh},
      {"not", Op::logical_not}};
  return table;
}

/// Case files exist that define these names, so a definition hides the function.
bool can_be_hidden(std::string_view function) {
  constexpr std::array<std::string_view, 5> names{"log2", "asinh", "acosh", "atanh", "not"};
  return std::find(names.begin(), names.end(), function) != names.end();
}

const Definitions& built_in_values() {
  static const Definitions table{{"x", Formula::variable(Variable::x)},
                                 {"y", Formula::variable(Variable::y)},
                                 {"z", Formula::variable(Variable::z)},
                                 {"t", Formula::variable(Variable::t)},
                                 {"pi", M_PI}};
  return table;
}

/// What other languages call things, where the nearest spelling would mislead.
const std::map<std::string_view, std::string>& foreign_names() {
  static const std::map<std::string_view, std::string> table{
      {"ln", "log"},       {"e", "exp(1)"},      {"sgn", "sign"},      {"arcsin", "asin"},
      {"arccos", "acos"},  {"arctan", "atan"},   {"arsinh", "asinh"},  {"arcosh", "acosh"},
      {"artanh", "atanh"}, {"arcsinh", "asinh"}, {"arccosh", "acosh"}, {"arctanh", "atanh"}};
  return table;
}

/// Without the spaces and the pair of quotes around it.
std::string_view bare(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> quotes{
      {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};
  name.remove_prefix(std::min(name.size(), name.find_first_not_of(' ')));
  name = name.substr(0, name.find_last_not_of(' ') + 1);
  for (const auto& [open, close] : quotes) {
    if (name.size() >= open.size() + close.size() && name.substr(0, open.size()) == open &&
        name.substr(name.size() - close.size()) == close)
      return name.substr(open.size(), name.size() - open.size() - close.size());
  }
  return name;
}

template <typename Map>
void append_keys(const Map& map, std::vector<std::string>& keys) {
  for (const auto& entry : map) keys.emplace_back(entry.first);
}

}  // namespace

bool is_reserved(const std::string& name) {
  return (functions().count(name) != 0 && !can_be_hidden(name)) ||
         built_in_values().count(name) != 0;
}

void Builder::number(std::string_view digits) {
  std::string plain(digits);
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  double value = 0;
  if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec != std::errc()) {
    text_.fail(digits.data(), fmt::format("the number {} is out of range", quoted(digits)),
               "keep its size between 1e-308 and 1e308");
  }
  values_.emplace_back(value);
}

void Builder::name(std::string_view word) {
  const std::string key(word);
  if (const auto found = built_in_values().find(key); found != built_in_values().end()) {
    values_.push_back(found->second);
  } else if (const auto defined = definitions_.find(key); defined != definitions_.end()) {
    const Formula& value = defined->second;
    if (!value.is_constant()) reach(depth_ + value.nesting() + 1, word.data());
    values_.push_back(value);
  } else if (word == "inf" && !is_defined(key)) {
    values_.emplace_back(HUGE_VAL);
  } else if (functions().count(word) != 0 || tables_.count(key) != 0 || word == "in") {
    text_.fail(word.data(), quoted(word) + " is a function",
               fmt::format("give its arguments in brackets, as in {}(...)", word));
  } else {
    fail_unknown(word, false);
  }
}

void Builder::operation(Op op, const char* at) {
  const Formula last = pop();
  if (arity(op) == 1) {
    values_.push_back(make(op, last));
  } else if (arity(op) == 2) {
    values_.back() = make(op, values_.back(), last);
  } else {
    const Formula middle = pop();
    values_.back() = make_select(values_.back(), middle, last);
  }
  check_size(at);
}

void Builder::check_size(const char* at) const {
  if (values_.back().root()->tree_size > largest_tree) {
    text_.fail(at, "the formula expands to more than a million terms",
               "shorten it, or let its definitions repeat each other less");
  }
}

void Builder::swap_operands() { std::swap(values_.back(), values_[values_.size() - 2]); }

bool Builder::negates_comparison(const char* after_not) const {
  if (is_defined("not")) return false;
  return !text_.starts_bracket(after_not) || text_.starts_comparison(after_not);
}

bool Builder::is_defined(const std::string& word) const {
  return definitions_.count(word) != 0 || tables_.count(word) != 0;
}

void Builder::region(std::string_view typed) {
  const std::string_view name = bare(typed);
  if (name.empty() || name.front() == '"' || name.front() == '\'') {
    text_.fail(typed.data(), name.empty() ? "a region's name is missing" : "an unmatched quote",
               "write in(sand) or in(\"sand lens\")");
  }
  values_.push_back(make_region(std::string(name)));
}

void Builder::begin_call(std::string_view word) {
  const std::string key(word);
  const bool is_built_in =
      functions().count(word) != 0 && !(can_be_hidden(word) && is_defined(key));
  if (!is_built_in && tables_.count(key) == 0) {
    if (!is_reserved(key) && definitions_.count(key) == 0) fail_unknown(word, true);
    text_.fail(word.data(), quoted(word) + " is not a function",
               "write it without arguments, or put * before the bracket for a product");
  }
  calls_.push_back({word, {}});
}

void Builder::comma(const char* at) { calls_.back().commas.push_back(at); }

void Builder::end_call() {
  const Call call = std::move(calls_.back());
  calls_.pop_back();
  if (const auto table = tables_.find(std::string(call.word)); table != tables_.end()) {
    end_table_call(call, table->second);
    return;
  }
  const Op op = functions().at(call.word);
  const std::size_t given = call.commas.size() + 1;
  const std::size_t wanted = arity(op);
  const bool takes_more = op == Op::min || op == Op::max;
  if (given < wanted || (given > wanted && !takes_more)) {
    if (given > wanted) {
      for (const char* at : call.commas) text_.refuse_decimal_comma(at);
    }
    constexpr std::array<const char*, 3> patterns{"a", "a, b", "condition, a, b"};
    text_.fail(call.word.data(),
               fmt::format("{} takes {}{} argument{}, not {},", quoted(call.word), wanted,
                           takes_more ? " or more" : "", wanted == 1 ? "" : "s", given),
               fmt::format("write {}({})", call.word, patterns[wanted - 1]));
  }
  for (std::size_t i = wanted; i <= given; ++i) operation(op, call.word.data());
}

void Builder::end_table_call(const Call& call, const std::shared_ptr<const Table>& table) {
  const std::size_t given = call.commas.size() + 1;
  const std::size_t wanted = table->arguments();
  if (given != wanted) {
    if (given > wanted) {
      for (const char* at : call.commas) text_.refuse_decimal_comma(at);
    }
    text_.fail(call.word.data(),
               fmt::format("the table {} takes {}, not {},", quoted(call.word),
                           counted(wanted, "argument"), given),
               "give one for each of its columns but the last, or choose others with its Columns");
  }
  std::array<Formula, 3> arguments;
  for (std::size_t i = given; i-- > 0;) arguments[i] = pop();
  values_.push_back(make_table(table, arguments));
  check_size(call.word.data());
}

void Builder::descend(const char* at) { reach(++depth_, at); }

Formula Builder::result() const { return Formula(values_.back().root(), deepest_); }

Formula Builder::pop() {
  Formula top = std::move(values_.back());
  values_.pop_back();
  return top;
}

void Builder::reach(unsigned nesting, const char* at) {
  if (nesting > deepest_nesting) {
    text_.fail(at, fmt::format("nesting deeper than {} levels", deepest_nesting),
               "use fewer brackets, signs and definitions inside each other");
  }
  deepest_ = std::max(deepest_, nesting);
}

void Builder::fail_unknown(std::string_view word, bool called) const {
  std::vector<std::string> known;
  if (called) {
    append_keys(functions(), known);
    known.emplace_back("in");
    append_keys(tables_, known);
  } else {
    append_keys(definitions_, known);
    append_keys(built_in_values(), known);
  }
  const auto foreign = foreign_names().find(word);
  const auto suggestion =
      foreign != foreign_names().end() ? foreign->second : nearest(std::string(word), known);
  std::string remedy = called ? fmt::format("the functions are {}", fmt::join(known, ", "))
                              : "use x, y, z, t, pi or a name set earlier under Definitions";
  if (suggestion) remedy = fmt::format("did you mean '{}'?", *suggestion);
  text_.fail(word.data(), fmt::format("unknown {} {}", called ? "function" : "name", quoted(word)),
             remedy);
}

}  // namespace slabflow::formula
