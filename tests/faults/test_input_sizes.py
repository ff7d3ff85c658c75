"""Mesh/Scale, and formulas in Mesh/Arguments."""

import math
import unittest

from input_cases import PRESCRIBED, TWO_SQUARES, InputTest, generated

VOLUME = {**PRESCRIBED, "Steady": "true", "Transport/Reaction": 1, "Transport/Source": 1,
          "Goal/Type": "integral", "Adaptivity/Maximum loops": 1}


class SizeTest(InputTest):
    def assert_volume(self, volume, *parts):
        self.assertAlmostEqual(self.solve(VOLUME, *parts).summary["goal"] / volume, 1, places=7)


class Scale(SizeTest):
    def test_it_scales_curved_cells(self):
        disc = generated("hyper_ball", "0, 0 : 1 : false")
        self.assert_volume(math.pi * 1e-6, disc, {"Mesh/Scale": 1e-3, "Transport/Diffusion": 1e-6})

    def test_all_other_keys_see_the_scaled_mesh(self):
        settings = {"Mesh/Scale": "2 * 5", "Mesh/Keep cells where": "x > 5",
                    "Mesh/Boundaries/end": "x > 19", "Transport/Boundary end/Type": "no-flux",
                    "Output/Probes": "19; 9"}
        self.assert_volume(150, self.gmsh(TWO_SQUARES), settings)

    def test_it_must_leave_a_mesh(self):
        for scale in (0, -1, 1e-200, 1e200):
            self.assertIn("Mesh/Scale", self.refusal({"Mesh/Scale": scale}))


class Arguments(SizeTest):
    def test_they_may_be_formulas(self):
        box = generated("subdivided_hyper_rectangle", "0.3/0.1, n : -L, 0 : max(1, L), 1/4 : true")
        names = {"Definitions/L": "sqrt(4)", "Definitions/n": 2}
        self.assert_volume(1, box, names)
        self.assertIn("6 coarse cells", self.check(box, names).stdout)

    def test_a_definition_that_they_use_is_part_of_the_problem(self):
        box = {**generated("hyper_cube", "0 : L : false"), **VOLUME}
        folder = self.solve(box, {"Definitions/L": 1}).folder
        resumed = self.solve(box, {"Definitions/L": 2}, folder=folder, arguments=["--resume"],
                             status=2)
        self.assertIn("Mesh/Arguments", resumed.stderr)

    def test_they_must_be_numbers(self):
        for word, named in (("2 * x", "depends on the place"), ("1/0", "not finite"),
                            ("2 * width", "width"), ("width", "must be a number")):
            self.assertIn(named, self.refusal(generated("hyper_cube", f"0 : {word} : false")))
        self.assertIn("whole numbers",
                      self.refusal(generated("subdivided_hyper_cube", "5/2 : 0 : 1 : false")))


if __name__ == "__main__":
    unittest.main()
