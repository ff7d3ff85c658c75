"""Darcy flow against closed forms and manufactured solutions."""

import math
import unittest

from common import (AXIAL, STEADY, UNIFORM, PhysicsTest, box, constants, goal, loops, named,
                    section, wall)


def darcy(permeability=1, **keys):
    return section("Flow", Model="darcy", Permeability=permeability, **keys)


def pressure(name, value=0):
    return wall("Flow", name, "pressure", value)


def leaky(name, coefficient, value):
    return {**wall("Flow", name, "robin", value), f"Flow/Boundary {name}/Coefficient": coefficient}


# A unit drop in pressure along the unit square.
COLUMN = {**box(1, 1), **STEADY, **pressure(0, 1), **pressure(1)}
DISCHARGE = goal("flow rate", Boundary=1)
# Nothing in it is a polynomial, and each kind of boundary occurs.
SMOOTH = {**box(1, 1), **pressure(0, "exact"), **pressure(2, "exact"),
          **wall("Flow", 1, "velocity", "exact"), **leaky(3, "2 + x", "manufactured"),
          **darcy("exp(x - y); 2 + sin(3 * x * y)", Viscosity=2, Source="manufactured",
                  Force="sin(2 * y); x * y - 3", Exact_pressure="cos(2 * x + y) + exp(x * y)",
                  Degree=2)}
UNSTEADY = {**SMOOTH, **section("Flow", Storage="1 + x", Initial_pressure="exact",
                                Exact_pressure="cos(2 * x + y - 3 * t) + exp(x * y)")}


class Layers(PhysicsTest):
    CLAY = {**box(100, 10, cells=[4, 1]), **STEADY, "Mesh/Regions/clay": "abs(x - 37.5) < 12.5",
            **darcy("if(in(clay), 1e-18, 1e-12)", Viscosity=1e-3),
            **pressure(0, 2e5), **pressure(1, 1e5)}
    FLUX = 1e5 / 1e-3 / (25 / 1e-18 + 75 / 1e-12)

    def test_regions_in_series_in_si_units(self):
        self.assert_converges(10 * self.FLUX, 1e-6, self.CLAY, DISCHARGE)
        self.assert_converges(self.FLUX, 1e-6, self.CLAY,
                              goal("point", Quantity="vx", Point="90; 3"))

    def test_each_axis_has_its_permeability(self):
        layers = {**box(1, 1, 1), **STEADY, **darcy("2; 3; 5"), **pressure(4, 1), **pressure(5)}
        self.assert_exact(5, layers, goal("flow rate", Boundary=5))

    def test_a_tight_layer_inside_cells(self):
        layer = darcy("if(abs(x - 0.43) < 0.03, 1e-6, 1)")
        for reading in DISCHARGE, goal("mean", Quantity="vx"):
            self.assert_converges(1 / (0.94 + 0.06e6), 1e-5, COLUMN, layer, reading)

    def test_an_open_layer_inside_cells(self):
        layer = darcy("if(abs(y - 0.43) < 0.03, 1e6, 1)")
        for reading in DISCHARGE, goal("mean", Quantity="vx"):
            self.assert_converges(0.94 + 0.06e6, 1e-5, COLUMN, layer, reading)

    def test_a_table(self):
        (self.scratch / "k.csv").write_text("x,k\n0,1\n0.3,1e-3\n0.7,1e3\n", encoding="utf-8")
        table = section("Table k", File="k.csv", Interpolation="step")
        self.assert_converges(1 / (0.3 + 0.4e3 + 0.3e-3), 1e-5, COLUMN, table, darcy("k(x)"),
                              DISCHARGE)

    def test_a_flow_that_turns_inside_layers(self):
        """As on a mesh whose faces follow them."""
        for k in 1e-4, 1e3:
            basin = {**STEADY, **darcy(f"if(abs(y - 0.5) < 0.1, {k}, 1)", Source="y < 0.25"),
                     **pressure(3, "cos(3 * x)")}
            for reading in (goal("flow rate", Boundary=3, Weight="x"), goal("mean", Quantity="vx"),
                            goal("point", Quantity="p", Point="0.3; 0.45")):
                with self.subTest(k=k, reading=reading):
                    fitted = self.solve(box(1, 1, cells=[2, 20]), basin, reading,
                                        {"Goal/Relative tolerance": 1e-5})
                    self.assert_converges(fitted.summary["goal"], 1e-2, box(1, 1), basin, reading)

    def test_a_checkerboard_conducts_by_the_geometric_mean(self):
        board = {**box(1, 1, cells=[2, 2]), "Mesh/Regions/dark": "(x - 0.5) * (y - 0.5) > 0"}
        self.assert_converges(4, 1e-3, COLUMN, board, darcy("if(in(dark), 16, 1)"), DISCHARGE)


class Boundaries(PhysicsTest):
    def test_a_leaky_bed_is_a_resistance_however_small(self):
        for coefficient in 0.25, 1e14:
            self.assert_exact(1 / (1 + 1 / coefficient), COLUMN, darcy(), leaky(1, coefficient, 0),
                              DISCHARGE)

    def test_a_narrow_river_takes_all_the_recharge(self):
        river = leaky(3, "100 * (abs(x - 0.417) < 0.003)", 5)
        self.assert_converges(2, 1e-2, box(1, 1), STEADY, darcy(Source=2), river,
                              goal("flow rate", Boundary=3))

    def test_a_velocity_sets_its_normal_part(self):
        inlet = wall("Flow", 0, "velocity", "3; 7")
        self.assert_exact(1.5, COLUMN, darcy(2), inlet, goal("mean", Quantity="p", Boundary=0))
        self.assert_exact(-3, COLUMN, darcy(2), inlet, goal("flow rate", Boundary=0))

    def test_water_rests_in_a_round_vessel(self):
        vessel = {"Mesh/Generator": "hyper_ball", "Mesh/Arguments": "0, 0 : 1 : true", **STEADY,
                  **darcy("exp(5 * x)", Force="0; -1e4"), **loops(1)}
        speed = self.solve(vessel, goal("integral", Quantity="vx^2 + vy^2")).summary["goal"]
        self.assertLess(speed, 1e-20)
        self.assert_exact(5e3, vessel, goal("point", Quantity="p", Point="0.2; -0.5"))

    def test_a_force_drives_a_periodic_flow_through_layers(self):
        cell = {**box(1, 1, cells=[2, 2]), "Mesh/Periodic": "0 : 1, 2 : 3", **STEADY,
                **darcy("1 / (2 + sin(2 * pi * x))", Force="3; 0")}
        self.assert_converges(1.5, 1e-5, cell, goal("mean", Quantity="vx"))

    def test_a_closed_box_has_mean_pressure_zero_unless_it_stores(self):
        closed = {**box(1, 1), **darcy(Source="cos(pi * x)")}
        probe = goal("point", Quantity="p", Point="0; 0.5", When="final")
        self.assert_converges(1 / math.pi ** 2, 1e-6, closed, probe)
        filling = section("Flow", Source=3, Storage=2, Initial_pressure=1e5)
        self.assert_exact(1e5 + 1.5, closed, filling, probe)


class Wells(PhysicsTest):
    def test_the_example_and_its_sensitivities(self):
        result = self.run_case("well", {"Output/Fields": "none"}, arguments=["--threads", 1])
        self.assertLessEqual(abs(result.summary["error"]), result.summary["error_bound"])
        skin, aquifer = math.log(11) / 2e-13, math.log(91) / 1e-11
        rate = 2 * math.pi * 5e7 / (skin + aquifer)
        self.assert_slopes({"clogged": rate * skin / (skin + aquifer) / 2e-13,
                            "sand": rate * aquifer / (skin + aquifer) / 1e-11}, result, 1e-3)

    def test_a_hole_with_a_flow_rate(self):
        ring = {"Mesh/Generator": "subdivided_hyper_rectangle", **AXIAL, **STEADY,
                "Mesh/Arguments": "1, 4 : 0, 0.1 : 5, 20 : true", **darcy(1e-4),
                **wall("Flow", 2, "flow rate", -1e-3), **pressure(3, 30)}
        self.assert_converges(-math.log(200) / math.pi, 1e-4, ring,
                              goal("mean", Quantity="p - 30", Boundary=2))

    def test_a_narrow_source(self):
        disc = {"Mesh/Generator": "hyper_ball", "Mesh/Arguments": "0, 0 : 1 : true", **STEADY,
                **darcy(Source="-((x - 0.1)^2 + y^2 < 1e-4) / (pi * 1e-4)"), **pressure(0)}
        # By the well's mirror image in the circle.
        self.assert_converges(-(math.log(99) + 0.5) / (2 * math.pi), 1e-2, disc,
                              goal("minimum", Quantity="p"))

    def test_the_drawdown_of_theis(self):
        """In a year, the cone reaches a tenth of the way to the rim."""
        year = 365 * 86400
        aquifer = {"Mesh/Generator": "subdivided_hyper_rectangle", **AXIAL, "End time": year,
                   "Mesh/Arguments": "1, 4 : 0, 0.1 : 100, 2000 : true",
                   **darcy(1e-15, Viscosity=1e-3, Storage=1e-9, Initial_pressure=1e7),
                   **wall("Flow", 2, "flow rate", -1e-4), **pressure(3, 1e7)}
        u = 50 ** 2 * 1e-9 / (4e-12 * year)
        well_function = -0.5772156649015329 - math.log(u) - sum(
            (-u) ** n / (n * math.factorial(n)) for n in range(1, 20))
        self.assert_converges(-1e-6 / (4e-12 * math.pi) * well_function, 1e-3, aquifer,
                              goal("point", Quantity="p - 1e7", Point="50; 50", When="final"))


class Manufactured(PhysicsTest):
    def test_the_velocity_has_the_order_of_the_degree(self):
        for degree in 1, 2, 3:
            rows = self.solve(SMOOTH, STEADY, UNIFORM, loops(3), {"Flow/Degree": degree},
                              goal("space-time error")).rows
            order = math.log2(rows[-2]["flow_error"] / rows[-1]["flow_error"])
            self.assertAlmostEqual(order, degree, delta=0.2)
            self.assertAlmostEqual(rows[-1]["effectivity"], 1, delta=0.1)

    def test_each_goal_by_its_own_dual(self):
        for reading in (goal("flow rate", Boundary=0), goal("flow rate", Boundary=3),
                        goal("mean", Quantity="p"), goal("integral", Quantity="x * vx + vy"),
                        goal("mean", Quantity="vy", Boundary=1),
                        goal("point", Quantity="vx", Point="0.3; 0.6")):
            with self.subTest(reading):
                self.assert_converges(None, 1e-5, SMOOTH, STEADY, reading, effectivity=0.3)
                self.assert_converges(None, 1e-3, UNSTEADY, reading)

    def test_many_goals_at_once(self):
        goals = {**named("rate", "flow rate", 1e-3, Boundary=0, When="curve"),
                 **named("last", "flow rate", 1e-3, Boundary=2, When="final"),
                 **named("probe", "point", 1e-2, Quantity="vy", Point="0.3; 0.6", When="curve"),
                 **named("energy", "integral", 1e-3, Quantity="vx^2 + vy^2"),
                 **named("fastest", "maximum", 1e-2, Quantity="vx", When="final"),
                 **named("picture", "field", 1e-2, Quantity="vy"),
                 **named("ratio", "formula", 1e-3, Formula="last / energy")}
        self.assert_goals_hold(UNSTEADY, goals)

    def test_coefficients_that_change_with_time(self):
        changing = section("Flow", Permeability="1 + x * sin(4 * t) / 2",
                           Force="y * t^3; cos(5 * t)")
        for storage in 0, "if(t < 0.5, 1, 3) * (x > 0.5)":
            self.assert_converges(None, 1e-3, UNSTEADY, changing, {"Flow/Storage": storage},
                                  goal("point", Quantity="vx + p", Point="0.7; 0.6", When="final"))

    def test_about_an_axis_and_in_three_dimensions(self):
        field = {**STEADY, **pressure("default", "exact"), **goal("flow rate", Boundary=1),
                 **darcy("1 + x + y^2", Source="manufactured", Exact_pressure="exp(x) * cos(y)")}
        self.assert_converges(None, 1e-5, box(1, 1), AXIAL, field)
        self.assert_converges(None, 1e-3, box(1, 1, 1), field, {"Solver/Type": "iterative"})

    def test_two_ranks_and_a_resumed_run_agree_with_one(self):
        case = [UNSTEADY, named("rate", "flow rate", Boundary=0),
                named("speed", "mean", Quantity="vx^2")]
        alone = self.solve(*case, loops(3)).summary["goal"]
        self.solve(*case, loops(2), folder="run", ranks=2)
        resumed = self.solve(*case, loops(3), folder="run", ranks=2, arguments=["--resume"])
        self.assertAlmostEqual(resumed.summary["goal"], alone, delta=1e-7 * abs(alone))


class Sensitivities(PhysicsTest):
    def test_of_a_velocity_and_of_a_rate(self):
        """v = (d + g) / (1 / (2 a) + 1 / 2 + 1 / c) is 2."""
        column = {**COLUMN, **box(1, 1, cells=[2, 1]), **darcy("if(x < 0.5, a, 1)", Force="g; 0"),
                  **pressure(0, "d"), **leaky(1, "c", 0), **constants(a=2, c=4, d=0.5, g=1.5)}
        intake = goal("flow rate", Boundary=0, Weight=-1)
        for reading in goal("mean", Quantity="vx"), DISCHARGE, intake:
            result = self.assert_exact(2, column, reading, {"Goal/Sensitivities": "a, c, d, g"})
            self.assert_slopes({"a": 0.25, "c": 0.125, "d": 1, "g": 1}, result, 1e-4)

    def test_of_what_the_flow_carries(self):
        """The mean age of the water is 1 / (2 k), and a little less by diffusion."""
        age = {**section("Transport", Diffusion=1e-9, Source=1), **wall("Transport", 0, "value", 0)}
        result = self.solve(COLUMN, darcy("k"), constants(k=2), age, loops(1),
                            goal("mean", Sensitivities="k"))
        self.assert_slopes({"k": -0.125}, result, 1e-4)


class Transport(PhysicsTest):
    def test_eta_flow_predicts_the_change_to_the_exact_velocity(self):
        # The exact velocity has no divergence, so no source of water dilutes u.
        potential = "-exp(x) * cos(2 * y)"
        flow = {**darcy("4; 1", Exact_pressure=potential, Degree=3, Initial_refinements=1),
                **pressure("default", "exact")}
        exact = "4 * exp(x) * cos(2 * y); -2 * exp(x) * sin(2 * y)"
        plume = {**box(1, 0.7), **STEADY, **goal("mean", Weight="x * y"),
                 **section("Transport", Diffusion=0.2, Source="1 + y", Initial_refinements=5),
                 **wall("Transport", 0, "value", 0), **wall("Transport", 3, "value", 0)}
        for dispersion in {}, section("Transport", Longitudinal_dispersivity=0.2,
                                      Transverse_dispersivity=0.05):
            self.assert_eta_flow_predicts({**plume, **dispersion}, flow, exact)

    def test_nothing_is_carried_into_a_tight_layer(self):
        layers = {**COLUMN, **box(1, 1, cells=[1, 2]), "Steady": "flow",
                  **darcy("if(y < 0.5, 1, 1e-6)"), **section("Transport", Diffusion=1e-3)}
        self.assert_exact(1e-6, layers, goal("mean", Quantity="vx * (1 + u)^2", Weight="y > 0.5"))

    def test_a_manufactured_plume_in_an_unsteady_flow(self):
        plume = {**section("Transport", Diffusion=0.1, Source="manufactured", Initial_value="exact",
                           Exact_solution="sin(2 * x - t) * cos(y) + 2"),
                 **wall("Transport", "default", "value", "exact")}
        self.assert_converges(None, 1e-4, UNSTEADY, plume, goal("mean", When="final"))
        self.assert_goals_hold(UNSTEADY, plume, named("carried", "mean", 1e-3, Quantity="u * vx"),
                               named("left", "outflow", 1e-3, Boundary=1))


if __name__ == "__main__":
    unittest.main()
