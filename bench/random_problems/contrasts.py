"""Steady conduction through two materials."""

import math
from random import Random

from .chance import interval, log_uniform
from .problem import Box, Goal, Problem, Solution, Wall, linear, number, squared_distance

SQUARE = [(0.0, 1.0)] * 2
ACROSS = {"0": Wall("value", "1"), "1": Wall("value", "0")}


def through_square(cells: int, conductivity: str, flux: float) -> Problem:
    """Diffusion is so fast that u is steady long before the goal reads it."""
    return Problem(Box(SQUARE, [cells, cells]), 1,
                   Goal("outflow", flux, weight="2e-6 * (S > 0.5)", boundary="1"),
                   diffusion=f"1e6 * {conductivity}", walls=ACROSS)


def at_rest(chance: Random, conductivity: str, solution: str, goal: Goal) -> Problem:
    return Problem(Box(SQUARE, [chance.randint(1, 3)] * 2), 1, goal, diffusion=conductivity,
                   initial_value=solution, walls={"default": Wall("value", solution)},
                   solution=Solution(solution))


def barrier(chance: Random) -> Problem:
    """Resistances in series add up."""
    low, high = interval(chance, 0, 1)
    ratio = log_uniform(chance, 1e-3, 1e4)
    return through_square(chance.randint(1, 3),
                          f"if(X > {number(low)} && X < {number(high)}, {number(ratio)}, 1)",
                          1 / (1 + (high - low) * (1 / ratio - 1)))


def checkerboard(chance: Random) -> Problem:
    """By Keller's duality, the geometric mean conducts."""
    ratio = log_uniform(chance, 2, 1e3)
    return through_square(chance.choice([2, 4]), f"if((X < 0.5) == (Y < 0.5), {number(ratio)}, 1)",
                          math.sqrt(ratio))


def oblique(chance: Random) -> Problem:
    ratio, turn = log_uniform(chance, 1e-3, 1e3), chance.uniform(0, math.pi)
    normal = [math.cos(turn), math.sin(turn)]
    shift = -sum(n * chance.uniform(0.3, 0.7) for n in normal)
    height = linear(normal, shift)
    point = [chance.uniform(0.1, 0.9) for _ in range(2)]
    at_point = normal[0] * point[0] + normal[1] * point[1] + shift
    conductivity = f"if({height} > 0, {number(ratio)}, 1)"
    return at_rest(chance, conductivity, f"{height} / {conductivity}",
                   Goal("point", at_point / (ratio if at_point > 0 else 1), True, point=point))


def inclusion(chance: Random) -> Problem:
    """A disc in a uniform gradient adds a dipole."""
    ratio, radius = log_uniform(chance, 1e-3, 1e3), log_uniform(chance, 0.05, 0.3)
    centre = [chance.uniform(0.35, 0.65) for _ in range(2)]
    point = [chance.uniform(0.1, 0.9) for _ in range(2)]
    dipole = (1 - ratio) / (1 + ratio) * radius ** 2
    distance = squared_distance(centre)
    solution = (f"(X - {number(centre[0])}) * "
                f"(1 + {number(dipole)} / max({distance}, {number(radius ** 2)}))")
    value = (point[0] - centre[0]) * (1 + dipole / max(math.dist(point, centre), radius) ** 2)
    return at_rest(chance, f"if({distance} < {number(radius ** 2)}, {number(ratio)}, 1)", solution,
                   Goal("point", value, True, point=point))


def contrast(chance: Random) -> Problem:
    return chance.choice([barrier, checkerboard, oblique, inclusion])(chance)
