"""Darcy's flow. A mobility is the permeability over the viscosity."""

import math
from dataclasses import replace
from random import Random

from .chance import dimension, log_uniform, sometimes
from .problem import (Box, Darcy, Flux, Focus, Problem, Solution, Wall, number, squared_distance,
                      unit_face)
from .regions import by_layer, draw_layers, named
from .tracers import perhaps_carrying


def draw_viscosity(chance: Random) -> float:
    """With a mobility of 1 it is the permeability too, which is tiny in SI units."""
    return log_uniform(chance, 1e-15, 1)


def basin(chance: Random) -> Problem:
    """Tóth's flow under a wavy water table, through anisotropic layers: p = cos(a x) f(y), with
    (ky f')' = a^2 kx f. The top may be a leaky bed.
    """
    dim, cells, a = dimension(chance), chance.randint(2, 6), math.pi / 2 * chance.choice([1, 1, 3])
    layers, viscosity = draw_layers(chance, cells), draw_viscosity(chance)
    gravity, contrast = sometimes(chance, log_uniform(chance, 1, 100)), log_uniform(chance, 3, 1e6)
    kx = [log_uniform(chance, 1 / contrast, 1) for _ in layers]
    kx[chance.randrange(len(kx))] = 1
    ky = [k / (1 + sometimes(chance, log_uniform(chance, 0.5, 20))) for k in kx]
    head, flux, fields = 1.0, 0.0, ["", "", ""]
    # From the tight bottom upwards, with flux = ky f'.
    for (low, high), along, across in zip(layers, kx, ky):
        s = a * math.sqrt(along / across)
        odd, eta = flux / (across * s), f"{number(s)} * (Y - {number(low)})"
        f = f"({number(head)} * cosh({eta}) + {number(odd)} * sinh({eta}))"
        slope = f"({number(head)} * sinh({eta}) + {number(odd)} * cosh({eta}))"
        own = [f, f"{number(along * a)} * {f}", f"{number(-across * s)} * {slope}"]
        fields = [f"if(Y < {number(low)}, {below}, {new})" if below else new
                  for below, new in zip(fields, own)]
        cosh, sinh = math.cosh(s * (high - low)), math.sinh(s * (high - low))
        head, flux = head * cosh + odd * sinh, across * s * (head * sinh + odd * cosh)
    leakage = sometimes(chance, flux / head * log_uniform(chance, 0.03, 30))
    table = head + (flux / leakage if leakage else 0)
    cosine, sine = (f"{wave}({number(a)} * X) / {number(table)}" for wave in ("cos", "sin"))
    still, taken = f"{number(gravity)} * (1 - Y)", flux / table * math.sin(a) / a
    velocity = [f"{sine} * {fields[1]}", f"{cosine} * {fields[2]}", "0"][:dim]
    top = Wall("robin" if leakage else "pressure", f"cos({number(a)} * X)", leakage)
    fluxes = [Flux("flow rate", "1", number(taken)), Flux("flow rate", "3", number(-taken))]
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * dim, [chance.randint(1, 3), cells, 1][:dim]), 1, velocity=velocity,
        darcy=Darcy(viscosity, gravity=gravity), steady="true", regions=named(layers, "Y"),
        permeability=[by_layer([viscosity * k for k in axis]) for axis in (kx, ky, kx)[:dim]],
        flow_walls={"1": Wall("pressure", still), "3": top},
        solution=Solution(pressure=f"{still} + {cosine} * {fields[0]}", fluxes=fluxes,
                          foci=[Focus(1, low, 0.2) for low, _ in layers[1:]])))


def tide(chance: Random) -> Problem:
    """A wave of pressure fades into a confined aquifer: p = exp(-w x) cos(f t - w x) / w."""
    frequency, wave = log_uniform(chance, 1, 20), log_uniform(chance, 0.5, 30)
    viscosity = draw_viscosity(chance)
    fading, phase = f"exp(-{number(wave)} * X)", f"{number(frequency)} * S - {number(wave)} * X"
    pressure = f"{fading} * cos({phase}) / {number(wave)}"
    speed = f"{fading} * (cos({phase}) - sin({phase}))"
    leakage = wave * log_uniform(chance, 0.1, 100)
    shore = chance.choice([Wall("pressure", pressure), Wall("velocity", ""), Wall(
        "robin", f"{pressure} + {speed} / {number(leakage)}", leakage)])
    return perhaps_carrying(chance, Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 3), 1]), 1, velocity=[speed, "0"],
        darcy=Darcy(viscosity, storage=2 * wave ** 2 / frequency, initial_pressure=pressure),
        permeability=[number(viscosity)], flow_walls={"0": shore, "1": Wall("pressure", pressure)},
        solution=Solution(pressure=pressure, foci=[Focus(0, 0, 1 / wave)],
                          fluxes=[Flux("flow rate", "0", f"-{speed}", unit_face(2, 0))])))


def well(chance: Random) -> Problem:
    """A source or a sink of the width w, with p = -+log(r^2 + w^2) / 2. The water that it brings
    has the u of its centre.
    """
    centre, width = [chance.uniform(0.2, 0.8) for _ in range(2)], log_uniform(chance, 1e-3, 0.2)
    strength, viscosity = chance.choice([0.2, 0.2, -0.2]), draw_viscosity(chance)
    blob = f"({squared_distance(centre)} + {number(width ** 2)})"
    pressure = f"{number(-strength / 2)} * log{blob}"
    velocity = [f"{number(strength)} * ({axis} - {number(c)}) / {blob}"
                for axis, c in zip("XY", centre)]
    solution = Solution(pressure=pressure, foci=[Focus(i, c, width) for i, c in enumerate(centre)]
                        + [Focus(i, c, 0.1) for i, c in enumerate(centre)],
                        fluxes=[Flux("flow rate", "1", velocity[0], unit_face(2, 1))])
    problem = Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 3)] * 2), 1, velocity=velocity, steady="true",
        darcy=Darcy(viscosity, source=f"{number(2 * strength * width ** 2)} / {blob}^2"),
        permeability=[number(viscosity)], flow_walls={"default": Wall("pressure", pressure)},
        solution=solution)
    if chance.random() < 0.4:
        return problem
    u = f"1 / (1 + {number(log_uniform(chance, 1, 30))} * {squared_distance(centre)})"
    return replace(problem, diffusion=number(log_uniform(chance, 1e-3, 0.1)), source="manufactured",
                   source_concentration="1", walls={"default": Wall("value", u)},
                   solution=replace(solution, u=u))


def graded_flow(chance: Random) -> Problem:
    """The mobility exp(b (y - 1)) has p = exp(c (y - 1)) cos(a x) / a, with c^2 + b c = a^2."""
    a, b, viscosity = chance.uniform(1, 6), log_uniform(chance, 0.5, 14), draw_viscosity(chance)
    c, ax = math.sqrt(b * b / 4 + a * a) - b / 2, f"{number(a)} * X"
    pressure = f"exp({number(c)} * (Y - 1)) * cos({ax}) / {number(a)}"
    fading = f"exp({number(b + c)} * (Y - 1))"
    velocity = [f"{fading} * sin({ax})", f"{number(-c / a)} * {fading} * cos({ax})"]
    return Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, velocity=velocity, steady="true",
        darcy=Darcy(viscosity), permeability=[f"{number(viscosity)} * exp({number(b)} * (Y - 1))"],
        flow_walls={"1": Wall("velocity", ""), "2": Wall("velocity", ""),
                    "3": Wall("pressure", pressure)},
        solution=Solution(pressure=pressure, foci=[Focus(1, 1, 1 / (b + c))],
                          fluxes=[Flux("flow rate", "3", velocity[1], unit_face(2, 3))]))


def graded(chance: Random) -> Problem:
    return perhaps_carrying(chance, graded_flow(chance))


def checkerboard(chance: Random) -> Problem:
    """By Keller's duality, the geometric mean conducts."""
    ratio, viscosity = log_uniform(chance, 2, 300), draw_viscosity(chance)
    return Problem(
        Box([(0, 1)] * 2, [2 * chance.randint(1, 2)] * 2), 1, darcy=Darcy(viscosity), steady="true",
        permeability=[f"{number(viscosity)} * if(in(black), {number(ratio)}, 1)"],
        regions={"black": "(X - 0.5) * (Y - 0.5) > 0"},
        flow_walls={"0": Wall("pressure", "1"), "1": Wall("pressure", "0")},
        solution=Solution(fluxes=[Flux("flow rate", "1", number(math.sqrt(ratio)))]))


PROBLEMS = [basin, basin, basin, tide, tide, well, well, graded, checkerboard]
