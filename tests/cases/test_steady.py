"""Steady problems against their exact solutions."""

import math
import unittest

from runner import ProgramTest

SQUARE = """
set Steady = true
subsection Mesh
  set Generator = hyper_cube
  set Arguments = 0 : 1 : true
end
"""
VORTEX = {"Flow/Exact velocity": "sin(x) * cos(2*y); -cos(x) * sin(2*y) / 2",
          "Flow/Exact pressure": "cos(x + y)", "Flow/Force": "manufactured",
          "Flow/Boundary default/Type": "velocity", "Flow/Boundary default/Value": "exact"}
WAVE = {"Transport/Exact solution": "exp(x) * cos(3*y)", "Transport/Source": "manufactured",
        "Transport/Diffusion": 0.05, "Transport/Boundary default/Type": "value",
        "Transport/Boundary default/Value": "exact"}
POINT = {"Goal/Type": "point", "Goal/Point": "0.4; 0.7", "Goal/Tolerance": 1e-6}


class SteadyTest(ProgramTest):
    def solve(self, settings, **options):
        case = self.scratch / "case.prm"
        case.write_text(SQUARE, encoding="utf-8")
        return self.run_case(case, settings, **options)

    def assert_holds(self, result):
        self.assertEqual(result.summary["status"], "converged")
        for row in result.rows[1:]:
            self.assertLessEqual(abs(row["error"]), row["error_bound"], result.output)


class Solutions(SteadyTest):
    def test_both_errors_fall_with_the_third_order(self):
        rows = self.solve({**VORTEX, **WAVE, "Goal/Type": "final error",
                           "Adaptivity/Strategy": "uniform", "Adaptivity/Maximum loops": 3}).rows
        for name in ("error", "flow_error"):
            self.assertAlmostEqual(math.log2(rows[1][name] / rows[2][name]), 3, delta=0.3)
        self.assertAlmostEqual(rows[2]["effectivity"], 1, delta=0.1)

    def test_an_outflow_is_a_rate_and_nothing_speaks_of_time(self):
        result = self.solve({
            "Flow/Model": "prescribed", "Transport/Reaction": 4, "End time": 7,
            "Transport/Boundary 0/Type": "value", "Transport/Boundary 0/Value": 1,
            "Goal/Type": "outflow", "Goal/Boundary": 0, "Goal/When": "final",
            "Goal/Tolerance": 1e-7, "Goal/Reference value": "-2 * tanh(2)",
            "Output/Probes": "1; 0.5", "Output/Times": 5})
        self.assert_holds(result)
        for key in ("End time", "Goal/When", "Output/Times"):
            self.assertIn(f"{key} has no effect with Steady = true", result.stdout)
        self.assertNotIn("slabs", result.stdout)
        for name in ("transport_slabs", "eta_time"):
            self.assertIsNone(result.summary[name])
        self.assertLess(result.summary["mass_defect"], 1e-10)
        self.assertEqual(result.table("slabs.csv"), [])
        [moment] = result.table("history.csv")
        self.assertAlmostEqual(moment["probe_1"], 1 / math.cosh(2), 5)
        self.assertEqual(len(list((result.folder / "fields").iterdir())), 1)
        again = self.run_case(result.folder / "parameters.prm")
        self.assertEqual(again.summary["goal"], result.summary["goal"])

    def test_a_steady_flow_has_its_share_of_an_unsteady_goal(self):
        result = self.solve({**VORTEX, **WAVE, **POINT, "Steady": "flow", "End time": 3,
                             "Transport/Exact solution": "(1 + t) * (x + 2*y)",
                             "Transport/Initial value": "exact", "Transport/Initial refinements": 4,
                             "Transport/Initial slabs": 2})
        self.assert_holds(result)
        self.assertIsNone(result.summary["flow_slabs"])
        self.assertAlmostEqual(result.rows[0]["eta_flow"] / result.rows[0]["error"], 1, delta=0.3)

    def test_every_solver_and_two_ranks_agree(self):
        case = {**VORTEX, **WAVE, **POINT, "Goal/Tolerance": 0, "Adaptivity/Maximum loops": 2,
                "Adaptivity/Strategy": "uniform", "Flow/Initial refinements": 3}
        direct = self.solve(case).summary
        iterative = self.solve({**case, "Solver/Type": "iterative"})
        self.assertNotIn("falling back", iterative.output)
        self.assertLess(iterative.summary["iterations"]["flow"], 80)
        for other in (iterative, self.solve({**case, "Solver/Type": "umfpack"}),
                      self.solve(case, ranks=2)):
            for name in ("goal", "estimate"):
                self.assertAlmostEqual(other.summary[name], direct[name], 8)

    def test_a_resumed_run_ends_as_a_whole_one(self):
        case = {**VORTEX, **WAVE, **POINT}
        whole = self.solve(case)
        self.assert_holds(whole)
        self.solve({**case, "Adaptivity/Maximum loops": 2}, folder="run", status=3)
        resumed = self.solve(case, folder="run", arguments=["--resume"])
        self.assertAlmostEqual(resumed.summary["goal"], whole.summary["goal"], 12)

    def test_the_published_marking_and_kelly_refine_in_space_alone(self):
        rows = self.solve({**VORTEX, **WAVE, "Adaptivity/Strategy": "fixed fractions",
                           "Adaptivity/Flow indicator": "kelly", "Goal/Type": "final error"}).rows
        self.assertLess(rows[-1]["error"], rows[0]["error"] / 5)
        self.assertLess(rows[-1]["flow_error"], rows[0]["flow_error"] / 2)


class Refusals(SteadyTest):
    def assert_refused(self, settings, *words):
        message = self.solve(settings, status=2).stderr
        for word in words:
            self.assertIn(word, message)

    def test_time_in_a_formula(self):
        self.assert_refused({**VORTEX, **WAVE, "Transport/Diffusion": "1 + t"},
                            "Diffusion depends on t")
        self.assert_refused({**VORTEX, **WAVE, "Goal/Weight": "t"}, "Weight depends on t")
        self.assert_refused({"Steady": "flow", "Transport/Source": "t", "Flow/Force": "t; 0"},
                            "Force depends on t", "the flow is steady")

    def test_a_transport_without_a_level(self):
        self.assert_refused({"Transport/Source": 1}, "case.prm:2", "not unique", "Reaction")

    def test_a_narrow_sink_gives_a_level(self):
        result = self.solve({"Flow/Model": "prescribed", "Transport/Reaction": "x < 0.01",
                             "Transport/Source": "3 * (x < 0.01)", "Goal/Tolerance": 0.01,
                             "Goal/Reference value": 3})
        self.assert_holds(result)

    def test_a_narrow_wall_gives_a_level(self):
        result = self.solve({"Flow/Model": "prescribed", "Transport/Boundary 0/Type": "robin",
                             "Transport/Boundary 0/Coefficient": "y < 0.01",
                             "Transport/Boundary 0/Value": 3, "Goal/Tolerance": 0.01,
                             "Goal/Reference value": 3})
        self.assert_holds(result)

    def test_a_fluid_that_can_move_as_a_rigid_body(self):
        slip = {"Flow/Boundary default/Type": "slip", "Flow/Force": "y; 0"}
        self.solve(slip)
        self.assert_refused({**slip, "Flow/Boundary 0/Type": "outflow",
                             "Flow/Boundary 1/Type": "outflow"}, "not unique", "no-slip")
        self.assert_refused({**slip, "Mesh/Generator": "hyper_shell",
                             "Mesh/Arguments": "3, 1 : 1 : 2 : 6 : true"}, "rigid body")


if __name__ == "__main__":
    unittest.main()
