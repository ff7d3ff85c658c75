"""Periodic boxes, with what matters near the seam."""

import math
from random import Random

import numpy as np

from .calculus import Array, box_mean
from .chance import dimension, interval, log_uniform
from .problem import AXES, Box, Focus, Goal, Problem, Solution, Stokes, inside, number, require

IMAGES = range(-3, 4)


def torus(chance: Random, dim: int, periodic_axes: int) -> Box:
    cells = [chance.randint(1, 3) if dim == 2 else 1 for _ in range(dim)]
    return Box([(0, 1)] * dim, cells,
               periodic=", ".join(f"{2 * d} : {2 * d + 1}" for d in range(periodic_axes)))


def near_seam(chance: Random) -> float:
    return chance.gauss(0, 0.15) % 1


def gaussians(axis: str, centre: str, variance: str) -> str:
    return "(" + " + ".join(f"exp(-({axis} - {centre} - {number(k)})^2 / (2 * {variance}))"
                            for k in IMAGES) + ")"


def blob(chance: Random) -> Problem:
    """A Gaussian and its images drift and spread."""
    dim, diffusion = dimension(chance), log_uniform(chance, 1e-5, 0.03)
    width = log_uniform(chance, 0.03 if dim == 2 else 0.1, 0.2)
    velocity = [chance.uniform(-1, 1) for _ in range(dim)]
    ends = [near_seam(chance) for _ in range(dim)]
    variance = f"({number(width ** 2)} + {number(2 * diffusion)} * S)"
    final = width ** 2 + 2 * diffusion
    solution = f"({number(width ** 2)} / {variance})^{dim / 2} * " + " * ".join(
        gaussians(axis, f"({number(end)} + {number(v)} * (S - 1))", variance)
        for axis, end, v in zip(AXES, ends, velocity))

    def profile(x: Array, end: float) -> Array:
        return np.asarray(width / math.sqrt(final)
                          * sum(np.exp(-(x - end - k) ** 2 / (2 * final)) for k in IMAGES))

    if dim == 3 or chance.random() < 0.5:
        point = [(end + chance.gauss(0, math.sqrt(final))) % 1 for end in ends]
        value = math.prod(float(profile(np.array(x), end)) for x, end in zip(point, ends))
        goal = Goal("point", value, True, point=point)
    else:
        window = [interval(chance, 0, 1) for _ in range(2)]
        value = box_mean(lambda x, y: profile(x, ends[0]) * profile(y, ends[1]), *window)
        goal = Goal("mean", value, True, inside(window))
    require(value > 1e-2)
    paths = [f"({number(end)} + {number(v)} * (S - 1))" for end, v in zip(ends, velocity)]
    foci = [Focus(axis, f"{path} - floor{path} + {image}", f"sqrt{variance}")
            for axis, path in enumerate(paths) for image in (-1, 0, 1)]
    return Problem(torus(chance, dim, dim), 1, goal, velocity=[number(v) for v in velocity],
                   diffusion=number(diffusion), initial_value=solution,
                   solution=Solution(solution, foci))


def wake(chance: Random) -> Problem:
    """A Gaussian source leaves a decaying wake that winds round the torus. Each Fourier mode of u
    is that of the source over eps k^2 + i v.k + alpha.
    """
    diffusion, reaction = log_uniform(chance, 1e-4, 1), log_uniform(chance, 0.3, 10)
    width = log_uniform(chance, 0.02, 0.15)
    velocity = [chance.uniform(-1, 1) for _ in range(2)]
    centre, point = ([near_seam(chance) for _ in range(2)] for _ in range(2))
    kx, ky = np.meshgrid(*[2 * math.pi * np.arange(-70, 71)] * 2)
    square = kx ** 2 + ky ** 2
    phase = kx * (point[0] - centre[0]) + ky * (point[1] - centre[1])
    value = float(np.sum(np.exp(1j * phase - width ** 2 * square / 2) / (
        diffusion * square + 1j * (velocity[0] * kx + velocity[1] * ky) + reaction)).real)
    require(value > 0.05 / reaction)
    source = " * ".join(gaussians(axis, number(c), number(width ** 2))
                        for axis, c in zip(AXES, centre))
    return Problem(torus(chance, 2, 2), 1, Goal("point", value, point=point),
                   velocity=[number(v) for v in velocity], diffusion=number(diffusion),
                   reaction=reaction, source=f"{source} / {number(2 * math.pi * width ** 2)}",
                   steady="true")


def ripple(chance: Random) -> Problem:
    """A wall slides in a wave. The stream function is y exp(-k y) sin(k x + c), and the shear on
    the wall -2 nu k sin(k x + c).
    """
    viscosity, k = log_uniform(chance, 1e-2, 100), 2 * math.pi * chance.randint(1, 3)
    angle, shift = f"{number(k)}*X + {number(chance.uniform(0, 7))}", chance.uniform(-1, 1)
    ky = f"{number(k)}*Y"
    velocity = [f"(1 - {ky}) * exp(-{ky}) * sin({angle})", f"-{ky} * exp(-{ky}) * cos({angle})"]
    goal = Goal("force", -viscosity * k * math.cos(shift), weight=f"sin({angle} + {number(shift)})",
                boundary="2")
    return Problem(torus(chance, 2, 1), 1, goal, stokes=Stokes(viscosity, velocity), steady="true")


def vortices(chance: Random) -> Problem:
    """Taylor and Green's vortices decay. The concentration has the shape of their stream function,
    so the exact flow leaves it alone, and any other flow does not.
    """
    a, b = (2 * math.pi * chance.randint(1, 2) for _ in range(2))
    shifts = [chance.uniform(0, 7) for _ in range(2)]
    viscosity, diffusion = log_uniform(chance, 1e-3, 0.03), log_uniform(chance, 1e-4, 0.01)
    square = a * a + b * b
    speed = f"{number(log_uniform(chance, 0.1, 1) / math.sqrt(square))} * " \
            f"exp(-{number(viscosity * square)} * S)"
    ax, by = f"{number(a)}*X + {number(shifts[0])}", f"{number(b)}*Y + {number(shifts[1])}"
    velocity = [f"{speed} * {number(b)} * sin({ax}) * cos({by})",
                f"-{speed} * {number(a)} * cos({ax}) * sin({by})"]
    point = [near_seam(chance) for _ in range(2)]
    value = (math.sin(a * point[0] + shifts[0]) * math.sin(b * point[1] + shifts[1])
             * math.exp(-diffusion * square))
    require(abs(value) > 0.05)
    return Problem(torus(chance, 2, 2), 1, Goal("point", value, True, point=point),
                   stokes=Stokes(viscosity, velocity), diffusion=number(diffusion),
                   initial_value=f"sin({ax}) * sin({by})", solution=Solution(
                       f"sin({ax}) * sin({by}) * exp(-{number(diffusion * square)} * S)"))


def periodic(chance: Random) -> Problem:
    return chance.choice([blob, blob, wake, wake, ripple, vortices])(chance)
