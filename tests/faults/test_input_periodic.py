"""Periodic sides that do not match or cannot work, and data that are not periodic."""

import unittest

from input_cases import PRESCRIBED, InputTest, condition, generated

BOX = {**generated("hyper_cube", "0 : 1 : true"), "Mesh/Periodic": "0 : 1"}
TORUS = {**BOX, "Mesh/Periodic": "0 : 1, 2 : 3"}
STEADY = {"Steady": "true"}
SLIP = condition("Flow", "default", "slip")

TRIANGLES = """
Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.5}; Point(3) = {1, 1, 0, 0.2};
Point(4) = {0, 1, 0, 0.6};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface("fluid") = {1};
Physical Curve("left") = {4}; Physical Curve("right") = {2}; Physical Curve("floor") = {1};
"""
ALIKE = "Periodic Curve{2} = {-4} Translate{1, 0, 0};\n"
LEFT_RIGHT = {"Mesh/Periodic": "Left : right"}


class Sides(InputTest):
    def test_lists_that_are_not_of_pairs(self):
        for pairs, words in (("0, 1", "not a pair"), ("0 : 1 : 2", "not a pair"),
                             ("0 :", "not a pair"), ("0 : 1, 1 : 2", "twice"),
                             ("0 : default", "'default'"), ("0 : 7", "no boundary '7'")):
            self.assertIn(words, self.refusal(BOX, {"Mesh/Periodic": pairs}))

    def test_a_face_without_an_image_is_named(self):
        self.assertIn("the face at (0, 0.5)", self.refusal(BOX, {"Mesh/Periodic": "0 : 2"}))
        stairs = generated("subdivided_hyper_cube", "3 : 0 : 3 : true", "x > 1 || (y-1)*(y-2) > 0")
        names = {"Mesh/Boundaries/left": "x < 0.1", "Mesh/Periodic": "left : 1"}
        self.assertIn("the face at (3, 1.5)", self.refusal(stairs, names))

    def test_both_sides_must_not_face_the_same_way(self):
        steps = generated("subdivided_hyper_cube", "2 : 0 : 2 : false", "x > 1 || y < 1")
        names = {"Mesh/Boundaries/a": "x < 0.1", "Mesh/Boundaries/b": "x < 1.1 && y > 1.1"}
        self.assertIn("do not match", self.refusal(steps, names, {"Mesh/Periodic": "a : b"}))

    def test_a_joined_side_takes_no_condition_or_goal(self):
        for settings in (condition("Flow", "1", "outflow"),
                         {**PRESCRIBED, "Goal/Type": "outflow", "Goal/Boundary": 1}):
            self.assertIn("in the pair '0 : 1'", self.refusal(BOX, settings))
        self.assert_silent(TORUS, SLIP)

    def test_one_cell_is_too_few_for_a_flow(self):
        self.assertIn("Initial refinements", self.refusal(TORUS, {"Flow/Initial refinements": 0}))

    def test_check_lists_the_pairs(self):
        self.assertIn("0 : 1, 1 face each, (1, 0) apart", self.check(BOX).stdout)

    def test_a_body_of_revolution_repeats_along_its_axis(self):
        ring = {"Symmetry": "axial", "Axis": "x", "Mesh/Arguments": "1 : 2 : true"}
        self.assert_silent(BOX, ring)
        self.assertIn("only along its axis", self.refusal(BOX, ring, {"Axis": "y"}))


class Files(InputTest):
    def test_sides_that_are_meshed_differently(self):
        self.assertIn("Periodic Curve", self.refusal(self.gmsh(TRIANGLES), LEFT_RIGHT))

    def test_the_pairs_of_a_file_are_used_only_when_named(self):
        mesh = self.gmsh(TRIANGLES + ALIKE)
        channel = {**STEADY, "Flow/Force": "2; 0", "Goal/Type": "force", "Goal/Boundary": "floor",
                   "Goal/Direction": "1; 0", "Adaptivity/Maximum loops": 1}
        closed, joined = self.solve(mesh, channel), self.solve(mesh, channel, LEFT_RIGHT)
        self.assertIn("Mesh/Periodic", closed.stdout)
        self.assertAlmostEqual(closed.summary["goal"], 0, places=10)
        self.assertNotIn("Mesh/Periodic", joined.output)
        self.assertAlmostEqual(joined.summary["goal"], 1, places=10)


class Uniqueness(InputTest):
    def test_a_steady_flow_needs_a_wall(self):
        self.assertIn("not unique", self.refusal(TORUS, STEADY))
        self.assertIn("not unique", self.refusal(BOX, STEADY, SLIP))
        self.assert_silent(BOX, STEADY)

    def test_an_array_of_slip_cylinders_cannot_turn(self):
        array = generated("hyper_cube_with_cylindrical_hole", "0.3 : 1 : 1 : 1 : true")
        self.assert_silent(TORUS, array, STEADY, SLIP)

    def test_a_steady_transport_needs_a_level(self):
        self.assertIn("not unique", self.refusal(TORUS, STEADY, PRESCRIBED))
        self.assert_silent(TORUS, STEADY, PRESCRIBED, {"Transport/Reaction": 1})

    def test_a_pair_joins_separate_parts(self):
        halves = {**generated("subdivided_hyper_cube", "3 : 0 : 3 : false", "abs(x - 1.5) > 0.5"),
                  "Mesh/Boundaries/left": "x < 0.1", "Mesh/Boundaries/right": "x > 2.9",
                  "Mesh/Boundaries/hot": "abs(x - 1) < 0.1", **STEADY, **PRESCRIBED,
                  **condition("Transport", "hot", "value", 1)}
        self.assertIn("not unique", self.refusal(halves))
        self.assert_silent(halves, LEFT_RIGHT)


class Data(InputTest):
    def test_a_velocity_whose_normal_part_jumps(self):
        self.assert_warns(self.check(BOX, PRESCRIBED, {"Flow/Velocity": "x; -y"}), "not periodic")
        self.assert_silent(BOX, PRESCRIBED, {"Flow/Velocity": "y; x"})

    def test_known_solutions_that_are_not_periodic(self):
        self.assert_warns(self.check(BOX, PRESCRIBED, {"Transport/Exact solution": "300 + x/100"}),
                          "Exact solution is not periodic")
        manufactured = {"Flow/Exact velocity": "y * (1 - y); 0", "Flow/Force": "manufactured"}
        self.assert_silent(BOX, manufactured)
        self.assert_warns(self.check(BOX, manufactured, {"Flow/Exact pressure": "-2 * x"}), "Force")


if __name__ == "__main__":
    unittest.main()
