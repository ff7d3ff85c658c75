"""Capacities, decay and Danckwerts's inlet; pumped ducts; and goals that read the flow."""

import math
from random import Random

import numpy as np

from .calculus import Array, box_mean, integral
from .chance import interval, log_uniform, sometimes
from .problem import (Box, Duct, Flux, Focus, Goal, Problem, Solution, Stokes, Wall, inside, number,
                      require, unit_face)


def reactor(chance: Random) -> Problem:
    """Danckwerts's steady tubular reactor: u is a sum of two exponentials."""
    fluid, peclet = log_uniform(chance, 1e-3, 1e7), log_uniform(chance, 0.1, 1e4)
    retardation, loss = log_uniform(chance, 0.1, 30), log_uniform(chance, 0.05, 6)
    a = math.sqrt(1 + 4 * loss / peclet)

    def exact(x: Array) -> Array:
        waves = (1 + a) - (1 - a) * np.exp(a * peclet * (x - 1))
        return np.asarray(2 * np.exp(peclet * (1 - a) / 2 * x) * waves
                          / ((1 + a) ** 2 - (1 - a) ** 2 * math.exp(-a * peclet)))

    at_inlet, at_outlet = exact(np.array([0.0, 1.0]))
    goal = chance.choice([Goal("outflow", fluid * at_outlet, boundary="1"),
                          Goal("mean", at_inlet, boundary="0"),
                          Goal("mean", (1 - at_outlet) / loss, boundary="2")])
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 3), 1]), 1, goal, velocity=["1", "0"],
                   diffusion=number(fluid / peclet), walls={"0": Wall("inflow", "1")},
                   steady="true", capacity=number(retardation * fluid), fluid_capacity=fluid,
                   decay=loss / retardation)


def arrival(chance: Random) -> Problem:
    """A retarded, decaying Gaussian comes in through an inlet that is given its whole flux."""
    fluid, retardation = log_uniform(chance, 1e-3, 1e7), log_uniform(chance, 0.2, 20)
    diffusion, width = log_uniform(chance, 1e-4, 0.05), log_uniform(chance, 0.04, 0.2)
    start, speed = -chance.uniform(0, 0.3), chance.uniform(0.4, 0.9)
    decay = sometimes(chance, log_uniform(chance, 0.1, 3))
    variance = f"({number(width ** 2)} + {number(2 * diffusion)} * S)"
    offset = f"(X - {number(start)} - {number(speed)} * S)"
    solution = (f"{number(width ** 2)} / {variance} * exp(-{number(decay)} * S"
                f" - ({offset}^2 + Y^2) / (2 * {variance}))")
    brought = f"{solution} * (1 + {number(diffusion / speed)} * {offset} / {variance})"

    def exact(x: Array, y: Array, t: Array | float = 1.0) -> Array:
        spread = width ** 2 + 2 * diffusion * t
        distance = (x - start - speed * t) ** 2 + y ** 2
        return np.asarray(width ** 2 / spread * np.exp(-decay * t - distance / (2 * spread)))

    along, height = interval(chance, 0, 1), log_uniform(chance, 0.02, 0.4)
    kind = chance.choice(["point", "window", "wall"])
    if kind == "point":
        value = integral(lambda t: exact(np.array(along[0]), np.array(height), t), (0, 1))
        goal = Goal(kind, value, point=[along[0], height])
    elif kind == "window":
        goal = Goal("mean", box_mean(exact, along, (0, height)), True,
                    inside([along, (-1, height)]))
    else:
        goal = Goal("mean", integral(lambda x: exact(x, 0 * x), along) / (along[1] - along[0]),
                    True, inside([along]), boundary="2")
    require(goal.value > 1e-3)
    capacity = retardation * fluid
    foci = [Focus(0, f"{number(start)} + {number(speed)} * S", f"sqrt{variance}"),
            Focus(1, 0, f"sqrt{variance}")]
    fluxes = [Flux("outflow", str(wall), f"{number(sign * capacity * speed)} * {brought}",
                   unit_face(2, wall)) for wall, sign in enumerate((-1, 1))]
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, goal,
                   velocity=[number(speed * retardation), "0"],
                   diffusion=number(diffusion * capacity), initial_value=solution,
                   walls={"0": Wall("inflow", brought), "1": Wall("value", solution),
                          "3": Wall("value", solution)},
                   capacity=number(capacity), fluid_capacity=fluid, decay=decay,
                   solution=Solution(solution, foci, fluxes))


def composite(chance: Random) -> Problem:
    """A wave fades at one rate in two capacities, whose border lies inside cells."""
    border, rate = chance.uniform(0.1, 0.9), log_uniform(chance, 0.3, 5)
    a, b = (log_uniform(chance, 0.3, 10) for _ in range(2))
    diffusion = log_uniform(chance, 1e-2, 1e3)
    cosine, sine = math.cos(a * border), -a / b * math.sin(a * border)
    is_near, phase = f"X < {number(border)}", f"{number(b)} * (X - {number(border)})"
    solution = (f"exp(-{number(rate)} * S) * if({is_near}, cos({number(a)} * X), "
                f"{number(cosine)} * cos({phase}) + {number(sine)} * sin({phase}))")
    slope = b * (sine * math.cos(b * (1 - border)) - cosine * math.sin(b * (1 - border)))
    leaving = Flux("outflow", "1", f"{number(-diffusion * slope)} * exp(-{number(rate)} * S)")
    if chance.random() < 0.5:
        x = chance.uniform(0, border)
        goal = Goal("point", math.exp(-rate) * math.cos(a * x), True, point=[x, 0.3])
    else:
        goal = Goal("outflow", diffusion * slope * math.expm1(-rate) / rate, boundary="1")
    require(abs(goal.value) > 1e-3)
    near, far = (number(diffusion * wave ** 2 / rate) for wave in (a, b))
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 3), 1]), 1, goal,
                   diffusion=number(diffusion), initial_value=solution,
                   walls={"1": Wall("value", solution)}, capacity=f"if({is_near}, {near}, {far})",
                   solution=Solution(solution, [Focus(0, border, 0.3)], [leaving]))


def pumped(chance: Random) -> Problem:
    """Poiseuille's flow through a rectangular duct, or between two cylinders."""
    viscosity, length = log_uniform(chance, 1e-3, 1e3), log_uniform(chance, 0.6, 4)
    if chance.random() < 0.3:
        side, axis = log_uniform(chance, 1, 2), ""
        mesh = Box([(0, length), (0, 1), (0, side)], [round(length), 1, round(side)])
        conductance = side / 12 - sum(16 / (math.pi * n) ** 5 * math.tanh(n * math.pi * side / 2)
                                      for n in range(1, 999, 2))
    else:
        bore, axis = log_uniform(chance, 1e-3, 0.8), "x"
        mesh = Box([(0, length), (bore, 1)], [chance.randint(1, 4), 1])
        conductance = math.pi / 8 * (1 - bore ** 4 + (1 - bore ** 2) ** 2 / math.log(bore))
    drop = viscosity * length / conductance
    if chance.random() < 0.5:
        inlet, goal = Wall("pressure", number(drop)), Goal("flow rate", 1, boundary="1")
    else:
        inlet, goal = Wall("flow rate", "1"), Goal("mean", drop, boundary="0", quantity="p")
    return Problem(mesh, 1, goal, duct=Duct(0, viscosity, inlet), steady="true", axis=axis)


def pulsation(chance: Random) -> Problem:
    """The pressure sin(w t) starts a channel's flow. Each odd wave across it lags by itself."""
    density, frequency = log_uniform(chance, 1e-3, 1e4), log_uniform(chance, 1, 20)
    nu = log_uniform(chance, 1e-3, 3)
    waves = math.pi * np.arange(1, 9999, 2)
    rates = nu * waves ** 2
    sine, cosine = math.sin(frequency), math.cos(frequency)
    answers = (rates * sine + frequency * (np.exp(-rates) - cosine)) / (rates ** 2 + frequency ** 2)
    is_creeping = chance.random() < 0.2
    value = sine / (12 * nu) if is_creeping else float(np.sum(8 / waves ** 2 * answers))
    require(abs(value) > 1e-3)

    def flow_rate(times: Array) -> Array:
        if is_creeping:
            return np.asarray(np.sin(frequency * times) / (12 * nu))
        shares = 8 / waves ** 2 / (rates ** 2 + frequency ** 2)
        return np.asarray(np.sin(frequency * times) * (shares @ rates) + frequency * (
            np.exp(-np.outer(times, rates)) @ shares - np.cos(frequency * times) * shares.sum()))

    inlet = Wall("pressure", f"{number(density)} * sin({number(frequency)} * S)")
    return Problem(Box([(0, 1)] * 2, [1, chance.randint(1, 2)]), 1,
                   Goal("flow rate", value, True, boundary="1"),
                   duct=Duct(0 if is_creeping else density, nu * density, inlet),
                   solution=Solution(fluxes=[Flux("flow rate", "1", flow_rate)]))


def eddies(chance: Random) -> Problem:
    """The stream function y sinh(a y) sin(a x) has the pressure -2 nu a sinh(a y) cos(a x)."""
    a, viscosity = chance.uniform(1, 6), log_uniform(chance, 1e-2, 1e2)
    ax, ay = f"{number(a)}*X", f"{number(a)}*Y"
    velocity = [f"(sinh({ay}) + {ay} * cosh({ay})) * sin({ax})", f"-{ay} * sinh({ay}) * cos({ax})"]
    quantity = chance.choice(["p", "p", "vy"])
    level = -(math.cosh(a) - 1) * math.sin(a) / a
    pressure = f"{number(-2 * viscosity * a)} * (sinh({ay}) * cos({ax}) + {number(level / a)})"

    def exact(x: Array, y: Array) -> Array:
        wave = -a * np.sinh(a * y) * np.cos(a * x)
        return np.asarray(2 * viscosity * (wave - level) if quantity == "p" else y * wave)

    along, across = interval(chance, 0, 1), interval(chance, 0, 1)
    kind = chance.choice(["point", "window", "wall"])
    if kind == "point":
        point = [along[0], across[1]]
        goal = Goal(kind, float(exact(*np.array(point))), point=point, quantity=quantity)
    elif kind == "window":
        goal = Goal("mean", box_mean(exact, along, across), weight=inside([along, across]),
                    quantity=quantity)
    else:
        goal = Goal("mean", integral(lambda x: exact(x, 1 + 0 * x), along) / (along[1] - along[0]),
                    weight=inside([along]), boundary="3", quantity=quantity)
    require(abs(goal.value) > 0.05 * (viscosity if quantity == "p" else 1))
    return Problem(Box([(0, 1)] * 2, [chance.randint(1, 2)] * 2), 1, goal,
                   stokes=Stokes(viscosity, velocity), steady="true",
                   solution=Solution(pressure=pressure))


def materials(chance: Random) -> Problem:
    return chance.choice([reactor, arrival, composite, pumped, pulsation, eddies])(chance)
