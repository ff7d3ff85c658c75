"""Meshes whose parts, contacts or names are not what they seem."""

import unittest

from input_cases import PRESCRIBED, TWO_SQUARES, InputTest, condition, generated

ENDS = {"Mesh/Boundaries/left": "x < 1e-9", "Mesh/Boundaries/right": "x > 2 - 1e-9"}
PUMP = {**condition("Flow", "left", "velocity", "6*y*(1 - y); 0"),
        **condition("Flow", "right", "outflow")}
CORNERS = generated("subdivided_hyper_cube", "2 : 0 : 2 : false", "(x < 1) == (y < 1)")
APART = generated("subdivided_hyper_rectangle", "4, 1 : 0, 0 : 2, 1 : false", "abs(x - 1) > 0.5")


def heated(name):
    return {**PRESCRIBED, **condition("Transport", name, "value", 1)}


class Parts(InputTest):
    def test_an_outlet_does_not_drain_another_part(self):
        for mesh in (CORNERS, APART):
            self.assertIn("net inflow of 1 into a closed part", self.refusal(mesh, ENDS, PUMP))

    def test_closed_parts_do_not_balance_each_other(self):
        through = {**condition("Flow", "left", "velocity", "1; 0"),
                   **condition("Flow", "right", "velocity", "1; 0")}
        self.assertIn("closed part", self.refusal(APART, ENDS, through))

    def test_parts_that_are_balanced_each_pass(self):
        result = self.check(APART, condition("Flow", "default", "velocity", "1; 0"))
        self.assertIn("in 2 separate parts", result.stdout)
        self.assertEqual(result.stderr, "")

    def test_nothing_diffuses_through_a_point_or_an_edge(self):
        # The lower cell starts with u = 1 and the upper with 0, and both stay so.
        case = {**PRESCRIBED, "Transport/Initial value": "x < 1", "Goal/Type": "integral",
                "Goal/Weight": "x > 1", "Goal/When": "final", "Adaptivity/Maximum loops": 1,
                "Transport/Initial refinements": 0}
        for dimension, keep in ((2, "(x < 1) == (y < 1)"), (3, "(x < 1) == (y < 1)"),
                                (3, "max(x, y, z) < 1 or min(x, y, z) > 1")):
            result = self.solve(CORNERS, case,
                                {"Dimension": dimension, "Mesh/Keep cells where": keep})
            self.assert_warns(result, "touch only in a point", "taken as apart")
            self.assertAlmostEqual(result.summary["goal"], 0, delta=1e-12)

    def test_an_edge_that_cannot_be_parted_is_said_to_leak(self):
        mesh = generated("subdivided_hyper_rectangle", "2, 2, 3 : 0, 0, 0 : 2, 2, 3 : false",
                         "abs(z - 1.5) > 0.5 or (x < 1) == (y < 1)")
        self.assert_warns(self.check({"Dimension": 3}, mesh, PRESCRIBED), "(1, 1, 1.5)", "leak")


class InteriorFaces(InputTest):
    def test_a_group_that_loses_faces_gets_a_warning(self):
        mesh = self.gmsh(TWO_SQUARES + 'Physical Curve("heated") = {6, 7};')
        self.assert_warns(self.check(mesh, heated("heated")), "'heated' has 2 interior faces")

    def test_a_baffle_is_no_wall_and_takes_no_condition(self):
        mesh = self.gmsh(TWO_SQUARES + 'Physical Curve("baffle", 4) = {7};')
        self.assert_warns(self.check(mesh), "'baffle'", "no wall")
        for name in ("baffle", 4):
            self.assertIn("faces are interior", self.refusal(mesh, heated(name)))
        self.assertIn("needs a Physical Curve", self.refusal(mesh, heated("fluid")))
        self.assert_silent(mesh, heated("baffle"), {"Mesh/Keep cells where": "x < 1"})


class Names(InputTest):
    def test_id_0_does_not_cover_a_hole_in_silence(self):
        mesh = generated("subdivided_hyper_cube", "3 : 0 : 3 : true",
                         "max(abs(x - 1.5), abs(y - 1.5)) > 0.5")
        self.assert_warns(self.check(mesh, heated(0)), "id 0 also covers 4 faces", "lays bare")
        goal = {"Goal/Type": "outflow", "Goal/Boundary": 0}
        self.assert_warns(self.check(mesh, PRESCRIBED, goal), "id 0 also covers 4 faces")
        self.assert_silent(mesh, heated(1))
        self.assert_silent(mesh, heated(0), heated("hole"),
                           {"Mesh/Boundaries/hole": "max(abs(x - 1.5), abs(y - 1.5)) < 1"})
        self.assert_silent(mesh, heated(0), {"Mesh/Keep cells where": 1})

    def test_id_0_does_not_cover_untagged_faces_in_silence(self):
        mesh = self.gmsh(TWO_SQUARES + "Physical Curve(1) = {6};")
        self.assert_warns(self.check(mesh, heated(0)), "10 faces that the mesh file gives no id")
        self.assert_silent(mesh, heated("default"))

    def test_a_name_with_two_meanings_gets_a_warning(self):
        mesh = self.gmsh(TWO_SQUARES + """
            Physical Curve("inlet", 1) = {6}; Physical Curve("Wall", 2) = {1};
            Physical Curve("wall", 3) = {5}; Physical Curve("2", 4) = {4};
            Physical Curve("ends", 5) = {3, 6};""")
        right = "x > 2 - 1e-9"
        for name, formulas, other in (("inlet", {"Mesh/Boundaries/inlet": right}, "'inlet'"),
                                      ("inlet", {"Mesh/Boundaries/INLET": right}, "'inlet'"),
                                      (1, {"Mesh/Boundaries/1": right}, "the id 1"),
                                      ("wall", {}, "'Wall'"),
                                      (2, {}, "the id 2")):
            self.assert_warns(self.check(mesh, formulas, heated(name)), "is taken", other)
        self.assert_warns(self.check(mesh, heated("inlet"), heated("ends")), "shares faces")
        self.assert_silent(mesh, heated("Inlet"), heated(3))
        self.assert_silent(mesh, heated("inlet"), {"Mesh/Boundaries/inlet": "x < 1e-9"})


if __name__ == "__main__":
    unittest.main()
