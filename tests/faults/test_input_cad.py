"""Cases on meshes as CAD users make them."""

import math
import re
import unittest

from input_cases import PRESCRIBED, InputTest, condition, generated

OCC = 'SetFactory("OpenCASCADE");\n'
DISC = OCC + "Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 9; Mesh.MeshSizeMin = 0.7;\n"
BALL = OCC + "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 1.2; Mesh.MeshSizeMax = 1.2;\n"
LENS = OCC + """
Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1};
BooleanFragments{Surface{1}; Delete;}{Surface{2}; Delete;}
Physical Surface("lens") = {2}; Physical Surface("sand") = {3}; Mesh.MeshSizeMin = 0.7;
"""
# -lap u = 1 in the unit disc or ball: u = (1 - r^2) / (2 dim).
POISSON = {**PRESCRIBED, "Steady": "true", "Transport/Source": 1, "Goal/Type": "integral",
           **condition("Transport", "default", "value", 0)}
TETRAHEDRON = "4 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n1 0 tet 1 2 3 4\n"


class CurvedCells(InputTest):
    def test_higher_orders_come_closer_to_the_disc(self):
        for order, accuracy in ((2, 3e-3), (4, 1e-5)):
            result = self.solve(self.gmsh(DISC, "-order", str(order)), POISSON,
                                {"Goal/Tolerance": 1e-6, "Transport/Degree": 4})
            self.assertNotIn("Warning", result.stderr)
            self.assertAlmostEqual(result.summary["goal"], math.pi / 8, delta=accuracy)

    def test_a_ball_of_tetrahedra_is_within_its_bound_on_two_ranks(self):
        sphere = {"Mesh/Curved boundary default/Shape": "sphere",
                  "Mesh/Curved boundary default/Center": "0; 0; 0"}
        summary = self.solve({"Dimension": 3, "Goal/Relative tolerance": 1e-2}, POISSON, sphere,
                             self.gmsh(BALL, "-3"), ranks=2).summary
        self.assertLessEqual(abs(summary["goal"] - 4 * math.pi / 45), summary["error_bound"])

    def test_facets_are_a_warning_of_the_summary(self):
        result = self.solve(self.gmsh(DISC), POISSON, {"Adaptivity/Maximum loops": 1},
                            {"Transport/Initial refinements": 0})
        self.assert_warns(result, "straight facets", "-order 2")
        share = float(re.search(r"([\d.]+) % of the volume", result.summary["warnings"][0])[1])
        self.assertAlmostEqual(share, 100 * (1 - math.sqrt(8) / math.pi), delta=0.5)

    def test_a_tolerance_below_the_error_of_the_shape_gets_a_note(self):
        mesh = self.gmsh(DISC, "-order", "2")
        self.assert_silent(mesh, POISSON, {"Goal/Relative tolerance": 0.01})
        self.assertRegex(self.check(mesh, POISSON, {"Goal/Relative tolerance": 1e-5}).output,
                         "Note: .*curved shape to about 7..e-04")

    def test_the_border_of_a_region_counts_if_the_case_reads_regions(self):
        mesh = self.gmsh(LENS)
        self.assert_silent(mesh, PRESCRIBED)
        self.assert_warns(self.check(mesh, PRESCRIBED, {"Transport/Diffusion": "1 + in(lens)"}),
                          "border of two regions", "straight facets")


class AutomaticRefinements(InputTest):
    def setUp(self):
        super().setUp()
        (self.scratch / "tetrahedron.inp").write_text(TETRAHEDRON, encoding="utf-8")
        self.split = {"Dimension": 3, "Mesh/File": "tetrahedron.inp"}

    def refinements(self, *parts):
        """Those of the flow, then of the transport."""
        output = self.check({"Transport/Diffusion": 1}, *parts).stdout
        return [int(number) for number in re.findall(r"(\d+) refinement", output)]

    def test_they_are_fewer_on_large_meshes(self):
        for cells, expected in ((45, [1, 2]), (46, [0, 1]), (91, [0, 0])):
            mesh = generated("subdivided_hyper_cube", f"{cells} : 0 : 1 : false")
            self.assertEqual(self.refinements(mesh), expected)

    def test_tetrahedra_start_as_they_are_where_the_method_allows_it(self):
        for settings, expected in (({}, [0, 0]), ({"Flow/Initial refinements": 2}, [2, 0]),
                                   ({"Adaptivity/Weights": "reconstructed"}, [0, 1]),
                                   ({"Adaptivity/Strategy": "uniform"}, [1, 2])):
            self.assertEqual(self.refinements(self.split, settings), expected)

    def test_a_stored_run_keeps_its_number(self):
        case = {**self.split, **POISSON, "Adaptivity/Maximum loops": 1}
        first = self.solve(case, {"Transport/Initial refinements": 1}, folder="run").rows
        resumed = self.solve(case, {"Adaptivity/Maximum loops": 2}, folder="run",
                             arguments=["--resume"])
        self.assertEqual([row["goal"] for row in resumed.rows[:-1]], [first[0]["goal"]])

        self.solve(case, folder="automatic")
        self.solve(case, {"Transport/Initial refinements": 0}, folder="automatic",
                   arguments=["--resume"])
        refused = self.solve(case, {"Transport/Initial refinements": 2}, folder="automatic",
                             arguments=["--resume"], status=2)
        self.assertIn("Initial refinements was '0'", refused.stderr)


if __name__ == "__main__":
    unittest.main()
