"""The goals beyond one linear number, with each of the other features."""

import math
import unittest

from common import STEADY, box, goal, loops, section, wall
from goal_cases import BOTH, DRIFT, INSIDE, GoalsTest, named

CUBE = {**DRIFT, **box(1, 1, 1), "Flow/Velocity": "1; 0.5; 0", "Transport/Initial refinements": 1,
        "Transport/Initial slabs": 3}
STEADY_FLOW = {**BOTH, "Steady": "flow", "Flow/Exact pressure": "sin(3*x*y)",
               "Flow/Exact velocity": "exp(x) * cos(2*y); -exp(x) * sin(2*y) / 2"}
CASES = {
    "3D": CUBE,
    "axial": {**DRIFT, "Symmetry": "axial", "Flow/Velocity": "1; 0",
              "Transport/Exact solution": "sin(2*x + y^2 - 3*t)"},
    "periodic": {**DRIFT, "Mesh/Periodic": "2 : 3",
                 "Transport/Exact solution": "sin(x + 2*pi*y - 3*t)"},
    "regions": {**DRIFT, "Mesh/Arguments": "2, 1 : 0, 0 : 1, 1 : true",
                "Mesh/Regions/left": "x < 0.5", "Goal square/Quantity": "(1 + in(left)) * u^2"},
    "steady flow": STEADY_FLOW,
    "steady": {**STEADY_FLOW, **STEADY, "Transport/Exact solution": "sin(2*x + y)"},
    "two steps a slab": {**DRIFT, **section("Transport", Time_cells_per_slab=2, Initial_slabs=3)},
    "other degrees": {**DRIFT, **section("Transport", Degree=1, Time_degree=0, Dual_degree=3)},
    "uniform": {**DRIFT, "Adaptivity/Strategy": "uniform"},
}
TIMES = {"Output/Times": "0.3, 0.55, 1"}


class Combinations(GoalsTest):
    def test_every_bar_holds(self):
        for name, case in CASES.items():
            inside = INSIDE + ("; 0.4" if name == "3D" else "")
            goals = [named("square", "mean", Quantity="u^2"),
                     named("probe", "point", Point=inside, When="curve"),
                     named("flux", "outflow", Boundary=1, When="curve"), named("all", "field"),
                     named("least", "minimum", When="final"),
                     named("ratio", "formula", Formula="square / all")]
            with self.subTest(name):
                found = self.assert_bars_hold(*goals, TIMES, case, loops(3)).summary["goals"]
                for label, figures in found.items():
                    self.assertLess(abs(figures["error"]), figures["error_bound"], label)

    def test_values_without_an_estimate(self):
        result = self.solve(DRIFT, named("a", "point", Point=INSIDE, When="curve"),
                            named("b", "maximum"),
                            section("Adaptivity", Strategy="uniform", Weights="none"), loops(2))
        self.assertAlmostEqual(result.summary["goals"]["b"]["goal"], 1, delta=0.01)
        for row in result.table("curve-a.csv"):
            self.assertAlmostEqual(row["value"], math.sin(1.2 - 3 * row["t"]), delta=0.01)
            self.assertIsNone(row["error_bound"])

    def test_sensitivities_to_gravity_and_to_a_flow_rate(self):
        """Between plates, the inlet's pressure is 12 nu q L, less the weight of the fluid."""
        duct = {**box(2, 1), **STEADY, **section("Definitions", q=0.5, nu=3, g=9),
                **section("Flow", Viscosity="nu", Force="g; 0"),
                **wall("Flow", 0, "flow rate", "q"), **wall("Flow", 1, "outflow")}
        head = goal("mean", Quantity="p", Boundary=0, Sensitivities="q, nu, g")
        found = self.solve(duct, head, loops(1)).summary["goals"]["goal"]["sensitivities"]
        for name, expected in (("q", 72), ("nu", 12), ("g", -2)):
            self.assertAlmostEqual(found[name]["value"] / expected, 1, delta=1e-4, msg=name)

    def test_a_goal_that_is_zero_on_a_mesh_without_its_symmetry(self):
        skewed = {**STEADY, "Mesh/Generator": "subdivided_hyper_rectangle",
                  "Flow/Model": "prescribed", "Mesh/Arguments": "3, 1 : 0, 0 : 1, 1 : true",
                  **wall("Transport", "default", "value", "exact"),
                  **section("Transport", Exact_solution="sin(7 * (x - 0.4)) * exp(y)",
                            Source="manufactured", Degree=4)}
        result = self.solve(skewed, goal("point", Point="0.4; 0.3", Relative_tolerance=0.01),
                            status=3)
        self.assertRegex(result.summary["message"], "is zero to .* absolute Goal/Tolerance")


if __name__ == "__main__":
    unittest.main()
