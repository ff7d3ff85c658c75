"""in(NAME), against exact solutions."""

import math
import shutil
import subprocess
import unittest

from cases import ACROSS, STEADY, STILL, CaseTest, box, wall

HALVES = {"Mesh/Regions/left": "x < 0.5", "Mesh/Regions/low": "y < 0.5"}
# A quarter annulus of two rings, with radii 1, 2 and 3.
RINGS = """
Point(1) = {0, 0, 0};
For r In {1:3}
  Point(10 + r) = {r, 0, 0}; Point(20 + r) = {0, r, 0}; Circle(r) = {10 + r, 1, 20 + r};
EndFor
For r In {1:2}
  Line(10 + r) = {10 + r, 11 + r}; Line(20 + r) = {20 + r, 21 + r};
  Curve Loop(r) = {10 + r, r + 1, -(20 + r), -r}; Plane Surface(r) = {r};
EndFor
Physical Curve("inner") = {1}; Physical Curve("outer") = {3};
Physical Surface("Sand lens", 7) = {1}; Physical Surface("both", 8) = {1, 2};
Mesh.MeshSizeMax = 0.7;
"""
BRICKS = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.25, 1, 1}; Box(2) = {0.25, 0, 0, 0.75, 1, 1}; Coherence;
Physical Volume("clay") = {1}; Physical Volume("sand") = {2};
Mesh.MeshSizeMin = 2;
"""
TWO_MATERIALS = """6 2 0 0 0
1 0 0 0
2 1 0 0
3 3 0 0
4 0 1 0
5 1 1 0
6 3 1 0
1 0 quad 1 2 5 4
2 4 quad 2 3 6 5
"""


class Layers(CaseTest):
    SERIES = {**STEADY, **ACROSS, "Mesh/Regions/a": "x < 1/3", "Mesh/Regions/b": "x > 2/3",
              "Transport/Diffusion": "in(a) ? 1e-3 : in(B) ? 50 : 1"}
    FLUX = 3 / (1000 + 1 / 50 + 1)

    def test_resistances_in_series_are_exact_on_the_coarse_mesh(self):
        coarse = {"Transport/Initial refinements": 0}
        self.assert_exact(self.FLUX, self.SERIES, box(3, 2), coarse)
        self.assert_exact(self.FLUX, self.SERIES, box(3, 1, 1), coarse)
        self.assert_exact(self.FLUX, self.SERIES, box(3, 2), ranks=2)

    def test_the_example_without_its_stud(self):
        result = self.run_case("layered_wall", {"Definitions/timber": 0.035})
        resistance = 0.13 + 0.015 / 0.5 + 0.14 / 0.035 + 0.115 / 0.8 + 0.04
        self.assertAlmostEqual(result.summary["goal"], 0.6 * 25 / resistance, delta=1e-8)

    def test_shells_of_a_pipe(self):
        self.assert_reaches(
            2 * math.pi / (math.log(2) / 10 + math.log(1.5)), 1e-6, STEADY,
            wall(2, "value", 1), wall(3, "value", 0), box(1, 2),
            {"Symmetry": "axial", "Mesh/Arguments": "1, 2 : 0, 1 : 1, 3 : true",
             "Mesh/Regions/steel": "y < 2", "Transport/Diffusion": "1 + 9 * in(steel)",
             "Goal/Type": "outflow", "Goal/Boundary": 3})

    def test_a_wave_fades_across_a_border(self):
        solution = "exp(-t) * if(in(left), sin(2*(x - 0.5)) / 2, sin(x - 0.5) / 4)"
        result = self.assert_reaches(
            (math.cos(1) - 1) / 2 / math.e, 1e-5, STILL, box(2, 1), HALVES,
            {"Mesh/Regions/low": 1, "Transport/Diffusion": "if(in(left), 1/4, 1)",
             "Transport/Exact solution": solution, "Transport/Initial value": "exact",
             "Goal/Weight": "in(left)", "Goal/When": "final", "Output/Probes": "0.25; 0.5"},
            wall(0, "value", "exact"), wall(1, "value", "exact"))
        *_, probe = result.table("history.csv")[0].values()
        self.assertAlmostEqual(probe, -math.sin(0.5) / 2)

    def test_the_bound_holds_on_a_checkerboard(self):
        result = self.solve(STEADY, box(2, 2), ACROSS, HALVES,
                            {"Transport/Diffusion": "in(left) == in(low) ? 400 : 1",
                             "Adaptivity/Maximum loops": 8})
        self.assert_bounds_hold(result, 20)
        self.assertIsNotNone(result.rows[-1]["error_bound"])

    def test_squares_that_meet_across_a_periodic_side_get_the_same_bound(self):
        inside, across = (
            self.solve(STEADY, box(4, 4), ACROSS,
                       {"Mesh/Regions/black": f"cos(2*pi*x) * {wave}(2*pi*y) > 0",
                        "Transport/Diffusion": "1 + 99 * in(black)", "Mesh/Periodic": "2 : 3",
                        "Transport/Initial refinements": 1, "Adaptivity/Maximum loops": 3})
            for wave in ("cos", "sin"))
        self.assert_bounds_hold(across, 10)
        self.assertAlmostEqual(across.summary["error_bound"] / inside.summary["error_bound"], 1,
                               delta=0.1)

    def test_a_formula_need_have_no_value_outside_its_region(self):
        self.assert_reaches(2 / 3 * (0.51 ** 1.5 - 0.001), 1e-6, STEADY, box(2, 2), HALVES,
                            {"Transport/Source": "in(left) * sqrt(0.51 - x)",
                             "Transport/Reaction": 1})


class EveryKey(CaseTest):
    """in(low) is y < 0.5, and gives the first loop that this condition gives."""

    TRANSPORT = {
        "Transport/Diffusion": "0.1 + L", "Transport/Reaction": "2 * L",
        "Transport/Source": "L * x * (t < 0.3)", "Transport/Initial value": "1 + L * y",
        **wall(0, "value", "1 + L * t"), **wall(1, "robin", "2 - L"), **wall(2, "flux", "L * x"),
        "Transport/Boundary 1/Coefficient": "1 + L", "Transport/Exact solution": "L",
        "Transport/Capacity": "2 - L", "Transport/Decay": "L", **wall(3, "inflow", "1 + L"),
        "Output/Probes": "0.2; 0.2"}
    STOKES = {
        **wall(0, "velocity", "y * (1 - y) * (1 + L * (y - 0.5)); 0", "Flow"),
        **wall(1, "outflow", "L", "Flow"), "Flow/Force": "L * t; -(1 + L) * (1 + x)",
        "Flow/Initial velocity": "L; 0"}

    def assert_same(self, *parts, **options):
        common = {**box(2, 2), "Mesh/Regions/low": "y < 0.5", "Adaptivity/Maximum loops": 1}
        first, second = (self.solve(common, {"Definitions/L": text}, *parts, **options).rows[0]
                         for text in ("y < 0.5", "in(low)"))
        self.assertAlmostEqual(second["goal"], first["goal"], delta=1e-4 * abs(first["goal"]))

    def test_of_the_transport(self):
        flow = {"Flow/Model": "prescribed", "Flow/Velocity": "1 + L; 0"}
        self.assert_same(flow, self.TRANSPORT, wall(0, "inflow", "1 + L"),
                         {"Goal/Boundary": 1, "Goal/Quantity": "u * (1 + L)",
                          "Goal/Weight": "1 + L"})
        self.assert_same(flow, self.TRANSPORT, {"Goal/Type": "point", "Goal/Point": "0.7; 0.3"})
        self.assert_same(flow, self.TRANSPORT, {"Goal/Type": "final error"})
        self.assert_same(flow, self.TRANSPORT,
                         {"Goal/Type": "outflow", "Goal/Boundary": 1, "Goal/Weight": "L",
                          "Adaptivity/Strategy": "fixed fractions"})

    def test_of_the_flow(self):
        self.assert_same(self.STOKES, self.TRANSPORT, {"Goal/Quantity": "L * u + (1 - L) * vx + L"})
        self.assert_same(self.STOKES, wall(1, "pressure", "L", "Flow"),
                         {"Goal/Type": "point", "Goal/Point": "0.7; 0.3", "Goal/Quantity": "L * p"})
        self.assert_same(self.STOKES, {"Goal/Type": "flow rate", "Goal/Boundary": 1,
                                       "Goal/Weight": "L"})
        self.assert_same(self.STOKES, {"Goal/Type": "force", "Goal/Boundary": 2,
                                       "Goal/Direction": "1; 0", "Goal/Weight": "L"})

    def test_of_a_boundary_with_hanging_nodes_in_3d(self):
        result = self.solve(STEADY, box(2, 2, 1), HALVES,
                            wall("default", "value", "exact"),
                            {"Transport/Diffusion": "1 + in(left)",
                             "Transport/Source": "manufactured",
                             "Transport/Exact solution": "exp(y) * (x - 0.5) / (1 + in(left))",
                             "Transport/Initial refinements": 0, "Goal/Type": "point",
                             "Goal/Point": "0.4; 0.4; 0.1", "Adaptivity/Maximum loops": 4})
        self.assert_bounds_hold(result, -0.05 * math.exp(0.4))

    def test_of_the_mesh(self):
        self.assert_exact(0.25, STEADY, box(4, 2), HALVES, wall("inlet", "flux", 1),
                          {"Mesh/Keep cells where": "in(left) or in(low)",
                           "Mesh/Regions/end": "x > 0.75 and in(low)", "Transport/Reaction": 1,
                           "Mesh/Boundaries/inlet": "in(end) and y < 1e-9",
                           "Goal/Type": "integral"})


class FromFiles(CaseTest):
    def gmsh(self, script, *options):
        if not shutil.which("gmsh"):
            self.skipTest("needs gmsh")
        (self.scratch / "mesh.geo").write_text(script, encoding="utf-8")
        subprocess.run(["gmsh", "mesh.geo", *options, "-o", "mesh.msh"], cwd=self.scratch,
                       check=True, capture_output=True)
        return {"Mesh/File": "mesh.msh", "Transport/Initial refinements": 0}

    def test_physical_surfaces_with_a_curved_border(self):
        for version, name in (("msh22", '"sand lens"'), ("msh41", "7")):
            result = self.solve(
                STEADY, self.gmsh(RINGS, "-2", "-order", "2", "-format", version),
                wall("inner", "value", 1), wall("outer", "value", 0),
                {"Transport/Diffusion": f"in(both) + 99 * in({name})", "Goal/Type": "outflow",
                 "Goal/Boundary": "outer", "Adaptivity/Maximum loops": 1})
            self.assertAlmostEqual(result.summary["goal"],
                                   math.pi / 2 / (math.log(2) / 100 + math.log(1.5)), delta=1e-3)
        self.assertIn("needs a Physical Surface",
                      self.refusal(STILL, {"Mesh/File": "mesh.msh", "Goal/Weight": "in(inner)"}))

    def test_physical_volumes(self):
        self.assert_exact(
            1 / (0.25 / 0.01 + 0.75), STEADY, self.gmsh(BRICKS, "-3"),
            wall("a", "value", 1), wall("b", "value", 0),
            {"Dimension": 3, "Mesh/Boundaries/a": "x < 1e-9", "Mesh/Boundaries/b": "x > 1 - 1e-9",
             "Transport/Diffusion": "0.01 * in(clay) + in(sand)", "Transport/Degree": 1,
             "Goal/Type": "outflow", "Goal/Boundary": "b"})

    def test_material_ids(self):
        (self.scratch / "mesh.inp").write_text(TWO_MATERIALS, encoding="utf-8")
        total = {**STEADY, "Transport/Reaction": 1, "Goal/Type": "integral"}
        self.assert_exact(21, total,
                          {"Mesh/File": "mesh.inp", "Transport/Source": "in(0) + 10 * in(4)"})
        self.assert_exact(2, total, box(2, 2), {"Mesh/Arguments": "2, 2 : -1, -1 : 1, 1 : true",
                                                "Transport/Source": "in(1) + in(3)"})


class StoredRuns(CaseTest):
    def test_resume_asks_for_the_same_regions(self):
        parts = STILL, box(4, 2), HALVES, {"Transport/Source": "in(left)"}
        options = {"folder": "run", "arguments": ["--resume"]}
        self.solve(*parts, {"Adaptivity/Maximum loops": 1}, **options)
        resumed = self.solve(*parts, {"Adaptivity/Maximum loops": 2}, **options)
        self.assertAlmostEqual(resumed.rows[1]["goal"], 0.25)
        moved = self.solve(*parts, {"Mesh/Regions/left": "x < 0.25"}, status=2, **options)
        self.assertIn("has changed: Mesh/Regions/left", moved.stderr)


if __name__ == "__main__":
    unittest.main()
