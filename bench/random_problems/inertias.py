"""Solutions of the Navier-Stokes equations."""

import math
from random import Random

from .chance import log_uniform
from .problem import (TAPER, Box, Flux, Focus, Problem, Shell, Solution, Stokes, number,
                      squared_distance, unit_face)
from .tracers import perhaps_carrying


def kovasznay(chance: Random) -> Problem:
    """The wake of a grid. Its pressure is less its mean."""
    reynolds = log_uniform(chance, 5, 300)
    rate = reynolds / 2 - math.sqrt(reynolds ** 2 / 4 + 4 * math.pi ** 2)
    fading, phase = f"exp({number(rate)} * X)", f"2 * pi * (Y + {number(chance.random())})"
    velocity = [f"1 - {fading} * cos({phase})",
                f"{number(rate / (2 * math.pi))} * {fading} * sin({phase})"]
    pressure = f"{number(math.expm1(2 * rate) / (4 * rate))} - {fading}^2 / 2"
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 3)] * 2), 1, stokes=Stokes(1 / reynolds, velocity),
        has_inertia=True, steady="true", solution=Solution(pressure=pressure)))


def drifting_vortices(chance: Random) -> Problem:
    """Taylor's decaying vortices, seen from a moving frame."""
    a, b = (chance.uniform(2, 7) for _ in range(2))
    viscosity, drift = log_uniform(chance, 3e-3, 0.1), [chance.uniform(-1, 1) for _ in range(2)]
    square = a * a + b * b
    speed = f"{number(log_uniform(chance, 0.2, 1.5) / math.sqrt(square))} * " \
            f"exp(-{number(viscosity * square)} * S)"
    ax, by = (f"{number(wave)} * ({axis} - {number(v)} * S)"
              for wave, axis, v in zip((a, b), "XY", drift))
    velocity = [f"{number(drift[0])} + {speed} * {number(b)} * sin({ax}) * cos({by})",
                f"{number(drift[1])} - {speed} * {number(a)} * cos({ax}) * sin({by})"]
    pull = f"{number(viscosity * (b * b - a * a))} * {speed} * sin({ax}) * sin({by})"
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, stokes=Stokes(viscosity, velocity),
        has_inertia=True,
        solution=Solution(fluxes=[Flux("force", "3", pull, unit_face(2, 3), TAPER)])))


def suction(chance: Random) -> Problem:
    """A stream along a wall that draws fluid off. The drag is the momentum that this fluid had."""
    dim = 3 if chance.random() < 0.15 else 2
    drawn, thickness = log_uniform(chance, 0.05, 1), log_uniform(chance, 0.02, 0.5)
    velocity = [f"1 - exp(-Y / {number(thickness)})", number(-drawn), "0"][:dim]
    taper = TAPER + " * sin(pi*Z)^2" * (dim == 3)
    drag = Flux("force", "2", number(drawn), unit_face(dim, 2), taper)
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * dim, [chance.randint(1, 2), 2, 1][:dim]), 1,
        stokes=Stokes(drawn * thickness, velocity), has_inertia=True, steady="true",
        solution=Solution(foci=[Focus(1, 0, thickness)], fluxes=[drag])))


def spiral(chance: Random) -> Problem:
    """Hamel's flow into a turning sink: v_r = -1 / r and v_theta = r^(1 - Re)."""
    reynolds, r2 = log_uniform(chance, 1, 30), squared_distance([0, 0])
    turn = f"{number(chance.uniform(0.3, 2))} * {r2}^{number(-reynolds / 2)}"
    velocity = [f"-X / {r2} - Y * {turn}", f"-Y / {r2} + X * {turn}"]
    shell = Shell(log_uniform(chance, 1.5, 4), chance.randint(5, 9))
    room = [(1.01, 0.85 * shell.radius), (-0.4 * shell.radius, 0.4 * shell.radius)]
    return Problem(shell, 1, stokes=Stokes(1 / reynolds, velocity), has_inertia=True, steady="true",
                   solution=Solution(foci=[Focus(0, 1, 1 / reynolds)], room=room))


def hill(chance: Random) -> Problem:
    """Hill's spherical vortex, whose viscous force is a constant that the pressure balances."""
    viscosity = log_uniform(chance, 5e-3, 0.3)
    return perhaps_carrying(chance, Problem(
        Box([(-0.7, 0.6), (0, 0.8)], [chance.randint(1, 3), 1]), 1,
        stokes=Stokes(viscosity, ["1 - X^2 - 2 * Y^2", "X * Y"]), has_inertia=True, steady="true",
        axis="x", solution=Solution()))


PROBLEMS = [kovasznay, kovasznay, drifting_vortices, drifting_vortices, suction, spiral, hill]
