"""Evaluates a problem's closed form with numpy, on grids that are fine where it changes fast."""

from functools import lru_cache
from types import CodeType
from typing import Any, Sequence

import numpy as np

from .calculus import Array, erfc
from .chance import Interval
from .problem import AXES, Box, Problem

Region = Sequence[Interval]
Scope = dict[str, Any]

FUNCTIONS: Scope = {
    **{name: getattr(np, name) for name in
       "abs cos cosh exp floor log pi sin sinh sqrt tanh where".split()},
    "atan2": np.arctan2, "erfc": erfc, "max": np.maximum, "min": np.minimum}
# The ends of the pieces about a focus, in its widths.
GRADING = np.array([0, *(sign * 2.5 ** power for sign in (-1, 1) for power in range(5))])


@lru_cache(maxsize=1000)
def compiled(formula: str) -> CodeType:
    return compile(formula.replace("^", "**").replace("if(", "where("), "formula", "eval")


def evaluate(formula: str | float, scope: Scope) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(eval(compiled(str(formula)), FUNCTIONS, scope), dtype=float)


class Scene:
    """A grid has an array of coordinates for each axis, with a row for each time. Values on it have
    the axes (time, X, Y, Z), of length 1 where they do not vary.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.solution is not None
        self.problem, self.solution = problem, problem.solution
        self.end, self.dim, self.is_steady = problem.end_time, problem.dim, problem.steady == "true"
        self.sides = problem.mesh.sides if isinstance(problem.mesh, Box) else ()
        self.room = self.solution.room or self.sides
        # The axis along which the radius runs, if there is one.
        self.radial = {"x": 1, "y": 0}.get(problem.axis)
        velocity = problem.stokes.velocity if problem.stokes else problem.velocity
        fields = {"u": self.solution.u, "p": self.solution.pressure,
                  **dict(zip(("vx", "vy", "vz"), velocity))}
        # With a solid, the solution's room is the fluid, or else only u is read.
        self.fields = {name: formula for name, formula in fields.items()
                       if formula and (name == "u" or self.solution.room or not problem.solid)}

    def at(self, times: Array) -> Scope:
        scope = {"S": times.reshape(-1, *[1] * self.dim)}
        for name, formula in self.solution.definitions.items():
            scope[name] = evaluate(formula, scope)
        return scope

    def values(self, quantity: str, when: Scope, grid: Sequence[Array]) -> Array:
        scope = dict(when)
        for axis, coordinates in enumerate(grid):
            scope[AXES[axis]] = coordinates.reshape(
                len(coordinates), *(-1 if other == axis else 1 for other in range(self.dim)))
        for name in self.fields.keys() & compiled(quantity).co_names:
            scope[name] = evaluate(self.fields[name], scope)
        return np.asarray(evaluate(quantity, scope) + 0 * when["S"])

    def foci(self, when: Scope, axis: int) -> list[tuple[Array, Array]]:
        """The centre and the width of each, as columns."""
        def column(formula: str | float) -> Array:
            return np.asarray(evaluate(formula, when) + 0 * when["S"]).reshape(-1, 1)

        return [(column(focus.centre), column(focus.width))
                for focus in self.solution.foci if focus.axis == axis]

    def cuts(self, when: Scope, axis: int, side: Interval) -> Array:
        """The ends of the side's pieces. Rows with fewer pieces than others repeat its end."""
        even = np.tile(np.linspace(*side, 4 if self.dim == 2 else 3), (len(when["S"]), 1))
        cuts = np.sort(np.clip(np.hstack(
            [even, *(centre + width * GRADING for centre, width in self.foci(when, axis))]), *side))
        cuts[:, 1:][np.diff(cuts) == 0] = side[1]
        return np.sort(cuts)[:, :1 + int(np.max(np.sum(cuts < side[1], axis=1)))]

    def samples(self, when: Scope, region: Region, each_piece: int) -> list[Array]:
        """A grid that includes the region's edges."""
        def along(cuts: Array) -> Array:
            steps = np.diff(cuts)[:, :, None] * np.arange(each_piece) / each_piece
            return np.hstack([(cuts[:, :-1, None] + steps).reshape(len(cuts), -1), cuts[:, -1:]])

        return [along(self.cuts(when, axis, side)) for axis, side in enumerate(region)]

    def span(self, quantity: str, region: Region) -> Interval:
        """Roughly, its least and its largest value."""
        when = self.at(self.end * np.linspace(0.05, 1, 1 if self.is_steady else 8))
        values = self.values(quantity, when, self.samples(when, region, 2))
        return float(values.min()), float(values.max())

    def size(self, quantity: str, region: Region) -> float:
        low, high = self.span(quantity, region)
        return max(-low, high)

    def faces(self) -> dict[str, Region]:
        """The numbered walls of a box, apart from seams and the axis."""
        mesh = self.problem.mesh
        if not isinstance(mesh, Box) or mesh.names or mesh.periodic or (
                self.problem.solid and self.solution.room):
            return {}
        return {str(2 * axis + index): [*self.sides[:axis], (end, end), *self.sides[axis + 1:]]
                for axis, side in enumerate(self.sides) for index, end in enumerate(side)
                if (axis, end) != (self.radial, 0)}
