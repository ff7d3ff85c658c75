"""Densities, and flows that a pressure or a flow rate drives, against closed forms."""

import math
import unittest

from common import AXIAL, STEADY, PhysicsTest, box, goal, loops, section, wall

MU, LENGTH, GAP = 1e-3, 4e-3, 1e-4
WATER = section("Flow", Density=1000, Viscosity=MU)
CHANNEL = {**box(LENGTH, GAP, cells=[4, 1]), **WATER, **wall("Flow", 1, "outflow", 1e5)}
INLET_PRESSURE = goal("mean", Quantity="p - 1e5", Boundary=0)
DISCHARGE = goal("flow rate", Boundary=1)
# The flow rate for a unit drop in pressure.
PLANE = GAP ** 3 / (12 * MU * LENGTH)
ROUND = math.pi * GAP ** 4 / (8 * MU * LENGTH)
SQUARE = PLANE * GAP * (1 - sum(192 / (math.pi * n) ** 5 * math.tanh(n * math.pi / 2)
                                for n in range(1, 999, 2)))
DUCT = {**CHANNEL, **box(LENGTH, GAP, GAP), **STEADY}


def drop(pressure):
    return wall("Flow", 0, "pressure", f"1e5 + {pressure}")


def rate(value, name=0):
    return wall("Flow", name, "flow rate", value)


class Poiseuille(PhysicsTest):
    def test_by_pressure(self):
        self.assert_exact(30 * PLANE, CHANNEL, STEADY, drop(30), DISCHARGE)
        self.assert_exact(30 * ROUND, CHANNEL, STEADY, AXIAL, drop(30), DISCHARGE)

    def test_by_flow_rate_of_either_sign(self):
        self.assert_exact(1e-6 / PLANE, CHANNEL, STEADY, rate(1e-6), INLET_PRESSURE)
        self.assert_exact(-1e-10 / ROUND, CHANNEL, STEADY, AXIAL, rate(-1e-10), INLET_PRESSURE)

    def test_a_square_duct(self):
        self.assert_converges(30 * SQUARE, 1e-2, DUCT, drop(30), DISCHARGE, effectivity=0.3)
        self.assert_converges(1e-10 / SQUARE, 1e-2, DUCT, rate(1e-10), INLET_PRESSURE,
                              effectivity=0.3, ranks=2)

    def test_a_slip_wall_is_a_plane_of_symmetry(self):
        self.assert_exact(1e-6 / (4 * PLANE), CHANNEL, STEADY, rate(1e-6), wall("Flow", 2, "slip"),
                          INLET_PRESSURE)

    def test_a_moving_wall_drags_the_profile(self):
        self.assert_exact((1e-6 - 0.01 * GAP / 2) / PLANE, CHANNEL, STEADY, rate(1e-6),
                          wall("Flow", 3, "velocity", "0.01; 0"), INLET_PRESSURE)


class FlowRates(PhysicsTest):
    def test_a_well_has_a_uniform_speed(self):
        ring = {"Mesh/Generator": "hyper_shell", "Mesh/Arguments": "0, 0 : 1 : 3 : 6 : true"}
        self.assert_converges(0.7 / (4 * math.pi), 1e-4, ring, STEADY, rate(0.7),
                              wall("Flow", 1, "outflow"),
                              goal("point", Quantity="vx", Point="2; 0"))

    def test_two_openings_share_a_rate_as_ducts_under_one_pressure(self):
        ducts = {**box(1, 4, cells=[1, 4]), "Mesh/Keep cells where": "y < 1 || y > 2",
                 "Mesh/Boundaries/feed": "x < 1e-9", "Mesh/Boundaries/narrow": "x > 0.99 && y < 1",
                 "Mesh/Boundaries/wide": "x > 0.99"}
        self.assert_exact(1, ducts, STEADY, rate(9, "feed"), wall("Flow", "narrow", "outflow"),
                          wall("Flow", "wide", "outflow"), goal("flow rate", Boundary="narrow"))

    def test_inlets_side_by_side_keep_their_rates_on_every_mesh(self):
        names = section("Mesh/Boundaries", core="x < 1e-9 && y < 0.5", sheath="x < 1e-9")
        result = self.solve(box(2, 1, cells=[2, 2]), names, STEADY, rate(0.2, "core"),
                            rate(1, "sheath"), rate(-1.2, 1), goal("flow rate", Boundary="core"),
                            loops(2), {"Adaptivity/Strategy": "uniform"})
        for row in result.rows:
            self.assertAlmostEqual(row["goal"], -0.2, delta=1e-12)

    def test_a_rate_that_varies_in_time(self):
        self.assert_converges((1 - math.cos(3)) / 3 + 0.3, 1e-5, box(2, 1),
                              rate("sin(3*t) + (t > 0.7)"), wall("Flow", 1, "outflow"), DISCHARGE,
                              effectivity=0.1)


class Density(PhysicsTest):
    def test_the_start_of_a_channel_flow(self):
        time = 1e-3
        lag = sum(96 / (math.pi * n) ** 4 * math.exp(-(math.pi * n / GAP) ** 2 * MU / 1000 * time)
                  for n in range(1, 99, 2))
        self.assert_converges(30 * PLANE * (1 - lag), 1e-3, CHANNEL, drop(30), DISCHARGE,
                              {"End time": time, "Goal/When": "final"}, effectivity=0.3)

    def test_a_creeping_flow_follows_its_data_at_once(self):
        self.assert_converges(
            30 * PLANE * math.sin(2), 1e-3, CHANNEL, drop("30 * sin(2000*t)"), DISCHARGE,
            {"End time": 1e-3, "Goal/When": "final", "Flow/Density": 0}, effectivity=0.1)

    def test_a_manufactured_force_holds_it(self):
        flow = section("Flow", Density=7, Viscosity=0.3, Force="manufactured",
                       Exact_velocity="(1 + t) * y^2; t * x^2", Exact_pressure="x * y * t",
                       Initial_velocity="exact")
        self.assert_exact(0.4 * 0.8 * 0.5 - 0.125, flow,
                          wall("Flow", "default", "velocity", "exact"),
                          goal("point", Quantity="p", Point="0.4; 0.8"))


if __name__ == "__main__":
    unittest.main()
