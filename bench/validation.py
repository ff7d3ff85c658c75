"""Runs the examples of Bruchhäuser and Bause, by their algorithm and by the default method."""

from functools import partial
from pathlib import Path
from typing import Optional

import numpy

import shared_runs
from fields import read_snapshots
from item import Bench, Item
from solver import LOWEST_ORDER, UNIFORM, Job, Record, Run, Settings, read_csv

PULSE_END = 0.2
PULSE_GONE = 0.3
CORNERS = numpy.array([(0, -0.1), (0, 0.1), (1, -0.1), (1, 0.1)])
CORNER_RADIUS = 0.1
UNIFORM_CAP_SECONDS = 20

PAPER_ELEMENTS: Settings = {**LOWEST_ORDER, "Flow/Time degree": 0}


def cone_q1(bench: Bench) -> Record:
    settings = {**PAPER_ELEMENTS, "Goal/Tolerance": bench.size(2.74e-4, 3e-3)}
    return bench.solver.run(Job("cone_q1", "input/cone.prm", settings)).record()


def cone_uniform(name: str, elements: Settings, loops: int, bench: Bench) -> Record:
    settings = {**elements, **UNIFORM, "Goal/Tolerance": 0,
                "Adaptivity/Maximum loops": bench.size(loops, 2)}
    return bench.solver.run(Job(name, "input/cone.prm", settings, cap=UNIFORM_CAP_SECONDS)).record()


def share_at_corners(run: Run) -> Optional[float]:
    """Of the flow's cells at the output times."""
    snapshots = read_snapshots(run.folder, "flow")
    if not snapshots:
        return None
    centres = numpy.concatenate([snapshot.corners().mean(axis=1) for snapshot in snapshots])
    distances = numpy.linalg.norm(centres[:, None] - CORNERS, axis=2).min(axis=1)
    return float(numpy.mean(distances < CORNER_RADIUS))


def late_undershoot(folder: Path) -> float:
    """The least u once the pulse has left the inlet, whose jumps undershoot under any method."""
    return float(min(row["minimum"] for row in read_csv(folder / "history.csv")
                     if row["t"] >= PULSE_GONE))


def channel(run: Run) -> Record:
    ends = [slab["end"] for slab in read_csv(run.folder / "slabs.csv")
            if slab["problem"] == "transport"]
    return {**run.record(), "folder": run.folder.name, "share_at_corners": share_at_corners(run),
            "late_undershoot": late_undershoot(run.folder), "cpu_seconds": run.usage.cpu_seconds,
            "share_at_pulse": sum(end <= PULSE_END + 1e-12 for end in ends) / len(ends)}


def published_channel(case: str, has_supg: bool, bench: Bench) -> Record:
    return channel(shared_runs.published_channel(case, bench, has_supg))


ITEMS: dict[str, Item] = {
    "cone_published": lambda bench: shared_runs.cone_published(bench).record(),
    "cone_q1": cone_q1,
    "cone_tight": lambda bench: shared_runs.cone_tight(bench).record(),
    "cone_uniform_q1": partial(cone_uniform, "cone_uniform_q1", PAPER_ELEMENTS, 5),
    "cone_uniform_q2": partial(cone_uniform, "cone_uniform_q2", {}, 4),
    "channel_tight": lambda bench: channel(shared_runs.channel_tight(bench)),
    **{case: partial(published_channel, case, True) for case in shared_runs.PUBLISHED_CHANNELS},
    "channel_supg_off": partial(published_channel, "channel_supg_published", False),
}
