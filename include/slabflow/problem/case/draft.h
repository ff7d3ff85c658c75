#pragma once

#include <memory>
#include <string>
#include <vector>

#include "slabflow/problem/case.h"
#include "slabflow/problem/case/sensitivities.h"
#include "slabflow/problem/case/values.h"
#include "slabflow/problem/mesh_description.h"

// A case as far as it can be read and checked without its mesh.
namespace slabflow::problem::case_file {

template <typename Condition>
struct NamedConditions {
  std::vector<BoundaryName> names;
  std::vector<Condition> conditions;
  /// For faces that no name covers.
  Condition otherwise;
};

/// Where a goal is taken, as the case names it.
struct GoalPlace {
  std::vector<BoundaryName> boundaries;
  std::optional<Point> point;
  Origin point_origin;
};

struct Draft {
  /// Lacks the mesh, and whatever refers to its cells and patches.
  Case result;
  MeshDescription mesh;
  NamedConditions<FlowBoundary> flow_boundaries;
  NamedConditions<TransportBoundary> transport_boundaries;
  /// One for each goal.
  std::vector<GoalPlace> goal_places;
  std::vector<Point> probes;
  Origin probes_origin;
  /// The last of the keys that decide the number of unknowns in the first loop.
  Origin size_origin;
  Origin steady_origin{}, symmetry_origin{}, solids_origin{};
  /// Under axial symmetry the coordinate that is the radius, and whether the case chose it.
  int radial = -1;
  bool is_axis_chosen = false;
  std::vector<VariedConstant> constants{};
  /// What it was read from, for reading it again with a constant moved.
  std::shared_ptr<Settings> settings{};
  std::vector<std::string> custom_goals{};
};

/// Takes the arguments of read_case_text. Throws InputError.
Draft read_draft(const std::string& bytes, const std::string& path,
                 const std::vector<std::string>& overrides,
                 const std::vector<std::string>& custom_goals, const FileReader& read_file,
                 const FileReader& read_table_file);

/// The equations and goals of `base` with another value for one of its Definitions. Throws
/// InputError.
Draft read_varied_draft(const Draft& base, const std::string& constant, double value);

// The steps of read_draft, in its order. Each may use what the earlier ones have read.
void read_tables(const Section& top, const FileReader& read_file, Problem& problem);
/// A name that the context has already keeps its value.
void read_definitions(const Section& top);
void read_time(const Section& top, Problem& problem);
void read_symmetry(const Section& top, Draft& draft);
void read_mesh(const Section& top, Draft& draft);
void read_flow(const Section& top, Draft& draft);
void read_transport(const Section& top, Draft& draft);
void read_goals(const Section& top, Draft& draft);
void drop_keys_of_time(const Section& top, Problem& problem);
void check_axial_goals(const Section& top, const Draft& draft);
void read_adaptivity(const Section& top, Problem& problem);
void choose_flow_degree(const Section& top, Problem& problem);
void check_combinations(const Section& top, const Problem& problem);

/// The section of each goal.
std::vector<Section> goal_sections(const Section& top);

/// A list of times within [0, T], sorted and without repeats.
std::vector<double> read_times(const Value& list, const Section& top);

}  // namespace slabflow::problem::case_file
