#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "slabflow/adapt/coupled_problem.h"
#include "slabflow/adapt/loop_result.h"
#include "slabflow/adapt/refinement.h"
#include "slabflow/problem/case.h"

namespace slabflow::numerics {

template <typename Value>
std::string key(const std::string& name, const Value& value) {
  return fmt::format("{}={}\n", name, value);
}

/// Of three components, those that the dimension has.
inline std::string vector_in(int dim, const std::string& components) {
  return dim == 3 ? components : components.substr(0, components.rfind(';'));
}

inline std::string generated(int dim, const std::string& generator, const std::string& arguments) {
  // `w` stands for z in formulas that serve both dimensions.
  return key("Dimension", dim) + key("Definitions/w", dim == 3 ? "z" : "0") +
         key("Mesh/Generator", generator) + key("Mesh/Arguments", arguments);
}

/// The unit square or cube, with sides 0 to 5.
inline std::string box(int dim) { return generated(dim, "hyper_cube", "0 : 1 : true"); }

/// No parallelogram, but sides 0 and 1 still lie in x = 0 and x = 1.
inline std::string skewed_box(int dim) {
  return generated(dim, "general_cell",
                   dim == 2 ? "0,0; 1,0.2; 0,1; 1,0.9 : true"
                            : "0,0,0; 1,0.2,0.1; 0,1,0; 1,0.9,-0.1; "
                              "0,0.1,1; 1,0,0.8; 0,1.2,1.1; 1,1,1 : true");
}

/// Between the radii 1 (boundary 0) and 2 (boundary 1).
inline std::string shell(int dim) {
  return generated(dim, "hyper_shell",
                   dim == 2 ? "0,0 : 1 : 2 : 6 : true" : "0,0,0 : 1 : 2 : 6 : true");
}

inline std::string elements(const std::string& section, int degree, int time_degree,
                            int refinements, int slabs) {
  return key(section + "/Degree", degree) + key(section + "/Time degree", time_degree) +
         key(section + "/Initial refinements", refinements) +
         key(section + "/Initial slabs", slabs);
}

inline std::string boundary(const std::string& section, const std::string& name,
                            const std::string& type, const std::string& value = "") {
  const std::string path = section + "/Boundary " + name;
  return key(path + "/Type", type) + (value.empty() ? "" : key(path + "/Value", value));
}

inline std::string prescribed_flow(int dim, const std::string& velocity) {
  return key("Flow/Model", "prescribed") + key("Flow/Velocity", vector_in(dim, velocity));
}

inline std::string manufactured_flow(int dim, const std::string& velocity,
                                     const std::string& pressure) {
  return key("Flow/Exact velocity", vector_in(dim, velocity)) +
         key("Flow/Exact pressure", pressure) + key("Flow/Force", "manufactured") +
         key("Flow/Initial velocity", "exact") + boundary("Flow", "default", "velocity", "exact");
}

inline std::string manufactured_transport(const std::string& solution) {
  return key("Definitions/u", solution) + key("Transport/Exact solution", "u") +
         key("Transport/Source", "manufactured") + key("Transport/Initial value", "exact") +
         boundary("Transport", "default", "value", "exact");
}

/// A case on its initial slabs.
class Experiment {
 public:
  /// Each line is Section/Key=value, and overrides the earlier ones. Solves are exact to rounding.
  explicit Experiment(const std::string& keys)
      : given(read(key("Solver/Tolerance", 1e-13) + keys)), coupled(given.problem, {}) {
    make_initial_slabs(coupled);
  }

  /// Refines, coarsens, splits and joins the slabs of both problems at random.
  Experiment& scramble(unsigned seed, int rounds = 2) {
    std::mt19937 random(seed);
    for (int round = 0; round < rounds; ++round) {
      adapt::Plan plan{random_plans(coupled.flow, random), random_plans(coupled.transport, random),
                       round % 2 * 0.3};
      refine(coupled, std::move(plan));
    }
    return *this;
  }

  adapt::LoopRow solve() {
    adapt::LoopRow row;
    coupled.solve_flow();
    coupled.solve_transport();
    coupled.evaluate_goal(row);
    return row;
  }

  adapt::LoopRow estimate() {
    adapt::LoopRow row = solve();
    coupled.estimate_error(row);
    return row;
  }

  const problem::Case given;
  adapt::CoupledProblem coupled;

 private:
  static problem::Case read(const std::string& keys) {
    std::vector<std::string> overrides;
    std::istringstream lines(keys);
    for (std::string line; std::getline(lines, line);) {
      const std::string name = line.substr(0, line.find('=') + 1);
      const auto same =
          std::find_if(overrides.begin(), overrides.end(),
                       [&](const std::string& old) { return old.rfind(name, 0) == 0; });
      (same == overrides.end() ? overrides.emplace_back() : *same) = line;
    }
    return problem::read_case_text("set End time = 1\n", "experiment.prm", overrides);
  }

  static std::vector<adapt::SlabPlan> random_plans(const adapt::Subproblem& part,
                                                   std::mt19937& random) {
    const auto chance = [&](double probability) { return random() % 1000 < 1000 * probability; };
    std::vector<adapt::SlabPlan> plans;
    for (const slab::Slab& slab : part.slabs) {
      adapt::SlabPlan& plan = plans.emplace_back();
      if (chance(0.3)) plan.cuts = adapt::equal_cuts(slab, chance(0.3) ? 3 : 2);
      plan.joins_next = chance(0.15);
      const Mesh& mesh = *slab.mesh;
      auto& requested_cells = plan.requested_cells.emplace();
      for (int cell = 0; cell < mesh.size(); ++cell) {
        const CellKey& leaf = mesh.cells[cell];
        if (mesh.size() > leaf.children() && mesh.starts_family(cell) && chance(0.5)) {
          requested_cells.push_back(leaf.parent());
          cell += leaf.children() - 1;
        } else {
          adapt::request_refined(leaf, leaf.level < 6 - mesh.dim && chance(2. / mesh.size()),
                                 requested_cells);
        }
      }
    }
    return plans;
  }
};

}  // namespace slabflow::numerics
