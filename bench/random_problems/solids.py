"""A fluid beside a solid, through which only u passes."""

import math
from random import Random

import numpy as np

from .calculus import Array
from .chance import log_uniform
from .problem import (TAPER, Box, Duct, Flux, Focus, Problem, Solution, Stokes, Wall, number,
                      unit_face)


def heated_plate(chance: Random) -> Problem:
    """Eddies above a plate y < h, with the stream function eta sinh(a eta) sin(a x) in eta = y - h.
    u = cos(b x) f(y) is harmonic in both, and a source makes up for the convection.
    """
    cells, a, b = chance.randint(2, 4), chance.uniform(1, 4), chance.uniform(1, 4)
    h, viscosity = chance.randrange(1, cells) / cells, log_uniform(chance, 1e-2, 10)
    fluid = log_uniform(chance, 3e-3, 1)
    ratio, slope = log_uniform(chance, 1e-2, 1e4), chance.uniform(-2, 2)
    eta, ax, bx = f"(Y - {number(h)})", f"{number(a)} * X", f"{number(b)} * X"
    ay, size = f"{number(a)} * max({eta}, 0)", 1 / math.cosh(a * (1 - h))
    velocity = [f"{number(size)} * (sinh({ay}) + {ay} * cosh({ay})) * sin({ax})",
                f"{number(-size)} * {ay} * sinh({ay}) * cos({ax})"]
    # The slopes of f at the plate's face carry the same flux.
    above, below = (slope * min(1, share) for share in (ratio, 1 / ratio))
    odd, by = f"if({eta} < 0, {number(below)}, {number(above)})", f"{number(b)} * {eta}"
    steady = chance.choice(["true", "true", "flow"])
    fading = f"exp({number(chance.uniform(-2, 0.5))} * S) * " * (steady != "true")
    u = f"{fading}cos({bx}) * (cosh({by}) + {odd} * sinh({by}))"
    lost = fluid * ratio * b * (below * math.cosh(b * h) - math.sinh(b * h))
    fluxes = [Flux("outflow", "2", f"{fading}{number(lost)} * cos({bx})", unit_face(2, 2), TAPER),
              Flux("force", "plate", f"{number(2 * viscosity * a * size)} * sin({ax})",
                   [(0, 1), (h, h)], TAPER)]
    return Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 2), cells]), 1, stokes=Stokes(viscosity, velocity),
        solid="plate", regions={"plate": f"{eta} < 0"}, steady=steady, source="manufactured",
        diffusion=f"if(in(plate), {number(fluid * ratio)}, {number(fluid)})",
        capacity=f"if(in(plate), {number(log_uniform(chance, 0.1, 1e3))}, 1)", initial_value=u,
        walls={"default": Wall("value", u)},
        solution=Solution(u, [Focus(1, h, 0.2)], fluxes,
                          room=[(0, 1), (h, 1)] if chance.random() < 0.4 else ()))


def lined_pipe(chance: Random) -> Problem:
    """Poiseuille's flow is warmed at an even rate through a pipe's wall: u = x + f(r)."""
    cells, fluid = chance.randint(2, 4), log_uniform(chance, 1e-2, 1)
    bore, viscosity = chance.randrange(1, cells) / cells, log_uniform(chance, 1e-2, 10)
    wall = fluid * log_uniform(chance, 0.1, 1e4)
    inner, outer = f"min(Y / {number(bore)}, 1)", f"max(Y / {number(bore)}, 1)"
    u = (f"X + {number(bore ** 2 / fluid)} * ({inner}^2 / 4 - {inner}^4 / 16) + "
         f"{number(bore ** 2 / (4 * wall))} * log({outer})")
    conductivity = f"if(in(pipe), {number(wall)}, {number(fluid)})"
    fluxes = [Flux("outflow", "3", number(-bore ** 2 / 4), unit_face(2, 3), TAPER),
              Flux("flow rate", "1", number(math.pi * bore ** 2 / 2))]
    drop = Wall("pressure", number(4 * viscosity / bore ** 2))
    return Problem(
        Box([(0, 1)] * 2, [chance.randint(1, 2), cells]), 1, axis="x", steady="true",
        velocity=[f"1 - {inner}^2", "0"], duct=Duct(1, viscosity, drop), solid="pipe",
        has_inertia=chance.random() < 0.3, regions={"pipe": f"Y > {number(bore)}"},
        diffusion=conductivity,
        walls={"0": Wall("value", u), "1": Wall("flux", conductivity), "3": Wall("value", u)},
        solution=Solution(u, [Focus(1, bore, 0.2)], fluxes))


def split_channel(chance: Random) -> Problem:
    """The pressure sin(w t) starts the flows on both sides of a membrane."""
    cells, frequency = chance.randint(3, 6), log_uniform(chance, 1, 15)
    below, nu = chance.randrange(1, cells - 1), log_uniform(chance, 3e-3, 1)
    odd = math.pi * np.arange(1, 1999, 2)

    def flow_rate(times: Array) -> Array:
        total, phases = np.zeros(len(times)), frequency * times[:, None]
        for width in (below / cells, 1 - (below + 1) / cells):
            rates = nu * (odd / width) ** 2
            lags = np.exp(-np.outer(times, rates)) - np.cos(phases)
            total += (rates * np.sin(phases) + frequency * lags) @ (
                8 * width / odd ** 2 / (rates ** 2 + frequency ** 2))
        return total

    membrane = f"Y > {number(below / cells)} && Y < {number((below + 1) / cells)}"
    return Problem(Box([(0, 1)] * 2, [1, cells]), 1, solid="membrane",
                   regions={"membrane": membrane},
                   duct=Duct(1, nu, Wall("pressure", f"sin({number(frequency)} * S)")),
                   solution=Solution(fluxes=[Flux("flow rate", "1", flow_rate)]))


PROBLEMS = [heated_plate, heated_plate, heated_plate, lined_pipe, lined_pipe, split_channel]
