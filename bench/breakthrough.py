"""Times input/breakthrough.prm, and holds its curve against the closed form in its heading."""

import math

import numpy as np

from item import Bench
from process import Failure
from random_problems.calculus import Array, erfc
from random_problems.fronts import scaled_erfc
from solver import Job, Record, read_csv
from speed import REPEATS

CAPACITY = 0.35 * 2.5
SPEED, DIFFUSION = 1e-5 / CAPACITY, 2e-8 / CAPACITY
PORT, PULSE_SECONDS = 0.2, 3600


def after_step(times: Array) -> Array:
    way = SPEED * np.maximum(times, 1e-9)
    spread = np.sqrt(4 * DIFFUSION * way / SPEED)
    behind, mirrored = (PORT - way) / spread, (PORT + way) / spread
    return np.asarray(erfc(behind) / 2 + np.exp(-behind ** 2) * (
        np.sqrt(SPEED * way / (math.pi * DIFFUSION))
        - (1 + SPEED * (PORT + way) / DIFFUSION) * scaled_erfc(mirrored) / 2))


def closed_form(times: Array) -> Array:
    return after_step(times) - after_step(times - PULSE_SECONDS)


def measure(bench: Bench) -> Record:
    run = bench.solver.run(Job("breakthrough", "input/breakthrough.prm"), REPEATS)
    points = read_csv(run.folder / "curve-port.csv")
    if run.status != "converged" or not points:
        raise Failure(f"breakthrough gave no curve within its tolerance; see {run.folder}")
    times, values, bounds = (np.array([point[column] for point in points])
                             for column in ("t", "value", "error_bound"))
    errors, goal = np.abs(closed_form(times) - values), run.summary["goals"]["port"]
    return {"seconds": run.usage.seconds, "error": float(errors.max()),
            "bound": float(bounds.max()), "points": len(points),
            "held": int(np.sum(errors <= bounds)),
            "tolerance": max(goal["tolerance"], goal["relative_tolerance"] * abs(goal["goal"]))}
