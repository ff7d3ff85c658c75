"""Nonlinear quantities, extremes, formulas of goals, and fields."""

import math
import unittest

from common import STEADY, box, goal, loops, section, wall
from goal_cases import BOTH, DRIFT, FLOW, INSIDE, GoalsTest, named

HILL = {**box(1, 1), **STEADY, "Flow/Model": "prescribed",
        **wall("Transport", "default", "value", "exact"),
        **section("Transport", Source="manufactured",
                  Exact_solution="exp(-8 * ((x - 0.3)^2 + (y - 0.6)^2))")}


class Quantities(GoalsTest):
    def test_a_square_by_its_closed_form(self):
        def primitive(centre):
            return math.sqrt(math.pi) / 8 * (math.erf(4 * centre) + math.erf(4 * (1 - centre)))
        self.assert_converges(primitive(0.3) * primitive(0.6), 1e-5, HILL,
                              goal("integral", Quantity="u^2"), effectivity=0.2)

    def test_of_either_equation_and_of_both(self):
        for case, kind in ((DRIFT, goal("mean", Quantity="exp(u)", Weight="x < 0.7")),
                           (FLOW, goal("integral", Quantity="vx^2 + vy^2 + p^2", When="final")),
                           (BOTH, goal("integral", Quantity="u * vx + u^2 * p")),
                           (BOTH, goal("point", Quantity="u / (3 + vx)", Point=INSIDE))):
            with self.subTest(kind):
                self.assert_converges(None, 3e-3, case, kind)

    def test_one_whose_derivative_vanishes(self):
        squared_error = goal("integral", Quantity="(u - exp(-8 * ((x - 0.3)^2 + (y - 0.6)^2)))^2",
                             Tolerance=1e-9, Reference_value=0)
        self.assert_sharp(self.assert_bars_hold(HILL, squared_error).summary, 0.1)

    def test_an_area_above_a_threshold(self):
        self.assert_converges(math.pi * math.log(1 / 0.6) / 8, 3e-3, HILL,
                              goal("integral", Quantity="u > 0.6"))

    def test_one_that_is_not_finite(self):
        result = self.solve(DRIFT, goal("mean", Quantity="sqrt(u)"), status=1)
        self.assertRegex(result.stderr, "Goal/Quantity is not finite at .*max")


class Extremes(GoalsTest):
    def assert_extreme(self, value, place, *parts):
        result = self.assert_converges(value, 1e-5, *parts).summary["goals"]["goal"]
        self.assertLess(math.dist(result["place"], place), 5e-3)
        return result

    def test_in_the_domain_and_on_a_boundary(self):
        self.assert_extreme(1, (0.3, 0.6), HILL, goal("maximum"))
        self.assert_extreme(math.exp(-0.72), (0, 0.6), HILL, goal("maximum", Boundary=0))
        self.assert_extreme(-1, (0.3, 0.6), HILL, goal("minimum", Quantity="-u^3"))

    def test_on_the_edge_of_a_weight(self):
        disc = goal("maximum", Weight="(x - 0.7)^2 + (y - 0.3)^2 < 0.04")
        self.assert_extreme(math.exp(-8 * 0.09), (0.54, 0.42), HILL, disc)

    def test_in_a_weight_far_smaller_than_a_cell(self):
        speck = goal("maximum", Weight="x > 0.7012 && x < 0.7031 && y > 0.41 && y < 0.413")
        self.assert_extreme(math.exp(-8 * (0.4012**2 + 0.187**2)), (0.7012, 0.413), HILL, speck)

    def test_beside_a_jump_of_the_boundary_values(self):
        """No refinement resolves the corner, whose values stay below the peak."""
        jump = section(
            "Transport", Exact_solution="2 * sin(pi*x)^2 * sin(pi*y)^2 + atan2(y, x + 1e-300)",
            Source="-4 * pi^2 * (cos(2*pi*x) * sin(pi*y)^2 + sin(pi*x)^2 * cos(2*pi*y))")
        self.assert_bars_hold(HILL, jump, goal("maximum", Relative_tolerance=1e-4))

    def test_over_time(self):
        pulse = {"Steady": "false", "Transport/Initial value": "exact",
                 "Transport/Exact solution": "sin(4*t) * sin(pi*x) * sin(pi*y)"}
        peak = self.assert_converges(1, 1e-3, HILL, pulse, goal("maximum")).summary["goals"]["goal"]
        self.assertAlmostEqual(peak["time"], math.pi / 8, delta=0.01)

    def test_a_narrow_peak_overtakes_a_broad_one(self):
        two = {"Transport/Exact solution": "exp(-20 * ((x - 0.25)^2 + (y - 0.25)^2))"
                                           " + 1.05 * exp(-900 * ((x - 0.81)^2 + (y - 0.8)^2))"}
        self.assert_converges(1.05 + math.exp(-20 * (0.56**2 + 0.55**2)), 1e-3, HILL, two,
                              goal("maximum"))


class Formulas(GoalsTest):
    def test_the_bar_of_a_difference_uses_the_cancellation(self):
        goals = self.assert_bars_hold(
            HILL, named("a", "integral"), named("b", "integral", Weight="1 + x / 1000"),
            named("gap", "formula", Formula="b - a", Relative_tolerance=1e-4)).summary["goals"]
        self.assertLess(goals["gap"]["error_bound"], abs(goals["a"]["error"]) / 10)
        self.assert_sharp(goals["gap"], 0.3)

    def test_a_variance_and_a_norm(self):
        goals = self.assert_bars_hold(DRIFT, named("level", "mean", When="final"),
                                      named("norm", "field", When="final"),
                                      named("variance", "formula", Formula="norm^2 - level^2",
                                            Relative_tolerance=1e-3)).summary["goals"]
        self.assertAlmostEqual(goals["variance"]["goal"],
                               goals["norm"]["goal"]**2 - goals["level"]["goal"]**2)


class Fields(GoalsTest):
    def test_the_estimate_is_the_norm_of_the_error(self):
        for case, keys in ((HILL, {}), (DRIFT, {}), (DRIFT, {"When": "final", "Quantity": "u^2"}),
                           (FLOW, {"Quantity": "vy"}), (BOTH, {"Weight": "x < 0.5"})):
            with self.subTest(keys):
                result = self.assert_bars_hold(case, goal("field", Relative_tolerance=2e-3, **keys))
                self.assert_sharp(result.summary, 0.25)

    def test_its_error_is_that_of_the_error_goal(self):
        field, known = (self.solve(DRIFT, loops(1), goal(kind)).summary
                        for kind in ("field", "space-time error"))
        self.assertAlmostEqual(field["error"] / known["goal"], 1, delta=1e-4)
        square = 0.5 - math.sin(2) * math.sin(1) * math.sin(3) / 12
        self.assertAlmostEqual(field["goal"], math.sqrt(square), delta=field["error"])


if __name__ == "__main__":
    unittest.main()
