"""One problem in metres and in micrometres gives one run."""

import unittest

from common import PhysicsTest, box, goal, loops, section, wall


def cooler(metre, kilogram, steady):
    """Warm water flows over a step in a cooled channel. The arguments are in the case's units."""
    size = 50e-6 * metre
    heat = 4.2e6 * kilogram / metre
    return {
        **box(3 * size, 2 * size, cells=[3, 2]), "Steady": steady, "End time": 0.01,
        "Mesh/Keep cells where": f"x > {size} || y > {size}",
        **section("Mesh/Boundaries", inlet=f"x < {1e-3 * size}", outlet=f"x > {2.999 * size}"),
        **section("Flow", Density=1000 * kilogram / metre ** 3, Viscosity=1e-3 * kilogram / metre),
        **wall("Flow", "inlet", "flow rate", 1e-6 * metre ** 2),
        **wall("Flow", "outlet", "pressure", 1e5 * kilogram / metre),
        **section("Transport", Capacity=heat, Fluid_capacity=heat, Initial_value=293,
                  Diffusion=0.6 * kilogram * metre),
        **wall("Transport", "inlet", "inflow", 330), **wall("Transport", "outlet", "inflow", 293),
        **wall("Transport", "default", "robin", 293),
        "Transport/Boundary default/Coefficient": 1e4 * kilogram}


class Units(PhysicsTest):
    def compare(self, steady, goal_in, *parts, kilogram=1):
        """`goal_in` gives the goal, in SI units, for the case's metre and kilogram."""
        first, other = (
            self.solve(cooler(*units, steady), goal_in(*units), *parts)
            for units in ((1, 1), (1e6, kilogram)))
        self.assertEqual(other.stderr, first.stderr)
        for row, expected in zip(other.rows, first.rows, strict=True):
            self.assertAlmostEqual(row["goal"] / expected["goal"], 1, delta=1e-8)
            self.assertEqual(row["flow_unknowns"], expected["flow_unknowns"])
            self.assertEqual(row["transport_unknowns"], expected["transport_unknowns"])
            for name in ("estimate", "error_bound"):
                self.assertAlmostEqual((row[name] or 1) / (expected[name] or 1), 1, delta=1e-2)

    def test_the_temperature_at_the_outlet(self):
        self.compare("false", lambda *_: goal("mean", Boundary="outlet"), loops(2),
                     kilogram=1e15)

    def test_the_heat_that_the_walls_take_with_both_solvers(self):
        def heat(metre, kilogram):
            return goal("outflow", Boundary="default", Weight=1 / (kilogram * metre))
        for solver in ("direct", "iterative"):
            with self.subTest(solver):
                self.compare("true", heat, loops(3), {"Solver/Type": solver})

    def test_the_pressure_drop(self):
        def drop(metre, kilogram):
            return goal("mean", Boundary="inlet", Quantity=f"p * {metre / kilogram} - 1e5")
        self.compare("true", drop, loops(4))


if __name__ == "__main__":
    unittest.main()
