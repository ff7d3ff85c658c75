"""Flow with inertia against closed forms, and what happens where Newton's method has trouble."""

import math
import unittest

from common import (AXIAL, STEADY, UNIFORM, PhysicsTest, box, constants, goal, loops, named,
                    section, wall)

EXACT_WALLS = wall("Flow", "default", "velocity", "exact")


def inertia(viscosity, **keys):
    return section("Flow", Model="navier-stokes", Viscosity=viscosity, **keys)


def cavity(reynolds):
    return {**box(1, 1), **STEADY, **inertia(1 / reynolds), **wall("Flow", 3, "velocity", "1; 0"),
            **goal("point", Quantity="vx", Point="0.5; 0.1717")}


# Kovasznay's wake at Re 40. No force drives it, so a wrong convective term shows.
FADING = 20 - math.sqrt(400 + 4 * math.pi ** 2)
WAKE_VELOCITY = (f"1 - exp({FADING} * x) * cos(2 * pi * y); "
                 f"{FADING / (2 * math.pi)} * exp({FADING} * x) * sin(2 * pi * y)")
WAKE = {**box(1, 0.8), **STEADY, **EXACT_WALLS,
        **inertia(0.075, Density=3, Exact_velocity=WAKE_VELOCITY,
                  Exact_pressure=f"-1.5 * exp({2 * FADING} * x)")}
# Taylor's decaying vortices, which drift along x.
VORTEX_VELOCITY = ("1 + exp(-0.36 * t) * sin(3 * (x - t)) * cos(3 * y); "
                   "-exp(-0.36 * t) * cos(3 * (x - t)) * sin(3 * y)")
VORTICES = {**box(1, 1), **EXACT_WALLS,
            **inertia(0.02, Exact_velocity=VORTEX_VELOCITY, Initial_velocity="exact",
                      Exact_pressure="exp(-0.72 * t) * (cos(6 * (x - t)) + cos(6 * y)) / 4")}
# Arnold, Beltrami and Childress's flow, held by a force against the viscosity alone.
SWIRL = "sin(2 * z) + cos(2 * y); sin(2 * x) + cos(2 * z); sin(2 * y) + cos(2 * x)"
BELTRAMI = {**box(1, 1, 1), **STEADY, **EXACT_WALLS,
            **inertia(0.1, Exact_velocity=SWIRL,
                      Force="; ".join(f"0.4 * ({part})" for part in SWIRL.split("; ")))}


class ExactSolutions(PhysicsTest):
    def test_the_velocity_has_one_order_more_than_its_degree(self):
        for degree in 2, 3:
            rows = self.solve(WAKE, UNIFORM, loops(4), {"Flow/Degree": degree},
                              goal("space-time error")).rows
            order = math.log2(rows[-2]["flow_error"] / rows[-1]["flow_error"])
            self.assertAlmostEqual(order, degree + 1, delta=0.35)
            self.assertAlmostEqual(rows[-1]["effectivity"], 1, delta=0.15)

    def test_each_goal_of_a_steady_wake(self):
        for reading in (goal("force", Boundary=3, Direction="1; 0", Weight="sin(pi * x)^2"),
                        goal("integral", Quantity="x * vx + vy"),
                        goal("point", Quantity="vy", Point="0.3; 0.6"),
                        goal("integral", Quantity="vx^2 + vy^2")):
            with self.subTest(reading):
                self.assert_converges(None, 1e-6, WAKE, reading)

    def test_drifting_vortices(self):
        self.assert_converges(None, 1e-4, VORTICES,
                              goal("integral", Quantity="x * vy", When="final"))
        self.assert_goals_hold(
            VORTICES, named("probe", "point", 1e-2, Quantity="vy", Point="0.3; 0.6", When="curve"),
            named("pull", "force", 1e-2, Boundary=3, Direction="0; 1", Weight="sin(pi * x)^2",
                  When="curve"))

    def test_the_vortex_of_hill_about_its_axis(self):
        """Its pressure falls along the axis by 10 nu, and by the change of v^2 / 2."""
        hill = {**box(0.6, 0.8), **AXIAL, **STEADY, **EXACT_WALLS,
                **inertia(0.05, Exact_velocity="1 - x^2 - 2 * y^2; x * y"),
                **named("here", "point", Quantity="p", Point="0.1; 0"),
                **named("there", "point", Quantity="p", Point="0.5; 0"),
                **named("rise", "formula", 1e-4, Formula="there - here")}
        rise = self.solve(hill).summary["goals"]["rise"]
        self.assertAlmostEqual(rise["goal"], (0.99 ** 2 - 0.75 ** 2) / 2 - 0.2,
                               delta=rise["error_bound"])

    def test_in_three_dimensions_iterations_do_not_grow_with_refinement(self):
        coarse, fine = (self.solve(BELTRAMI, loops(1), goal("space-time error"),
                                   {"Solver/Type": "iterative", "Flow/Degree": 2,
                                    "Flow/Initial refinements": level}) for level in (2, 3))
        self.assertAlmostEqual(math.log2(coarse.summary["goal"] / fine.summary["goal"]), 3,
                               delta=0.3)
        self.assertNotIn("falling back", fine.output)
        self.assertLessEqual(fine.summary["iterations"]["flow"],
                             1.25 * coarse.summary["iterations"]["flow"])

    def test_a_large_dual_is_solved_without_its_matrix(self):
        result = self.solve(BELTRAMI, box(2, 1, 1, cells=[2, 1, 1]), loops(1),
                            goal("space-time error"), {"Flow/Initial refinements": 3}, ranks=2)
        self.assertAlmostEqual(result.rows[0]["effectivity"], 1, delta=0.05)

    def test_two_ranks_and_a_resumed_run_agree_with_one(self):
        for case in WAKE, VORTICES:
            case = {**case, **goal("integral", Quantity="x * vy")}
            alone = self.solve(case, loops(3)).summary["goal"]
            folder = f"run{len(case)}"
            self.solve(case, loops(2), folder=folder, ranks=2)
            resumed = self.solve(case, loops(3), folder=folder, ranks=2, arguments=["--resume"])
            self.assertAlmostEqual(resumed.summary["goal"], alone, delta=1e-6 * abs(alone))

    def test_sensitivities_of_the_drag_on_a_wall_with_suction(self):
        """The drag is the momentum that the drawn fluid had: s u."""
        stream = {**box(1, 1), **STEADY, **EXACT_WALLS, **constants(s=0.5, speed=2),
                  **inertia(0.1, Exact_velocity="speed * (1 - exp(-10 * s * y)); -s"),
                  **goal("force", Boundary=2, Direction="1; 0", Weight="2 * sin(pi * x)^2",
                         Sensitivities="s, speed")}
        self.assert_slopes({"s": 2, "speed": 0.5}, self.assert_converges(1, 1e-6, stream), 1e-3)


class OpenBoundaries(PhysicsTest):
    # Fluid of density 3 is drawn at a speed of 2 between walls that let it slide.
    DRAWN = {**box(2, 1), **STEADY, **inertia(0.1, Density=3), **wall("Flow", "default", "slip"),
             **wall("Flow", 1, "velocity", "2; 0")}

    def test_what_enters_through_an_outflow_pays_for_its_speed(self):
        for kind, pressure in ("outflow", 10 - 6), ("pressure", 10):
            inlet = {**wall("Flow", 0, kind, 10), "Solver/Tolerance": 1e-12}
            self.assert_exact(pressure, self.DRAWN, inlet, goal("mean", Quantity="p"))
            self.assert_exact(-pressure, self.DRAWN, inlet,
                              goal("force", Boundary=0, Direction="1; 0"))

    def test_an_outlet_survives_a_vortex_that_crosses_it(self):
        """The energy can only fall, since the term against backflow takes out what would enter."""
        blob = "exp(-((x - 1)^2 + (y - 0.5)^2) / 0.04)"
        eddy = {**box(1, 1), **wall("Flow", 1, "outflow"), **loops(2), "End time": 2,
                **inertia(1e-3,
                          Initial_velocity=f"-10 * (y - 0.5) * {blob}; 10 * (x - 1) * {blob}"),
                **goal("integral", Quantity="vx^2 + vy^2", When="final")}
        self.assertLess(self.solve(eddy).summary["goal"], 100 * math.pi * 0.04 ** 2 / 8)


class Hardships(PhysicsTest):
    def test_the_cavity_of_botella_and_peyret(self):
        self.assert_converges(-0.3885698, 1e-3, cavity(1000))

    def test_a_few_thousand_need_no_first_guess(self):
        """Other elements on another first mesh find the same flow."""
        case = {**cavity(5000), "Goal/Relative tolerance": 1e-2}
        one, other = (self.solve(case, start).summary
                      for start in ({}, section("Flow", Degree=2, Initial_refinements=4)))
        self.assertAlmostEqual(one["goal"], other["goal"],
                               delta=one["error_bound"] + other["error_bound"])

    def test_a_sudden_start_with_long_steps(self):
        started = {**cavity(1000), "Steady": "false", "End time": 400, "Goal/When": "final"}
        self.assert_converges(-0.3885698, 3e-2, started)

    def test_a_flow_without_a_steady_state_says_what_to_try(self):
        jet = {**cavity(1e5), **wall("Flow", 0, "pressure"), **wall("Flow", 1, "pressure"),
               **section("Flow", Force="0; x", Initial_refinements=2),
               "Adaptivity/Maximum unknowns": 1500}
        result = self.solve(jet, status=1)
        self.assertIn("Newton's method did not converge", result.stderr)
        self.assertIn("Steady = false", result.stderr)

    def test_an_unstable_flow_gets_no_bound(self):
        """Kolmogorov's shear flow, far above its critical Reynolds number."""
        shear = {**box(4, 1, cells=[2, 1]), "Mesh/Periodic": "0 : 1, 2 : 3", "End time": 30,
                 **inertia(1e-3, Force="0.04 * sin(2 * pi * y); 0", Initial_slabs=30,
                           Initial_velocity="sin(2 * pi * y); 1e-6 * sin(pi * x / 2)"),
                 **goal("point", Quantity="vy", Point="1; 0.3", When="final",
                        Relative_tolerance=1e-2), **loops(2)}
        result = self.solve(shear, status=3)
        self.assertIsNone(result.summary["error_bound"])
        self.assertIn("No error bound is possible", result.stderr)

    def test_long_steps_do_not_hide_an_instability(self):
        """A wave rides on Kolmogorov's flow, and grows as it does at rest. Steps that are long for
        its frequency would damp it, and so would the estimate's."""
        def wavy(drift):
            return {**box(2, 1), "Mesh/Periodic": "0 : 1, 2 : 3", "End time": 4,
                    **inertia(0.01, Force="0.04 * pi^2 * sin(2 * pi * y); 0", Initial_slabs=1,
                              Initial_velocity=f"{drift} + sin(2 * pi * y); 1e-4 * sin(pi * x)",
                              Initial_refinements=2),
                    **goal("integral", Quantity="vy^2", When="final")}
        at_rest = self.solve(wavy(0), {"Goal/Relative tolerance": 1e-2}).summary["goal"]
        self.assertGreater(at_rest, 100 * 1e-8)
        self.assert_converges(at_rest, 0.2, wavy(3))
        result = self.solve(wavy(3), UNIFORM, loops(2))
        self.assertIsNone(result.summary["error_bound"])
        self.assertIn("time steps are too long to show that", result.stderr)

    def test_a_projection_is_refused(self):
        result = self.check(cavity(10), {"Flow/Projection": "divergence-free"}, status=2)
        self.assertIn("Set Projection = none", result.stderr)


class Transport(PhysicsTest):
    PLUME = {**section("Transport", Diffusion=0.1, Source="1 + y", Initial_refinements=4),
             **wall("Transport", 0, "value", 0), **goal("mean", Weight="x * y")}

    def test_eta_flow_predicts_the_change_to_the_exact_velocity(self):
        self.assert_eta_flow_predicts({**box(1, 0.8), **STEADY, **self.PLUME},
                                      {**WAKE, "Flow/Degree": 2, "Flow/Initial refinements": 3},
                                      WAKE_VELOCITY)
        self.assert_eta_flow_predicts({**box(1, 1), **self.PLUME},
                                      {**VORTICES, "Flow/Time degree": 0, "Flow/Initial slabs": 32,
                                       "Transport/Initial refinements": 3},
                                      VORTEX_VELOCITY)


if __name__ == "__main__":
    unittest.main()
