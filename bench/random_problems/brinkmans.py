"""Flows with Brinkman's drag, in all of the domain or in a part."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from . import flows
from .chance import log_uniform
from .problem import Box, Duct, Flux, Focus, Problem, Solution, Stokes, Wall, number, unit_face
from .tracers import perhaps_carrying


def bed(chance: Random) -> Problem:
    """A channel over a porous bed y < h, with v'' - v / k + 1 = 0 in it and v'' + 1 = 0 above."""
    cells, k = chance.randint(2, 4), log_uniform(chance, 1e-8, 0.1)
    is_region = chance.random() < 0.7
    h = chance.randrange(1, cells) / cells if is_region else chance.uniform(0.2, 0.7)
    m, gap, viscosity = 1 / math.sqrt(k), 1 - h, log_uniform(chance, 1e-2, 10)
    far = math.exp(-m * h)
    top, bottom, slope, slip = np.linalg.solve(
        np.array([[far, 1, 0, 0], [1, far, 0, -1], [m, -m * far, -1, 0], [0, 0, gap, 1]]),
        np.array([-k, -k, 0, gap ** 2 / 2]))
    eta = f"(Y - {number(h)})"
    speed = (f"8 * if({eta} < 0, {number(k)} + {number(top)} * exp({number(m)} * min({eta}, 0)) + "
             f"{number(bottom)} * exp(-{number(m)} * Y), "
             f"{number(slip)} + {number(slope)} * {eta} - {eta}^2 / 2)")
    rate = 8 * (k * h + (top + bottom) * (1 - far) / m
                + slip * gap + slope * gap ** 2 / 2 - gap ** 3 / 6)
    fluxes = [Flux("flow rate", "1", number(rate)),
              Flux("force", "3", number(8 * viscosity * (gap - slope)), unit_face(2, 3))]
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * 2, [1, cells]), 1, velocity=[speed, "0"], steady="true",
        duct=Duct(1, viscosity, Wall("pressure", number(8 * viscosity))),
        has_inertia=chance.random() < 0.3, regions={"bed": f"{eta} < 0"} if is_region else {},
        permeability=[f"if({'in(bed)' if is_region else f'{eta} < 0'}, {number(k)}, inf)"],
        solution=Solution(foci=[Focus(1, h, 1 / m), Focus(1, 0, 1 / m)], fluxes=fluxes)))


def plug(chance: Random) -> Problem:
    """The pressure sin(w t) pushes fluid between slip walls through a filter: v' + r v = r sin."""
    cells, k = chance.randint(2, 5), log_uniform(chance, 1e-8, 1)
    viscosity, frequency = log_uniform(chance, 1e-4, 1), log_uniform(chance, 1, 15)
    start, rate = chance.randrange(cells) / cells, viscosity / (k * cells)
    phase, lag = f"{number(frequency)} * S", frequency / rate
    speed = (f"(sin({phase}) + {number(lag)} * (exp(-{number(rate)} * S) - cos({phase}))) / "
             f"{number(1 + lag ** 2)}")
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * 2, [cells, 1]), 1, velocity=[speed, "0"],
        duct=Duct(1, viscosity, Wall("pressure", f"{number(rate)} * sin({phase})")),
        flow_walls={"default": Wall("slip", "")}, permeability=[f"if(in(plug), {number(k)}, inf)"],
        regions={"plug": f"X > {number(start)} && X < {number(start + 1 / cells)}"},
        solution=Solution(fluxes=[Flux("flow rate", "1", speed)])))


def seepage(chance: Random) -> Problem:
    """The stream function is sin(a x) (exp(-a y) - exp(-b y)), with b^2 = a^2 + 1 / k."""
    a, k = chance.uniform(1, 6), log_uniform(chance, 1e-6, 0.1)
    b, viscosity = math.sqrt(a * a + 1 / k), log_uniform(chance, 1e-3, 10)
    slow, fast, ax = f"exp(-{number(a)} * Y)", f"exp(-{number(b)} * Y)", f"{number(a)} * X"
    shape = [f"sin({ax}) * ({number(b / a)} * {fast} - {slow})", f"cos({ax}) * ({fast} - {slow})"]
    size = a / b
    level = -math.expm1(-a) * math.sin(a) / a ** 2
    pressure = f"{number(-size * viscosity / (k * a))} * (cos({ax}) * {slow} - {number(level)})"
    velocity = [f"{number(size)} * {component}" for component in shape]
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, steady="true",
                   stokes=Stokes(viscosity, velocity), permeability=[number(k)],
                   solution=Solution(foci=[Focus(1, 0, 1 / b)], pressure=pressure))


def braked_vortices(chance: Random) -> Problem:
    """A uniform drag makes the stirred vortices fade sooner, and leaves their u as it is."""
    problem, rate = flows.stirred(chance), log_uniform(chance, 0.3, 10)
    assert problem.stokes is not None and problem.solution is not None
    velocity = [f"exp(-{number(rate)} * S) * ({part})" for part in problem.stokes.velocity]
    return replace(problem, stokes=replace(problem.stokes, velocity=velocity),
                   permeability=[number(problem.stokes.viscosity / rate)],
                   has_inertia=chance.random() < 0.3, solution=Solution(problem.solution.u))


PROBLEMS = [bed, bed, plug, seepage, braked_vortices]
