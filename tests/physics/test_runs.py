"""What a run with physical data shows, and that it can be resumed."""

import unittest

from common import STEADY, PhysicsTest, box, goal, loops, section, wall

CHANNEL = {**box(2, 1), **wall("Flow", 0, "flow rate", 1), **wall("Flow", 1, "pressure")}
CARRIED = {**CHANNEL, **wall("Transport", 0, "inflow", 1)}


class Runs(PhysicsTest):
    def test_the_example_reaches_its_reference(self):
        summary = self.run_case("pipe_axial").summary
        self.assertLessEqual(abs(summary["error"]), summary["error_bound"])
        self.assertEqual(summary["warnings"], [])

    def test_the_keys_and_their_scales_are_shown(self):
        case = (CARRIED, box(4, 1), section("Flow", Density=6, Viscosity=2), STEADY, loops(1),
                section("Transport", Capacity=8, Fluid_capacity=50, Decay=0.1),
                goal("mean", Quantity="u - 273", Boundary=1))
        text = self.check(*case).stdout + self.solve(*case).stdout
        for words in ("density 6", "capacity 8, fluid capacity 50, decay 0.1", "pressure 0",
                      "flow rate 1; inflow 1", "mean of u - 273 on id 1", "Reynolds number 3,",
                      "Péclet number 50", "mean of u - 273 = "):
            self.assertIn(words, text)

    def test_a_resumed_run_ends_as_a_whole_one(self):
        case = (CARRIED, STEADY, section("Transport", Capacity=2, Decay=1),
                goal("mean", Quantity="u + p", Boundary=3))
        whole = self.solve(*case, loops(3))
        self.solve(*case, loops(2), folder="run")
        resumed = self.solve(*case, loops(3), folder="run", arguments=["--resume"])
        self.assertEqual(resumed.summary["goal"], whole.summary["goal"])
        self.solve(*case, {"Flow/Density": 2}, folder="run", arguments=["--resume"], status=2)


if __name__ == "__main__":
    unittest.main()
