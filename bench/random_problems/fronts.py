"""A step that enters a long column, by Ogata and Banks; and a cloud that leaves one."""

import math
from random import Random

import numpy as np

from .calculus import Array, erfc, integral, time_average
from .chance import dimension, interval, log_uniform
from .problem import (Box, Flux, Focus, Goal, Problem, Solution, Wall, inside, number, require,
                      scaled_erfc_formula, unit_face)


def scaled_erfc(argument: Array) -> Array:
    """exp(a^2) erfc(a) for a > 0; the series takes over before the factors overflow."""
    near, far = np.minimum(argument, 25), np.maximum(argument, 25)
    small = 1 / (2 * far ** 2)
    series = (1 - small * (1 - 3 * small * (1 - 5 * small))) / (far * math.sqrt(math.pi))
    return np.where(argument < 25, np.exp(near ** 2) * erfc(near), series)


def closed_form(diffusion: float, section: float) -> Solution:
    behind, mirrored = "((X - S) / reach)", "((X + S) / reach)"
    entering = (f"1 - erfc(S / reach) / 2 + "
                f"{number(2 * diffusion / math.sqrt(math.pi))} / reach * exp(-(S / reach)^2)")
    return Solution(f"(erfc({behind}) + exp(-{behind}^2) * {scaled_erfc_formula(mirrored)}) / 2",
                    [Focus(0, "S", "reach")],
                    [Flux("outflow", "0", f"-{number(section)} * ({entering})")],
                    definitions={"reach": f"sqrt({number(4 * diffusion)} * S + 1e-30)"})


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
                   walls={"0": Wall("value", "1")}, solution=closed_form(diffusion, section))


def washout(chance: Random) -> Problem:
    """A Gaussian leaves through the outlet x = 1, where du/dx is zero: du/dx is that of the
    Gaussian, less its mirror image times exp((x - 1) / eps).
    """
    diffusion, width = log_uniform(chance, 1e-4, 0.1), log_uniform(chance, 0.04, 0.2)
    eps = number(diffusion)
    definitions = {"m0": f"S - {number(chance.uniform(0.3, 0.8))}",
                   "c00": f"{number(width ** 2)} + 2 * {eps} * S"}
    tail = scaled_erfc_formula(f"((c00 / {eps} - m0 - X + 1) / sqrt(2 * c00))")
    solution = (f"{number(width ** 2)} / c00 * exp(-Y^2 / (2 * c00)) * "
                f"(exp(-(X - 1 - m0)^2 / (2 * c00)) + "
                f"exp((X - 1) / {eps} - (X - 1 + m0)^2 / (2 * c00)) * "
                f"(1 - sqrt(pi * c00 / 2) / {eps} * {tail}))")
    foci = [Focus(0, "1 + m0", "sqrt(c00)"), Focus(0, 1, diffusion), Focus(1, 0, "sqrt(c00)")]
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, Goal("none", 0),
                   velocity=["1", "0"], diffusion=eps, initial_value=solution,
                   walls={side: Wall("value", solution) for side in "03"},
                   solution=Solution(solution, foci,
                                     [Flux("outflow", "1", solution, unit_face(2, 1))],
                                     definitions=definitions))
