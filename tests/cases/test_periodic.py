"""Mesh/Periodic: flow and transport through the seam, against exact solutions."""

import math
import unittest

from common import HERE, LOOPS, PUBLISHED, CaseTest, loops, unknowns

TORUS = HERE / "torus.prm"
RIPPLE = HERE / "ripple.prm"

STEADY_WAVE = {"Steady": "true", "Definitions/blob": "sin(2*pi*x + 1) * cos(2*pi*y + 2)",
               "Transport/Reaction": 1, "Transport/Source": "manufactured",
               "Transport/Diffusion": 1}
IN_3D = {"Dimension": 3, "Mesh/Periodic": "0 : 1, 2 : 3, 4 : 5", "Flow/Velocity": "1; 0.5; -1",
         "Goal/Point": "0.02; 0.9; 0.97", "Transport/Initial refinements": 1}
# Its marks are the same on any number of ranks, and leave hanging nodes.
FRACTIONS = {"Adaptivity/Strategy": "fixed fractions", "Solver/Tolerance": 1e-12}


class PeriodicTest(CaseTest):
    def assert_bound_holds(self, result):
        self.assertEqual(result.summary["status"], "converged")
        self.assertEqual(result.summary["warnings"], [])
        for row in result.rows:
            if row["error_bound"] is not None:
                self.assertLessEqual(abs(row["error"]), row["error_bound"], row)

    def assert_same_rows(self, result, expected):
        self.assertNotIn("falling back", result.stdout)
        for row, wanted in zip(result.rows, expected.rows, strict=True):
            self.assertEqual(unknowns(row), unknowns(wanted))
            for name in ("goal", "estimate"):
                self.assertAlmostEqual(row[name], wanted[name], delta=1e-8 * abs(wanted["goal"]))


class Transport(PeriodicTest):
    def test_a_blob_crosses_a_corner_and_keeps_its_mass(self):
        result = self.solve(TORUS)
        self.assert_bound_holds(result)
        self.assert_effectivities(result.rows[-1:], 0.3)
        for row in result.table("history.csv"):
            self.assert_within(row["mass"], 2 * math.pi * 0.1 ** 2, 1e-4)

    def test_the_error_falls_with_the_order_of_the_elements(self):
        for degree in (1, 2, 3):
            rows = self.solve(TORUS, {**STEADY_WAVE, **loops(3), "Goal/Type": "final error",
                                      "Transport/Degree": degree,
                                      "Adaptivity/Strategy": "uniform"}).rows
            order = math.log2(rows[1]["goal"] / rows[2]["goal"])
            self.assertAlmostEqual(order, degree + 1, delta=0.2)

    def test_the_seam_may_lie_anywhere(self):
        settings = {**loops(1), "Mesh/Arguments": "0.25 : 1.25 : true", "Goal/Point": "1.05; 1.02"}
        self.assert_same_rows(self.solve(TORUS, settings), self.solve(TORUS, loops(1)))

    def test_ranks_and_solvers_agree_in_3d(self):
        settings = {**STEADY_WAVE, **IN_3D, **FRACTIONS, **loops(3), "Transport/Degree": 1,
                    "Definitions/blob": "sin(2*pi*x + 1) * cos(2*pi*(y + z))"}
        direct = self.solve(TORUS, {**settings, "Solver/Type": "direct"})
        self.assert_same_rows(self.solve(TORUS, {**settings, "Solver/Type": "iterative"}, ranks=3),
                              direct)

    def test_a_resumed_run_goes_on_alike(self):
        folder = self.solve(TORUS, loops(2)).folder
        resumed = self.run_case(TORUS, loops(3), folder=folder, arguments=["--resume"])
        self.assert_same_rows(resumed, self.solve(TORUS, loops(3)))
        refusal = self.run_case(TORUS, {"Mesh/Periodic": "0 : 1"}, folder=folder,
                                arguments=["--resume"], status=2)
        self.assertIn("Mesh/Periodic", refusal.stderr)


class Flow(PeriodicTest):
    def test_the_shear_on_a_rippling_wall(self):
        self.assert_bound_holds(self.solve(RIPPLE))

    def test_ranks_and_solvers_agree(self):
        settings = {**FRACTIONS, **loops(3)}
        direct = self.solve(RIPPLE, {**settings, "Solver/Type": "direct"})
        for solver, ranks in (("iterative", None), ("iterative", 2), ("direct", 2)):
            with self.subTest(solver=solver, ranks=ranks):
                self.assert_same_rows(
                    self.solve(RIPPLE, {**settings, "Solver/Type": solver}, ranks=ranks), direct)

    def test_gravity_drives_a_tilted_channel_only_along_it(self):
        # Across the channel of width 1, which runs along (4, 3) / 5, gravity is hydrostatic.
        settings = {"Mesh/Generator": "general_cell",
                    "Mesh/Arguments": "0, 0; 0.8, 0.6; -0.6, 0.8; 0.2, 1.4 : false",
                    "Mesh/Boundaries/up": "4*x + 3*y > 4.9",
                    "Mesh/Boundaries/down": "4*x + 3*y < 0.1",
                    "Mesh/Boundaries/floor": "4*y - 3*x < 0.1", "Mesh/Periodic": "down : up",
                    "Steady": "true", "Flow/Force": "0; -10", "Goal/Type": "force",
                    "Goal/Boundary": "floor", LOOPS: 1}
        case = self.scratch / "channel.prm"
        case.write_text("set Dimension = 2\n")
        for direction, force in (("0.8; 0.6", -3), ("-0.6; 0.8", -4)):
            result = self.solve(case, {**settings, "Goal/Direction": direction})
            self.assertAlmostEqual(result.summary["goal"], force, places=9)

    def test_a_force_drives_poiseuille_flow_through_a_pipe(self):
        case = self.scratch / "pipe.prm"
        case.write_text("set Steady = true\nset Symmetry = axial\n")
        settings = {"Mesh/Arguments": "0 : 1 : true", "Mesh/Periodic": "0 : 1", LOOPS: 1,
                    "Flow/Force": "4; 0", "Goal/Type": "integral", "Goal/Quantity": "vx"}
        self.assertAlmostEqual(self.solve(case, settings).summary["goal"], math.pi / 2, places=10)

    def test_a_vortex_decays_without_any_wall_and_carries_a_tracer(self):
        psi = "sin(2*pi*x + 1) * sin(2*pi*y + 2)"
        decay = "exp(-0.08 * pi^2 * t)"
        settings = {"Flow/Model": "stokes", "Flow/Viscosity": 0.01,
                    "Flow/Initial velocity": "exact",
                    "Flow/Exact velocity": f"{decay} * sin(2*pi*x + 1) * cos(2*pi*y + 2); "
                                           f"-{decay} * cos(2*pi*x + 1) * sin(2*pi*y + 2)",
                    "Definitions/blob": f"{psi} * {decay}", "Transport/Diffusion": 0.01,
                    "Goal/Relative tolerance": 1e-2}
        self.assert_bound_holds(self.solve(TORUS, settings))
        rows = self.solve(TORUS, {**settings, **PUBLISHED, **loops(3)}).rows
        self.assertLess(abs(rows[-1]["error"]), abs(rows[0]["error"]) / 2)

    def test_the_permeability_of_an_array_of_cylinders(self):
        self.assert_bound_holds(self.solve("cylinder_array"))

    def test_a_tight_tolerance_raises_the_degree_unless_a_run_is_resumed(self):
        loose, tight = ({"Goal/Relative tolerance": value, LOOPS: 2} for value in (1e-2, 1e-5))
        self.assertIn("Q3/Q2", self.run_case(RIPPLE, tight, arguments=["--check"]).stdout)
        folder = self.solve(RIPPLE, loose, status=None).folder
        resumed = self.run_case(RIPPLE, tight, folder=folder, arguments=["--resume"], status=3)
        self.assertIn("Flow/Degree=2", resumed.stdout)


if __name__ == "__main__":
    unittest.main()
