"""Goals that read the velocity, the pressure, or both equations, in the domain and on its rim."""

import math
import unittest

from common import STEADY, PhysicsTest, box, goal, loops, section, wall

FLOW = {**box(1, 1), **wall("Flow", "default", "velocity", "exact"),
        **section("Flow", Force="manufactured", Initial_velocity="exact",
                  Exact_velocity="exp(x) * cos(2*y) * cos(t); -exp(x) * sin(2*y) * cos(t) / 2",
                  Exact_pressure="sin(3*x*y) * (1 + t)")}
BOTH = {**FLOW, **wall("Transport", "default", "value", "exact"),
        **section("Transport", Diffusion=0.1, Source="manufactured", Initial_value="exact",
                  Exact_solution="sin(2*x + y - t)")}
AT_REST = {"Flow/Model": "prescribed"}


class Quantity(PhysicsTest):
    def test_of_the_flow(self):
        self.assert_converges((math.e - 1) * math.sin(2) / 2 * math.sin(1), 1e-4, FLOW,
                              goal("integral", Quantity="vx"), effectivity=0.2)
        for kind in (goal("mean", Quantity="p", Boundary=3, Weight="x^2"),
                     goal("mean", Quantity="t * p - y * vy + sin(20*t)", Weight="x < 0.3"),
                     goal("point", Quantity="vx * t + x", Point="0.3; 0.6"),
                     goal("flow rate", Boundary="1, 3", Weight="y * t")):
            with self.subTest(kind):
                self.assert_converges(None, 5e-2, FLOW, kind)

    def test_of_both_equations(self):
        for kind in (goal("integral", Quantity="(u + 3 * x * vy) / 2 - 1", When="final"),
                     goal("point", Quantity="u - 2 * vx", Point="0.3; 0.6")):
            with self.subTest(kind):
                self.assert_converges(None, 1e-2, BOTH, kind, effectivity=0.3)

    def test_two_ranks_give_the_same(self):
        kind = goal("mean", Quantity="u + p", Boundary=1)
        one, two = (self.solve(BOTH, kind, loops(1), ranks=n).rows[-1] for n in (None, 2))
        for name in ("goal", "estimate", "error"):
            self.assertAlmostEqual(two[name] / one[name], 1, delta=1e-4, msg=name)

    def test_the_pressure_of_a_closed_vessel_has_mean_zero(self):
        vessel = {**box(1, 2), **STEADY, "Flow/Force": "0; -9810"}
        self.assert_exact(9810, vessel, goal("mean", Quantity="p", Boundary=2))
        self.assert_exact(-4905, vessel, goal("point", Quantity="p", Point="0.2; 1.5"))

    def test_a_prescribed_velocity_is_a_factor(self):
        self.assert_exact(3 * 0.5, box(1, 1), AT_REST, {"Flow/Velocity": "y; 0"}, STEADY,
                          wall("Transport", 0, "inflow", 3),
                          goal("integral", Quantity="u * vx", Boundary=1))

    def test_the_flow_rate_of_a_prescribed_flow(self):
        self.assert_converges(math.e - 1, 1e-8, box(1, 1), AT_REST, {"End time": 2},
                              {"Flow/Velocity": "t * exp(y); 0", "Transport/Diffusion": 1},
                              wall("Transport", 0, "inflow", 3), goal("flow rate", Boundary=1))

    def test_the_mean_over_the_wall_of_a_heated_rod(self):
        rod = {**box(1, 0.5), **STEADY, **AT_REST, "Symmetry": "axial", "Transport/Source": 8,
               **wall("Transport", 3, "robin", 300), "Transport/Boundary 3/Coefficient": 4}
        self.assert_exact(0.5, rod, goal("mean", Quantity="u - 300", Boundary=3))
        self.assert_exact(math.pi, rod, goal("integral", Quantity=1, Boundary=3))

    def test_a_steady_flow_under_an_unsteady_transport(self):
        channel = {**box(2, 1), "Steady": "flow", "End time": 3, "Transport/Initial value": 5,
                   **wall("Flow", 0, "flow rate", 0.5), **wall("Flow", 1, "outflow"),
                   **wall("Transport", 0, "inflow", 5)}
        self.assert_exact(3 * 1 + 2 * 5 * 4.5, channel, goal("integral", Quantity="vx + t * u"))
        self.assert_exact(3 * 0.5, channel, goal("mean", Quantity="vx * t", When="final"))


if __name__ == "__main__":
    unittest.main()
