"""Bodies of revolution against their exact solutions."""

import math
import unittest

from runner import ProgramTest

PIPE = """
set Steady   = true
set Symmetry = axial
subsection Mesh
  set Generator = subdivided_hyper_rectangle
  set Arguments = 2, 1 : 0, 0 : 2, 1 : true
end
"""
BALL = {"Axis": "y", "Mesh/Generator": "half_hyper_shell",
        "Mesh/Arguments": "0, 0 : 1 : 3 : 4 : true", "Definitions/r": "sqrt(x^2 + y^2)",
        "Flow/Boundary 1/Type": "velocity", "Flow/Boundary 1/Value": "exact",
        "Goal/Type": "force", "Goal/Boundary": 0, "Goal/Direction": "0; 1",
        "Goal/Relative tolerance": 1e-5}


class AxialTest(ProgramTest):
    def solve(self, settings, **options):
        case = self.scratch / "case.prm"
        case.write_text(PIPE, encoding="utf-8")
        return self.run_case(case, {"Output/Fields": "none", **settings}, **options)

    def assert_holds(self, result):
        self.assertEqual(result.summary["status"], "converged")
        self.assertEqual(result.summary["warnings"], [])
        for row in result.rows:
            self.assertLessEqual(abs(row["error"]), row["error_bound"] or math.inf, result.output)


class Solutions(AxialTest):
    def test_a_polynomial_solution_is_exact_also_with_supg_and_in_time(self):
        result = self.solve({
            "Steady": "false", "Flow/Exact velocity": "(1 + t) * (x^2 - y^2); -(1 + t) * x * y",
            "Flow/Exact pressure": "x * y", "Flow/Force": "manufactured",
            "Flow/Initial velocity": "exact", "Flow/Boundary default/Type": "velocity",
            "Flow/Boundary default/Value": "exact", "Transport/Diffusion": 0.01,
            "Transport/Exact solution": "x * y^2 + t", "Transport/Source": "manufactured",
            "Transport/Initial value": "exact", "Transport/Boundary default/Type": "value",
            "Transport/Boundary default/Value": "exact", "Goal/Type": "space-time error",
            "Adaptivity/Maximum loops": 1})
        for name in ("error", "flow_error", "mass_defect"):
            self.assertLess(result.summary[name], 1e-10)

    def test_the_drag_of_a_sphere_is_stokes(self):
        bend = "0.75 * (1/r^3 - 1/r^5)"
        case = {**BALL, "Goal/Reference value": "6 * pi",
                "Flow/Exact velocity": f"-x*y*{bend}; 1 - 0.75/r - 0.25/r^3 - y^2*{bend}"}
        result = self.solve(case)
        self.assert_holds(result)
        self.assertAlmostEqual(result.summary["effectivity"], 1, delta=0.3)
        self.assert_holds(self.solve(case, ranks=2))

    def test_the_drag_of_a_bubble_is_hadamards(self):
        self.assert_holds(self.solve({
            **BALL, "Flow/Boundary 0/Type": "slip", "Goal/Reference value": "4 * pi",
            "Flow/Exact velocity": "-x*y/(2*r^3); 1 - 1/(2*r) - y^2/(2*r^3)"}))

    def test_the_force_on_an_open_section_has_the_hoop_stress(self):
        # The stress 2 nu dvx/dx - p is 4 at x = 2, where this flow has the pressure 0.
        result = self.solve({
            "Flow/Boundary default/Type": "velocity", "Flow/Boundary default/Value": "2*x; -y",
            "Goal/Type": "force", "Goal/Boundary": 1, "Goal/Direction": "1; 0",
            "Adaptivity/Maximum loops": 1})
        self.assertAlmostEqual(result.summary["goal"], -4 * math.pi, 9)

    def test_a_heated_rod_loses_what_it_gets(self):
        rod = {"Flow/Model": "prescribed", "Transport/Source": "y^2",
               "Transport/Boundary 3/Type": "robin", "Transport/Boundary 3/Value": 0,
               "Transport/Boundary 3/Coefficient": 2, "Goal/Tolerance": 1e-7}
        # u = 1/8 + (1 - y^4) / 16
        self.assert_holds(self.solve({**rod, "Goal/Reference value": "1/8 + 1/24"}))
        self.assert_holds(self.solve({**rod, "Goal/Type": "point", "Goal/Point": "1; 0",
                                      "Goal/Reference value": "3/16"}))
        lost = self.solve({**rod, "Goal/Type": "outflow", "Goal/Boundary": 3})
        self.assertAlmostEqual(lost.summary["goal"], math.pi, 10)

    def test_taylor_dispersion(self):
        self.assert_holds(self.run_case("taylor_dispersion", {"Goal/Relative tolerance": 1e-3,
                                                              "Output/Fields": "none"}))


class Input(AxialTest):
    def check(self, settings, status=0):
        return self.solve(settings, arguments=["--check"], status=status)

    def test_what_cannot_be_turned_is_refused(self):
        for settings, words in [
                ({"Mesh/Arguments": "2, 2 : 0, -1 : 2, 1 : true"}, "y is the radius"),
                ({"Dimension": 3}, "Dimension = 2"),
                ({"Symmetry": "none", "Axis": "y"}, "Symmetry = axial"),
                ({"Goal/Type": "force", "Goal/Boundary": 3, "Goal/Direction": "1; 1"}, "cancel"),
                ({"Goal/Type": "force", "Goal/Boundary": 2, "Goal/Direction": "1; 0"}, "no area"),
                ({"Flow/Boundary default/Type": "velocity",
                  "Flow/Boundary default/Value": "x; -y"}, "net inflow of 6.28")]:
            with self.subTest(words):
                self.assertIn(words, self.check(settings, status=2).stderr)

    def test_a_doubtful_axis_gets_a_warning(self):
        ring = {"Mesh/Arguments": "1, 1 : 0, 1 : 2, 3 : true"}
        self.assertIn("set Axis = y", self.check(ring).stderr)
        self.assertEqual(self.check({**ring, "Axis": "x"}).stderr, "")
        self.assertIn("lies on the axis", self.check({"Flow/Boundary 2/Type": "outflow"}).stderr)

    def test_the_divergence_is_that_of_the_body(self):
        case = {"Flow/Model": "prescribed", "Transport/Reaction": 1}
        self.assertEqual(self.check({**case, "Flow/Velocity": "2*x; -y"}).stderr, "")
        self.assertIn("divergence", self.check({**case, "Flow/Velocity": "x; -y"}).stderr)


if __name__ == "__main__":
    unittest.main()
