"""A box of substance that diffuses and decays in a closed cube, as a product of cosine series."""

import math
from random import Random

import numpy as np

from .calculus import Array, time_average
from .chance import Interval, dimension, interval, log_uniform, sometimes
from .problem import AXES, Box, Focus, Goal, Problem, Solution, inside, number, require

WAVES = math.pi * np.arange(1, 3000)


def cosine_means(over: Interval) -> Array:
    low, high = over
    return np.array(np.cos(WAVES * (low + high) / 2) * np.sinc(WAVES * (high - low) / 2 / math.pi))


def closed_form(released: list[Interval], diffusion: float, reaction: float,
                end: float) -> Solution:
    """The box and those of its mirror images that reach the cube."""
    most = 4.8 * math.sqrt(4 * diffusion * end)

    def profile(axis: str, low: float, high: float) -> str:
        images = [(2 * k + a, 2 * k + b) for k in range(-5, 6)
                  for a, b in ((low, high), (-high, -low))]
        return " + ".join(f"erfc(({axis} - {number(b)}) / reach) - "
                          f"erfc(({axis} - {number(a)}) / reach)"
                          for a, b in images if b > -most and a < 1 + most)

    factors = [f"(({profile(axis, *side)}) / 2)" for axis, side in zip(AXES, released)]
    return Solution(" * ".join([f"exp(-{number(reaction)} * S)", *factors]),
                    [Focus(axis, edge, "reach") for axis, side in enumerate(released)
                     for edge in side],
                    definitions={"reach": f"sqrt({number(4 * diffusion)} * S + 1e-30)"})


def release(chance: Random) -> Problem:
    dim = dimension(chance)
    diffusion, end = log_uniform(chance, 2e-4, 0.3), chance.uniform(0.3, 1.5)
    reaction = sometimes(chance, log_uniform(chance, 0.1, 5))
    released = [interval(chance, 0, 1) for _ in range(dim)]
    kind = chance.choice(["point", "mean", "integral"])
    # The series of a point's value converges too slowly near t = 0.
    is_final = kind == "point" or chance.random() < 0.7
    read = [interval(chance, 0, 1) for _ in range(dim)]
    if kind == "point":
        read = [(low, low) for low, _ in read]

    def mean(times: Array) -> Array:
        damping = np.exp(-diffusion * np.outer(times, WAVES ** 2))
        factors = [(box[1] - box[0]) * (1 + 2 * damping @ (cosine_means(box) * cosine_means(part)))
                   for box, part in zip(released, read)]
        return np.array(np.exp(-reaction * times) * np.prod(factors, axis=0))

    value = float(mean(np.array([end]))[0])
    require(1e-3 < value < 0.99)
    if not is_final:
        value = time_average(mean, end)
    if kind == "integral":
        value *= math.prod(high - low for low, high in read) * (1 if is_final else end)
    goal = Goal(kind, value, is_final, inside(read), [low for low, _ in read])
    return Problem(Box([(0, 1)] * dim, [chance.randint(1, 2)] * dim), end, goal,
                   diffusion=number(diffusion), reaction=reaction, initial_value=inside(released),
                   solution=closed_form(released, diffusion, reaction, end))
