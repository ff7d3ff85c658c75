"""Viscous flow with Brinkman's drag against closed forms."""

import math
import unittest

from common import AXIAL, STEADY, PhysicsTest, box, constants, goal, loops, section, wall

# A unit drop in pressure along the unit square.
DUCT = {**box(1, 1), **STEADY, **wall("Flow", 0, "pressure", 1), **wall("Flow", 1, "pressure")}
SLIDING = {**DUCT, **wall("Flow", "default", "slip")}
DISCHARGE = goal("flow rate", Boundary=1)


def porous(permeability, **keys):
    return section("Flow", Permeability=permeability, **keys)


def rate_over_a_bed(k, height):
    """v'' - v / k + 1 = 0 in a bed that is many of its layers thick, and v'' + 1 = 0 above."""
    layer, gap = math.sqrt(k), 1 - height
    slip = (gap / 2 + layer) / (1 / layer + 1 / gap)
    return k * (height - layer) + (slip - k) * layer + slip * gap / 2 + gap ** 3 / 12


class Filters(PhysicsTest):
    def test_a_filled_channel(self):
        for model in "stokes", "navier-stokes":
            self.assert_converges(0.01 * (1 - 0.2 * math.tanh(5)) / 2, 1e-6, DUCT, DISCHARGE,
                                  porous(0.01, Model=model, Viscosity=2))

    def test_a_filled_pipe(self):
        bessel = [sum(2.5 ** (2 * m + n) / (math.factorial(m) * math.factorial(m + n))
                      for m in range(30)) for n in (0, 1)]
        self.assert_converges(0.04 * math.pi * (1 - 0.4 * bessel[1] / bessel[0]), 1e-6, DUCT, AXIAL,
                              porous(0.04), DISCHARGE)

    def test_each_axis_has_its_permeability(self):
        self.assert_exact(2, SLIDING, porous("2; 3"), DISCHARGE)
        column = {**box(1, 1, 1), **STEADY, **wall("Flow", "default", "slip"),
                  **wall("Flow", 4, "pressure", 1), **wall("Flow", 5, "pressure")}
        self.assert_exact(5, column, porous("2; inf; 5"), goal("flow rate", Boundary=5))

    def test_a_tight_plug_in_an_open_channel(self):
        plug = {**box(1, 1, cells=[4, 1]), "Mesh/Regions/plug": "abs(x - 0.375) < 0.1",
                **constants(k=1e-8), **porous("if(in(plug), k, inf)"), "Goal/Sensitivities": "k"}
        for solver in "direct", "iterative":
            result = self.assert_converges(4e-8, 1e-6, SLIDING, plug, DISCHARGE,
                                           {"Solver/Type": solver})
            self.assert_slopes({"k": 4}, result, 1e-3)

    def test_a_thin_filter_inside_cells(self):
        for k in 1e-3, 1e-8:
            self.assert_converges(k / 0.02, 2e-2, SLIDING, DISCHARGE,
                                  porous(f"if(abs(x - 0.43) < 0.01, {k}, inf)"))

    def test_a_filter_that_is_oblique_to_the_cells(self):
        """The pressure does not vary along it, and v is uniform."""
        across = "(x + y / 2 - 0.75)"
        self.assert_converges(
            1, 0.1, box(1, 1), STEADY, wall("Flow", "default", "velocity", "1; 0.5"),
            porous(f"if(abs({across}) < 0.1, 1e-8, inf)"),
            goal("mean", Quantity="p / 1e7", Weight=f"{across} < -0.3"))

    def test_a_tight_grain_is_nearly_a_solid(self):
        """Sangani and Acrivos (1982) give the drag of 102.9 in a square array of 30 %."""
        grain = f"(x - 0.5)^2 + (y - 0.5)^2 < {0.3 / math.pi}"
        self.assert_converges(1 / 102.9, 0.25, box(1, 1, cells=[2, 2]), STEADY,
                              {"Mesh/Periodic": "0 : 1, 2 : 3"}, goal("mean", Quantity="vx"),
                              porous(f"if({grain}, 1e-8, inf)", Force="1; 0"))

    def test_a_channel_over_a_bed(self):
        for k in 1e-4, 1e-8:
            self.assert_converges(rate_over_a_bed(k, 0.5), 1e-3, DUCT, DISCHARGE,
                                  porous(f"if(y < 0.5, {k}, inf)"))
            self.assert_converges(rate_over_a_bed(k, 0.43), 2e-2, DUCT, DISCHARGE,
                                  porous(f"if(y < 0.43, {k}, inf)"))

    def test_a_point_inside_the_layer_of_a_bed(self):
        """The slip fades into the bed like exp(-depth / sqrt(k))."""
        slip = 0.2505 / 2002
        self.assert_converges(2.5e-7 + (slip - 2.5e-7) * math.exp(-0.2), 0.1, DUCT,
                              porous("if(y < 0.5, 2.5e-7, inf)"),
                              goal("point", Quantity="vx", Point="0.6; 0.4999"))

    def test_a_field_in_a_strip_that_is_thinner_than_the_cells(self):
        """The weight's projection has both signs, and the error's square must stay positive."""
        seepage = porous(1e-5, Exact_velocity="1 - exp(-y / sqrt(1e-5)); 0", Force="1e5; 0",
                         Degree=3)
        self.assert_converges(None, 1e-2, box(1, 1, cells=[2, 2]), STEADY, seepage,
                              wall("Flow", "default", "velocity", "exact"),
                              goal("field", Quantity="vx",
                                   Weight="abs(x - 0.6) < 0.1 && y < 0.006"))

    def test_a_flow_that_starts_from_rest(self):
        self.assert_converges(0.5 * (1 - math.exp(-2)), 1e-5, SLIDING, {"Steady": "false"},
                              porous(0.5), goal("mean", Quantity="vx", When="final"))


class Manufactured(PhysicsTest):
    VELOCITY = "sin(2 * x + 1) * cos(2 * y); -cos(2 * x + 1) * sin(2 * y)"
    FLOW = {**porous("0.01 * exp(3 * x * y); 0.1", Exact_velocity=VELOCITY, Force="manufactured",
                     Exact_pressure="cos(x + 2 * y)"),
            **wall("Flow", "default", "velocity", "exact")}

    def test_two_ranks_agree_with_one(self):
        case = [box(1, 1), STEADY, self.FLOW, loops(3), goal("mean", Quantity="x * vy")]
        alone = self.solve(*case).summary["goal"]
        self.assertAlmostEqual(self.solve(*case, ranks=2).summary["goal"], alone,
                               delta=1e-7 * abs(alone))

    def test_eta_flow_predicts_the_change_to_the_exact_velocity(self):
        plume = {**box(1, 1), **STEADY, **wall("Transport", "default", "value", 0),
                 **section("Transport", Diffusion=0.1, Source="1 + y", Initial_refinements=4),
                 **goal("mean", Weight="x * y")}
        self.assert_eta_flow_predicts(plume, {**self.FLOW, "Flow/Initial refinements": 2},
                                      self.VELOCITY)


if __name__ == "__main__":
    unittest.main()
