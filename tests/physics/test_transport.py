"""Capacities, decay and Danckwerts's inlet, against closed forms and the mass budget."""

import math
import unittest

from common import STEADY, PhysicsTest, box, goal, loops, section, wall

AT_REST = {"Flow/Model": "prescribed"}
PLUG = {**AT_REST, "Flow/Velocity": "1; 0"}
MANUFACTURED = {
    **box(1, 1), **wall("Flow", "default", "velocity", "exact"),
    **section("Flow", Density=3, Force="manufactured", Initial_velocity="exact",
              Exact_velocity="exp(x) * cos(2*y) * (1 + t); -exp(x) * sin(2*y) * (1 + t) / 2"),
    **section("Transport", Capacity="40 + 20*x + 10*sin(3*t)", Fluid_capacity=25, Decay="0.5 + y",
              Diffusion=0.5, Source="manufactured", Initial_value="exact",
              Exact_solution="cos(pi*x) * sin(2*y + t) + 2"),
    **wall("Transport", "default", "value", "exact"), **wall("Transport", 1, "no-flux"),
    # The exact solution has no slope at the inlet.
    **wall("Transport", 0, "inflow", "sin(2*y + t) + 2")}


def exit_share(peclet, damkoehler):
    """Of a tubular reactor with a reaction of first order (Danckwerts 1953)."""
    a = math.sqrt(1 + 4 * damkoehler / peclet)
    return 4 * a * math.exp(peclet * (1 - a) / 2) / ((1 + a) ** 2
                                                     - (1 - a) ** 2 * math.exp(-a * peclet))


class Inflow(PhysicsTest):
    def test_danckwerts_reactor(self):
        for peclet in (2, 1e4):
            with self.subTest(peclet=peclet):
                self.assert_converges(
                    exit_share(peclet, 2), 1e-5, box(1, 1), STEADY, PLUG,
                    section("Transport", Diffusion=5 / peclet, Fluid_capacity=5, Capacity=20,
                            Decay=0.4, Reaction=2),
                    wall("Transport", 0, "inflow", 1), goal("mean", Boundary=1))

    def test_it_takes_in_what_the_fluid_brings_on_any_mesh(self):
        feed = {**box(3, 1, cells=[3, 1]), **wall("Flow", 0, "flow rate", "0.4 * t"),
                **wall("Flow", 1, "outflow"), **wall("Transport", 0, "inflow", 7),
                **section("Transport", Fluid_capacity=3, Capacity="2 + x", Diffusion=1e-3)}
        self.assert_exact(-3 * 7 * 0.2, feed, goal("outflow", Boundary=0))

    def test_a_tide_needs_no_warning_and_keeps_mass(self):
        result = self.solve(
            box(1, 1), AT_REST, {"Flow/Velocity": "sin(2*pi*t); 0"}, loops(2),
            section("Transport", Diffusion=1e-2, Capacity="1 + x*y", Fluid_capacity=2, Decay=0.3),
            wall("Transport", 0, "inflow", 1), wall("Transport", 1, "inflow", 0.5))
        self.assertEqual(result.summary["warnings"], [])
        self.assertLess(result.summary["mass_defect"], 1e-9)

    def test_an_exact_flow_on_few_cells_does_not_withhold_the_bound(self):
        result = self.solve(box(2, 1), wall("Flow", 0, "flow rate", 1), wall("Flow", 1, "outflow"),
                            section("Transport", Diffusion=1e-2, Fluid_capacity=2), loops(2),
                            wall("Transport", 0, "inflow", 1), {"Steady": "flow"})
        self.assertLess(result.summary["error_bound"], 1e-2)

    def test_the_flows_share_of_the_error(self):
        """The flow is coarse, and what enters is its interpolant's."""
        result = self.assert_converges(
            3 * 7 * (math.exp(3) - 1) / 3, 1e-4, box(1, 1), STEADY,
            wall("Flow", 0, "velocity", "exp(3*y); 0"), wall("Flow", 1, "outflow"),
            wall("Flow", "default", "slip"), section("Flow", Density=0),
            section("Transport", Fluid_capacity=3, Initial_refinements=4),
            wall("Transport", 0, "inflow", 7), goal("outflow", Boundary=1))
        self.assertAlmostEqual(result.rows[0]["eta_flow"] / result.rows[0]["error"], 1, delta=0.1)


class Storage(PhysicsTest):
    def test_a_steel_plate_cools_in_si_units(self):
        capacity, conductivity, thickness, time = 7800 * 460, 45, 0.02, 4
        fading = math.exp(-conductivity / capacity * (math.pi / thickness) ** 2 * time)
        result = self.assert_converges(
            2 * 300 * capacity * thickness ** 2 / math.pi * (1 - fading), 1e-5,
            box(thickness, thickness), AT_REST, {"End time": time},
            section("Transport", Capacity=capacity, Diffusion=conductivity,
                    Initial_value=f"293 + 300 * sin(pi * x / {thickness})"),
            wall("Transport", 0, "value", 293), wall("Transport", 1, "value", 293),
            goal("outflow", Boundary="0, 1"), effectivity=0.1)
        first, *_, last = result.table("history.csv")
        self.assertAlmostEqual((first["mass"] - last["mass"]) / result.summary["goal"], 1,
                               delta=1e-8)

    def test_all_that_is_stored_decays(self):
        result = self.assert_converges(
            (0.3 * 0.5 ** 2 / 2 + 2 * (1 - 0.5 ** 2) / 2) / 4, 1e-5, box(1, 1), AT_REST,
            {"End time": 6, "Definitions/C": "x < 0.5 ? 0.3 : 2"},
            section("Transport", Capacity="C", Decay="log(2) / 3", Initial_value="x"),
            goal("integral", Weight="C", When="final"), effectivity=0.05)
        self.assertAlmostEqual(result.table("history.csv")[-1]["mass"], result.summary["goal"],
                               delta=1e-12)

    def test_materials_by_region(self):
        steel = {**box(1, 1, cells=[2, 1]), **AT_REST, "Mesh/Regions/steel": "x < 0.5"}
        self.assert_exact(
            (6000 + 7) / 2, steel, STEADY, goal("integral", Quantity="C * u"),
            {"Definitions/C": "in(steel) ? 6000 : 7"},
            section("Transport", Capacity="C", Decay="in(steel) / 1000", Source="6 * in(steel)"))

    def test_a_capacity_that_changes_keeps_the_stored_amount(self):
        result = self.assert_exact(
            1 / (1 + 1 + 3), box(1, 1), AT_REST,
            section("Transport", Capacity="1 + t^2 + 3 * (t > 0.3)", Initial_value=1),
            goal("mean", When="final"))
        for row in result.table("history.csv"):
            self.assertAlmostEqual(row["mass"], 1, delta=1e-9)
        self.assertLess(result.summary["mass_defect"], 1e-9)

    def test_the_estimate_is_sharp_with_every_coefficient(self):
        for kind in (goal("outflow", Boundary=1), goal("final error")):
            with self.subTest(kind["Goal/Type"]):
                rows = self.solve(MANUFACTURED, kind, loops(2)).rows
                self.assertAlmostEqual(rows[-1]["effectivity"], 1, delta=0.2)

    def test_a_common_factor_changes_nothing(self):
        """Also with SUPG, and in the published algorithm with its weak inlets."""
        published = {"Adaptivity/Strategy": "fixed fractions", "Transport/Degree": 1,
                     "Adaptivity/Weights": "reconstructed", "Transport/SUPG factor": 0.1}
        for method in ({}, published):
            plain, scaled = (self.solve(
                box(1, 1), PLUG, method, loops(2), wall("Transport", 0, "value", "sin(3*y)"),
                section("Transport", Capacity=factor, Fluid_capacity=factor,
                        Diffusion=1e-3 * factor)).rows[-1] for factor in (1, 2 ** 22))
            for name in ("goal", "estimate", "error_bound", "transport_unknowns"):
                self.assertAlmostEqual(scaled[name] / plain[name], 1, delta=1e-6, msg=name)


if __name__ == "__main__":
    unittest.main()
