"""Problems with a Stokes flow to solve."""

import cmath
import math
from random import Random

from .chance import log_uniform
from .problem import (Box, Flux, Focus, Goal, Problem, Shell, Solution, Stokes, Wall, number,
                      require, squared_distance, unit_face)


def around(shell: Shell, drag: float) -> Solution:
    """Of a flow past the shell's inner wall."""
    return Solution(fluxes=[Flux("force", "0", number(drag))],
                    room=[(1.01, 0.85 * shell.radius), (-0.4 * shell.radius, 0.4 * shell.radius)])


def cylinder(chance: Random) -> Problem:
    """A Stokeslet, with the dipole and the stream that bring it to rest at r = 1."""
    viscosity, r2 = log_uniform(chance, 0.05, 100), squared_distance([0, 0])
    velocity = [f"(log({r2}) + 1 - 1/{r2})/2 - X^2/{r2} * (1 - 1/{r2})",
                f"-X*Y/{r2} * (1 - 1/{r2})"]
    shell, drag = Shell(log_uniform(chance, 1.5, 20), chance.randint(4, 9)), 4 * math.pi * viscosity
    return Problem(shell, 1, Goal("force", drag, boundary="0"),
                   stokes=Stokes(viscosity, velocity), solution=around(shell, drag))


def shaken_wall(chance: Random) -> Problem:
    """Stokes' second problem: vx = Re exp(i w t - (1 + i) k y), with k^2 = w / (2 nu)."""
    viscosity, frequency = log_uniform(chance, 1e-3, 1), log_uniform(chance, 1, 30)
    wave = math.sqrt(frequency / (2 * viscosity))
    shear = -(1 + 1j) * wave * viscosity
    mean = (shear * (cmath.exp(1j * frequency) - 1) / (1j * frequency)).real
    require(abs(mean) > 0.02 * abs(shear))
    velocity = [f"exp(-{number(wave)}*Y) * cos({number(frequency)}*S - {number(wave)}*Y)", "0"]
    pull = f"{number(abs(shear))} * cos({number(frequency)}*S + {number(cmath.phase(shear))})"
    solution = Solution(foci=[Focus(1, 0, 1 / wave)],
                        fluxes=[Flux("force", "2", pull, unit_face(2, 2), "sin(pi*X)^2")])
    # The weight has the mean 1 / 2, and vanishes where the wall meets its neighbours.
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1,
                   Goal("force", mean / 2, weight="sin(pi*X)^2", boundary="2"),
                   stokes=Stokes(viscosity, velocity), solution=solution)


def force(chance: Random) -> Problem:
    return chance.choice([cylinder, shaken_wall])(chance)


def stirred(chance: Random) -> Problem:
    """Vortices decay, with psi = sin(a x) sin(b y) as the shape of their stream function. The
    concentration is psi too, so the exact flow leaves it alone, and any other flow does not.
    """
    a, b = (chance.uniform(2, 9) for _ in range(2))
    viscosity, diffusion = log_uniform(chance, 1e-3, 0.1), log_uniform(chance, 1e-4, 0.03)
    square = a * a + b * b
    speed = f"{number(log_uniform(chance, 0.2, 2) / math.sqrt(square))} * " \
            f"exp(-{number(viscosity * square)} * S)"
    ax, by = f"{number(a)}*X", f"{number(b)}*Y"
    velocity = [f"{speed} * {number(b)} * sin({ax}) * cos({by})",
                f"-{speed} * {number(a)} * cos({ax}) * sin({by})"]
    solution = f"sin({ax}) * sin({by}) * exp(-{number(diffusion * square)} * S)"
    point = [chance.uniform(0.1, 0.9) for _ in range(2)]
    is_final, rate = chance.random() < 0.6, diffusion * square
    value = math.sin(a * point[0]) * math.sin(b * point[1]) * (
        math.exp(-rate) if is_final else -math.expm1(-rate) / rate)
    require(abs(value) > 0.05)
    pull = f"{number(viscosity * (b * b - a * a))} * {speed} * sin({ax}) * sin({by})"
    fluxes = [Flux("force", "3", pull, unit_face(2, 3), "sin(pi*X)^2"),
              Flux("flow rate", "1", velocity[0], unit_face(2, 1))]
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1,
                   Goal("point", value, is_final, point=point), stokes=Stokes(viscosity, velocity),
                   diffusion=number(diffusion), initial_value=solution,
                   walls={"default": Wall("value", solution)},
                   solution=Solution(solution, fluxes=fluxes))
