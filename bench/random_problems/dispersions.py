"""Dispersion in prescribed and in computed flows, often without any diffusion."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from . import aquifers, steadies
from .chance import dimension, log_uniform, sometimes
from .problem import (AXES, Box, Darcy, Flux, Focus, Problem, Shell, Solution, Wall, linear, number,
                      scaled_erfc_formula, squared_distance, unit_face)
from .tracers import with_waves


def draw_dispersivities(chance: Random, dim: int) -> list[float]:
    """Each is shorter than the one before."""
    lengths = [log_uniform(chance, 2e-3, 0.2)]
    for _ in range(dim - 1):
        lengths.append(lengths[-1] * log_uniform(chance, 0.03, 1))
    return lengths


def oblique_cloud(chance: Random) -> Problem:
    """A Gaussian in a uniform flow spreads along each eigenvector of D by itself."""
    dim, porosity = dimension(chance), chance.uniform(0.1, 1)
    lengths = draw_dispersivities(chance, dim)
    start, end = (np.array([chance.uniform(0.2, 0.8) for _ in range(dim)]) for _ in range(2))
    v, width = porosity * (end - start), log_uniform(chance, 0.05, 0.2)
    diffusion = sometimes(chance, log_uniform(chance, 1e-5, 1e-2))
    between = np.array([[lengths[0 if i == k else max(i, k)] for k in range(dim)]
                        for i in range(dim)])
    tensor = (np.diag(between @ v ** 2) + (lengths[0] - between) * np.outer(v, v)) / math.hypot(*v)
    rates, axes = np.linalg.eigh((tensor + diffusion * np.eye(dim)) / porosity)
    factors = []
    for rate, axis in zip(rates, axes.T):
        variance = f"({number(width ** 2)} + {number(2 * rate)} * S)"
        offset = f"({linear(axis, -axis @ start)} - {number(axis @ (end - start))} * S)"
        factors.append(f"{number(width)} / sqrt{variance} * exp(-{offset}^2 / (2 * {variance}))")
    u = " * ".join(factors)
    foci = [Focus(i, f"{number(start[i])} + {number(end[i] - start[i])} * S", width)
            for i in range(dim)]
    return Problem(Box([(0, 1)] * dim, [chance.randint(1, 2)] * dim), 1,
                   velocity=[*map(number, v)], diffusion=number(diffusion),
                   dispersivities=[*map(number, lengths)], capacity=number(porosity),
                   initial_value=u, walls={"default": Wall("value", u)}, solution=Solution(u, foci))


def column(chance: Random) -> Problem:
    """Ogata and Banks's step, in a prescribed flow or in Darcy's."""
    length, speed = log_uniform(chance, 2e-3, 0.3), chance.uniform(0.4, 1.3)
    spread = f"sqrt({number(4 * length * speed)} * max(S, 1e-30))"
    behind, mirrored = (f"((X {sign} {number(speed)} * S) / {spread})" for sign in "-+")
    u = f"(erfc({behind}) + exp(-{behind}^2) * {scaled_erfc_formula(mirrored)}) / 2"
    carried = (f"{number(speed)} * erfc({behind}) / 2 + "
               f"{number(2 * length * speed / math.sqrt(math.pi))} * exp(-{behind}^2) / {spread}")
    problem = Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 3), 1]), 1, velocity=[number(speed), "0"],
        diffusion="0", dispersivities=[number(length), number(sometimes(chance, length / 10))],
        walls={"0": Wall("value", "1"), "1": Wall("value", u)},
        solution=Solution(u, [Focus(0, f"{number(speed)} * S", spread), Focus(0, 0, spread)],
                          [Flux("outflow", "1", carried, unit_face(2, 1))]))
    if chance.random() < 0.5:
        return problem
    viscosity = aquifers.draw_viscosity(chance)
    return replace(problem, darcy=Darcy(viscosity), permeability=[number(viscosity)], steady="flow",
                   flow_walls={"0": Wall("pressure", number(speed)), "1": Wall("pressure", "0")})


def radial(chance: Random) -> Problem:
    """In the flow 1 / r from a well, u - aL u' is constant, whatever aT is."""
    shell = Shell(log_uniform(chance, 1.5, 5), chance.randint(4, 9))
    length, r2 = (shell.radius - 1) * log_uniform(chance, 0.03, 2), squared_distance([0, 0])
    u = f"1 - exp((sqrt{r2} - {number(shell.radius)}) / {number(length)})"
    room = [(1.01, 0.9 * shell.radius), (-0.4 * shell.radius, 0.4 * shell.radius)]
    return Problem(shell, 1, velocity=[f"{axis} / {r2}" for axis in AXES[:2]], diffusion="0",
                   dispersivities=[number(length), number(length * log_uniform(chance, 0.01, 1))],
                   walls={"0": Wall("inflow", "1"), "1": Wall("value", "0")}, steady="true",
                   solution=Solution(u, room=room))


def lens(chance: Random) -> Problem:
    """A stream along a band, thin or wide, whose borders lie inside cells. The band's aT is another
    one, and the resistances across the stream add up.
    """
    width = log_uniform(chance, 3e-3, 0.5)
    low, outside = chance.uniform(0.05, 0.95 - width), log_uniform(chance, 3e-3, 0.3)
    within = outside * log_uniform(chance, 3e-3, 10)
    flux = 1 / ((1 - width) / outside + width / within)
    crossed = f"min(max(Y - {number(low)}, 0), {number(width)})"
    u = f"1 - {number(flux)} * ((Y - {crossed}) / {number(outside)} + {crossed} / {number(within)})"
    across = f"if(Y > {number(low)} && Y < {number(low + width)}, {within!r}, {outside!r})"
    given_off = Flux("outflow", "3", number(flux), [(0.1, 1), (1, 1)])
    return Problem(Box([(0, 1)] * 2, [1, chance.randint(1, 3)]), 1, velocity=["1", "0"],
                   diffusion="0", dispersivities=[number(10 * outside), across], steady="true",
                   walls={"0": Wall("inflow", u), "2": Wall("value", "1"), "3": Wall("value", "0")},
                   solution=Solution(u, [Focus(1, low, width), Focus(1, low + width, width)],
                                     [given_off]))


def winding(chance: Random) -> Problem:
    """Waves in a computed flow, which may stagnate."""
    flow = chance.choice([aquifers.graded_flow, steadies.streamlines])(chance)
    problem = with_waves(chance, replace(flow, steady="true"),
                         number(log_uniform(chance, 1e-5, 1e-2)))
    return replace(problem, dispersivities=[*map(number, draw_dispersivities(chance, 2))])


PROBLEMS = [oblique_cloud, oblique_cloud, column, column, radial, lens, winding, winding]
