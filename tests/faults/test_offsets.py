"""Large terms that cancel change neither the answer nor the cost."""

import math
import unittest
from pathlib import Path

from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from runner import ProgramTest

HERE = Path(__file__).parent


class Offsets(ProgramTest):
    def solve(self, name, settings=None, **options):
        return self.run_case(HERE / f"{name}.prm", settings, **options)

    def assert_same_run(self, plain, shifted, shift, delta):
        self.assertEqual(len(plain.rows), len(shifted.rows))
        for a, b in zip(plain.rows, shifted.rows):
            for column in ("flow_unknowns", "transport_unknowns"):
                self.assertEqual(a[column], b[column])
            self.assertAlmostEqual(a["goal"] + shift, b["goal"], delta=delta)
            self.assertAlmostEqual(a["estimate"], b["estimate"], delta=delta)
        for name, count in plain.summary["iterations"].items():
            self.assertLessEqual(shifted.summary["iterations"][name], 1.2 * count + 1)


class Temperature(Offsets):
    def test_a_level_shifts_the_answer_and_nothing_else(self):
        goals = (({"Goal/Type": "mean", "Goal/Weight": "x > 1.3"}, 1),
                 ({"Goal/Type": "point", "Goal/Point": "1.2; 0.7"}, 1),
                 ({"Goal/Type": "outflow", "Goal/Boundary": 2, "Goal/Weight": "x"}, 0),
                 ({"Goal/Type": "outflow", "Goal/Boundary": 3}, 0))
        for solver in ("direct", "iterative"):
            for goal, share in goals:
                settings = {**goal, "Solver/Type": solver}
                plain = self.solve("offset_heat", settings)
                with self.subTest(**settings):
                    shifted = self.solve("offset_heat", {**settings, "Definitions/level": 1e6})
                    self.assert_same_run(plain, shifted, share * 1e6, 1e-6)

    def test_also_with_a_robin_coefficient_that_jumps_inside_a_face(self):
        settings = {"Transport/Boundary 3/Coefficient": "2 * (x < 0.7)", "Goal/Weight": "x > 1.3"}
        plain = self.solve("offset_heat", settings)
        shifted = self.solve("offset_heat", {**settings, "Definitions/level": 293})
        self.assert_same_run(plain, shifted, 293, 1e-8)

    def test_a_stiff_robin_wall_acts_as_a_fixed_value(self):
        for solver in ("direct", "iterative"):
            with self.subTest(solver=solver):
                last = self.solve("robin_penalty_outflow", {"Solver/Type": solver}).rows[-1]
                self.assertLessEqual(abs(last["error"]), last["error_bound"])

    def test_the_flux_through_one_of_several_stiff_walls(self):
        # The solution is 293 + x + 2 y + t, so 2 leaves through the floor per length and time.
        exact = "293 + x + 2*y + t"
        settings = {"End time": 1, "Transport/Diffusion": 1, "Transport/Source": 1,
                    "Transport/Initial value": "293 + x + 2*y", "Goal/Boundary": 2,
                    "Goal/Reference value": 2, "Goal/Relative tolerance": 1e-6}
        for wall in range(4):
            for key, value in (("Type", "robin"), ("Value", exact), ("Coefficient", 1e12)):
                settings[f"Transport/Boundary {wall}/{key}"] = value
        result = self.solve("robin_penalty_outflow", settings)
        self.assertEqual(len(result.rows), 2)
        self.assertAlmostEqual(result.rows[-1]["goal"], 2, delta=1e-8)


class Pressure(Offsets):
    def test_a_constant_and_a_hydrostatic_pressure_change_nothing(self):
        kelly = {"Adaptivity/Flow indicator": "kelly", "Adaptivity/Strategy": "fixed fractions"}
        for settings in ({"Solver/Type": "direct"}, {"Solver/Type": "iterative"}, kelly):
            with self.subTest(**settings):
                heavy = {**settings, "Definitions/level": 1e5, "Definitions/g": 9810}
                self.assert_same_run(self.solve("offset_pressure", settings),
                                     self.solve("offset_pressure", heavy), 0, 1e-9)

    def test_any_gradient_leaves_water_at_rest(self):
        forces = ("0; -9.81", "sin(t); -9.81", "400*x*t; 400*y*t - 9.81",
                  "0; -9.81*(1 + 0.03*(y < 0.002))", "0; -9.81*(1 - 0.1*tanh(y/1e-3))",
                  "cos(200*x)*exp(100*y); sin(200*x)*exp(100*y)/2")
        for force in forces:
            with self.subTest(force=force):
                settings = {"Flow/Force": force, "Flow/Exact velocity": "zero"}
                result = self.solve("gravity_round_vessel", settings)
                self.assertLess(result.rows[0]["flow_error"], 1e-12)
                self.assertEqual(len(result.rows), 2)
                self.assertAlmostEqual(result.rows[-1]["goal"], 1.5, delta=2e-3)

    def test_the_wall_bears_the_weight_of_two_layers(self):
        case = self.scratch / "layers.prm"
        text = (HERE / "gravity_round_vessel.prm").read_text(encoding="utf-8")
        case.write_text(text[:text.index("subsection Transport")], encoding="utf-8")
        settings = {"Flow/Force": "0; -10 - 4*(y < 0)", "Goal/Type": "force", "Goal/Boundary": 0,
                    "Goal/Direction": "0; -1", "Goal/Relative tolerance": 1e-6}
        weight = 12 * math.pi * 0.01**2
        self.assertAlmostEqual(self.run_case(case, settings).rows[-1]["goal"] / weight, 1, 6)

    def test_the_written_pressure_is_the_whole(self):
        settings = {"Flow/Boundary high_top/Type": "outflow", "Flow/Boundary high_top/Value": 1e5}
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.solve("two_vessels", settings).folder / "fields/flow-0000.vtu"))
        reader.Update()
        grid = reader.GetOutput()
        self.assertGreater(grid.GetNumberOfPoints(), 0)
        for node in range(grid.GetNumberOfPoints()):
            x, y, _ = grid.GetPoint(node)
            expected = 10 * (0.5 - y) if x < 1.5 else 1e5 + 10 * (2 - y)
            # The file has single precision.
            self.assertAlmostEqual(grid.GetPointData().GetArray("pressure").GetValue(node),
                                   expected, delta=1e-7 * (abs(expected) + 20))


if __name__ == "__main__":
    unittest.main()
