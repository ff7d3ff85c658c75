"""Every printed bound holds, and a run that cannot meet its tolerance says so."""

import sys
import unittest
from pathlib import Path

from runner import ROOT, ProgramTest

sys.path.append(str(ROOT / "bench"))
import random_problems  # noqa: E402

CASES = Path(__file__).parent / "bound"
SQUARE = """
subsection Mesh
  set Generator = subdivided_hyper_cube
  set Arguments = 2 : -1 : 1 : true
end
subsection Flow
  set Model = prescribed
end
subsection Transport
  set Diffusion = 0.1
end
"""


class BoundTest(ProgramTest):
    def run_text(self, text, settings=None, **options):
        case = self.scratch / "case.prm"
        case.write_text(text, encoding="utf-8")
        return self.run_case(case, {"Output/Fields": "none", **(settings or {})}, **options)

    def assert_bounds_hold(self, result):
        rows = [row for row in result.rows if row["error_bound"] is not None]
        self.assertTrue(rows, result.output)
        for row in rows:
            self.assertLessEqual(abs(row["error"]), row["error_bound"], result.output)

    def assert_holds_in_random_problem(self, seed, family=""):
        drawn = random_problems.draw(seed, family)
        drawn.write_files(self.scratch)
        result = self.run_text(drawn.text, {"Adaptivity/Maximum unknowns": 4e4}, status=None)
        self.assertIn(result.status, (0, 3), result.output)
        self.assert_bounds_hold(result)

    def assert_stalled(self, result, *words):
        self.assertEqual(result.summary["status"], "limit")
        for word in words:
            self.assertIn(word, result.summary["message"])
        self.assertNotIn("--resume", result.output)


class Holds(BoundTest):
    def test_a_loose_tolerance_is_not_met_too_early(self):
        for name in "abc":
            with self.subTest(name):
                self.assert_bounds_hold(self.run_case(CASES / f"early_stop_{name}.prm"))

    def test_in_a_random_problem_of_each_family(self):
        for seed, family in enumerate(random_problems.FAMILIES):
            with self.subTest(family):
                self.assert_holds_in_random_problem(seed)
        for family in random_problems.FEATURES:
            with self.subTest(family):
                self.assert_holds_in_random_problem(0, family)

    def test_where_a_goal_reads_a_smeared_outflow_layer(self):
        for seed in (1615, 1985):
            with self.subTest(seed):
                self.assert_holds_in_random_problem(seed)

    def test_where_a_cells_indicator_vanishes_by_chance(self):
        self.assert_holds_in_random_problem(1214)

    def test_where_a_wall_value_is_noisy_up_to_the_end(self):
        self.assert_holds_in_random_problem(2019, "tables")

    def test_where_doses_are_so_short_that_the_rounding_of_their_times_shows(self):
        self.assert_holds_in_random_problem(2804)
        flash = "1e9 * (t > 0.7 && t < 0.7 + 1e-9)"
        for key, settings, exact in [
                ("Transport/Source", {"Goal/When": "final"}, 4),
                ("Goal/Weight", {"Transport/Initial value": 1}, 4)]:
            with self.subTest(key):
                result = self.run_text(SQUARE, {
                    key: flash, "Goal/Type": "integral", "Goal/Tolerance": 1e-4,
                    "Goal/Reference value": exact, **settings})
                self.assert_bounds_hold(result)
                self.assertGreater(abs(result.rows[-1]["error"]), 1e-9)

    def test_where_the_solution_is_symmetric_in_each_coarse_cell(self):
        self.assert_bounds_hold(self.run_text("", {
            "Dimension": 3, "Steady": "true", "Mesh/Generator": "cylinder",
            "Mesh/Arguments": "1 : 1", "Flow/Initial refinements": 0,
            "Flow/Boundary 1/Type": "flow rate", "Flow/Boundary 1/Value": 1,
            "Flow/Boundary 2/Type": "pressure", "Goal/Quantity": "p", "Goal/Boundary": 1,
            "Goal/Relative tolerance": 1e-4, "Goal/Reference value": "16 / pi"}))

    def test_there_is_no_bound_while_a_layer_around_the_point_is_unresolved(self):
        layer = "293 + exp((x - 1) * 1e4)"
        result = self.run_text(SQUARE, {
            "Flow/Velocity": "1; 0", "Transport/Diffusion": 1e-4, "Transport/Initial value": layer,
            "Transport/Boundary default/Type": "value", "Transport/Boundary default/Value": layer,
            "Goal/Type": "point", "Goal/Point": "1 - 1e-4; 0.1", "Goal/Tolerance": 0.05,
            "Goal/Reference value": "293 + exp(-1)"})
        self.assertIsNone(result.rows[1]["error_bound"])
        self.assert_bounds_hold(result)

    def test_where_a_jump_of_the_solution_meets_one_of_the_weight(self):
        box = "abs(x) < 0.3"
        result = self.run_text(SQUARE, {
            "Transport/Diffusion": 1e-14, "Transport/Initial value": box, "Goal/Weight": box,
            "Goal/When": "final", "Goal/Tolerance": 0.02, "Goal/Reference value": 1})
        self.assert_bounds_hold(result)

    def test_a_sensor_that_nothing_reaches_meets_an_absolute_tolerance(self):
        result = self.run_text(SQUARE, {
            "Flow/Velocity": "1; 0", "Transport/Diffusion": 1e-3, "End time": 0.3,
            "Transport/Initial value": "exp(-100 * (x^2 + y^2))",
            "Transport/Boundary 0/Type": "value", "Transport/Boundary 0/Value": 0,
            "Goal/Type": "point", "Goal/Point": "-0.6; 0.6", "Goal/When": "final",
            "Goal/Tolerance": 1e-3, "Goal/Reference value": 0, "Adaptivity/Maximum unknowns": 1e5})
        self.assert_bounds_hold(result)

    def test_the_flows_shares_do_not_cancel(self):
        result = self.run_case(ROOT / "bench/problems/pulsating_flow.prm", {"Goal/Tolerance": 1e-3})
        for row in result.rows[1:]:
            shares = abs(row["eta_space"]) + abs(row["eta_time"]) + row["flow_indicator"]
            self.assertGreaterEqual(row["error_bound"], 2 * shares)
        self.assert_bounds_hold(result)

    def test_with_sloppy_linear_solves(self):
        result = self.run_case(ROOT / "bench/problems/corner.prm", {
            "Solver/Type": "iterative", "Solver/Tolerance": 1e-2}, status=3)
        self.assert_bounds_hold(result)
        self.assert_stalled(result, "linear solves", "Solver/Tolerance")


class Stalls(BoundTest):
    def test_at_the_crossing_of_a_checkerboard_and_again_when_resumed(self):
        case = CASES / "checkerboard.prm"
        result = self.run_case(case, status=3, folder="run")
        self.assert_bounds_hold(result)
        self.assert_stalled(result, "deepest level", "(0.5, 0.5)")
        again = self.run_case(case, status=3, folder="run", arguments=["--resume"])
        self.assertEqual(again.stdout.splitlines()[-1], result.stdout.splitlines()[-1])

    def test_a_mild_checkerboard_does_not(self):
        self.assert_bounds_hold(self.run_case(CASES / "checkerboard.prm", {
            "Transport/Diffusion": "1e6 * if((x < 0.5) == (y < 0.5), 49, 1)",
            "Goal/Reference value": 7}))

    def test_at_an_infinite_flux(self):
        result = self.run_text(SQUARE, {
            "Transport/Boundary 0/Type": "value", "Transport/Boundary 0/Value": 1,
            "Transport/Boundary 2/Type": "value", "Transport/Boundary 2/Value": 0,
            "Transport/Diffusion": 100, "Goal/Type": "outflow", "Goal/Boundary": 2,
            "Goal/Relative tolerance": 0.01}, status=3)
        self.assert_stalled(result, "(-1, -1)")

    def test_at_rounding(self):
        result = self.run_text(SQUARE, {
            "Transport/Source": "1 + x", "Goal/When": "final", "Goal/Tolerance": 1e-18,
            "Goal/Reference value": 1}, status=3)
        self.assert_bounds_hold(result)
        self.assert_stalled(result, "rounding")

    def test_at_a_goal_that_is_zero_by_symmetry(self):
        result = self.run_text(SQUARE, {
            "Transport/Initial value": "sin(x)", "Goal/Weight": "x^2",
            "Goal/Relative tolerance": 0.01}, status=3)
        self.assert_stalled(result, "absolute")


if __name__ == "__main__":
    unittest.main()
