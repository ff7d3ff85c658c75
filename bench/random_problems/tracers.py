"""Gives a problem of the flow alone a transport, which the flow's error then disturbs."""

from dataclasses import replace
from random import Random

from .chance import log_uniform
from .problem import Problem, Wall, linear, number


def with_waves(chance: Random, problem: Problem, diffusion: str) -> Problem:
    """Two crossed waves, kept up by a source. A steady flow may carry them as they fade."""
    assert problem.solution is not None
    steady = chance.choice(["true", "true", "flow"]) if problem.steady == "true" else problem.steady
    fading = f"exp({number(chance.uniform(-2, 0.5))} * S) * " * (steady != "true")

    def wave() -> str:
        if problem.axis:
            return f"cos({number(chance.uniform(1, 5))} * X + {number(chance.uniform(1, 4))} * Y^2)"
        return f"cos{linear([chance.uniform(-4, 4) for _ in range(problem.dim)], chance.random())}"

    u = f"{fading}{wave()} * {wave()}"
    return replace(problem, steady=steady, diffusion=diffusion, source="manufactured",
                   initial_value=u, walls={"default": Wall("value", u)},
                   solution=replace(problem.solution, u=u))


def perhaps_carrying(chance: Random, problem: Problem) -> Problem:
    """For a flow whose speed is about 1."""
    if chance.random() < 0.5:
        return problem
    return with_waves(chance, problem, number(log_uniform(chance, 1e-3, 0.3)))
