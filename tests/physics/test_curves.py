"""Goals as functions of time, and fluxes at one instant."""

import math
import unittest

from common import box, goal, loops, section, wall
from goal_cases import BOTH, DRIFT, FLOW, INSIDE, GoalsTest, named


def column_after_step(t):
    """At the port of input/breakthrough.prm, by van Genuchten and Alves (1982)."""
    if t <= 0:
        return 0
    x, w, d = 0.2, 1e-5 / 0.875, 2e-8 / 0.875
    s = math.sqrt(4 * d * t)
    return (math.erfc((x - w * t) / s) / 2
            + math.sqrt(w * w * t / (math.pi * d)) * math.exp(-((x - w * t) / s)**2)
            - (1 + w * (x + w * t) / d) * math.exp(w * x / d) * math.erfc((x + w * t) / s) / 2)


class Curves(GoalsTest):
    def assert_curve(self, rows, exact, tolerance):
        for row in rows:
            self.assertLessEqual(abs(row["value"] - exact(row["t"])), row["error_bound"], row)
            self.assertLessEqual(row["error_bound"], tolerance, row)

    def test_breakthrough(self):
        result = self.run_case("breakthrough", {"Output/Fields": "none"})
        rows = result.table("curve-port.csv")
        self.assertEqual([row["t"] for row in rows], [216 * k for k in range(1, 201)])
        peak = max(rows, key=lambda row: row["value"])
        port = result.summary["goals"]["port"]
        self.assertEqual((port["time"], port["goal"]), (peak["t"], peak["value"]))
        self.assert_curve(rows, lambda t: column_after_step(t) - column_after_step(t - 3600),
                          2e-3 * peak["value"])

    def test_between_the_steps_a_curve_has_the_order_of_their_ends(self):
        decay = {**box(1, 1), "Flow/Model": "prescribed",
                 **section("Transport", Reaction=2, Initial_value=1, Exact_solution="exp(-2*t)"),
                 "Output/Times": "0.51, 0.63, 0.77, 0.9"}
        errors = [self.solve(decay, loops(1), goal("mean", When="curve"),
                             {"Transport/Initial slabs": slabs}).summary["error"]
                  for slabs in (8, 64)]
        self.assertGreater(math.log(abs(errors[0] / errors[1]), 8), 2.7)

    def test_a_flux_through_a_wall_that_starts_singular(self):
        wall_at_one = {**box(4, 1, cells=[4, 1]), "Flow/Model": "prescribed",
                       "Transport/Diffusion": 0.1, **wall("Transport", 0, "value", 1),
                       "Output/Times": "0.1, 0.35, 0.7, 1"}
        result = self.solve(wall_at_one, goal("outflow", Boundary=0, When="curve", Tolerance=1e-3))
        self.assert_curve(result.table("curve.csv"), lambda t: -math.sqrt(0.1 / (math.pi * t)),
                          1e-3)

    def test_fluxes_through_walls_are_not_jolted_by_changing_meshes(self):
        for case, kind in ((DRIFT, goal("outflow", Boundary=1, Tolerance=1e-3)),
                           (FLOW, goal("force", Boundary=3, Direction="1; 1", Tolerance=1e-2))):
            with self.subTest(kind):
                result = self.assert_bars_hold(case, kind, {"Goal/When": "curve"},
                                               {"Adaptivity/Maximum unknowns": 1e5})
                self.assertEqual(len({row["cells"] for row in result.table("slabs.csv")}), 1)

    def test_the_true_error_of_a_rate_that_peaks_within_a_step(self):
        pulse = {**DRIFT, "Flow/Velocity": "1; 0",
                 "Transport/Exact solution": "exp(-200 * (t - 0.55)^2 - 50 * y^2)",
                 "Output/Times": "0.51, 0.53, 0.6"}
        result = self.solve(pulse, goal("outflow", Boundary=1, When="curve"), loops(1))
        errors = [math.sqrt(math.pi / 200) * math.exp(-200 * (row["t"] - 0.55)**2) - row["value"]
                  for row in result.table("curve.csv")]
        self.assertAlmostEqual(result.summary["error"], max(errors, key=abs), delta=1e-7)

    def test_each_type_has_a_curve(self):
        kinds = [named("a", "mean", Weight="1 + x * t"),
                 named("b", "point", Point=INSIDE, Quantity="u * p"),
                 named("c", "outflow", Boundary=1),
                 named("d", "force", Boundary=3, Direction="1; 1"),
                 named("e", "flow rate", Boundary=1, Weight="y^4"),
                 named("f", "maximum", Boundary=2), named("g", "formula", Formula="c * a + t")]
        curves = {key.replace("Type", "When"): "curve" for kind in kinds
                  for key in kind if "Type" in key}
        rows = self.assert_bars_hold(BOTH, *kinds, curves, loops(3)).table("goals.csv")
        for first, last in zip(rows[:len(kinds)], rows[-len(kinds):]):
            self.assertLess(abs(last["error"]), abs(first["error"]) / 1.5, (first, last))

    def test_rates_at_the_end(self):
        for case, kind in ((DRIFT, goal("outflow", Boundary=1, When="final")),
                           (BOTH, goal("force", Boundary=3, Direction="1; 0.5", When="final"))):
            with self.subTest(kind):
                result = self.assert_bars_hold(case, kind, {"Goal/Relative tolerance": 3e-3})
                self.assertIsNotNone(result.summary["error"])


if __name__ == "__main__":
    unittest.main()
