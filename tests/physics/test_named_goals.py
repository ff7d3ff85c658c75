"""Several goals on one sequence of meshes, estimated from one solve for the error."""

import math
import unittest

from common import STEADY, box, goal, loops, section, wall
from goal_cases import BOTH, DRIFT, INSIDE, GoalsTest, named

LINEAR = {
    "disc": ("mean", {"Weight": "(x - 0.4)^2 + (y - 0.5)^2 < 0.05"}),
    "end": ("integral", {"When": "final", "Quantity": "u + x * vy"}),
    "probe": ("point", {"Point": INSIDE}),
    "wall": ("outflow", {"Boundary": 1, "Weight": "1 + y^2 * t"}),
    "drag": ("force", {"Boundary": 3, "Direction": "1; 0.5"}),
    "rate": ("flow rate", {"Boundary": 1, "Weight": "y * t"}),
    "head": ("mean", {"Quantity": "p", "Boundary": 0}),
}


def all_of(goals):
    return [named(name, kind, **keys) for name, (kind, keys) in goals.items()]


class NamedGoals(GoalsTest):
    def assert_as_by_own_duals(self, case, goals):
        together = self.solve(case, loops(1), *all_of(goals)).summary["goals"]
        for name, (kind, keys) in goals.items():
            with self.subTest(name):
                alone = self.solve(case, loops(1), goal(kind, **keys)).summary
                self.assertAlmostEqual(together[name]["goal"], alone["goal"], delta=1e-12)
                self.assertAlmostEqual(together[name]["estimate"] / alone["estimate"], 1,
                                       delta=1e-3)

    def test_the_error_gives_what_each_dual_does(self):
        self.assert_as_by_own_duals(BOTH, LINEAR)

    def test_so_it_does_at_inlets_and_on_stiff_walls(self):
        case = {**BOTH, **wall("Transport", 0, "inflow", "cos(3*t) * y"),
                **wall("Transport", 2, "robin", "x * t"), "Transport/Boundary 2/Coefficient": 1e9,
                **wall("Transport", 1, "no-flux")}
        self.assert_as_by_own_duals(case,
                                    {f"side{n}": ("outflow", {"Boundary": n}) for n in range(4)})

    def test_each_meets_its_own_tolerance(self):
        goals = self.assert_bars_hold(
            BOTH, *all_of(LINEAR),
            {"Goal probe/Tolerance": 1e-4, "Goal drag/Relative tolerance": 1e-2}).summary["goals"]
        self.assertLessEqual(goals["probe"]["error_bound"], 1e-4)
        self.assertLessEqual(goals["drag"]["error_bound"], 1e-2 * abs(goals["drag"]["goal"]))
        for name in LINEAR:
            self.assertLess(goals[name]["error_bound"], 0.05, name)

    def test_a_loose_tolerance_gives_no_worse_a_bar_than_none(self):
        goals = [named("tight", "point", Point=INSIDE, Tolerance=1e-4), named("loose", "mean")]
        without, loose = (self.assert_bars_hold(DRIFT, *goals, more).summary["goals"]["loose"]
                          for more in ({}, {"Goal loose/Tolerance": 1e3}))
        self.assertEqual(loose["error_bound"], without["error_bound"])

    def test_a_goal_that_counts_little_and_reads_a_smeared_front(self):
        column = {**box(1.25, 0.25, cells=[5, 1]),
                  **section("Flow", Model="prescribed", Velocity="1; 0"),
                  "Transport/Diffusion": 2e-5, **wall("Transport", 0, "value", 1)}
        probes = [named(f"at{k}", "point", Point=f"{1 + k / 200}; 0.1", When="final",
                        Reference_value=math.erfc(k / 200 / math.sqrt(8e-5)) / 2)
                  for k in (-3, -1, 1, 2, 4)]
        self.assert_bars_hold(column, named("mass", "integral", Relative_tolerance=0.1), *probes)

    def test_the_columns_describe_the_first_goal_with_a_tolerance(self):
        summary = self.solve(DRIFT, named("a", "mean"),
                             named("b", "point", Point=INSIDE, Tolerance=1e-2)).summary
        for member in ("goal", "error_bound", "estimate", "error"):
            self.assertEqual(summary[member], summary["goals"]["b"][member])
        self.assertAlmostEqual(summary["eta_space"] + summary["eta_time"], summary["estimate"])

    def test_a_goal_that_is_zero_by_symmetry(self):
        case = {**box(1, 1), **STEADY, "Flow/Model": "prescribed",
                **wall("Transport", "default", "value", 0),
                **section("Transport", Source="sin(pi*x) * exp(y)")}
        skew = named("skew", "integral", Weight="x - 0.5")
        mass = named("mass", "integral", Relative_tolerance=1e-4)
        result = self.solve(case, mass, skew, {"Goal skew/Relative tolerance": 1e-2}, status=3)
        self.assertIn("absolute Goal skew/Tolerance", result.summary["message"])
        self.assertTrue(result.summary["goals"]["mass"]["met"])
        # Without a tolerance it must not draw the refinement to itself.
        beside, alone = (self.solve(case, mass, *more).summary for more in ([skew], []))
        self.assertLess(beside["transport_unknowns"], 3 * alone["transport_unknowns"])

    def test_two_ranks_give_the_same(self):
        goals = [*all_of(LINEAR), named("hot", "maximum", Quantity="u * vx", When="final"),
                 named("flux", "outflow", Boundary=2, When="curve"), named("all", "field")]
        one, two = (self.solve(BOTH, loops(2), *goals, ranks=n).summary["goals"] for n in (None, 2))
        for name in one:
            for member in ("goal", "estimate", "error_bound"):
                self.assertAlmostEqual(two[name][member] / one[name][member], 1, delta=1e-3,
                                       msg=name)


if __name__ == "__main__":
    unittest.main()
