"""The figures that slabflow's speed is judged by, and their targets."""

import math
from typing import Callable, NamedTuple

from item import Results
from shared_runs import PUBLISHED_CHANNELS
from solver import Record, unknowns
from speed import UNIFORM_TARGET

MIB_PER_GB = 1e9 / 2**20


class Unfinished(Exception):
    """A run that the figure needs was stopped early."""


class Target(NamedTuple):
    measure: str
    items: tuple[str, ...]
    value: Callable[..., float]  # of the items' results
    limit: float
    is_least: bool = False

    def is_measured(self, results: Results) -> bool:
        return all(item in results for item in self.items)


def finished(result: Record, index: int = 0) -> Record:
    run: Record = result["runs"][index]
    if run["status"] == "limit":
        raise Unfinished
    return run


def seconds(result: Record, index: int = 0) -> float:
    return float(finished(result, index)["seconds"])


def gigabytes(result: Record, index: int = 0) -> float:
    return float(finished(result, index)["memory_mb"] / MIB_PER_GB)


def throughput_ratio(peer: Record, ours: Record) -> float:
    run = ours["runs"][0]
    return float(sum(map(unknowns, run["loops"])) / run["seconds"]
                 / (sum(loop["unknowns"] for loop in peer["loops"]) / peer["seconds"]))


def gain_on_uniform(result: Record) -> float:
    return float(result["uniform_seconds"] / seconds(result))


def all_loops_to_last(result: Record) -> float:
    times = [0, *(loop["seconds"] for loop in finished(result)["loops"])]
    return float(times[-1] / (times[-1] - times[-2]))


def goal_difference(result: Record) -> float:
    first, second = (finished(result, index)["summary"]["goal"] for index in (0, 1))
    return float(abs(second / first - 1))


def tenfold(quantity: Callable[[Record, int], float]) -> Callable[[Record], float]:
    """The growth for exactly ten times the unknowns, by the power law through the two runs."""
    def growth(result: Record) -> float:
        less, more = (unknowns(finished(result, index)["summary"]) for index in (0, 1))
        return float((quantity(result, 1) / quantity(result, 0)) ** (1 / math.log10(more / less)))
    return growth


RATIOS = [
    Target("`heat.prm` to 1.134e-3: times faster than the peer", ("peer", "heat"),
           lambda peer, ours: peer["seconds"] / seconds(ours), 300, True),
    Target("`heat.prm` with Q1-dG0: primal unknowns a second, against the peer",
           ("peer", "heat_throughput"), throughput_ratio, 3, True),
    Target("`cone.prm`: times faster than `cone_published.prm`", ("cone_published", "cone_default"),
           lambda published, default: seconds(published) / seconds(default), 50, True),
    *(Target(f"`{case}.prm`: times faster than uniform refinement", (case,),
             gain_on_uniform, UNIFORM_TARGET, True)
      for case in ("channel", "square_with_hole")),
    Target("all loops against the last, cone to 1e-6", ("cone_tight",), all_loops_to_last, 2.5),
    Target("all loops against the last, channel to 0.1 %", ("channel_tight",),
           all_loops_to_last, 2.5),
    Target("channel: two threads, times faster than one", ("threads",),
           lambda result: seconds(result, 0) / seconds(result, 1), 1.7, True),
    Target("channel: relative difference of their goals", ("threads",), goal_difference, 1e-10),
    Target("a formula's time against compiled C++", ("formula",),
           lambda result: result["ratio"], 3),
    *(Target(f"ten times the unknowns in {dim}D: {name}", (f"scaling_{dim}d",), tenfold(quantity),
             limit)
      for dim in (2, 3)
      for name, quantity, limit in (("time", seconds, 14), ("memory", gigabytes, 11))),
    Target("two ranks: times faster than one process", ("ranks",),
           lambda result: seconds(result, 0) / seconds(result, 1), 1.5, True),
    Target("memory of the largest of four ranks, against one process", ("ranks",),
           lambda result: gigabytes(result, 2) / gigabytes(result, 0), 0.4),
]

BUDGETS = [
    Target("`channel.prm`, seconds", ("channel",), seconds, 5),
    Target("`cube.prm`, seconds", ("cube_default",), seconds, 60),
    Target("`cube.prm`, GB", ("cube_default",), gigabytes, 2),
    *(Target(f"`{case}.prm`, seconds", (case,), seconds, limit)
      for case, limit in (("pipe_axial", 2), ("cylinder_array", 2), ("pipe_3d", 120))),
    Target("`pipe_3d.prm`, GB", ("pipe_3d",), gigabytes, 3),
    Target("`cone_published.prm`, GB", ("cone_published",), gigabytes, 0.5),
    *(Target(f"`{case}.prm`, {unit}", (case,), quantity, limit) for case in PUBLISHED_CHANNELS
      for unit, quantity, limit in (("seconds", seconds, 600), ("GB", gigabytes, 4))),
    Target("a 3D Stokes slab of a million unknowns, seconds", ("stokes",),
           lambda result: seconds(result, -1), 120),
    Target("a 3D Stokes slab of a million unknowns, GB", ("stokes",),
           lambda result: gigabytes(result, -1), 6),
]
