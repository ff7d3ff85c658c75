#pragma once

#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/sampling.h"

// The steps of read_case that need the mesh, in their order. They throw InputError.
namespace slabflow::problem::case_file {

/// Under axial symmetry, refuses a negative radius and gives the faces on the axis their patches.
void find_axis(Draft& draft);

/// Gives a computed flow beside solids a mesh of its own.
void find_fluid(Draft& draft);

/// Refuses a translation that leaves the axis, and notes a mesh file's pairs that are not used.
void check_periodic_pairs(Draft& draft);

/// Gives each `Initial refinements = automatic` its number, also in the identity.
void choose_refinements(Case& result);

/// Refuses a first loop with more than Maximum unknowns, without refining anything.
void check_size(const Problem& problem, const Origin& origin);

/// Gives each patch of the result's mesh its conditions from the draft.
void place_conditions(const Draft& draft, Case& result);

/// Places the conditions and the goals, and finds the cells of the goals' points and of the probes.
void place_on_mesh(Draft& draft);

/// Adds the times at which data jump to the case's own break times.
void add_break_times(Case& result, const Samples& samples);

/// Refuses data that are not finite or have the wrong sign.
void check_data(Case& result, const Samples& samples);

/// For each part of the flow's mesh, whether an open boundary or a storage sets the level of its
/// pressure at this time.
std::vector<bool> parts_with_level(const Problem& problem, double t);

/// Refuses a part whose pressure has a level only at some times.
void check_pressure_level(const Problem& problem, const Samples& samples);

/// Refuses boundary velocities and sources that would fill or drain a part without such a level.
void check_net_inflow(const Problem& problem, const Samples& samples);

/// Refuses an equation without a time derivative whose solution is not unique.
void check_uniqueness(const Draft& draft);

/// Warns of blunt corners in a slip wall, which brake the flow.
void warn_of_slip_corners(Draft& draft);

/// Says so if the mesh misses its shape by more than a goal's relative tolerance.
void note_misplaced_volume(Case& result);

/// Warns of a prescribed velocity that does not keep mass.
void warn_of_divergence(Case& result, const Samples& samples);

/// Warns of a prescribed velocity or a known solution that is not periodic where the mesh is.
void warn_of_seam_jumps(Case& result, const Samples& samples);

/// Warns if the given velocities are too high for Stokes flow.
void warn_of_inertia(Case& result, const Samples& samples, const Origin& origin);

/// Adds a Variation for each constant that has a sensitivity, or refuses the constant.
void add_variations(Draft& draft, const Samples& samples);

/// The unknowns of the first loop, as convergence.csv counts them, without those of break times.
double initial_unknowns(const Problem& problem);

}  // namespace slabflow::problem::case_file
