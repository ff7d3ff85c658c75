"""A layer at the wall x = 1, held there by the flow towards it or by a reaction:
u = exp(steepness (x - 1)) (1 + cos(wave y) exp(-eps wave^2 t) / 2).
"""

import math
from random import Random

from .chance import interval, log_uniform
from .problem import Box, Flux, Focus, Goal, Problem, Solution, Wall, inside, number, unit_face


def layer(chance: Random) -> Problem:
    diffusion = log_uniform(chance, 1e-5, 1)
    speed, reaction = chance.choice([(1, 0), (0, 1), (1, log_uniform(chance, 0.1, 100))])
    steepness = (speed + math.sqrt(speed ** 2 + 4 * diffusion * reaction)) / (2 * diffusion)
    wave = math.pi * chance.randint(1, 2)
    rate = diffusion * wave ** 2
    solution = (f"exp({number(steepness)} * (X - 1)) * "
                f"(1 + cos({number(wave)} * Y) * exp(-{number(rate)} * S) / 2)")
    wall = Wall("value", solution)
    if chance.random() < 0.4:
        transfer = diffusion * steepness * log_uniform(chance, 0.1, 1e4)
        wall = Wall("robin", f"{number(1 + diffusion * steepness / transfer)} * {solution}",
                    transfer)

    kind = chance.choice(["point", "mean", "integral", *["outflow"] * (reaction > 0)])
    is_final = kind != "outflow" and chance.random() < 0.5
    fading = math.exp(-rate) if is_final else -math.expm1(-rate) / rate
    low, high = interval(chance, 0, 1)
    along = 1 + fading * (math.sin(wave * high) - math.sin(wave * low)) / (2 * wave * (high - low))
    depth = min(0.9, log_uniform(chance, 0.3, 3 if kind == "point" else 1e3) / steepness)
    if kind == "point":
        value = math.exp(-steepness * depth) * (1 + fading * math.cos(wave * low) / 2)
        goal = Goal(kind, value, is_final, point=[1 - depth, low])
    elif kind == "outflow":
        goal = Goal(kind, (speed - diffusion * steepness) * along * (high - low),
                    weight=inside([(-1, 2), (low, high)]), boundary="1")
    else:
        value = -math.expm1(-steepness * depth) / steepness * along
        goal = Goal(kind, value / depth if kind == "mean" else value * (high - low), is_final,
                    inside([(1 - depth, 2), (low, high)]))
    leaving = Flux("outflow", "1", f"{number(speed - diffusion * steepness)} * {solution}",
                   unit_face(2, 1))
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 3), 1]), 1, goal,
                   velocity=[number(speed), "0"], diffusion=number(diffusion), reaction=reaction,
                   initial_value=solution, walls={"0": Wall("value", solution), "1": wall},
                   solution=Solution(solution, [Focus(0, 1, 1 / steepness)],
                                     [leaving] * (reaction > 0)))
