"""A step that enters a long column, by Ogata and Banks."""

import math
from random import Random

import numpy as np

from .calculus import Array, erfc, integral, time_average
from .chance import dimension, interval, log_uniform
from .problem import Box, Goal, Problem, Wall, inside, number, require


def scaled_erfc(argument: Array) -> Array:
    """exp(a^2) erfc(a) for a > 0; the series takes over before the factors overflow."""
    near, far = np.minimum(argument, 25), np.maximum(argument, 25)
    small = 1 / (2 * far ** 2)
    series = (1 - small * (1 - 3 * small * (1 - 5 * small))) / (far * math.sqrt(math.pi))
    return np.where(argument < 25, np.exp(near ** 2) * erfc(near), series)


def front(chance: Random) -> Problem:
    diffusion = log_uniform(chance, 1e-5, 1)
    spread = math.sqrt(2 * diffusion)

    def solution(x: Array, t: Array) -> Array:
        behind, mirrored = ((x + sign * t) / np.sqrt(4 * diffusion * t) for sign in (-1, 1))
        return np.array(erfc(behind) + np.exp(-behind ** 2) * scaled_erfc(mirrored)) / 2

    # At speed 1 up to the time 1. The outlet is too far to matter.
    length = (1 + 6.5 * spread) * chance.uniform(1, 1.5)
    dim = dimension(chance)
    sides = [(0.0, length), *[(0.0, length * chance.uniform(0.1, 0.3))] * (dim - 1)]
    section = sides[1][1] ** (dim - 1)
    across = [chance.uniform(*side) for side in sides[1:]]
    end = np.ones(1)
    near_front = 1 + spread * chance.uniform(-2, 2)
    require(near_front > 0)
    kind = chance.choice(["final", "passing", "beyond", "mean", "entered"])
    if kind == "final":
        goal = Goal("point", float(solution(near_front * end, end)[0]), True,
                    point=[near_front, *across])
    elif kind == "passing":
        place = near_front * chance.uniform(0.3, 1)
        goal = Goal("point", time_average(lambda t: solution(place * end, t), 1),
                    point=[place, *across])
    elif kind == "beyond":
        amount = integral(lambda x: solution(x, end), (near_front, length))
        goal = Goal("integral", section * amount, True, f"X > {number(near_front)}")
    elif kind == "mean":
        low, high = interval(chance, 0, length)
        value = integral(lambda x: solution(x, end), (low, high)) / (high - low)
        require(1e-2 < value < 0.999)
        goal = Goal("mean", value, True, inside([(low, high)]))
    else:
        amount = integral(lambda x: solution(x, end), (0, length))
        goal = Goal("outflow", section * amount, weight="-1", boundary="0")
    return Problem(Box(sides, [chance.randint(3, 8), *[1] * (dim - 1)]), 1, goal,
                   velocity="100"[:dim], diffusion=number(diffusion),
                   walls={"0": Wall("value", "1")})
