"""Problems without time, or with a steady flow."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from . import flows
from .calculus import Array, box_mean, erfc
from .chance import dimension, interval, log_uniform, sometimes
from .problem import (Box, Flux, Focus, Goal, Problem, Solution, Stokes, Wall, inside, number,
                      require, squared_distance, unit_face)


def plate(chance: Random) -> Problem:
    """A stream passes the plate x > 0, y = 0, on which u = 1. With r the distance from its edge,
    u = erfc(sqrt((r - x) / (2 eps))), and the plate gives off sqrt(eps / (pi x)) a length.
    """
    diffusion = log_uniform(chance, 1e-5, 1)
    solution = f"erfc(sqrt(max(0, sqrt({squared_distance([0, 0])}) - X) / {number(2 * diffusion)}))"
    thickness = min(0.3, math.sqrt(diffusion))
    low, high = interval(chance, 0.05, 0.95)

    def exact(x: Array, y: Array) -> Array:
        return erfc(np.sqrt((np.hypot(x, y) - x) / (2 * diffusion)))

    kind = chance.choice(["point", "mean", "outflow"])
    height = thickness * log_uniform(chance, 0.2, 3)
    if kind == "point":
        goal = Goal(kind, float(exact(np.array(high), np.array(height))), point=[high, height])
    elif kind == "mean":
        goal = Goal(kind, box_mean(exact, (low, high), (0, height)),
                    weight=inside([(low, high), (-1, height)]))
    else:
        goal = Goal(kind, -2 * math.sqrt(diffusion * high / math.pi),
                    weight=f"X < {number(high)}", boundary="plate")
    require(abs(goal.value) > 1e-3)
    foci = [Focus(0, 0, max(diffusion, 0.005)), Focus(0, 0.5, 0.3), Focus(1, 0, thickness)]
    given_off = Flux("outflow", "plate", f"-sqrt({number(diffusion / math.pi)} / X)",
                     [(0.05, 0.95), (0, 0)])
    names = {"plate": "Y < 1e-9 && X > 0", "rim": "Y > 1e-9"}
    return Problem(Box([(-1, 1), (0, 1)], [2 * chance.randint(1, 2), 1], names=names), 1, goal,
                   velocity=["1", "0"], diffusion=number(diffusion),
                   walls={"plate": Wall("value", "1"), "rim": Wall("value", solution)},
                   solution=Solution(solution, foci, [given_off]))


def stripes(chance: Random) -> Problem:
    """A pattern enters at x = 0 and fades: u = exp(-a x) + exp(-b x) cos(wave y). The outlet's
    condition leaves no layer.
    """
    dim, diffusion = dimension(chance), log_uniform(chance, 1e-5, 1)
    reaction, wave = sometimes(chance, log_uniform(chance, 0.1, 5)), math.pi * chance.randint(1, 6)
    rates = [2 * loss / (1 + math.sqrt(1 + 4 * diffusion * loss))
             for loss in (reaction, reaction + diffusion * wave ** 2)]
    parts = [f"exp(-{number(rates[0])} * X)",
             f"exp(-{number(rates[1])} * X) * cos({number(wave)} * Y)"]
    flux = " + ".join(f"{number(-diffusion * rate)} * {part}" for rate, part in zip(rates, parts))
    (low, high), x = interval(chance, 0, 1), chance.uniform(0.05, 1)
    across = [high - low, (math.sin(wave * high) - math.sin(wave * low)) / wave]
    if chance.random() < 0.5:
        value = math.exp(-rates[0] * x) + math.exp(-rates[1] * x) * math.cos(wave * low)
        goal = Goal("point", value, point=[x, low, 0.3][:dim])
    else:
        value = sum((1 + diffusion * rate) * math.exp(-rate) * width
                    for rate, width in zip(rates, across))
        goal = Goal("outflow", value, weight=inside([(-1, 2), (low, high)]), boundary="1")
    require(abs(value) > 1e-3)
    solution = " + ".join(parts)
    leaving = Flux("outflow", "1", f"{solution} - ({flux})", unit_face(dim, 1))
    return Problem(Box([(0, 1)] * dim, [chance.randint(1, 3), 1, 1][:dim]), 1, goal,
                   velocity=["1", "0", "0"][:dim], diffusion=number(diffusion), reaction=reaction,
                   walls={"0": Wall("value", solution), "1": Wall("flux", flux)},
                   solution=Solution(solution, fluxes=[leaving]))


def streamlines(chance: Random) -> Problem:
    """The potential flow with the stream function psi = sin(a x) sinh(a y) solves Stokes'
    equations. The concentration is psi too, and stays so under the exact flow alone.
    """
    a, diffusion = chance.uniform(1, 5), log_uniform(chance, 1e-4, 0.1)
    ax, ay, size = f"{number(a)}*X", f"{number(a)}*Y", number(1 / math.cosh(a))
    velocity = [f"{size} * sin({ax}) * cosh({ay})", f"-{size} * cos({ax}) * sinh({ay})"]
    solution = f"{size} * sin({ax}) * sinh({ay})"
    point = [chance.uniform(0.1, 0.9) for _ in range(2)]
    value = math.sin(a * point[0]) * math.sinh(a * point[1]) / math.cosh(a)
    require(abs(value) > 0.02)
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1,
                   Goal("point", value, point=point),
                   stokes=Stokes(log_uniform(chance, 1e-3, 1), velocity),
                   diffusion=number(diffusion), initial_value=solution,
                   walls={"default": Wall("value", solution)}, solution=Solution(solution))


def steady(chance: Random) -> Problem:
    kind = chance.choice([plate, plate, stripes, stripes, streamlines, flows.cylinder])
    has_time = kind is streamlines and chance.random() < 0.5
    return replace(kind(chance), steady="flow" if has_time else "true")
