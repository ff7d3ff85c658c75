"""Derivatives by constants, against differences of runs on the same meshes."""

import math
import unittest

from common import STEADY, box, goal, loops, section, wall
from goal_cases import INSIDE, GoalsTest, named

CONSTANTS = {"eps": 0.05, "rate": 0.7, "store": 1.5, "feed": 2, "start": 0.4, "inlet": 1.2,
             "transfer": 0.3, "nu": 0.2, "push": 1.5, "speed": 0.8, "tilt": 0.6}
CHANNEL = {**box(1, 1),
           **section("Flow", Viscosity="nu", Force="push * y; sin(push * x)",
                     Initial_refinements=3),
           **wall("Flow", 0, "velocity", "speed * 4 * y * (1 - y) * t; 0"),
           **wall("Flow", 1, "outflow"),
           **section("Transport", Diffusion="eps", Reaction="rate", Capacity="store",
                     Initial_refinements=3, Source="exp(-feed * x) * t",
                     Initial_value="start * x^2"), **wall("Transport", 0, "value", "inlet * t * y"),
           **wall("Transport", 2, "robin", 0.5), "Transport/Boundary 2/Coefficient": "transfer"}
GOALS = {
    "stored": ("integral", {"When": "final", "Weight": "1 + tilt * y"}),
    "entered": ("outflow", {"Boundary": 0, "Weight": "sin(pi * y)^2"}),
    "drag": ("force", {"Boundary": 3, "Direction": "1; 0", "Weight": "sin(pi * x)^2"}),
    "mixed": ("mean", {"Quantity": "u^2 * vx + tilt * p"}),
    "peak": ("point", {"Point": INSIDE, "When": "curve"}),
    "hot": ("maximum", {"When": "final", "Boundary": 1}),
    "norm": ("field", {}),
    "ratio": ("formula", {"Formula": "tilt * stored / entered"}),
}


def defined(**changes):
    return {f"Definitions/{name}": repr(value + changes.get(name, 0)) for name,
            value in CONSTANTS.items()}


class Sensitivities(GoalsTest):
    def test_against_differences(self):
        goals = [named(name, kind, **keys) for name, (kind, keys) in GOALS.items()]
        wanted = {f"Goal {name}/Sensitivities": ", ".join(CONSTANTS) for name in GOALS}
        found = self.solve(CHANNEL, defined(), loops(1), *goals, wanted).summary["goals"]
        plain = {"Adaptivity/Strategy": "uniform", "Adaptivity/Weights": "none"}
        for constant, value in CONSTANTS.items():
            moved = self.solve(CHANNEL, defined(**{constant: 1e-5}), loops(1), plain,
                               *goals).summary["goals"]
            for name in GOALS:
                with self.subTest(constant=constant, goal=name):
                    difference = (moved[name]["goal"] - found[name]["goal"]) / 1e-5
                    self.assertAlmostEqual(
                        found[name]["sensitivities"][constant]["value"], difference,
                        delta=0.01 * abs(difference) + 2e-3 * abs(found[name]["goal"] / value))

    def test_a_lone_goal_against_its_closed_form(self):
        """u = g cosh(m x) / cosh(m) with m^2 = k / D has the mean g tanh(m) / m."""
        rod = {**box(1, 1), **STEADY, "Flow/Model": "prescribed",
               **wall("Transport", 1, "value", "g"),
               **section("Definitions", g=3, k=2, half="0.25", D="2 * half"),
               **section("Transport", Diffusion="D", Reaction="k")}
        result = self.solve(rod, goal("mean", Relative_tolerance=1e-7, Sensitivities="g, k, half"))
        by_m = 3 * (1 / (2 * math.cosh(2)**2) - math.tanh(2) / 4)
        found = result.summary["goals"]["goal"]["sensitivities"]
        for name, expected in (("g", math.tanh(2) / 2), ("k", by_m / 2), ("half", -4 * by_m)):
            self.assertAlmostEqual(found[name]["value"] / expected, 1, delta=1e-4, msg=name)
            self.assertLess(abs(found[name]["change"]), 1e-3 * abs(expected))

    def test_a_flux_through_a_layer_that_the_cells_smear_out(self):
        """But for a share of the order eps, exp(-k / w) of what enters reaches the far wall."""
        rod = {**box(1, 1), **STEADY, **section("Definitions", w=2, k=1, eps=1e-3, g=1.5),
               **section("Flow", Model="prescribed", Velocity="w; 0"),
               **section("Transport", Diffusion="eps", Reaction="k", Initial_refinements=6),
               **wall("Transport", 0, "inflow", "g"), **wall("Transport", 1, "value", 0)}
        result = self.solve(rod, loops(1),
                            goal("outflow", Boundary=1, Sensitivities="w, k, eps, g"))
        found = result.summary["goals"]["goal"]["sensitivities"]
        left = math.exp(-0.5)
        for name, expected in (("w", 1.5 * 1.5 * left), ("k", -1.5 * left), ("g", 2 * left)):
            self.assertAlmostEqual(found[name]["value"] / expected, 1, delta=0.02, msg=name)
        self.assertLess(abs(found["eps"]["value"]), 3)

    def test_a_prescribed_velocity_and_a_constant_that_is_zero(self):
        """A cloud that decays keeps exp(-k) of its mass, and its centre moves with the flow."""
        cloud = {**box(4, 1, cells=[4, 1]), **section("Definitions", w=1, k=0),
                 **section("Flow", Model="prescribed", Velocity="w; 0"),
                 **section("Transport", Diffusion=0.01, Decay="k",
                           Initial_value="exp(-(x - 1.5)^2 / 0.08)")}
        moment = goal("integral", When="final", Weight="x", Relative_tolerance=1e-4,
                      Sensitivities="w, k")
        found = self.solve(cloud, moment).summary["goals"]["goal"]["sensitivities"]
        mass = math.sqrt(0.08 * math.pi)
        self.assertAlmostEqual(found["w"]["value"], mass, delta=1e-3)
        self.assertAlmostEqual(found["k"]["value"], -2.5 * mass, delta=1e-3)


if __name__ == "__main__":
    unittest.main()
