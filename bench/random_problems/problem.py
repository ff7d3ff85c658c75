"""A problem without units. Its formulas are in X, Y, Z and the time S."""

from dataclasses import dataclass, field
from typing import Callable, Optional, Sequence

from .calculus import Array
from .chance import Interval

AXES = "XYZ"
# A weight on a wall along X, which vanishes where that meets its neighbours.
TAPER = "sin(pi*X)^2"


class Unfit(Exception):
    """The closed form does not hold for this draw, or the goal is all but zero."""


@dataclass(frozen=True)
class Wall:
    type: str
    value: str
    coefficient: float = 0.0


@dataclass(frozen=True)
class Goal:
    type: str
    value: float
    is_final: bool = False
    weight: str = "1"
    point: Sequence[float] = ()
    boundary: str = ""
    # Or a component of the flow.
    quantity: str = "u"

    @property
    def takes_offset(self) -> bool:
        return self.type in ("mean", "point") and self.quantity == "u"


@dataclass(frozen=True)
class Stokes:
    """An exact solution, which gives the initial velocity and that of all walls."""

    viscosity: float
    velocity: Sequence[str]


@dataclass(frozen=True)
class Duct:
    """A flow from wall 0, which has a pressure or a flow rate, to an outflow at wall 1."""

    density: float
    viscosity: float
    inlet: Wall


@dataclass(frozen=True)
class Darcy:
    """Its walls are the problem's `flow_walls`, and its exact velocity is the problem's."""

    viscosity: float
    storage: float = 0.0
    source: str = "0"
    gravity: float = 0.0
    initial_pressure: str = "0"


@dataclass(frozen=True)
class Shell:
    """A ring about the origin, from radius 1. Its inner wall is 0, and its outer one 1."""

    radius: float
    cells: int
    # Only the part with X > 0.
    is_half: bool = False


@dataclass(frozen=True)
class Box:
    """The walls are numbered as by deal.II, unless `names` gives formulas for them."""

    sides: Sequence[Interval]
    cells: Sequence[int]
    keep: str = "1"
    names: dict[str, str] = field(default_factory=dict)
    # As the key Periodic.
    periodic: str = ""


@dataclass(frozen=True)
class MeshFile:
    dim: int
    text: str
    # Whether the whole wall is declared as a circle or a sphere about the origin.
    is_sphere: bool = False


@dataclass(frozen=True)
class Table:
    """Each row has the arguments, then the value."""

    rows: Sequence[Sequence[float]]
    is_step: bool = False


@dataclass(frozen=True)
class Focus:
    """Where along an axis the solution changes fast, and over what width. Both may depend on S."""

    axis: int
    centre: str | float
    width: str | float


@dataclass(frozen=True)
class Flux:
    """An outflow, a force or a flow rate at each time."""

    type: str
    boundary: str
    # With a face, a formula for each unit of its area. Else the whole, by a formula or of S.
    rate: str | Callable[[Array], Array]
    # A box with one flat side.
    face: Sequence[Interval] = ()
    weight: str = "1"


@dataclass(frozen=True)
class Solution:
    """The closed form, of which any goal can be taken. The problem itself has the velocity."""

    u: str = ""
    foci: Sequence[Focus] = ()
    fluxes: Sequence[Flux] = ()
    pressure: str = ""
    # Formulas in S alone, which the others may use.
    definitions: dict[str, str] = field(default_factory=dict)
    # A box within the domain, if that is not the mesh's.
    room: Sequence[Interval] = ()
    # The times at which it has a kink.
    breaks: Sequence[float] = ()


@dataclass(frozen=True)
class Problem:
    mesh: Box | Shell | MeshFile
    end_time: float
    # The kinds draw their own.
    goal: Goal = Goal("none", 0)
    velocity: Sequence[str] = ()
    stokes: Optional[Stokes] = None
    # Without a diffusion there is no transport.
    diffusion: str = ""
    reaction: float = 0.0
    # Or `manufactured`, from the solution.
    source: str = "0"
    initial_value: str = "0"
    walls: dict[str, Wall] = field(default_factory=dict)
    # As the keys Steady and Axis. Without an axis there is no symmetry.
    steady: str = "false"
    axis: str = ""
    duct: Optional[Duct] = None
    capacity: str = "1"
    fluid_capacity: float = 1.0
    decay: float = 0.0
    regions: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    solution: Optional[Solution] = None
    has_inertia: bool = False
    darcy: Optional[Darcy] = None
    # One formula, or one for each axis.
    permeability: Sequence[str] = ()
    # Beside those of `stokes` or `duct`. A velocity is the exact one.
    flow_walls: dict[str, Wall] = field(default_factory=dict)
    solid: str = ""
    # The longitudinal one, the transverse one, and perhaps the vertical one.
    dispersivities: Sequence[str] = ()
    source_concentration: str = ""

    @property
    def solves_flow(self) -> bool:
        return bool(self.stokes or self.duct or self.darcy)

    @property
    def dim(self) -> int:
        if isinstance(self.mesh, MeshFile):
            return self.mesh.dim
        return len(self.mesh.sides) if isinstance(self.mesh, Box) else 2


def number(value: float) -> str:
    return f"({float(value)!r})"


def linear(factors: Sequence[float], constant: float = 0.0) -> str:
    terms = [f"{number(factor)}*{axis}" for factor, axis in zip(factors, AXES)]
    return f"({' + '.join([*terms, number(constant)])})"


def squared_distance(centre: Sequence[float]) -> str:
    return "(" + " + ".join(f"({axis} - {number(c)})^2" for c, axis in zip(centre, AXES)) + ")"


def inside(box: Sequence[Interval]) -> str:
    return "(" + " && ".join(f"{axis} > {number(low)} && {axis} < {number(high)}"
                             for (low, high), axis in zip(box, AXES)) + ")"


def unit_face(dim: int, wall: int) -> list[Interval]:
    """Of the unit square or cube."""
    return [(wall % 2, wall % 2) if axis == wall // 2 else (0, 1) for axis in range(dim)]


def scaled_erfc_formula(a: str) -> str:
    """exp(a^2) erfc(a) for a > 0; the series takes over before the factors overflow."""
    near, far = f"min({a}, 25)", f"max({a}, 25)"
    small = f"0.5 / {far}^2"
    return (f"if({a} < 25, exp({near}^2) * erfc({near}), "
            f"(1 - {small} * (1 - 3 * {small} * (1 - 5 * {small}))) / ({far} * sqrt(pi)))")


def require(condition: bool) -> None:
    if not condition:
        raise Unfit
