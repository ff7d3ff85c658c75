"""Dispersion, and the water that a flow's source brings."""

import math
import unittest

from common import STEADY, UNIFORM, PhysicsTest, box, goal, loops, section, wall
from goal_cases import named

NO_ESTIMATE = {**UNIFORM, "Adaptivity/Weights": "none"}
EXACT_WALLS = wall("Transport", "default", "value", "exact")


def prescribed(velocity):
    return section("Flow", Model="prescribed", Velocity=velocity)


def dispersive(along, across, **keys):
    return section("Transport", Longitudinal_dispersivity=along, Transverse_dispersivity=across,
                   **keys)


def manufactured(solution):
    return section("Transport", Exact_solution=solution, Source="manufactured")


def ring(outer):
    return {"Mesh/Generator": "hyper_shell", "Mesh/Arguments": f"0, 0 : 1 : {outer} : 6 : true"}


class ClosedForms(PhysicsTest):
    def test_a_cloud_in_an_oblique_flow(self):
        """Its variances grow by 2 a |v| t / porosity, along the flow and across it."""
        along, across = "(0.01 + 0.1 * t)", "(0.01 + 0.01 * t)"
        cloud = (f"0.01 / sqrt({along} * {across}) * exp(-(0.8*x + 0.6*y - 0.5 - 0.5*t)^2 / "
                 f"(2 * {along}) - (0.8*y - 0.6*x - 0.1)^2 / (2 * {across}))")
        self.assert_converges(
            None, 2e-3, box(1, 1), prescribed("0.1; 0.075"), EXACT_WALLS,
            dispersive(0.1, 0.01, Capacity=0.25, Exact_solution=cloud, Initial_value="exact"),
            goal("mean", When="final", Weight="exp(-20 * (x - 0.7)^2)"), effectivity=0.2)

    def test_a_step_enters_a_column_in_si_units(self):
        """Ogata and Banks's solution, here for heat: the fluid's capacity multiplies D."""
        way, spread = 2e-6 * 4e6 / 2.5e6 * 1e5, math.sqrt(4 * 0.02 * 0.32)
        value = (math.erfc((0.3 - way) / spread)
                 + math.exp(0.3 / 0.02) * math.erfc((0.3 + way) / spread)) / 2
        result = self.assert_converges(
            value, 1e-3, box(1, 0.5, cells=[2, 1]), {"End time": 1e5}, prescribed("2e-6; 0"),
            dispersive(0.02, 0, Capacity=2.5e6, Fluid_capacity=4e6),
            wall("Transport", 0, "value", 1), goal("point", Point="0.3; 0.2", When="final"))
        self.assertLess(result.summary["mass_defect"], 1e-8)

    def test_radial_flow_on_curved_cells(self):
        """u - aL u' is constant."""
        self.assert_converges(
            1 - math.exp(-0.5 / 0.4), 1e-4, ring(2), STEADY,
            prescribed("x / (x^2 + y^2); y / (x^2 + y^2)"), dispersive(0.4, 0.04),
            wall("Transport", 0, "inflow", 1), wall("Transport", 1, "value", 0),
            goal("point", Point="1.2; 0.9"))

    def test_a_stagnation_point(self):
        """In v = (x, -y), u = x y is constant along streamlines, and D grad u = aT r grad u."""
        self.assert_converges(
            None, 1e-4, box(1, 1), STEADY, prescribed("X; -Y"), EXACT_WALLS,
            section("Definitions", X="x - 0.4", Y="y - 0.45", r="sqrt(X^2 + Y^2)"),
            dispersive(0.3, 0.05, Exact_solution="X * Y", Source="-0.1 * X * Y / r"),
            goal("point", Point="0.45; 0.5"))

    def test_burnett_and_frinds_tensor(self):
        """With v = (2, 3, 6) / 7, u = x gives off the first column of D."""
        for side, entry in ((1, 4 * 0.5 + 9 * 0.1 + 36 * 0.01), (3, 6 * 0.4), (5, 12 * 0.49)):
            carried = {1: 2 / 7, 3: 3 / 14, 5: 6 / 14}[side]
            with self.subTest(side):
                self.assert_exact(
                    carried - entry / 49, box(1, 1, 1), STEADY, prescribed("2/7; 3/7; 6/7"),
                    dispersive(0.5, 0.1, Vertical_dispersivity=0.01, Exact_solution="x",
                               Source="2/7", Initial_refinements=1),
                    EXACT_WALLS, goal("outflow", Boundary=side))

    def test_a_thin_band_inside_cells_that_hardly_disperses(self):
        """The resistances across the flow add up."""
        flux = 1 / (0.98 / 0.1 + 0.02 / 0.002)
        result = self.solve(
            box(1, 1), STEADY, prescribed("1; 0"), {"Definitions/d": "min(max(y - 0.36, 0), 0.02)"},
            dispersive(1, "if(y > 0.36 && y < 0.38, 0.002, 0.1)",
                       Exact_solution=f"1 - {flux} * ((y - d) / 0.1 + d / 0.002)"),
            EXACT_WALLS, wall("Transport", 1, "no-flux"), loops(5),
            goal("outflow", Boundary=3, Weight="x", Reference_value=flux / 2))
        rows = [row for row in result.rows if row["error_bound"] is not None]
        self.assertTrue(rows)
        for row in rows:
            self.assertLess(abs(row["error"]), row["error_bound"], result.stdout)


class Consistency(PhysicsTest):
    """A solution that the elements hold stays exact under SUPG only if its strong form is right."""

    def assert_holds(self, *parts, **options):
        result = self.solve(loops(1), NO_ESTIMATE, {"Transport/SUPG factor": 0.3},
                            goal("space-time error"), *parts, **options)
        self.assertLess(result.summary["goal"], 2e-7)

    def test_in_the_plane_with_every_kind_of_boundary(self):
        for strategy, ranks in (("uniform", 2), ("fixed fractions", None)):
            with self.subTest(strategy):
                self.assert_holds(
                    box(1, 1), prescribed("1 + y * t; 0.5 + 0.2 * x^2"),
                    dispersive("0.1 + 0.1 * x * t", "0.02 * (1 + y^2)", Fluid_capacity=3,
                               Initial_value="exact"),
                    manufactured("(1 + t) * (x^2 - x * y) + y^2"), EXACT_WALLS,
                    wall("Transport", 1, "robin", "manufactured"),
                    wall("Transport", 2, "flux", "manufactured"),
                    {"Transport/Boundary 1/Coefficient": 2, "Adaptivity/Strategy": strategy,
                     "Adaptivity/Weights": "enriched"}, ranks=ranks)

    def test_about_an_axis_in_a_computed_flow(self):
        self.assert_holds(
            box(1, 1), {"Symmetry": "axial", "Axis": "x", "Steady": "flow"},
            section("Flow", Exact_velocity="2 + 2 * x - y^2; -y"),
            wall("Flow", "default", "velocity", "exact"), manufactured("x^2 + (x + t) * y^2"),
            dispersive(0.2, "0.05 * (1 + x)", Fluid_capacity=2, Initial_value="exact"), EXACT_WALLS)

    def test_in_space(self):
        self.assert_holds(
            box(1, 1, 1), {"Transport/Initial refinements": 1},
            prescribed("2 + y; 1 - 0.5 * z; 1 + x"), manufactured("x * z + y^2 - z^2 + x * y"),
            dispersive(0.2, 0.05, Vertical_dispersivity="0.01 * (1 + z)", Initial_value="exact"),
            EXACT_WALLS)

    def test_the_order_on_curved_cells(self):
        """A delta_K of the order h costs one order, and a wrong strong form would cost another."""
        for factor, order in (("automatic", 3), (0.02, 2)):
            *_, coarse, fine = self.solve(
                ring(2), STEADY, prescribed("2 - y; 3 + x"), NO_ESTIMATE, loops(3), EXACT_WALLS,
                dispersive(0.3, 0.1, SUPG_factor=factor), manufactured("sin(x + 0.5 * y)"),
                goal("final error")).rows
            self.assertGreater(math.log2(coarse["goal"] / fine["goal"]), order - 0.15)


# A stream that the flow's first mesh resolves poorly, along which u hardly changes. So the flow's
# error acts through the transverse dispersion, and not through the convection.
SHEAR = {**box(1, 1), **STEADY, **dispersive(30, "10"), "Transport/Initial refinements": 4,
         **wall("Transport", 2, "value", 1), **wall("Transport", 3, "value", 0)}
PROFILE = "1.2 + sin(7 * y); 0"
COMPUTED = {**section("Flow", Exact_velocity=PROFILE, Exact_pressure=0, Force="manufactured",
                      Initial_refinements=2), **wall("Flow", "default", "velocity", "exact")}


class FlowsShare(PhysicsTest):
    def test_it_predicts_the_change_under_the_exact_velocity(self):
        for read in (goal("outflow", Boundary=3), goal("mean", Weight="y < 0.5")):
            with self.subTest(read["Goal/Type"]):
                computed = self.solve(SHEAR, COMPUTED, read, loops(1)).rows[0]
                exact = self.solve(SHEAR, prescribed(PROFILE), read, loops(1)).rows[0]
                self.assertAlmostEqual(computed["eta_flow"] / (exact["goal"] - computed["goal"]), 1,
                                       delta=0.2)

    def test_the_error_solve_agrees_with_the_dual(self):
        """Also under SUPG, and where the goal's wall meets others with prescribed values."""
        case = {**SHEAR, **COMPUTED, **dispersive(0.1, 0.05, SUPG_factor=0.3), **loops(1),
                **wall("Transport", 0, "value", "1 - y^2"), "Transport/Initial refinements": 3}
        lone = self.solve(case, goal("outflow", Boundary=3)).summary
        both = self.solve(case, named("wall", "outflow", Boundary=3), named("all", "mean")).summary
        self.assertAlmostEqual(both["goals"]["wall"]["estimate"] / lone["estimate"], 1, delta=1e-3)


class Sensitivities(PhysicsTest):
    def assert_match_differences(self, constants, goals, *parts):
        def defined(moved=""):
            return {f"Definitions/{name}": repr(value * (1 + 1e-5 * (name == moved)))
                    for name, value in constants.items()}

        sections = [named(name, kind, **keys) for name, (kind, keys) in goals.items()]
        wanted = {f"Goal {name}/Sensitivities": ", ".join(constants) for name in goals}
        found = self.solve(*parts, defined(), loops(1), *sections, wanted).summary["goals"]
        for constant, value in constants.items():
            moved = self.solve(*parts, defined(constant), loops(1), NO_ESTIMATE, *sections).summary
            for name, own in found.items():
                with self.subTest(constant=constant, goal=name):
                    difference = (moved["goals"][name]["goal"] - own["goal"]) / (1e-5 * value)
                    self.assertAlmostEqual(
                        own["sensitivities"][constant]["value"], difference,
                        delta=0.01 * abs(difference) + 1e-3 * abs(own["goal"] / value))

    def test_in_a_prescribed_and_in_a_computed_flow(self):
        velocity = "1 + shear * y^2; 0.3"
        for flow in (prescribed(velocity), wall("Flow", "default", "velocity", velocity)):
            self.assert_match_differences(
                {"along": 0.2, "across": 0.05, "fluid": 2, "shear": 0.7},
                {"wall": ("outflow", {"Boundary": 2}), "corner": ("mean", {"Weight": "x * y"})},
                box(1, 1), STEADY, flow, wall("Transport", 0, "value", "cos(2 * y)"),
                wall("Transport", 2, "value", "1 - x^2"),
                dispersive("along", "across * (1 + x)", Fluid_capacity="fluid", Diffusion=0.01,
                           Reaction=1, Initial_refinements=4, SUPG_factor=0.05))


class WithoutDiffusion(PhysicsTest):
    HALF = {**box(1, 1), **prescribed("max(0, y - 0.5); 0"), **dispersive(0.1, 0.01),
            **wall("Transport", 0, "inflow", 1)}

    def test_fluid_at_rest_keeps_its_u(self):
        self.assert_converges(0.3 * 0.2, 1e-3, self.HALF, {"Transport/Initial value": "x * y"},
                              goal("point", Point="0.3; 0.2", When="final"))

    def test_a_steady_u_is_not_unique_there(self):
        result = self.solve(self.HALF, STEADY, status=1)
        self.assertIn("not unique", result.stderr)
        self.assertIn("Diffusion", result.stderr)
        self.solve(self.HALF, STEADY, loops(1), {"Transport/Decay": 1})

    def test_a_wall_that_nothing_conducts_from_gets_a_warning(self):
        channel = {**box(1, 1), **STEADY, **prescribed("y * (1 - y); 0"), **dispersive(0.1, 0.01),
                   **wall("Transport", 0, "value", 0), **wall("Transport", 2, "value", "x"),
                   **loops(1)}
        warning, = self.solve(channel).summary["warnings"]
        self.assertIn("boundary 2", warning)
        self.assertEqual(self.solve(channel, {"Transport/Diffusion": 1e-3}).summary["warnings"], [])


if __name__ == "__main__":
    unittest.main()
