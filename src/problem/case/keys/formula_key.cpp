#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "slabflow/problem/case/goal_keys.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

using formula::Formula;
using formula::Variable;
using Names = std::vector<std::string>;

bool contains(const Names& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// A function's name is not among them, since brackets tell a call from a goal.
bool has_own_meaning(const std::string& name) {
  return contains({"x", "y", "z", "t", "pi", "and", "or", "not"}, name);
}

/// The earlier goals that the text names, in their order.
std::vector<std::size_t> named_goals(const Value& value, const Problem& problem,
                                     const formula::Definitions& defined) {
  const Names used = value_names(value.text());
  std::vector<std::size_t> operands;
  for (std::size_t i = 0; i + 1 < problem.goals.size(); ++i) {
    const Goal& goal = problem.goals[i];
    if (!contains(used, goal.name)) continue;
    if (has_own_meaning(goal.name) || defined.count(goal.name) > 0) {
      value.refuse(fmt::format("uses '{}', which is both a goal and {}. Rename the goal.",
                               goal.name,
                               has_own_meaning(goal.name) ? "a reserved word" : "a definition"));
    }
    if (goal.is_error()) {
      value.refuse(fmt::format(
          "uses '{}', which is an error and has no error bar of its own. Use other goals.",
          goal.name));
    }
    operands.push_back(i);
  }
  if (operands.size() > formula::most_unknowns) {
    value.refuse(fmt::format("uses {} goals, and the limit is {}. Give a part of it its own goal.",
                             operands.size(), formula::most_unknowns));
  }
  return operands;
}

/// For a formula that cannot be read. The parser knows nothing of goals, so its remedy would
/// mislead.
void refuse_strange_names(const Value& value, const Section& top, const Problem& problem) {
  const std::string text = value.text();
  Names all;
  for (const Section& section : goal_sections(top)) all.push_back(section.settings().name());
  const Names earlier(all.begin(),
                      all.begin() + static_cast<std::ptrdiff_t>(problem.goals.size()) - 1);
  for (const std::string& name : earlier) {
    if (identifiers(name) == Names{name} || text.find(name) == std::string::npos) continue;
    value.refuse(
        fmt::format("cannot use the goal {}. Rename it: a name in a formula has letters, digits "
                    "and '_', and starts with a letter.",
                    excerpt(name)));
  }
  const Context& context = top.context();
  Names known = earlier;
  for (const auto& definition : context.definitions) known.push_back(definition.first);
  for (const std::string& name : value_names(text)) {
    if (contains(known, name) || has_own_meaning(name)) continue;
    if (name == problem.goals.back().name)
      value.refuse("uses its own goal. Use only the goals before it.");
    if (contains(all, name))
      value.refuse(fmt::format("uses '{}', which comes only later. Move that goal up.", name));
    if (formula::is_reserved(name) || context.tables.count(name) > 0) return;
    value.refuse(
        fmt::format("uses {}, which is neither an earlier goal nor a definition.{} The "
                    "earlier goals are: {}.",
                    excerpt(name), suggestion(name, known),
                    earlier.empty() ? "none" : fmt::to_string(fmt::join(earlier, ", "))));
  }
}

void check_expression(const Section& section, const Problem& problem) {
  const Value value = section["Formula"];
  const Goal& goal = problem.goals.back();
  const Formula& expression = goal.expression;
  if (goal.operands.empty())
    value.refuse("uses no goal. Write it in the names of earlier goals, as in 'out / fed'.");
  if (expression.depends_on(Variable::x) || expression.depends_on(Variable::y) ||
      expression.depends_on(Variable::z) || expression.depends_on_region()) {
    value.refuse(
        "depends on the place, but goals are numbers. Move that part into the Quantity or the "
        "Weight of a goal.");
  }
  if (expression.depends_on(Variable::t) && !goal.is_curve())
    value.refuse("depends on t, but the goal is one number. Remove t, or set When = curve.");
  if (formula::jumps_in_unknowns(expression)) {
    value.refuse(
        "has a step in a goal, across which no error bar holds. Use min, max or abs, or a smooth "
        "step such as tanh.");
  }
  const auto is_curve = [&](std::size_t operand) { return problem.goals[operand].is_curve(); };
  if (goal.is_curve() && std::none_of(goal.operands.begin(), goal.operands.end(), is_curve)) {
    section["When"].refuse(
        "= curve needs a curve among the goals of its Formula. Set When = curve in one of them, "
        "or remove it here.");
  }
}

}  // namespace

void read_formula(const Section& top, const Section& section, Problem& problem) {
  Goal& goal = problem.goals.back();
  if (goal.name.empty()) {
    section["Type"].refuse(
        "= formula reads earlier goals, and this is the only one. Write a 'subsection Goal NAME' "
        "for each.");
  }
  const Value value = section["Formula"];
  formula::Definitions& definitions = section.context().definitions;
  const formula::Definitions defined = definitions;
  goal.operands = named_goals(value, problem, defined);
  int number = 0;
  for (const std::size_t operand : goal.operands)
    definitions[problem.goals[operand].name] = formula::unknown(number++);
  try {
    goal.expression = value.formula("xyzt");
  } catch (const InputError&) {
    refuse_strange_names(value, top, problem);
    throw;
  }
  definitions = defined;
  goal.expression_text = value.text();
  check_expression(section, problem);
}

}  // namespace slabflow::problem::case_file
