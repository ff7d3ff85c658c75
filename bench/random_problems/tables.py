"""Noisy records in time and maps in space, with spikes, from CSV files."""

import math
from dataclasses import dataclass
from random import Random

import numpy as np

from .calculus import Array
from .chance import interval, log_uniform, sometimes
from .contrasts import ACROSS, SQUARE
from .problem import Box, Goal, Problem, Table, Wall, inside, number, squared_distance


@dataclass(frozen=True)
class Series:
    """A function on [0, 1], with knots at both ends."""

    knots: Array
    values: Array
    is_step: bool

    @property
    def ends(self) -> tuple[Array, Array]:
        """The values at the start and at the end of each piece."""
        return self.values[:-1], self.values[:-1] if self.is_step else self.values[1:]

    def faded(self, rate: complex) -> complex:
        """The integral of the function times exp(-rate (1 - s))."""
        (first, last), widths = self.ends, np.diff(self.knots)
        z = rate * widths
        is_small = abs(z) < 1e-4
        safe = np.where(is_small, 1, z)
        mean = np.where(is_small, 1 - z / 2 + z ** 2 / 6, -np.expm1(-safe) / safe)
        moment = np.where(is_small, 1 / 2 - z / 3 + z ** 2 / 8, (mean - np.exp(-safe)) / safe)
        return complex(np.sum(widths * np.exp(-rate * (1 - self.knots[1:]))
                              * (last * mean - (last - first) * moment)))

    def integral(self) -> float:
        return self.faded(0).real

    def integral_of_inverse(self) -> float:
        first, last = self.ends
        growth = np.where(last == first, 1e-300, last / first - 1)
        return float(np.sum(np.diff(self.knots) / first * np.log1p(growth) / growth))

    def table(self) -> Table:
        return Table(list(zip(self.knots, self.values)), self.is_step)


def series(chance: Random, most_rows: float, is_step: bool) -> Series:
    """A wave around 1 with noise, at uneven knots; one row may stand far out."""
    rows = round(log_uniform(chance, 3, most_rows))
    knots = np.cumsum([0] + [chance.uniform(0.3, 1) for _ in range(rows - 1)])
    knots /= knots[-1]
    noise = log_uniform(chance, 1e-3, 0.5)
    values = ((1 + 0.7 * np.sin(chance.uniform(1, 15) * knots + chance.uniform(0, 6)))
              * np.exp([chance.gauss(0, noise) for _ in knots]))
    values[chance.randrange(rows - 1)] += sometimes(chance, rows * log_uniform(chance, 0.02, 1))
    return Series(knots, values, is_step)


def record(chance: Random, most_rows: float = 3e4) -> Series:
    return series(chance, most_rows, chance.random() < 0.4)


def product_map(chance: Random) -> tuple[Series, Series, Table]:
    """The interpolant of a product on a grid is the product of the interpolants."""
    is_step = chance.random() < 0.4
    along, across = series(chance, 100, is_step), series(chance, 100, is_step)
    return along, across, Table([(x, y, a * b) for x, a in zip(along.knots, along.values)
                                 for y, b in zip(across.knots, across.values)], is_step)


def dosed(chance: Random) -> Problem:
    """In a closed square, each cosine in x follows a' + rate * a = dose(t)."""
    dose, wave = record(chance), math.pi * chance.randint(1, 3)
    diffusion, reaction = log_uniform(chance, 1e-3, 1), log_uniform(chance, 0.3, 30)
    low, high = interval(chance, 0, 1)
    cosine = (math.sin(wave * high) - math.sin(wave * low)) / (wave * (high - low))
    value = dose.faded(reaction) + cosine * dose.faded(reaction + diffusion * wave ** 2)
    return Problem(Box(SQUARE, [1, 1]), 1, Goal("mean", value.real, True, inside([(low, high)])),
                   diffusion=number(diffusion), reaction=reaction,
                   source=f"dose(S) * (1 + cos({number(wave)} * X))", tables={"dose": dose.table()})


def soaked(chance: Random) -> Problem:
    """With u = feed(t) at x = 0 and no flux at x = 1, the moment of u with sin(m x), where m is an
    odd multiple of pi / 2, follows a' + eps m^2 a = eps m feed(t). Their sum is the mean.
    """
    feed, diffusion = record(chance), log_uniform(chance, 1e-2, 3)
    waves = math.pi * (np.arange(2000) + 0.5)
    rates = diffusion * waves ** 2
    # The fast ones follow the feed's last value, and the shares 2 / m^2 add up to 1.
    last = feed.ends[1][-1]
    mean = last + sum(2 / m ** 2 * (rate * feed.faded(rate).real - last)
                      for m, rate in zip(waves, rates))
    return Problem(Box(SQUARE, [chance.randint(1, 3), 1]), 1, Goal("mean", float(mean), True),
                   diffusion=number(diffusion), walls={"0": Wall("value", "feed(S)")},
                   tables={"feed": feed.table()})


def gusts(chance: Random) -> Problem:
    """A Gaussian puff, far from all walls, moves by the integral of the wind."""
    wind, diffusion = record(chance, 1e4), log_uniform(chance, 1e-4, 3e-3)
    way, variance = chance.uniform(0.1, 0.4), 0.01 + 2 * diffusion
    point = [way + chance.uniform(-0.15, 0.15), chance.uniform(0, 0.1)]
    value = 0.01 / variance * math.exp(-math.dist(point, [way, 0]) ** 2 / (2 * variance))
    return Problem(Box([(-0.8, 1.2), (0, 1)], [4, 2]), 1, Goal("point", value, True, point=point),
                   velocity=[f"{number(way / wind.integral())} * wind(S)", "0"],
                   diffusion=number(diffusion), walls={"0": Wall("value", "0")},
                   initial_value=f"exp(-{squared_distance([0, 0])} / 0.02)",
                   tables={"wind": wind.table()})


def mixing(chance: Random) -> Problem:
    """A cosine fades with the integral of the diffusion."""
    diffusion, wave = record(chance), math.pi * chance.randint(1, 3)
    decay, x = log_uniform(chance, 0.1, 4), chance.uniform(0, 1)
    return Problem(Box(SQUARE, [1, 1]), 1,
                   Goal("point", 1.1 + math.exp(-decay) * math.cos(wave * x), True, point=[x, 0.3]),
                   diffusion=f"{number(decay / wave ** 2 / diffusion.integral())} * eps(S)",
                   initial_value=f"1.1 + cos({number(wave)} * X)",
                   tables={"eps": diffusion.table()})


def conducting(chance: Random) -> Problem:
    """With k = a(x) b(y), u depends on x alone: the strips conduct side by side."""
    along, across, table = product_map(chance)
    flux = across.integral() / along.integral_of_inverse()
    return Problem(Box(SQUARE, [chance.randint(1, 3)] * 2), 1, Goal("outflow", flux, boundary="1"),
                   diffusion="k(X, Y)", walls=ACROSS, steady="true", tables={"k": table})


def emitting(chance: Random) -> Problem:
    """In a closed square, each cosine of u is that of the source over a + eps * wave^2."""
    along, across, table = product_map(chance)
    diffusion, reaction = log_uniform(chance, 1e-3, 1), log_uniform(chance, 0.3, 30)
    wave = math.pi * chance.randint(1, 3)
    cosine = (np.exp(1j * wave) * along.faded(1j * wave)).real
    value = across.integral() * (along.integral() / reaction
                                 + cosine / (reaction + diffusion * wave ** 2))
    return Problem(Box(SQUARE, [chance.randint(1, 3)] * 2), 1,
                   Goal("integral", float(value), weight=f"1 + cos({number(wave)} * X)"),
                   diffusion=number(diffusion), reaction=reaction, source="emission(X, Y)",
                   steady="true", tables={"emission": table})


def tables(chance: Random) -> Problem:
    return chance.choice([dosed, soaked, mixing, gusts, conducting, emitting])(chance)
