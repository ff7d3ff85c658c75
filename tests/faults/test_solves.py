"""Systems in which rounding matters get the right value, or a failure that says why."""

import unittest
from pathlib import Path

from runner import ProgramTest

HERE = Path(__file__).parent
SOLVERS = ("direct", "iterative")


class Solves(ProgramTest):
    def solve(self, name, settings, **options):
        return self.run_case(HERE / f"{name}.prm", {"Output/Fields": "none", **settings}, **options)

    def assert_goal(self, result, value, delta):
        self.assertAlmostEqual(result.rows[-1]["goal"], value, delta=delta)

    def test_an_insulated_body_keeps_its_mean_in_steps_of_any_length(self):
        for solver in SOLVERS:
            for end in (1e5, 1e10, 1e18):
                with self.subTest(solver=solver, end=end):
                    result = self.solve("stiff_insulated", {"End time": end, "Solver/Type": solver})
                    self.assertEqual(len(result.rows), 2)
                    self.assert_goal(result, 343, 1e-8)

    def test_each_insulated_part_keeps_its_own_mean(self):
        settings = {"End time": 1e14, "Mesh/Arguments": "3, 1 : 0, 0 : 3e-3, 1e-3 : false",
                    "Mesh/Keep cells where": "x < 1e-3 || x > 2e-3", "Goal/Weight": "x < 1.5e-3"}
        for ranks in (None, 2):
            with self.subTest(ranks=ranks):
                self.assert_goal(self.solve("stiff_insulated", settings, ranks=ranks), 343, 1e-8)

    def test_a_layer_of_large_contrast_floats_at_the_right_level(self):
        for solver in SOLVERS:
            with self.subTest(solver=solver):
                self.assert_goal(self.solve("three_layers", {"Solver/Type": solver}), 295.5, 1e-7)

    def test_a_contrast_beyond_rounding_is_a_failure_with_a_remedy(self):
        for contrast in (1e17, 1e22, 1e30):
            with self.subTest(contrast=contrast):
                settings = {"Transport/Diffusion": f"if(x < 1, 3, if(x < 2, {contrast}, 1))"}
                self.assertIn("contrast", self.solve("three_layers", settings, status=1).stderr)

    def test_a_flow_between_slip_walls_keeps_its_speed(self):
        case = self.scratch / "plug.prm"
        case.write_text("set End time = 1e10\n", encoding="utf-8")
        settings = {"Mesh/Arguments": "0 : 1 : true", "Flow/Initial velocity": "1; 0",
                    "Flow/Exact velocity": "1; 0", "Goal/Type": "final error",
                    "Goal/Tolerance": 1e-8}
        for wall, kind in enumerate(("outflow", "outflow", "slip", "slip")):
            settings[f"Flow/Boundary {wall}/Type"] = kind
        self.assertLess(self.run_case(case, settings).rows[0]["goal"], 1e-8)

    def test_each_closed_part_has_a_pressure_of_mean_zero(self):
        for floor, force in (("low_floor", 5), ("high_floor", 10)):
            with self.subTest(floor=floor):
                self.assert_goal(self.solve("two_vessels", {"Goal/Boundary": floor}), force, 1e-10)

    def test_a_closed_part_beside_an_open_one_has_its_own_level(self):
        # Fluid passes through the low box at the speed 2 t, so its pressure is 2 (1/2 - y).
        settings = {"Flow/Force": "zero",
                    "Flow/Boundary high_top/Type": "outflow", "Flow/Boundary high_top/Value": 7}
        for wall in ("low_floor", "low_top", "low_sides"):
            settings[f"Flow/Boundary {wall}/Type"] = "velocity"
            settings[f"Flow/Boundary {wall}/Value"] = "0; 2*t"
        settings["Mesh/Boundaries/low_sides"] = "x < 1.5"
        for solver, ranks in (("direct", None), ("iterative", None), ("direct", 2)):
            for floor, force in (("low_floor", 1), ("high_floor", 7)):
                with self.subTest(solver=solver, ranks=ranks, floor=floor):
                    choice = {"Goal/Boundary": floor, "Solver/Type": solver}
                    result = self.solve("two_vessels", {**settings, **choice}, ranks=ranks)
                    self.assert_goal(result, force, 1e-7)


if __name__ == "__main__":
    unittest.main()
