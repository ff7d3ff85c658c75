"""Bodies of revolution."""

import math
from random import Random

import numpy as np

from .calculus import Array, box_mean
from .chance import interval, log_uniform
from .flows import around
from .problem import (Box, Flux, Focus, Goal, Problem, Shell, Solution, Stokes, Wall, inside,
                      number, require, squared_distance)


def wake(chance: Random) -> Problem:
    """A point source on the axis, upstream of the inlet: u = d exp((s - rho) / (2 eps)) / rho, with
    s = x + d and rho the distance from the source.
    """
    diffusion, d = log_uniform(chance, 1e-4, 1), log_uniform(chance, 0.02, 1)
    rho = f"sqrt({squared_distance([-d, 0])})"
    solution = f"{number(d)} * exp((X + {number(d)} - {rho}) / {number(2 * diffusion)}) / {rho}"

    def exact(x: Array, r: Array) -> Array:
        distance = np.hypot(x + d, r)
        return np.asarray(d * np.exp((x + d - distance) / (2 * diffusion)) / distance)

    along = interval(chance, 0, 1)
    radius = min(0.9, math.sqrt(diffusion * (along[1] + d)) * log_uniform(chance, 0.3, 4))
    if chance.random() < 0.5:
        point = [along[1], chance.choice([0, radius])]
        goal = Goal("point", float(exact(*np.array(point))), point=point)
    else:
        mean = box_mean(lambda x, r: 2 * r / radius * exact(x, r), along, (0, radius))
        goal = Goal("mean", mean, weight=inside([along, (-1, radius)]))
    require(goal.value > 1e-3)
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 3), 1]), 1, goal, velocity=["1", "0"],
                   diffusion=number(diffusion), walls={"default": Wall("value", solution)},
                   steady="true", axis="x",
                   solution=Solution(solution, [Focus(0, 0, d),
                                                Focus(1, 0, math.sqrt(diffusion * (0.5 + d)))]))


def puff(chance: Random) -> Problem:
    """A Gaussian ball drifts along the axis and spreads."""
    diffusion, width = log_uniform(chance, 1e-5, 0.1), log_uniform(chance, 0.03, 0.2)
    speed, start = chance.uniform(0, 0.5), chance.uniform(0.2, 0.4)
    variance = f"({number(width ** 2)} + {number(2 * diffusion)} * S)"
    solution = (f"({number(width ** 2)} / {variance})^1.5 * "
                f"exp(-((X - {number(start)} - {number(speed)} * S)^2 + Y^2) / (2 * {variance}))")
    final = width ** 2 + 2 * diffusion

    def exact(x: Array, r: Array) -> Array:
        return np.asarray((width ** 2 / final) ** 1.5
                          * np.exp(-((x - start - speed) ** 2 + r ** 2) / (2 * final)))

    (low, high), radius = interval(chance, 0, 1), log_uniform(chance, 0.02, 0.5)
    if chance.random() < 0.5:
        point = [high, chance.choice([0, radius])]
        value = size = float(exact(*np.array(point)))
        goal = Goal("point", value, True, point=point)
    else:
        size = box_mean(lambda x, r: 2 * r / radius * exact(x, r), (low, high), (0, radius))
        goal = Goal("integral", size * math.pi * radius ** 2 * (high - low), True,
                    inside([(low, high), (-1, radius)]))
    require(size > 1e-3)
    foci = [Focus(0, f"{number(start)} + {number(speed)} * S", f"sqrt{variance}"),
            Focus(1, 0, f"sqrt{variance}")]
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, goal,
                   velocity=[number(speed), "0"], diffusion=number(diffusion),
                   initial_value=solution, walls={"default": Wall("value", solution)}, axis="x",
                   solution=Solution(solution, foci))


def well(chance: Random) -> Problem:
    """Water leaves a well of radius a with the speed pe / r, and u = 1 + c r^pe."""
    a, peclet = log_uniform(chance, 1e-4, 0.3), chance.choice([-1, 1]) * log_uniform(chance, 0.1, 3)
    scale = a if peclet < 0 else 1
    solution = f"1 + (X / {number(scale)})^{number(peclet)}"
    if chance.random() < 0.5:
        x = log_uniform(chance, a, 1)
        goal = Goal("point", 1 + (x / scale) ** peclet, point=[x, 0.4])
    else:
        goal = Goal("outflow", -2 * math.pi * peclet, boundary="0")
    return Problem(Box([(a, 1), (0, 1)], [chance.randint(1, 3), 1]), 1, goal,
                   velocity=[f"{number(peclet)} / X", "0"], diffusion="1",
                   walls={side: Wall("value", solution) for side in "01"}, steady="true", axis="y",
                   solution=Solution(solution, [Focus(0, a, a), Focus(0, a, math.sqrt(a))],
                                     [Flux("outflow", "0", number(-2 * math.pi * peclet))]))


def sphere(chance: Random) -> Problem:
    """Stokes' flow past the unit sphere, whose drag is 6 pi nu."""
    viscosity, r2 = log_uniform(chance, 0.05, 100), squared_distance([0, 0])
    bend = f"0.75 * (1 / {r2}^1.5 - 1 / {r2}^2.5)"
    velocity = [f"-X * Y * {bend}", f"1 - 0.75 / sqrt({r2}) - 0.25 / {r2}^1.5 - Y^2 * {bend}"]
    shell = Shell(log_uniform(chance, 1.5, 20), chance.randint(3, 6), True)
    drag = 6 * math.pi * viscosity
    return Problem(shell, 1, Goal("force", drag, boundary="0"),
                   stokes=Stokes(viscosity, velocity), steady=chance.choice(["true", "false"]),
                   axis="y", solution=around(shell, drag))


def axial(chance: Random) -> Problem:
    return chance.choice([wake, wake, puff, puff, well, sphere])(chance)
