"""Walls, velocities and points with which the answer may not be the one that is meant."""

import math
import re
import unittest

from input_cases import PRESCRIBED, InputTest, condition, generated
from runner import ROOT

DISC = generated("hyper_ball", "0, 0 : 1 : false")
CHANNEL = generated("subdivided_hyper_rectangle", "10, 1 : 0, 0 : 20, 2 : true")


class SlipWalls(InputTest):
    SLIP = condition("Flow", "default", "slip")
    DISC = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.4;
              Physical Curve("wall") = {1}; Physical Surface("fluid") = {1};\n"""

    def test_facets_get_a_warning_whose_remedy_gives_the_right_value(self):
        mesh = self.gmsh(self.DISC)
        self.assertRegex(self.check(mesh, self.SLIP).stderr,
                         "Warning: .*slip wall.*straight facets.*Curved boundary")
        self.assertNotIn("slip", self.check(mesh).stderr)
        # The fluid turns rigidly and carries u = x with it.
        result = self.solve(mesh, self.SLIP, {
            "Mesh/Curved boundary wall/Shape": "sphere", "Mesh/Curved boundary wall/Center": "0; 0",
            "End time": 0.25, "Flow/Initial velocity": "-y; x", "Flow/Initial refinements": 0,
            "Transport/Diffusion": 1e-3, "Transport/Initial value": "x",
            "Transport/Initial refinements": 0, "Goal/Type": "point", "Goal/Point": "0; 0.5",
            "Goal/When": "final", "Adaptivity/Maximum loops": 1})
        self.assertEqual(result.stderr, "")
        self.assertAlmostEqual(result.summary["goal"], 0.5 * math.sin(0.25), delta=2e-4)

    def test_smooth_walls_and_right_angles_get_none(self):
        self.assert_silent(self.gmsh(self.DISC, "-order", "2"), self.SLIP)
        for mesh in (DISC, CHANNEL, generated("hyper_L", "-1 : 1 : false")):
            for dimension in (2, 3) if mesh is not CHANNEL else (2,):
                centre = {"Mesh/Arguments": "0, 0, 0 : 1 : false"} if mesh is DISC else {}
                self.assert_silent({"Dimension": dimension}, mesh,
                                   centre if dimension == 3 else {}, self.SLIP)

    def test_facets_are_found_in_3d(self):
        script = """SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};
                    Mesh.MeshSizeMin = 0.7; Mesh 3;\n"""
        mesh = self.gmsh(script, "-3")
        self.assertRegex(self.check({"Dimension": 3}, mesh, self.SLIP).stderr,
                         "Warning: .*slip wall.*straight facets")


class Divergence(InputTest):
    def test_a_velocity_that_does_not_keep_mass_gets_a_warning(self):
        for velocity in ("0; -4*y*(1 - y)", "100*y; -0.05*y", "1e-6*x; 0", "(t > 0.9)*x; 0",
                         "if(x < 0.5, 1, 2); 0", "(x - 0.5)^2 + (y - 0.5)^2 < 0.1; 0",
                         "0; floor(3*y)"):
            with self.subTest(velocity):
                result = self.check(PRESCRIBED, {"Flow/Velocity": velocity})
                self.assert_warns(result, "Flow/Velocity is not divergence-free", "Reaction")

    def test_one_that_does_gets_none(self):
        polar = {"Definitions/r": "sqrt(x^2 + y^2)", "Definitions/a": "atan2(y, x)"}
        for velocity in ("sin(pi*x)*cos(pi*y); -cos(pi*x)*sin(pi*y)", "x/3; -0.3333*y",
                         "sin(3.14159*x)*cos(pi*y); -cos(pi*x)*sin(3.14159*y)",
                         "-r*sin(a); r*cos(a)", "x/r^2; y/r^2", "if(y < 0.5, 1, 2); 0",
                         "-y*(r < 0.7); x*(r < 0.7)", "x > y; x > y", "x > 0; 0",
                         "abs(y - 0.5) < 0.2 and t < 0.5; 0", "max(0, y - 0.5); 0"):
            with self.subTest(velocity):
                self.assert_silent(PRESCRIBED, polar, {"Flow/Velocity": velocity})

    def test_the_remedy_keeps_the_mass(self):
        result = self.solve(PRESCRIBED, {
            "Flow/Velocity": "0; -4*y*(1 - y)", "Transport/Reaction": "8*y - 4",
            "Transport/Diffusion": 0.05, "Transport/Initial value": "y", "Goal/Type": "integral",
            "Goal/When": "final", "Adaptivity/Maximum loops": 1})
        self.assertEqual(result.stderr, "")
        self.assertAlmostEqual(result.summary["goal"], 0.5, delta=1e-4)


class PointsOnWalls(InputTest):
    def test_a_rounded_point_is_moved_onto_the_wall(self):
        # The steady state is u = 3 - r^2.
        result = self.solve(DISC, PRESCRIBED, condition("Transport", "default", "robin", 0), {
            "Transport/Boundary default/Coefficient": 1, "Transport/Source": 4,
            "Transport/Initial value": "3 - x^2 - y^2", "Goal/Type": "point", "Goal/When": "final",
            "Goal/Point": "0.70711; 0.70711", "Output/Probes": "-0.8661; 0.5",
            "Adaptivity/Maximum loops": 1})
        self.assertEqual(result.stdout.count("moved onto the wall"), 2, result.stdout)
        self.assertAlmostEqual(result.summary["goal"], 2, delta=1e-3)

    def test_it_goes_to_the_nearest_point_of_a_sphere(self):
        result = self.check(PRESCRIBED, generated("hyper_ball", "0, 0, 0 : 1 : false"), {
            "Dimension": 3, "Goal/Type": "point", "Goal/Point": "0.36009; 0.48012; 0.8002"})
        self.assertIn("point (0.36, 0.48, 0.8)", result.stdout)

    def test_a_point_further_out_is_refused_with_the_nearest_one(self):
        message = self.refusal(DISC, PRESCRIBED, {"Output/Probes": "0.606; 0.808"})
        self.assertIn("(0.6, 0.8), at a distance of 0.01", message)


class Scales(InputTest):
    ONE_LOOP = {"Adaptivity/Maximum loops": 1, "Flow/Initial refinements": 0}

    def test_the_peclet_number_is_that_of_the_passage(self):
        bend = generated("subdivided_hyper_cube", "5 : 0 : 10 : false", "min(x, y) < 2")
        pipe = {"Dimension": 3, **generated("cylinder", "1 : 10")}
        for mesh, velocity in ((CHANNEL, "3; 0"), (bend, "3; 0"), (pipe, "3; 0; 0")):
            result = self.solve(mesh, PRESCRIBED, {
                "Flow/Velocity": velocity, "Transport/Diffusion": 0.1, "Goal/Type": "none",
                "Transport/Initial refinements": 0})
            peclet = float(re.search(r"clet number (\S+)", result.stdout).group(1))
            self.assertAlmostEqual(peclet, 60, delta=2)

    def test_a_fast_inflow_gets_one_warning(self):
        pump = {**CHANNEL, **condition("Flow", 0, "velocity", "1; 0"),
                **condition("Flow", 1, "outflow"), **condition("Transport", 0, "value", 0)}
        result = self.solve(pump, self.ONE_LOOP, {"Flow/Viscosity": 0.01})
        self.assert_warns(result, "Reynolds number is about 200", "Stokes")
        self.assert_silent(pump, {"Flow/Viscosity": 0.5})

    def test_a_force_counts_by_the_flow_that_it_drives(self):
        case = {**CHANNEL, **self.ONE_LOOP, "Flow/Viscosity": 0.01, "Flow/Force": "10; 0"}
        self.assertEqual(self.solve(case).stderr, "")
        result = self.solve(case, condition("Flow", 0, "outflow"), condition("Flow", 1, "outflow"),
                            condition("Transport", 0, "value", 0))
        self.assert_warns(result, "Reynolds number")


class Examples(InputTest):
    def test_none_gets_a_warning(self):
        for case in sorted((ROOT / "input").glob("*.prm")):
            self.assertEqual(self.run_program(case, "--check").stderr, "", case.name)


if __name__ == "__main__":
    unittest.main()
