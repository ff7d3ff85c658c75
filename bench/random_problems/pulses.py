"""A train of doses into a closed square. Each cosine in x follows a' + rate * a = dose(t)."""

import math
from random import Random

import numpy as np

from .chance import interval, log_uniform, sometimes
from .problem import Box, Goal, Problem, Solution, Wall, inside, number


def amplitude_formula(rate: float, period: float, duty: float) -> str:
    """After `doses` whole periods, which form a geometric series, and the time `since`."""
    length, r = number(duty * period), number(rate)
    if rate == 0:
        return f"(doses * {length} + min(since, {length}))"
    limit = math.expm1(rate * duty * period) / math.expm1(rate * period)
    return (f"(({number(limit)} * (1 - exp(-{number(rate * period)} * doses)) - 1) * "
            f"exp(-{r} * since) + exp(-{r} * max(since - {length}, 0))) / {r}")


def pulses(chance: Random) -> Problem:
    period = 1 / log_uniform(chance, 1, 4000)
    duty = log_uniform(chance, 0.01, 0.5)
    diffusion = log_uniform(chance, 1e-3, 1)
    reaction = sometimes(chance, log_uniform(chance, 0.3, 30))
    is_final = chance.random() < 0.6
    dose = f"(S / {number(period)} - floor(S / {number(period)}) < {number(duty)})"
    starts = period * np.arange(math.ceil(1 / period))
    ends = np.minimum(starts + duty * period, 1)

    def amplitude(rate: float) -> float:
        """At t = 1, or its integral up to then."""
        if rate == 0:
            return float(np.sum((ends - starts) * (1 if is_final else 1 - (starts + ends) / 2)))
        last = float(np.sum(-np.exp(-rate * (1 - ends)) * np.expm1(-rate * (ends - starts))) / rate)
        return last if is_final else (float(np.sum(ends - starts)) - last) / rate

    mesh = Box([(0, 1)] * 2, [1, 1])
    if chance.random() < 0.3:
        return Problem(mesh, 1, Goal("integral", amplitude(reaction), is_final),
                       diffusion=number(diffusion), reaction=reaction,
                       walls={"0": Wall("flux", dose)})
    wave = math.pi * chance.randint(1, 3)
    low, high = interval(chance, 0, 1)
    cosine = (math.sin(wave * high) - math.sin(wave * low)) / (wave * (high - low))
    value = amplitude(reaction) + cosine * amplitude(reaction + diffusion * wave ** 2)
    level, ripple = (amplitude_formula(rate, period, duty)
                     for rate in (reaction, reaction + diffusion * wave ** 2))
    solution = Solution(f"{level} + {ripple} * cos({number(wave)} * X)", breaks=[*starts, *ends],
                        definitions={"doses": f"floor(S / {number(period)})",
                                     "since": f"S - doses * {number(period)}"})
    return Problem(mesh, 1, Goal("mean", value, is_final, inside([(low, high)])),
                   diffusion=number(diffusion), reaction=reaction,
                   source=f"{dose} * (1 + cos({number(wave)} * X))", solution=solution)
