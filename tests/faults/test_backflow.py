"""Fluid that enters where no value is prescribed: the solution stays bounded, with a warning."""

import unittest
from pathlib import Path

from runner import ProgramTest

TIDE = Path(__file__).parent / "outlet_backflow.prm"
LOOPS = "Adaptivity/Maximum loops"
SQUARE = {"Mesh/Generator": "hyper_cube", "Mesh/Arguments": "-1 : 1 : true"}
PRESCRIBED = {"Flow/Model": "prescribed", "Transport/Diffusion": 1e-6}


class Backflow(ProgramTest):
    def solve(self, settings, case=None):
        if case is None:
            case = self.scratch / "case.prm"
            case.write_text("set End time = 1\n", encoding="utf-8")
        return self.run_case(case, {"Output/Fields": "none", LOOPS: 1, **settings},
                             arguments=["--threads", 1])

    def alarms(self, settings):
        return [text for text in self.solve(settings).summary["warnings"] if "enters" in text]

    def test_a_tide_stays_bounded(self):
        result = self.solve({LOOPS: 3}, TIDE)
        # By the characteristics, along which the outlet keeps its value while fluid enters.
        self.assertAlmostEqual(result.rows[-1]["goal"], 0.276, delta=0.05)
        self.assertGreater(result.summary["minimum"], -1)
        self.assertLess(result.summary["maximum"], 1.5)
        (warning,) = [text for text in result.summary["warnings"] if "enters" in text]
        self.assertIn("boundary 1", warning)
        self.assertIn("`value`", warning)

    def test_a_constant_stays(self):
        summary = self.solve({"Transport/Initial value": 3, "Transport/Boundary 0/Value": 3},
                             TIDE).summary
        self.assertAlmostEqual(summary["minimum"], 3, delta=1e-7)
        self.assertAlmostEqual(summary["maximum"], 3, delta=1e-7)

    def test_the_boundary_keeps_feeding_its_value(self):
        conditions = {"no-flux": {}, "flux": {"Transport/Boundary 0/Value": 0}}
        for kind, keys in conditions.items():
            for degree in (2, 4):
                with self.subTest(kind=kind, degree=degree):
                    result = self.solve({
                        **SQUARE, **PRESCRIBED, **keys, "Flow/Velocity": "20; 0",
                        "Transport/Boundary 0/Type": kind, "Transport/Degree": degree,
                        "Transport/Initial value": "2 + x + y", "Goal/When": "final"})
                    self.assertAlmostEqual(result.rows[0]["goal"], 1, delta=0.01)
                    self.assertIn(f"`{kind}`", result.stderr)

    def test_a_rotation_through_the_sides_of_a_square_is_reported(self):
        self.assertEqual(len(self.alarms({**SQUARE, **PRESCRIBED, "Flow/Velocity": "-y; x"})), 4)

    def test_rounding_on_a_wall_is_no_inflow(self):
        cells = "sin(pi*x) * cos(pi*y); -cos(pi*x) * sin(pi*y)"
        self.assertEqual(self.alarms({**SQUARE, **PRESCRIBED, "Flow/Velocity": cells}), [])

    def test_a_flow_along_facets_is_no_inflow(self):
        corners = [(1, 0), (0.7071, 0.7071), (0, 1), (-0.7071, 0.7071)]
        corners += [(-x, -y) for x, y in corners]
        nodes = [f"{i} {x} {y} 0" for i, (x, y) in enumerate([*corners, (0, 0)], 1)]
        cells = [f"{i + 1} 0 quad 9 {2*i + 1} {2*i + 2} {(2*i + 2) % 8 + 1}" for i in range(4)]
        octagon = self.scratch / "octagon.inp"
        octagon.write_text("\n".join(["9 4 0 0 0", *nodes, *cells, ""]), encoding="utf-8")
        self.assertEqual(
            self.alarms({"Mesh/File": octagon, **PRESCRIBED, "Flow/Velocity": "-y; x"}), [])

    def test_an_outlet_through_which_fluid_leaves_is_not_reported(self):
        result = self.solve({"End time": 10}, TIDE)
        self.assertNotIn("enters", result.stderr)


if __name__ == "__main__":
    unittest.main()
