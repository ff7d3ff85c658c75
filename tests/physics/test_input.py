"""What is refused, and what `--check` says."""

import unittest

from common import STEADY, PhysicsTest, box, goal, loops, section, wall

CHANNEL = {**box(2, 1), **wall("Flow", 0, "flow rate", 1), **wall("Flow", 1, "pressure")}
CARRIED = {**CHANNEL, **wall("Transport", 0, "inflow", 1)}


class Input(PhysicsTest):
    def test_refusals(self):
        slip = wall("Flow", "default", "slip")
        kelly = section("Adaptivity", Strategy="uniform", Flow_indicator="kelly")
        for words, *parts in (
                ("Density must be zero or positive", CHANNEL, {"Flow/Density": -1}),
                ("Capacity must be positive", CARRIED, {"Transport/Capacity": "x - 1"}),
                ("a jump that moves", CARRIED, {"Transport/Capacity": "1 + (x < t)"}),
                ("Fluid capacity must be a number", CARRIED, {"Transport/Fluid capacity": "x"}),
                ("Decay is NaN", CARRIED, {"Transport/Decay": "sqrt(x - 1)"}),
                ("may depend only on t", CHANNEL, wall("Flow", 0, "flow rate", "y")),
                ("net inflow of 0.5", CHANNEL, wall("Flow", 1, "flow rate", -0.5)),
                ("creeping flow is not unique", box(2, 1), slip, wall("Flow", 0, "pressure", 1),
                 wall("Flow", 1, "pressure"), {"Flow/Density": 0}),
                ("steady transport is not unique", CARRIED, STEADY,
                 wall("Flow", 0, "flow rate", -1)),
                ("must be linear", CARRIED, goal("mean", Quantity="u * vx")),
                ("must be linear", CHANNEL, goal("mean", Quantity="abs(p)")),
                ("no Transport section", CHANNEL, goal("mean", Quantity="u")),
                ("the case is in 2D", CHANNEL, goal("mean", Quantity="vz")),
                ("prescribed flow lacks", {"Flow/Model": "prescribed", "Transport/Diffusion": 1},
                 goal("mean", Quantity="p")),
                ("Type = mean, integral or point", CARRIED,
                 goal("outflow", Boundary=1, Quantity="p")),
                ("Boundary is missing", CHANNEL, goal("flow rate")),
                ("reads only u", CARRIED, kelly, goal("mean", Quantity="u + p"))):
            with self.subTest(words):
                self.assert_refused(words, *parts)

    def test_decay_makes_a_steady_state_unique(self):
        self.assert_exact(3, STEADY, {"Flow/Model": "prescribed"},
                          section("Transport", Capacity=4, Decay=0.5, Source=6))

    def test_a_definition_hides_an_unknown_with_a_warning(self):
        result = self.assert_exact(7, CHANNEL, {"Definitions/p": 7}, goal("mean", Quantity="p"))
        self.assertIn("'p' is the name from Definitions", result.summary["warnings"][0])
        self.assert_exact(1, CARRIED, STEADY, {"Definitions/u": 7})

    def test_the_keys_and_their_scales_are_shown(self):
        case = (CARRIED, box(4, 1), section("Flow", Density=6, Viscosity=2), STEADY, loops(1),
                section("Transport", Capacity=8, Fluid_capacity=50, Decay=0.1),
                goal("mean", Quantity="u - 273", Boundary=1))
        text = self.check(*case).stdout + self.solve(*case).stdout
        for words in ("density 6", "capacity 8, fluid capacity 50, decay 0.1", "pressure 0",
                      "flow rate 1; inflow 1", "mean of u - 273 on id 1", "Reynolds number 3,",
                      "Péclet number 50", "mean of u - 273 = "):
            self.assertIn(words, text)

    def test_an_overridden_type_takes_a_boundary_from_the_overrides_alone(self):
        mean = {"Goal/Type": "mean", "Goal/Quantity": "p", "Goal/Reference value": ""}
        result = self.run_case("pipe_axial", {"Goal/Boundary": "inlet", **mean})
        self.assertAlmostEqual(result.summary["goal"], 6.688, delta=1e-9)
        result = self.run_case("pipe_axial", mean)
        self.assertAlmostEqual(result.summary["goal"], 6.688 / 2, delta=1e-9)
        self.assertIn("Goal/Boundary is left unused", result.output)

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
