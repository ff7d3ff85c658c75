"""u = (1 - exp(-t)) h, with a harmonic h that is singular at the origin."""

import math
from random import Random

import numpy as np

from .calculus import Array, box_mean
from .chance import interval, log_uniform
from .problem import Box, Focus, Goal, Problem, Solution, Wall, inside, number, require


def corner(chance: Random) -> Problem:
    opening = chance.choice([math.pi, 1.5 * math.pi])
    # At the angle 0 the value is zero. At the other edge it is zero too, or its flux, or it is one.
    edge = chance.choice(["insulated", "jump", *["zero"] * (opening > math.pi)])
    power = math.pi / opening / (2 if edge == "insulated" else 1)
    # Measured from the diagonal, so that the cut of atan2 lies outside the domain.
    angle = "(atan2(-X - Y, Y - X) + 3*pi/4)"
    shape = (f"{angle} / {number(opening)}" if edge == "jump" else
             f"(X^2 + Y^2)^{number(power / 2)} * sin({number(power)} * {angle})")

    def harmonic(x: Array, y: Array) -> Array:
        turn = np.arctan2(-x - y, y - x) + 0.75 * math.pi
        if edge == "jump":
            return np.array(turn / opening)
        return np.array(np.hypot(x, y) ** power * np.sin(power * turn))

    is_final = chance.random() < 0.6
    growth = 1 - math.exp(-1) if is_final else math.exp(-1)
    if chance.random() < 0.5:
        radius, turn = log_uniform(chance, 0.01, 0.9), opening * chance.uniform(0.1, 0.9)
        point = [radius * math.cos(turn), radius * math.sin(turn)]
        goal = Goal("point", growth * float(harmonic(*np.array(point))), is_final, point=point)
    else:
        box = [interval(chance, -1, 1), interval(chance, 0, 1)]
        require(box[1][0] > 0.03)
        goal = Goal("mean", growth * box_mean(harmonic, *box), is_final, inside(box))
    last_edge = "X < 0 && Y < 1e-9" if opening == math.pi else "abs(X) < 1e-9 && Y < 0"
    cells = chance.randint(1, 2)
    mesh = Box([(-1, 1), (0 if opening == math.pi else -1, 1)],
               [2 * cells, cells * (1 if opening == math.pi else 2)], "X < 0 || Y > 0",
               {"edge": last_edge, "rest": "1"})
    wall = Wall("value", f"(1 - exp(-S)) * {shape}")
    solution = Solution(wall.value, [Focus(axis, 0, width) for axis in (0, 1)
                                     for width in (0.005, 0.3)],
                        room=[(-1, 1), (0, 1)] if opening > math.pi else ())
    return Problem(mesh, 1, goal, diffusion=number(log_uniform(chance, 0.01, 10)),
                   source=f"exp(-S) * {shape}", solution=solution,
                   walls={"rest": wall} if edge == "insulated" else {"rest": wall, "edge": wall})
