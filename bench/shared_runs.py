"""The runs that both validation and speed read."""

from item import Bench
from solver import Job, Run, Settings

PUBLISHED_CHANNELS = ("channel_published", "channel_supg_published")

# Fields at each of thousands of slabs would take longer than the run.
CHANNEL_FIELDS: Settings = {"Output/Fields": "last", "Output/Times": "0.5, 0.85, 1.05, 1.5"}


def cone_published(bench: Bench) -> Run:
    return bench.solver.run(Job("cone_published", "input/cone_published.prm",
                                {"Goal/Tolerance": bench.size(2.74e-4, 5e-3)}))


def cone_tight(bench: Bench) -> Run:
    return bench.solver.run(Job("cone_tight", "input/cone.prm",
                                {"Goal/Tolerance": bench.size(1e-6, 1e-4)}))


def channel_tight(bench: Bench) -> Run:
    return bench.solver.run(Job("channel_tight", "input/channel.prm", {
        "Goal/Relative tolerance": bench.size(1e-3, 0.1), **CHANNEL_FIELDS}))


def published_channel(case: str, bench: Bench, has_supg: bool = True) -> Run:
    """Without has_supg, a case's own stabilisation is turned off."""
    settings = dict(CHANNEL_FIELDS)
    if not has_supg:
        settings["Transport/SUPG factor"] = 0
    if bench.is_quick:
        settings.update({"Adaptivity/Maximum loops": 2, "Flow/Initial refinements": 1,
                         "Transport/Initial refinements": 1})
    return bench.solver.run(Job(case if has_supg else f"{case}_off", f"input/{case}.prm", settings))
