"""A Gaussian cloud in a linear flow v = A x + b stays Gaussian: m' = A m + b for its centre, and
C' = A C + C A^T + 2 eps I for its covariance. A lasting source is a sum of clouds of all ages.
"""

import math
from dataclasses import replace
from random import Random

import numpy as np

from .calculus import Array, erfc
from .chance import dimension, log_uniform, sometimes
from .problem import (AXES, Box, Focus, Goal, Problem, Solution, Wall, linear, number, require,
                      squared_distance)

STEPS = 2000
# The walls are this many standard deviations from the cloud, where it is below 1e-8.
CLEARANCE = 6.2


class Cloud:
    def __init__(self, chance: Random) -> None:
        self.dim = dim = dimension(chance)
        self.diffusion = log_uniform(chance, 1e-5, 1e-2)
        self.reaction = sometimes(chance, log_uniform(chance, 0.1, 3))
        self.end = chance.uniform(0.3, 1.2)
        self.width = log_uniform(chance, 0.025 if dim == 2 else 0.06, 0.12)
        self.origin = [chance.uniform(-0.6, 0.6) for _ in range(dim)]
        shear = np.array([[chance.uniform(-2.5, 2.5) for _ in range(dim)] for _ in range(dim)])
        self.shear = (shear - np.trace(shear) / dim * np.eye(dim)) * (chance.random() < 0.7)
        self.drift = np.array([chance.uniform(-1, 1) for _ in range(dim)])
        self.ages = np.linspace(0, self.end, STEPS + 1)
        self.centres, self.covariances = self.moments()
        self.amounts = (2 * math.pi * self.width ** 2) ** (dim / 2) * np.exp(
            -self.reaction * self.ages)
        reach = CLEARANCE * np.sqrt(np.einsum("nii->ni", self.covariances))
        self.half_side = max(1.0, float(np.max(np.abs(self.centres) + reach)))
        require(self.half_side < 1.5)

    def system(self) -> tuple[Array, Array]:
        """The matrix of the linear system for (m, C, 1), and its initial state."""
        dim, unit = self.dim, np.eye(self.dim)
        system = np.zeros((dim + dim * dim + 1,) * 2)
        system[:dim, :dim], system[:dim, -1] = self.shear, self.drift
        system[dim:-1, dim:-1] = np.kron(self.shear, unit) + np.kron(unit, self.shear)
        system[dim:-1, -1] = 2 * self.diffusion * unit.ravel()
        return system, np.concatenate([np.array(self.origin), self.width ** 2 * unit.ravel(),
                                       np.ones(1)])

    def moments(self) -> tuple[Array, Array]:
        """Steps the system with the series of its exponential."""
        dim, (system, start) = self.dim, self.system()
        step = sum(np.linalg.matrix_power(system * self.ages[1], n) / math.factorial(n)
                   for n in range(8))
        states = [start]
        for _ in range(STEPS):
            states.append(step @ states[-1])
        table = np.array(states)
        return table[:, :dim], table[:, dim:-1].reshape(-1, dim, dim)

    def solution(self) -> Solution:
        """With Taylor's series of m and C, and the inverse of C by its cofactors k."""
        system, start = self.system()
        terms = [start]
        while np.max(np.abs(terms[-1])) * self.end ** len(terms) > 1e-16:
            terms.append(system @ terms[-1] / len(terms))

        def series(index: int) -> str:
            return " + S * (".join(number(term[index]) for term in terms) + ")" * (len(terms) - 1)

        def c(i: int, j: int) -> str:
            i, j = sorted((i % 3, j % 3))
            return f"c{i}{j}" if j < self.dim else str(int(i == j))

        axes = range(self.dim)
        pairs = [(i, j) for i in axes for j in axes if i <= j]
        definitions = {
            **{f"m{i}": series(i) for i in axes},
            **{c(i, j): series(self.dim * (i + 1) + j) for i, j in pairs},
            **{f"k{i}{j}": f"{c(i + 1, j + 1)} * {c(i + 2, j + 2)} - "
                           f"{c(i + 1, j + 2)} * {c(i + 2, j + 1)}" for i, j in pairs},
            "det": " + ".join(f"c0{j} * k0{j}" for j in axes)}
        exponent = " + ".join(f"{1 if i < j else 0.5} * k{i}{j} / det * ({AXES[i]} - m{i}) * "
                              f"({AXES[j]} - m{j})" for i, j in pairs)
        return Solution(f"{number(self.width ** self.dim)} / sqrt(det) * "
                        f"exp(-{number(self.reaction)} * S - ({exponent}))",
                        [Focus(i, f"m{i}", f"sqrt(c{i}{i})") for i in axes],
                        definitions=definitions)

    def shape(self) -> str:
        return f"exp(-{squared_distance(self.origin)} / {number(2 * self.width ** 2)})"

    def blurred_at(self, point: Array, blur: float) -> Array:
        """By age, the mean about a point under a Gaussian of that standard deviation."""
        covariances = self.covariances + blur ** 2 * np.eye(self.dim)
        away = point - self.centres
        exponent = np.einsum("ni,nij,nj->n", away, np.linalg.inv(covariances), away) / 2
        return np.array(self.amounts * np.exp(-exponent)
                        / np.sqrt(np.linalg.det(2 * math.pi * covariances)))

    def beyond(self, point: Array, normal: Array) -> Array:
        """By age, the amount beyond a plane."""
        spread = np.sqrt(2 * np.einsum("i,nij,j->n", normal, self.covariances, normal))
        return np.array(self.amounts * erfc((point - self.centres) @ normal / spread) / 2)

    def problem(self, chance: Random, goal: Goal) -> Problem:
        return Problem(
            Box([(-self.half_side, self.half_side)] * self.dim, [chance.randint(1, 2)] * self.dim),
            self.end, goal, velocity=[linear(row, b) for row, b in zip(self.shear, self.drift)],
            diffusion=number(self.diffusion), reaction=self.reaction,
            walls={"default": Wall("value", "0")})


def simpson(values: Array, step: float) -> float:
    return float(step / 3 * (values[:-1:2] + 4 * values[1::2] + values[2::2]).sum())


def sensor(chance: Random, cloud: Cloud, age: int, is_final: bool) -> tuple[Goal, Array]:
    """A goal near the cloud of that age, without its value; and what it reads by age."""
    def direction() -> Array:
        return np.array([chance.gauss(0, 1) for _ in range(cloud.dim)])

    point = cloud.centres[age] + np.linalg.cholesky(cloud.covariances[age]) @ direction()
    kind = chance.choice(["point", "mean", "integral"])
    average = 1 if is_final else 1 / cloud.end
    if kind == "point":
        return Goal(kind, 0, is_final, point=list(point)), average * cloud.blurred_at(point, 0)
    if kind == "integral":
        normal = direction()
        weight = f"{linear(list(normal), -float(normal @ point))} > 0"
        return Goal(kind, 0, is_final, weight), cloud.beyond(point, normal)
    blur = log_uniform(chance, 0.01, 0.12)
    require(bool(np.max(np.abs(point)) + CLEARANCE * blur < cloud.half_side))
    weight = f"exp(-{squared_distance(list(point))} / {number(2 * blur ** 2)})"
    return Goal(kind, 0, is_final, weight), average * cloud.blurred_at(point, blur)


def plume(chance: Random) -> Problem:
    cloud, is_final = Cloud(chance), chance.random() < 0.7
    goal, reading = sensor(chance, cloud, STEPS if is_final else chance.randrange(STEPS), is_final)
    value = float(reading[-1]) if is_final else simpson(reading, cloud.ages[1])
    return replace(cloud.problem(chance, replace(goal, value=value)), initial_value=cloud.shape(),
                   solution=cloud.solution())


def source(chance: Random) -> Problem:
    cloud, is_final = Cloud(chance), chance.random() < 0.7
    # The age of the youngest cloud at the end; even, for Simpson's rule.
    youngest = 2 * chance.randrange(STEPS // 2 - 20) * chance.randint(0, 1)
    duration = cloud.end - cloud.ages[youngest]
    goal, reading = sensor(chance, cloud, chance.randint(youngest, STEPS), is_final)
    if is_final:
        value = simpson(reading[youngest:], cloud.ages[1])
    else:
        value = simpson(reading * np.minimum(duration, cloud.end - cloud.ages), cloud.ages[1])
    return replace(cloud.problem(chance, replace(goal, value=value)),
                   source=f"(S < {number(duration)}) * {cloud.shape()}")
