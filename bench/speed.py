"""Times slabflow. Each item's result holds the runs that it made, under "runs"."""

import json
from dataclasses import replace
from functools import partial
from typing import Callable

import peer
import process
import shared_runs
from item import Bench, Item
from process import Failure
from solver import LOWEST_ORDER, NO_TOLERANCE, SHORT_SECONDS, UNIFORM, Job, Record, Run, Settings

REPEATS = 3
UNIFORM_TARGET = 20


def result(*runs: Run) -> Record:
    return {"runs": [run.record() for run in runs]}


def timed(name: str, case: str, full: Settings, quick: Settings, bench: Bench) -> Record:
    return result(bench.solver.run(Job(name, case, {**full, **bench.size({}, quick)}), REPEATS))


def shared(run: Callable[[Bench], Run], bench: Bench) -> Record:
    return result(run(bench))


def channel_job(bench: Bench) -> Job:
    return Job("channel", "input/channel.prm", bench.size({}, {"Goal/Relative tolerance": 0.3}))


def against_uniform(job: Job, bench: Bench, patience: float = 1.1 * UNIFORM_TARGET) -> Record:
    """Uniform refinement ends with the loop from which its true error stays within tolerance.

    It gets patience times the adaptive run's time.
    """
    adaptive = bench.solver.run(job, REPEATS)
    summary = adaptive.summary
    tolerance = max(summary["tolerance"], summary["relative_tolerance"] * abs(summary["goal"]))
    settings = {**job.settings, **UNIFORM, **NO_TOLERANCE, "Adaptivity/Maximum loops": 40,
                "Adaptivity/Maximum unknowns": "1e9"}
    cap = bench.size(patience, 2) * adaptive.usage.seconds
    uniform = bench.solver.run(Job(f"{job.name}_uniform", job.case, settings, cap=cap))
    outside = [int(loop["loop"]) for loop in uniform.loops if abs(loop["error"]) > tolerance]
    within = uniform.loops[max(outside, default=0):]
    seconds = within[0]["seconds"] if within else min(uniform.usage.seconds, cap)
    if within and seconds < SHORT_SECONDS:  # the start of the process counts here
        settings = {**settings, "Adaptivity/Maximum loops": int(within[0]["loop"])}
        uniform = bench.solver.run(Job(f"{job.name}_uniform_short", job.case, settings), REPEATS)
        seconds = uniform.usage.seconds
    return {**result(adaptive, uniform), "tolerance": tolerance, "uniform_seconds": seconds,
            "uniform_loop": within[0] if within else uniform.loops[-1], "is_bound": not within}


def threads(bench: Bench) -> Record:
    job = channel_job(bench)
    return result(bench.solver.run(replace(job, name="channel_one_thread", threads=1), REPEATS),
                  bench.solver.run(job, REPEATS))


def formula(bench: Bench) -> Record:
    bench.solver.folder.mkdir(parents=True, exist_ok=True)
    log = bench.solver.folder / "formula_speed.txt"
    if process.measure([str(bench.formula_speed)], log).exit_status != 0:
        raise Failure(log.read_text())
    return dict(json.loads(log.read_text()))


def one_loop(refinements: int, slabs: int, flow_refinements: int, flow_slabs: int) -> Settings:
    return {"Goal/Tolerance": 0, "Adaptivity/Maximum loops": 1,
            "Transport/Initial refinements": refinements, "Transport/Initial slabs": slabs,
            "Flow/Initial refinements": flow_refinements, "Flow/Initial slabs": flow_slabs}


def scaling(name: str, case: str, sizes: list[Settings], bench: Bench) -> Record:
    return result(*(bench.solver.run(Job(f"{name}_{index}", case, settings), REPEATS)
                    for index, settings in enumerate(sizes)))


def scaling_2d(bench: Bench) -> Record:
    level = bench.size(5, 2)
    return scaling("scaling_2d", "input/cone.prm",
                   [one_loop(level, 20, level - 1, 4), one_loop(level + 1, 50, level, 10)], bench)


def scaling_3d(bench: Bench) -> Record:
    level = bench.size(3, 1)
    return scaling("scaling_3d", "input/cube.prm",
                   [one_loop(level, 4, 1, 2), one_loop(level + 1, 6, bench.size(2, 1), 3)], bench)


def stokes(bench: Bench) -> Record:
    """The last mesh has a million unknowns."""
    return scaling("stokes", "bench/stokes_slab.prm",
                   [{"Mesh/Arguments": f"{cells} : 0 : 1 : false", "Solver/Type": "iterative"}
                    for cells in bench.size((4, 8, 17), (2, 3))], bench)


def ranks(bench: Bench) -> Record:
    settings = bench.size(one_loop(4, 14, 2, 2), one_loop(2, 2, 1, 1))
    return result(*(bench.solver.run(Job(f"ranks_{n}", "input/cube.prm", settings, 1, n))
                    for n in (1, 2, 4)))


ITEMS: dict[str, Item] = {
    "peer": peer.measure,
    "heat": partial(timed, "heat", "input/heat.prm", {}, {}),
    "heat_throughput": partial(timed, "heat_throughput", "input/heat.prm", LOWEST_ORDER,
                               {"Goal/Tolerance": 1e-2}),
    "cone_default": partial(timed, "cone", "input/cone.prm", {}, {}),
    "cone_published": partial(shared, shared_runs.cone_published),
    "cone_tight": partial(shared, shared_runs.cone_tight),
    "channel": lambda bench: against_uniform(channel_job(bench), bench),
    "channel_tight": partial(shared, shared_runs.channel_tight),
    "square_with_hole": lambda bench: against_uniform(Job(
        "square_with_hole", "input/square_with_hole.prm",
        bench.size({}, {"Goal/Tolerance": 1e-4})), bench),
    "smooth": partial(against_uniform, Job("smooth", "bench/problems/robin.prm"), patience=3),
    "threads": threads,
    "formula": formula,
    "scaling_2d": scaling_2d,
    "scaling_3d": scaling_3d,
    "cube_default": partial(timed, "cube", "input/cube.prm", {}, {"Goal/Tolerance": 0.1}),
    **{case: partial(timed, case, f"input/{case}.prm", {}, {"Goal/Relative tolerance": 0.1})
       for case in ("pipe_axial", "cylinder_array")},
    "pipe_3d": partial(timed, "pipe_3d", "input/pipe_3d.prm", {}, {
        "Goal/Relative tolerance": 0, "Adaptivity/Maximum loops": 1, **UNIFORM,
        "Flow/Initial refinements": 0, "Transport/Initial refinements": 0}),
    "stokes": stokes,
    "ranks": ranks,
    **{case: partial(shared, partial(shared_runs.published_channel, case))
       for case in shared_runs.PUBLISHED_CHANNELS},
}
