"""Regions without flow, against closed forms and against meshes that lack them."""

import math
import unittest
from xml.etree import ElementTree

from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from common import AXIAL, STEADY, PhysicsTest, box, goal, loops, section, wall


def solid(**regions):
    return {**section("Mesh/Regions", **regions), "Flow/Solid": ", ".join(regions)}


# A gap of width 1 under a plate. The boundaries 0 and 1 reach over both.
CHANNEL = {**box(2, 1.5, cells=[2, 3]), **STEADY, **solid(plate="y > 1"),
           **wall("Flow", 0, "pressure", 24), **wall("Flow", 1, "pressure")}
DISCHARGE = goal("flow rate", Boundary=1)
DARCY = section("Flow", Model="darcy", Permeability="1/12")
INERTIA = section("Flow", Model="navier-stokes", Density=5)
# A block in the middle of a square.
BLOCK = {**box(3, 3, cells=[3, 3]), **STEADY, **wall("Flow", 0, "flow rate", 3),
         **wall("Flow", 1, "outflow"),
         "Mesh/Regions/block": "abs(x - 1.5) < 0.5 and abs(y - 1.5) < 0.5"}


def heated(in_fluid, flux):
    """A developed temperature x + f(y), of which the plate conducts `flux` to the fluid."""
    return {**section("Transport", Diffusion="in(plate) ? 1e4 : 1", Initial_refinements=1,
                      Exact_solution=f"x + (y < 1 ? {in_fluid} : {flux} / 1e4)"),
            **wall("Transport", 0, "value", "exact"), **wall("Transport", 1, "value", "exact"),
            **wall("Transport", 3, "value", "exact")}


# f'' = v for the velocities 6 y (1 - y) and 1, and (y f')' = y v for 3 (1 - y^2).
PLANE = heated("y^3 - y^4 / 2 - 1/2", "(y - 1)")
PLUG = heated("(y^2 - 1) / 2", "(y - 1)")
ROUND = heated("3/4 * y^2 - 3/16 * y^4 - 9/16", "3/4 * log(y)")
INSIDE = goal("point", Point="0.7; 0.3")


class Flow(PhysicsTest):
    def test_it_fills_the_gap(self):
        self.assert_exact(1, CHANNEL, DISCHARGE)
        self.assert_exact(1, CHANNEL, DARCY, DISCHARGE)
        self.assert_exact(1.5 * math.pi, CHANNEL, AXIAL, INERTIA, DISCHARGE,
                          {"Solver/Tolerance": 1e-12})

    def test_a_flow_rate_enters_through_the_fluid_alone(self):
        for model in ({}, DARCY):
            self.assert_exact(24, CHANNEL, model, wall("Flow", 0, "flow rate", 1),
                              goal("mean", Quantity="p", Boundary=0))

    def test_goals_of_the_flow_cover_the_fluid(self):
        self.assert_exact(1, CHANNEL, goal("mean", Quantity="vx"))
        self.assert_exact(1.5, CHANNEL, goal("maximum", Quantity="vx"))
        self.assert_exact(18, CHANNEL, goal("point", Quantity="p", Point="0.5; 1"))
        self.assert_exact(12, CHANNEL, goal("mean", Quantity="p", Boundary="plate"))

    def test_a_wall_takes_half_of_the_drop_in_pressure(self):
        self.assert_exact(12, CHANNEL, goal("force", Boundary="plate", Direction="1; 0"))

    def test_it_is_that_of_a_mesh_without_the_solid(self):
        drag = {**BLOCK, **INERTIA, **loops(2), **goal("force", Direction="1; 0")}
        beside = self.solve(drag, {"Flow/Solid": "block", "Goal/Boundary": "block"})
        around = self.solve(drag, {"Mesh/Keep cells where": "not in(block)",
                                   "Mesh/Boundaries/hole": "min(x, y, 3 - x, 3 - y) > 0.5",
                                   "Goal/Boundary": "hole"}, wall("Flow", "hole", "no-slip"))
        for row, same in zip(beside.rows, around.rows, strict=True):
            self.assertEqual(row["flow_unknowns"], same["flow_unknowns"])
            for column in ("goal", "estimate"):
                self.assertAlmostEqual(row[column], same[column], delta=1e-8 * abs(same["goal"]))

    def test_each_closed_part_has_a_pressure_of_mean_zero(self):
        layers = {**box(1, 4, cells=[1, 4]), **STEADY, **solid(floor="abs(y - 1.5) < 0.5"),
                  "Flow/Force": "0; -10"}
        for model in ({}, DARCY):
            self.assert_exact(5, layers, model, goal("point", Quantity="p", Point="0.5; 0"))
            self.assert_exact(10, layers, model, goal("point", Quantity="p", Point="0.5; 2"))

    def test_nothing_passes_where_fluid_touches_in_a_point(self):
        board = {**box(2, 2, cells=[2, 2]), **STEADY, **solid(black="(x < 1) != (y < 1)"),
                 **wall("Flow", 0, "pressure", 7), **wall("Flow", 1, "pressure", 3)}
        result = self.assert_exact(3, board, DARCY, goal("point", Quantity="p", Point="1.1; 1.1"))
        self.assertIn("touch only in a point", result.stderr)

    def test_a_periodic_side_may_be_a_wall(self):
        # The fluid's bottom is the image of the plate's top.
        self.assert_exact(2, box(2, 1.5, cells=[2, 3]), STEADY, solid(plate="y > 1"),
                          {"Mesh/Periodic": "0 : 1, 2 : 3", "Flow/Force": "12; 0"},
                          goal("integral", Quantity="vx"))


class ConjugateHeat(PhysicsTest):
    def test_a_channel(self):
        self.assert_converges(None, 1e-6, CHANNEL, PLANE, INSIDE)

    def test_a_pipe(self):
        self.assert_converges(None, 1e-5, CHANNEL, AXIAL, INERTIA, ROUND, INSIDE)

    def test_a_porous_channel_whose_force_does_not_move_the_plate(self):
        self.assert_exact(0.245, CHANNEL, DARCY, wall("Flow", 0, "pressure", 0),
                          {"Flow/Force": "12; 0"}, PLUG, INSIDE)

    def test_a_prescribed_velocity_ends_at_the_plate(self):
        given = {**box(2, 1.5, cells=[2, 3]), **STEADY, **solid(plate="y > 1"),
                 **section("Flow", Model="prescribed", Velocity="1; 0"), **PLUG}
        self.assert_exact(0.245, given, INSIDE)
        self.assert_exact(1, given, goal("mean", Quantity="vx"))

    def test_three_dimensions_on_two_ranks(self):
        slit = {**box(2, 1.5, 1, cells=[2, 3, 1]), **wall("Flow", 4, "slip"),
                **wall("Flow", 5, "slip"), "Transport/Degree": 4,
                "Transport/Initial refinements": 0, "Flow/Initial refinements": 0}
        self.assert_exact(0.7 + 0.3 ** 3 - 0.3 ** 4 / 2 - 0.5, CHANNEL, PLANE, slit,
                          goal("point", Point="0.7; 0.3; 0.4"), ranks=2)

    def test_a_goal_of_both_equations_covers_the_plate(self):
        # x + f has the integral 3 - 0.7 + 0.25 / 1e4, and vx has 2.
        self.assert_exact((4.3 + 0.25e-4) / 3, CHANNEL, PLANE, {"Transport/Degree": 4},
                          goal("mean", Quantity="u + vx"))

    def test_nothing_enters_an_inlet_through_the_plate(self):
        # All that the fluid brings, and the plate's source, leaves through the outlet.
        result = self.assert_exact(
            3 + 1, CHANNEL, wall("Transport", 0, "inflow", 3),
            section("Transport", Diffusion="in(plate) ? 100 : 0.1", Source="in(plate)"),
            goal("outflow", Boundary=1))
        self.assertEqual(result.summary["warnings"], [])


class Coupling(PhysicsTest):
    # An eddy on the right of a wall. It starts from rest.
    EDDY = {**box(1.5, 1, cells=[3, 2]), **solid(side="x < 0.5"), "Definitions/s": "pi * (x - 0.5)",
            "Flow/Exact velocity": "9 * t * sin(s)^2 * sin(2*pi*y); "
                                   "-9 * t * sin(2*s) * sin(pi*y)^2",
            **section("Transport", Diffusion="in(side) ? 10 : 0.5", Initial_slabs=4),
            **wall("Transport", 0, "value", "t"), **wall("Transport", 1, "value", 0),
            **goal("mean", Weight="y^2", When="final")}
    COMPUTED = {**section("Flow", Force="manufactured", Initial_slabs=2),
                "Flow/Initial refinements": 1}

    def test_the_share_of_the_flow_is_what_the_exact_velocity_changes(self):
        given = self.solve(self.EDDY, loops(1), section("Flow", Model="prescribed",
                                                        Velocity="exact")).summary
        for ranks in (None, 2):
            computed = self.solve(self.EDDY, self.COMPUTED, loops(1), ranks=ranks).summary
            self.assertAlmostEqual(computed["eta_flow"] / (given["goal"] - computed["goal"]), 1,
                                   delta=0.2)

    def test_a_resumed_run_goes_on_and_writes_both_meshes(self):
        case = {**self.EDDY, **self.COMPUTED, "Transport/Initial refinements": 1}
        whole = self.solve(case, loops(2))
        self.solve(case, loops(1), folder="run")
        resumed = self.solve(case, loops(2), {"Output/Fields": "last"}, folder="run",
                             arguments=["--resume"])
        self.assertAlmostEqual(resumed.summary["goal"], whole.summary["goal"], delta=1e-9)
        self.assertTrue((resumed.folder / "report.html").is_file())

        self.assertEqual(last_grid(resumed, "flow").GetBounds()[:2], (0.5, 1.5))
        grid = last_grid(resumed, "transport")
        velocities = grid.GetPointData().GetArray("velocity")
        speeds = {True: 0, False: 0}
        for node in range(grid.GetNumberOfPoints()):
            is_solid = grid.GetPoint(node)[0] <= 0.5
            speeds[is_solid] = max(speeds[is_solid], math.hypot(*velocities.GetTuple(node)))
        self.assertEqual(speeds[True], 0)
        self.assertAlmostEqual(speeds[False], 9, delta=0.5)


def last_grid(result, equation):
    files = list(ElementTree.parse(result.folder / f"{equation}.pvd").iter("DataSet"))
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(result.folder / files[-1].get("file")))
    reader.Update()
    return reader.GetOutput()


if __name__ == "__main__":
    unittest.main()
