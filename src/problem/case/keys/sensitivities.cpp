// Formulas fold their constants, so only the text of the keys tells where a constant enters.

#include "slabflow/problem/case/sensitivities.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "slabflow/formula/fingerprint.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/text.h"

namespace slabflow::problem::case_file {
namespace {

/// A key that the case sets and uses, and that may hold formulas.
struct FormulaKey {
  std::string path;
  const Setting* setting;
  const KeyDeclaration* declaration;

  bool is_in(const std::string& section) const { return path.rfind(section, 0) == 0; }
};

void add_formula_keys(const Settings& section, std::vector<FormulaKey>& keys) {
  if (section.path() == "Definitions") return;
  for (const Setting& setting : section.all()) {
    const KeyDeclaration* key = section.declaration().find_key(setting.key);
    const bool has_formulas = key->kind != Kind::word && key->kind != Kind::names &&
                              key->kind != Kind::path &&
                              (key->kind != Kind::text || key->name == "Arguments");
    if (has_formulas && section.used.count(setting.key) > 0)
      keys.push_back({join_path(section.path(), setting.key), &setting, key});
  }
  for (const Settings& child : section.sections) add_formula_keys(child, keys);
}

/// What the key decides that a derivative must keep as it is; null for the others.
const char* fixed_by(const FormulaKey& key, const Problem& problem) {
  const std::string& name = key.declaration->name;
  if (key.is_in("Mesh/")) return "the mesh";
  if (key.path == "End time" || name == "Break times") return "the ends of slabs";
  if (name == "Point") return "where a goal is taken";
  if (key.path == "Output/Times" &&
      std::any_of(problem.goals.begin(), problem.goals.end(), std::mem_fn(&Goal::is_curve)))
    return "when the curves are taken";
  if (key.declaration->free_on_resume) return nullptr;
  const bool is_of_method =
      key.declaration->kind == Kind::integer || name == "SUPG factor" || key.is_in("Adaptivity/");
  return is_of_method ? "the discretisation" : nullptr;
}

/// Exact solutions count only through the data that are derived from them.
bool enters_solution(const FormulaKey& key, const std::vector<FormulaKey>& keys, const Flow& flow) {
  if (key.declaration->name.rfind("Exact ", 0) != 0) return !key.declaration->free_on_resume;
  const bool gives_velocity = key.is_in(flow.is_darcy() ? "Flow/" : "Flow/Exact velocity");
  return std::any_of(keys.begin(), keys.end(), [&](const FormulaKey& other) {
    const std::string text = folded(other.setting->value);
    const bool is_same_equation = other.is_in("Flow/") == key.is_in("Flow/");
    return (text == "exact" && is_same_equation) ||
           (text == "manufactured" && (is_same_equation || gives_velocity));
  });
}

/// Reads keys with the constant left as unknown 0, so that nothing which holds it is folded.
class ConstantTrace {
 public:
  ConstantTrace(const Section& top, const std::string& constant) {
    context_.tables = top.context().tables;
    context_.definitions[constant] = formula::unknown(0);
    read_definitions(top.under(context_));
  }

  bool enters(const FormulaKey& key) const {
    const std::vector<std::string> names = value_names(key.setting->value);
    return std::any_of(names.begin(), names.end(), [&](const std::string& name) {
      const auto found = context_.definitions.find(name);
      return found != context_.definitions.end() && formula::reads_unknown(found->second, 0);
    });
  }

  /// The key's components. Throws InputError.
  std::vector<formula::Formula> formulas(const FormulaKey& key) const {
    formula::Definitions names = context_.definitions;
    // Other names are those of the solution or of goals.
    for (const std::string& name : value_names(key.setting->value))
      if (name != "not" && name != "inf") names.emplace(name, formula::unknown(1));
    std::vector<formula::Formula> components;
    try {
      for (const std::string& part : split(plain(key.setting->value), ';'))
        if (!part.empty()) components.push_back(formula::parse(part, names, context_.tables));
    } catch (const formula::SyntaxError& error) {
      // It is too large or too deep unless it is folded.
      throw InputError(key.setting->origin, key.path + ": " + error.what());
    }
    return components;
  }

 private:
  Context context_;
};

void refuse_switch(const VariedConstant& constant, const FormulaKey& key,
                   const formula::Formula& traced) {
  for (const double step : {constant.step(), -constant.step()}) {
    if (!switches_between(traced, 0, constant.value, constant.value + step)) continue;
    constant.refuse(key.setting->origin,
                    fmt::format("a step in {} switches at its value, {:g}, so there is no "
                                "derivative. Choose a value away from the step.",
                                key.path, constant.value));
  }
}

void check_uses(const VariedConstant& constant, const Section& top, const Problem& problem) {
  std::vector<FormulaKey> keys;
  add_formula_keys(top.settings(), keys);
  const ConstantTrace trace(top, constant.name);
  for (const FormulaKey& key : keys) {
    if (!trace.enters(key)) continue;
    if (const char* what = fixed_by(key, problem)) {
      constant.refuse(
          key.setting->origin,
          fmt::format("it enters {}, and so decides {}, which a sensitivity holds fixed. Write a "
                      "number there, or compare runs with 'slabflow sweep'.",
                      key.path, what));
    }
    if (!enters_solution(key, keys, problem.flow)) continue;
    const std::vector<formula::Formula> formulas = trace.formulas(key);
    for (const formula::Formula& formula : formulas) refuse_switch(constant, key, formula);
    // The mesh must know the region of `a * in(sand)` also where a is 0.
    for (const std::string& name : formula::regions_in(formulas))
      top.context().use_region({name, key.path, key.setting->origin});
  }
}

}  // namespace

double VariedConstant::step() const {
  constexpr double share = 1e-6;
  return std::isnormal(share * value) ? share * std::abs(value) : share;
}

void VariedConstant::refuse(const Origin& origin, const std::string& reason) const {
  throw InputError(origin, fmt::format("{} cannot have '{}': {}", list_key, name, reason));
}

std::vector<VariedConstant> varied_constants(const Section& top, const Problem& problem) {
  const std::vector<Section> sections = goal_sections(top);
  std::vector<VariedConstant> constants;
  for (std::size_t i = 0; i < sections.size(); ++i) {
    const Value list = sections[i]["Sensitivities"];
    for (const std::string& name : problem.goals[i].sensitivities) {
      const auto is_same = [&](const VariedConstant& other) { return other.name == name; };
      if (std::any_of(constants.begin(), constants.end(), is_same)) continue;
      constants.push_back({name, top.context().definitions.at(name)(), list.path(), list.origin()});
      check_uses(constants.back(), top, problem);
    }
  }
  return constants;
}

}  // namespace slabflow::problem::case_file
