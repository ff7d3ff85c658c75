"""The tables that set slabflow beside the paper."""

import math
from itertools import zip_longest
from typing import Optional

import paper
from item import Results
from markdown import count, figure, plain, small, table, verdict
from solver import Record
from validation import CORNER_RADIUS, PULSE_END, PULSE_GONE

# Errors of the paper's table, and the multiple of its unknowns that the algorithm may need here.
ALLOWANCES = {1.22e-3: 1.5, 8.30e-4: 1.5, 2.74e-4: 1.0}
LARGE = 100_000

PAPER = "the paper's table, Q1-dG0"
CONES = {"cone_published": "published algorithm, Q1-dG0", "cone_q1": "default method, Q1-dG0",
         "cone_tight": "default method, Q2-dG1", "cone_uniform_q1": "uniform, Q1-dG0",
         "cone_uniform_q2": "uniform, Q2-dG1"}
CHANNELS = {"channel_published": "published, eps = 1e-4",
            "channel_supg_published": "published, eps = 1e-6, delta_0 = 0.1",
            "channel_supg_off": "published, eps = 1e-6, delta_0 = 0",
            "channel_tight": "default, eps = 1e-4"}


def cone_curves(results: Results) -> dict[str, list[Record]]:
    return {PAPER: paper.LOOPS,
            **{label: results[name]["loops"] for name, label in CONES.items() if name in results}}


def unknowns_at(loops: list[Record], error: float) -> Optional[float]:
    """Where the curve first falls to the error, taken as straight between loops on log axes."""
    for before, after in zip([loops[0], *loops], loops):
        if after["error"] <= error:
            if before is after:
                return float(after["transport_unknowns"])
            part = math.log(error / before["error"]) / math.log(after["error"] / before["error"])
            return float(before["transport_unknowns"] ** (1 - part)
                         * after["transport_unknowns"] ** part)
    return None


def effectivities(loops: list[Record], least_unknowns: int) -> list[float]:
    return [loop["effectivity"] for loop in loops
            if loop["transport_unknowns"] >= least_unknowns and loop["effectivity"] is not None]


def span(values: list[float]) -> str:
    return f"{min(values):.2f} to {max(values):.2f}" if values else "–"


def comparison(results: Results) -> str:
    def needed(loops: list[Record], error: float) -> str:
        value = unknowns_at(loops, error)
        return count(value) if value else f"over {count(loops[-1]['transport_unknowns'])}"

    return table(["method", *(f"unknowns at {small(error)}" for error in ALLOWANCES),
                  "effectivity, all loops", f"from {count(LARGE)} unknowns"],
                 ([label, *(needed(loops, error) for error in ALLOWANCES),
                   span(effectivities(loops, 0)), span(effectivities(loops, LARGE))]
                  for label, loops in cone_curves(results).items()))


def flow_indicators(loops: list[Record]) -> list[float]:
    """One for each of the flow's meshes."""
    return [*{loop["flow_unknowns"]: loop["flow_indicator"] for loop in loops}.values()]


def published_checks(loops: list[Record]) -> str:
    rows = []
    for problem in ("flow", "transport"):
        ours, theirs = (curve[0][f"{problem}_unknowns"] for curve in (loops, paper.LOOPS))
        rows.append([f"{problem} unknowns in loop 1", count(ours), count(theirs), "equal",
                     verdict(ours == theirs)])
    for error, factor in ALLOWANCES.items():
        ours, theirs = unknowns_at(loops, error), unknowns_at(paper.LOOPS, error)
        rows.append([f"transport unknowns at {small(error)}", count(ours), count(theirs),
                     f"at most {factor:g} times",
                     verdict(bool(ours and theirs and ours <= factor * theirs))])
    values = effectivities(loops, LARGE)
    rows.append([f"effectivity from {count(LARGE)} unknowns", span(values),
                 span(effectivities(paper.LOOPS, LARGE)), "0.7 to 1.4",
                 verdict(all(0.7 <= value <= 1.4 for value in values)) if values else "–"])
    for mesh, ours, theirs in zip((1, 2, 3), flow_indicators(loops), flow_indicators(paper.LOOPS)):
        rows.append([f"`flow_indicator` on flow mesh {mesh}", small(ours), small(theirs),
                     "within 10 %", verdict(abs(ours / theirs - 1) <= 0.1)])
    return table(["figure", "slabflow", "paper", "target", "result"], rows)


def published_loops(loops: list[Record]) -> str:
    def cells(loop: Optional[Record]) -> list[str]:
        if not loop:
            return [""] * 5
        return [count(loop["flow_unknowns"]), count(loop["transport_slabs"]),
                count(loop["transport_unknowns"]), small(loop["error"]), plain(loop["effectivity"])]

    columns = ["slabs", "unknowns", "error", "effectivity"]
    return table(["loop", "paper: flow unknowns", *columns, "slabflow: flow unknowns", *columns],
                 ([str(number), *cells(theirs), *cells(ours)]
                  for number, (theirs, ours) in enumerate(zip_longest(paper.LOOPS, loops), 1)))


def channel_column(run: Record) -> dict[str, str]:
    last = run["loops"][-1]
    return {
        "loops": count(last["loop"]) + (" (stopped)" if run["status"] == "limit" else ""),
        "CPU seconds": plain(run["cpu_seconds"]),
        "memory, MiB": count(run["memory_mb"]),
        "flow unknowns": count(last["flow_unknowns"]),
        "transport unknowns": count(last["transport_unknowns"]),
        "transport slabs": count(last["transport_slabs"]),
        "mean": figure(last["goal"], ".3e"),
        "off its reference by": figure(-last["error"] / (last["goal"] + last["error"]), "+.1%"),
        "effectivity, last three loops": span(effectivities(run["loops"][-3:], 0)),
        f"transport slabs in t ≤ {PULSE_END}": figure(run["share_at_pulse"], ".0%"),
        f"flow cells within {CORNER_RADIUS} of a corner": figure(run["share_at_corners"], ".0%"),
        "least u": small(run["summary"].get("minimum")),
        f"least u for t ≥ {PULSE_GONE}": small(run["late_undershoot"]),
    }


def channels(results: Results) -> str:
    columns = {label: channel_column(results[name])
               for name, label in CHANNELS.items() if name in results}
    return table(["", *columns], ([key, *(column[key] for column in columns.values())]
                                  for key in next(iter(columns.values()), {})))


def blocks(results: Results) -> dict[str, str]:
    tables = {"cone": comparison(results), "channels": channels(results)}
    if "cone_published" in results:
        tables["cone-checks"] = published_checks(results["cone_published"]["loops"])
        tables["cone-loops"] = published_loops(results["cone_published"]["loops"])
    return tables
