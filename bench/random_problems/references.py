"""Integrals and extremes of a closed form, each with a measure of its own error."""

import math
from typing import Callable, NamedTuple

import numpy as np

from .calculus import Array
from .problem import AXES, require
from .scene import Region, Scene, Scope

# Gauss points a piece. A rule is checked against those before it.
ORDERS = (4, 6, 9, 14)
MOST_POINTS = 3e7
TIMES_AT_ONCE = 16
# Relative errors: one that needs no finer rule, and the largest that is of use.
SETTLED, USABLE = 1e-8, 1e-4


class Reference(NamedTuple):
    # One for each time of a curve, and else one.
    values: Array
    doubt: float

    @property
    def size(self) -> float:
        return float(np.max(np.abs(self.values)))


def settle(by_order: Callable[[int], Array], may_afford: Callable[[int], bool]) -> Reference:
    """Two rules may agree by chance at a kink, so only a very small difference stands alone."""
    results: list[Array] = []
    for order in filter(may_afford, ORDERS):
        results.append(by_order(order))
        changes = [float(np.max(np.abs(results[-1] - other))) for other in results[-3:-1]]
        if changes and changes[-1] <= SETTLED * np.max(np.abs(results[-1])):
            return Reference(results[-1], changes[-1])
    require(len(results) > 2)
    reference = Reference(results[-1], max(changes[-1], changes[0] / 4))
    require(reference.doubt <= USABLE * reference.size)
    return reference


def gauss_rows(cuts: Array, order: int) -> tuple[Array, Array]:
    """Points and weights for each row of cuts. A lone cut is a point of weight 1."""
    if cuts.shape[1] == 1:
        return cuts, np.ones_like(cuts)
    points, weights = np.polynomial.legendre.leggauss(order)  # type: ignore[no-untyped-call]
    halves = np.diff(cuts)[:, :, None] / 2
    return ((cuts[:, :-1, None] + halves * (points + 1)).reshape(len(cuts), -1),
            (halves * weights).reshape(len(cuts), -1))


def is_point(region: Region) -> bool:
    return all(low == high for low, high in region)


def measure(scene: Scene, region: Region) -> float:
    """The volume of a box, the area of a face, and 1 for a point."""
    is_turned = scene.radial is not None and not is_point(region)
    return math.prod(high - low for low, high in region if low < high) * (
        math.pi * sum(region[scene.radial or 0]) if is_turned else 1)


def integrals(scene: Scene, quantity: str, region: Region, times: Array, order: int) -> Array:
    if scene.radial is not None and not is_point(region):
        quantity = f"2 * pi * {AXES[scene.radial]} * ({quantity})"

    def at(when: Scope) -> Array:
        rules = [gauss_rows(scene.cuts(when, *side), order) for side in enumerate(region)]
        values = scene.values(quantity, when, [points for points, _ in rules])
        for _, weights in rules:
            is_even = values.shape[1] == 1
            values = np.einsum("ti...,ti->t...", values,
                               weights.sum(axis=1, keepdims=True) if is_even else weights)
        return values

    batches = 1 if is_point(region) else math.ceil(len(times) / TIMES_AT_ONCE)
    return np.concatenate([at(scene.at(batch)) for batch in np.array_split(times, batches)])


def grid_size(scene: Scene, quantity: str, region: Region, each_piece: int) -> int:
    """About how many values one time takes."""
    when = scene.at(np.array([scene.end / 2]))
    shape = scene.values(quantity, when, scene.samples(when, region, 1)).shape
    return math.prod(max(1, each_piece * (length - 1)) for length in shape)


def time_cuts(scene: Scene, pieces: int) -> Array:
    """Even in the root of the time, in which diffusion from a jump is smooth."""
    return np.array(sorted({*(scene.end * np.linspace(0, 1, pieces + 1) ** 2),
                            *scene.solution.breaks}))


def time_integral(rate: Callable[[Array], Array], cuts: Array, order: int) -> Array:
    (roots,), (weights,) = gauss_rows(np.sqrt(cuts)[None], order)
    return np.array([(2 * roots * weights) @ rate(roots ** 2)])


def integral(scene: Scene, quantity: str, region: Region, times: Array) -> Reference:
    """At each of the times; without any, over all time."""
    cuts = time_cuts(scene, 16 if grid_size(scene, quantity, region, 6) > 200 else 200)

    def by_order(order: int) -> Array:
        if len(times):
            return integrals(scene, quantity, region, times, order)
        return time_integral(lambda at: integrals(scene, quantity, region, at, order), cuts, order)

    return settle(by_order, lambda order: (len(times) or order * len(cuts))
                  * grid_size(scene, quantity, region, order) < MOST_POINTS)


def peaks(scene: Scene, quantity: str, region: Region, times: Array, each_piece: int) -> Array:
    """At each time, closes in on the largest of the samples."""
    when, rows = scene.at(times), np.arange(len(times))
    grid = scene.samples(when, region, each_piece)
    reaches: list[Array] = []
    for _ in range(26):
        values = scene.values(quantity, when, grid)
        flat = values.reshape(len(times), -1)
        best = np.unravel_index(flat.argmax(axis=1), values.shape[1:])
        reaches = [0.6 * reach for reach in reaches] or [
            axis[rows, np.minimum(index + 1, axis.shape[1] - 1)]
            - axis[rows, np.maximum(index - 1, 0)] for axis, index in zip(grid, best)]
        grid = [np.clip(axis[rows, index, None] + np.outer(reach, np.linspace(-1, 1, 7)), *side)
                for axis, index, reach, side in zip(grid, best, reaches, region)]
    return np.asarray(flat.max(axis=1))


def maximum(scene: Scene, quantity: str, region: Region, times: Array) -> Reference:
    """At each of the times; without any, over all time."""
    def by_order(order: int) -> Array:
        if len(times):
            return peaks(scene, quantity, region, times, order - 2)
        tried = time_cuts(scene, 16 * order)
        for _ in range(5):
            values = peaks(scene, quantity, region, tried, order - 2)
            best = int(values.argmax())
            tried = np.hstack([np.linspace(tried[max(best - 1, 0)], tried[best], 8, False),
                               np.linspace(tried[best], tried[min(best + 1, len(tried) - 1)], 9)])
        return np.array([values.max()])

    return settle(by_order, lambda order: (len(times) or len(time_cuts(scene, 16 * order)))
                  * grid_size(scene, quantity, region, order - 2) < MOST_POINTS / 4)
