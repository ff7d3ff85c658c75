"""Goals of each type, at random places of a closed form, with their true values."""

from dataclasses import dataclass, field, replace
from random import Random
from typing import Optional, Sequence

import numpy as np

from . import references
from .calculus import Array
from .chance import Interval, log_uniform
from .problem import AXES, number, require
from .references import Reference
from .scene import Region, Scene, evaluate

CURVE_STEPS = 200
# Of a quantity's size: what is too near zero to be a goal, and how far a closed form may be off.
FAINT, MODEL_ERROR = 1e-3, 1e-8


@dataclass(frozen=True)
class Timing:
    when: str
    # Of `final` and `curve`.
    times: Array = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class Reading:
    """A goal without units. A field has no reference, and a formula names its operands a and b."""

    type: str
    timing: Timing
    reference: Optional[Reference]
    quantity: str = "u"
    weight: str = "1"
    point: Sequence[float] = ()
    boundary: str = ""
    formula: str = ""
    operands: Sequence["Reading"] = ()
    # Relative to its size.
    tolerance: float = 0.0

    @property
    def allows_offset(self) -> bool:
        """Whether its true value is known for u plus a constant."""
        return self.type not in ("outflow", "formula")

    def within(self, tolerance: float) -> "Reading":
        """With that tolerance, or with the least that the reference can judge."""
        least = 100 * self.reference.doubt / self.reference.size if self.reference else 0
        return replace(self, tolerance=max(tolerance, least))


def at_end(scene: Scene) -> Timing:
    return Timing("final", np.array([scene.end]))


def final_or_all(chance: Random, scene: Scene) -> Timing:
    return at_end(scene) if scene.is_steady or chance.random() < 0.6 else Timing("all")


def curve(chance: Random, scene: Scene) -> Timing:
    shares = np.arange(1, CURVE_STEPS + 1) / CURVE_STEPS if chance.random() < 0.7 else np.sort(
        [chance.uniform(0.02, 1) for _ in range(chance.randint(2, 8))])
    return Timing("curve", scene.end * shares)


def spot(chance: Random, scene: Scene, within: Region, timing: Timing) -> list[tuple[float, float]]:
    """For each axis a coordinate, mostly where the solution changes fast, and a length."""
    time = scene.end * (1 if timing.when == "final" else chance.uniform(0.1, 1))
    when = scene.at(np.array([time]))

    def along(axis: int, side: Interval) -> tuple[float, float]:
        low, high = side
        if (foci := scene.foci(when, axis)) and chance.random() < 0.85:
            for _ in range(10):
                centre, width = (column.item() for column in chance.choice(foci))
                if low < (x := chance.gauss(centre, 1.3 * width)) < high:
                    return x, width
        return chance.uniform(low, high), (high - low) / 20

    return [along(axis, side) for axis, side in enumerate(within)]


def window(chance: Random, scene: Scene, within: Region, timing: Timing) -> Region:
    """A part of the region, or all of it."""
    if chance.random() < 0.35:
        return within
    halves = [(x, length * log_uniform(chance, 0.5, 8))
              for x, length in spot(chance, scene, within, timing)]
    return [(max(low, x - half), min(high, x + half))
            for (x, half), (low, high) in zip(halves, within)]


def weight_of(scene: Scene, region: Region) -> str:
    """Its sides that lie on the mesh's need no condition."""
    conditions = [f"{AXES[axis]} {relation} {number(end)}"
                  for axis, side in enumerate(region) if side[0] < side[1]
                  for index, (relation, end) in enumerate(zip("><", side))
                  if scene.solution.room or end != scene.sides[axis][index]]
    return f"({' && '.join(conditions)})" if conditions else "1"


def place(chance: Random, scene: Scene, timing: Timing) -> tuple[Region, str]:
    """A part of the domain, or one of a wall with the wall's name."""
    faces = scene.faces()
    boundary = chance.choice(list(faces)) if faces and chance.random() < 0.25 else ""
    return window(chance, scene, faces.get(boundary, scene.room), timing), boundary


def checked(reference: Reference, size: float, factor: float = 1.0) -> Reference:
    """The reference times the factor, if it is not faint beside that size."""
    require(reference.size > FAINT * size)
    return Reference(factor * reference.values,
                     abs(factor) * (reference.doubt + MODEL_ERROR * size))


def duration(scene: Scene, timing: Timing) -> float:
    return scene.end if timing.when == "all" else 1


def over(scene: Scene, kind: str, quantity: str, timing: Timing, region: Region,
         boundary: str = "") -> Reading:
    """A point's value, a mean, an integral, a maximum or a minimum."""
    size = scene.size(quantity, scene.room)
    if kind in ("maximum", "minimum"):
        sign = 1 if kind == "maximum" else -1
        reference = checked(references.maximum(scene, f"{sign} * ({quantity})", region,
                                               timing.times), size, sign)
    else:
        extent = references.measure(scene, region) * duration(scene, timing)
        reference = checked(references.integral(scene, quantity, region, timing.times),
                            size * extent, 1 if kind == "integral" else 1 / extent)
    return Reading(kind, timing, reference, quantity, weight_of(scene, region),
                   [low for low, _ in region] if kind == "point" else (), boundary)


def somewhere(chance: Random, scene: Scene, kind: str, quantity: str, timing: Timing) -> Reading:
    if kind == "point":
        return over(scene, kind, quantity, timing,
                    [(x, x) for x, _ in spot(chance, scene, scene.room, timing)])
    return over(scene, kind, quantity, timing, *place(chance, scene, timing))


def flux(chance: Random, scene: Scene, timing: Timing) -> Reading:
    require(bool(scene.solution.fluxes))
    chosen = chance.choice(scene.solution.fluxes)
    rate, weight, extent = chosen.rate, chosen.weight, duration(scene, timing)
    if callable(rate):
        require(timing.when != "all")
        reference = Reference(rate(timing.times), 0)
        size = float(np.max(np.abs(rate(np.linspace(0, scene.end, 20)))))
    else:
        anywhere = [(low, low) for low, _ in scene.room]
        region = window(chance, scene, chosen.face, timing) if chosen.face else anywhere
        reference = references.integral(scene, f"({weight}) * ({rate})", region, timing.times)
        size = scene.size(rate, chosen.face or anywhere) * references.measure(scene, region)
        weight = " * ".join(factor for factor in (weight, weight_of(scene, region))
                            if factor != "1") or "1"
    return Reading(chosen.type, timing,
                   checked(reference, size * extent, 1 if chosen.type == "outflow" else 1 / extent),
                   weight=weight, boundary=chosen.boundary)


def whole_field(chance: Random, scene: Scene, quantity: str, timing: Timing) -> Reading:
    region = window(chance, scene, scene.room, timing) if chance.random() < 0.3 else None
    when = scene.at(timing.times if len(timing.times) else scene.end * np.linspace(0.1, 1, 5))
    values = scene.values(quantity, when, scene.samples(when, region or scene.room, 2))
    require(np.max(np.abs(values)) > 10 * FAINT * scene.size(quantity, scene.room))
    return Reading("field", timing, None, quantity, weight_of(scene, region) if region else "1")


def combined(formula: str, first: Reading, second: Reading) -> Reading:
    assert first.reference and second.reference
    (a, a_doubt), (b, b_doubt) = first.reference, second.reference
    values = evaluate(formula, {"a": a, "b": b})
    doubt = sum(float(np.max(np.abs(evaluate(formula, moved) - values)))
                for moved in ({"a": a + a_doubt, "b": b}, {"a": a, "b": b + b_doubt}))
    reference = Reference(values, doubt)
    require(doubt < references.USABLE * reference.size)
    return Reading("formula", first.timing, reference, formula=formula, operands=(first, second))
