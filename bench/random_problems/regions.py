"""Materials that fill whole coarse cells, and that formulas tell apart by in(NAME)."""

import math
from random import Random
from typing import Sequence

import numpy as np

from .calculus import Array, integral
from .chance import Interval, dimension, log_uniform, sometimes
from .contrasts import ACROSS, SQUARE
from .problem import Box, Goal, Problem, Wall, number, require


def draw_layers(chance: Random, cells: int, start: float = 0.0) -> list[Interval]:
    """They fill a unit length, and end at faces."""
    cuts = sorted(chance.sample(range(1, cells), chance.randint(1, min(4, cells - 1))))
    ends = [start + cut / cells for cut in (0, *cuts, cells)]
    return list(zip(ends, ends[1:]))


def named(layers: Sequence[Interval], axis: str) -> dict[str, str]:
    return {f"layer{i}": f"{axis} > {number(low)} && {axis} < {number(high)}"
            for i, (low, high) in enumerate(layers)}


def by_layer(values: Sequence[float]) -> str:
    return " + ".join(f"{number(value)} * in(layer{i})" for i, value in enumerate(values))


def strata(chance: Random) -> Problem:
    """-(k u')' + v u' + a u = g from u(0) = 1 to u'(1) = 0. In each layer, u is g / a plus two
    exponentials, and u and k u' are continuous.
    """
    dim, cells = dimension(chance), chance.randint(2, 8)
    layers = draw_layers(chance, cells)
    speed, reaction = sometimes(chance, 1), log_uniform(chance, 0.05, 20)
    k = [log_uniform(chance, 1e-3, 10) for _ in layers]
    g = [sometimes(chance, reaction * chance.uniform(0, 3)) for _ in layers]

    def waves(i: int, x: Array, derivative: int = 0) -> Array:
        """Each is 1 at the end of the layer from which it fades."""
        root = math.sqrt(speed ** 2 + 4 * k[i] * reaction)
        rates = (speed - root) / (2 * k[i]), (speed + root) / (2 * k[i])
        return np.array([(k[i] * rate) ** derivative * np.exp(rate * (x - end))
                         for rate, end in zip(rates, layers[i])])

    size = 2 * len(layers)
    matrix, right = np.zeros((size, size)), np.zeros(size)
    matrix[0, :2], right[0] = waves(0, np.array(0.0)), 1 - g[0] / reaction
    matrix[-1, -2:] = waves(len(layers) - 1, np.array(1.0), 1)
    for i, (_, end) in enumerate(layers[:-1]):
        right[2 * i + 1] = (g[i + 1] - g[i]) / reaction
        for order in (0, 1):
            matrix[2 * i + 1 + order, 2 * i:2 * i + 4] = [*waves(i, np.array(end), order),
                                                          *-waves(i + 1, np.array(end), order)]
    factors = np.linalg.solve(matrix, right).reshape(-1, 2)

    chosen, kind = chance.randrange(len(layers)), chance.choice(["point", "mean", "outflow"])
    low, high = layers[chosen]

    def exact(x: Array) -> Array:
        return np.asarray(g[chosen] / reaction + factors[chosen] @ waves(chosen, x))

    if kind == "point":
        x = chance.choice([high, chance.uniform(low, high)])
        goal = Goal(kind, float(exact(np.array(x))), point=[x, 0.4, 0.7][:dim])
    elif kind == "mean":
        goal = Goal(kind, integral(exact, (low, high), 2000) / (high - low),
                    weight=f"in(layer{chosen})")
    else:
        goal = Goal(kind, float(factors[0] @ waves(0, np.array(0.0), 1)) - speed, boundary="0")
    require(abs(goal.value) > 1e-3)
    return Problem(Box([(0, 1)] * dim, [cells, 1, 1][:dim]), 1, goal,
                   velocity=[number(speed), "0", "0"][:dim], diffusion=by_layer(k),
                   reaction=reaction, source=by_layer(g), walls={"0": Wall("value", "1")},
                   steady="true", regions=named(layers, "X"))


def fading(chance: Random) -> Problem:
    """A wave fades at one rate in two materials, with a wave number of its own in each."""
    cells = chance.randint(2, 5)
    border = chance.randrange(1, cells) / cells
    rate = log_uniform(chance, 0.3, 5)
    a, b = (log_uniform(chance, 0.3, 20) for _ in range(2))
    cosine, sine = math.cos(a * border), -b / a * math.sin(a * border)
    phase = f"{number(b)} * (X - {number(border)})"
    solution = (f"exp(-{number(rate)} * S) * if(in(near), cos({number(a)} * X), "
                f"{number(cosine)} * cos({phase}) + {number(sine)} * sin({phase}))")
    x = chance.uniform(border, 1)
    if chance.random() < 0.5:
        value = cosine * math.cos(b * (x - border)) + sine * math.sin(b * (x - border))
        goal = Goal("point", math.exp(-rate) * value, True, point=[x, 0.3])
    else:
        goal = Goal("mean", math.exp(-rate) * math.sin(a * border) / (a * border), True, "in(near)")
    require(abs(goal.value) > 1e-3)
    return Problem(Box([(0, 1)] * 2, [cells, 1]), 1, goal,
                   diffusion=f"if(in(near), {number(rate / a ** 2)}, {number(rate / b ** 2)})",
                   initial_value=solution, walls={"1": Wall("value", solution)},
                   regions={"near": f"X < {number(border)}"})


def lagged_pipe(chance: Random) -> Problem:
    """The resistances log(outer / inner) / (2 pi k) of its shells add up."""
    cells, bore = chance.randint(2, 6), log_uniform(chance, 0.01, 3)
    layers = draw_layers(chance, cells, bore)
    k = [log_uniform(chance, 1e-3, 1e2) for _ in layers]
    resistance = sum(math.log(high / low) / own for (low, high), own in zip(layers, k))
    return Problem(Box([(0, 1), (bore, bore + 1)], [1, cells]), 1,
                   Goal("outflow", 2 * math.pi / resistance, boundary="3"), diffusion=by_layer(k),
                   walls={"2": Wall("value", "1"), "3": Wall("value", "0")},
                   steady="true", axis="x", regions=named(layers, "Y"))


def checkerboard(chance: Random) -> Problem:
    """By Keller's duality, the geometric mean conducts."""
    ratio, squares = log_uniform(chance, 2, 1e3), chance.choice([2, 2, 4])
    wave = number(squares * math.pi)
    return Problem(Box(SQUARE, [squares * chance.randint(1, 2)] * 2), 1,
                   Goal("outflow", math.sqrt(ratio), boundary="1"),
                   diffusion=f"if(in(black), {number(ratio)}, 1)", walls=ACROSS, steady="true",
                   regions={"black": f"sin({wave} * X) * sin({wave} * Y) > 0"})


def regions(chance: Random) -> Problem:
    return chance.choice([strata, strata, fading, lagged_pipe, checkerboard])(chance)
