"""Made-up tables of runs and sweeps."""

import csv
import itertools
import json
import math

GOAL = 1.0571234e-3


def write_table(file, rows, header=None):
    with open(file, "w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, header or list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def loop_row(loop):
    error = 4e-4 * (-0.42) ** loop
    growth = 2 ** min(loop, 12)
    return {"loop": loop, "flow_slabs": 4 + loop, "flow_max_cells": 110 * loop,
            "flow_unknowns": 900 * growth, "flow_error": None, "flow_indicator": abs(error),
            "transport_slabs": 8 * loop, "transport_max_cells": 220 * loop,
            "transport_unknowns": 4000 * growth, "goal": GOAL - error, "error": error,
            "eta_space": 0.6 * error, "eta_time": error / (loop + 1), "eta_flow": 0.1 * error,
            "estimate": (0.7 + 1 / (loop + 1)) * error,
            "error_bound": 2.2 * abs(error) if loop > 1 else None,
            "effectivity": 0.7 + 1 / (loop + 1), "seconds": 0.05 * growth}


def summary(row, **changes):
    return {"status": "converged", **row, "corrected_goal": GOAL, "minimum": -0.0123,
            "maximum": 1.04, "mass_defect": 3e-9, "peak_memory_mb": 181.5, "version": "1.0.0",
            "format": 1, "case": "ring", "goal_type": "mean", "tolerance": 0,
            "relative_tolerance": 0.01, "message": "", **changes}


def write_run(folder, loops=6, slabs=60, probes=3, without=(), **changes):
    """`without` names the figures that do not exist; `changes` go into the summary."""
    folder.mkdir()
    rows = [{**loop_row(loop), **dict.fromkeys(without)} for loop in range(1, loops + 1)]
    write_table(folder / "convergence.csv", rows, list(loop_row(1)))
    last = rows[-1] if rows else dict.fromkeys(loop_row(1))
    (folder / "summary.json").write_text(json.dumps({
        **summary(last, phase_seconds={"flow": 1.2, "transport": 2.5}, **changes),
        **dict.fromkeys(without)}))
    (folder / "parameters.prm").write_text(f"set End time = 2\n# {changes.get('case')}\n")

    ends = [2 * (i / slabs) ** 2 for i in range(slabs + 1)] if slabs else []
    write_table(folder / "slabs.csv", [
        {"problem": part, "start": start, "end": end, "cells": round(cells * (2 + math.sin(end)))}
        for part, times, cells in (("transport", ends, 500), ("flow", ends[::5], 200))
        for start, end in zip(times, times[1:])], ["problem", "start", "end", "cells"])
    names = [f"probe_{probe + 1}" for probe in range(probes)]
    write_table(folder / "history.csv", [
        {"t": t, "mass": t * math.exp(-2 * t), "minimum": -0.01 * t, "maximum": math.exp(-t),
         **{name: math.exp(-20 * (t - (2 * i + 1) / probes) ** 2) for i, name in enumerate(names)}}
        for t in ends], ["t", "mass", "minimum", "maximum", *names])


def write_sweep(folder, keys, **changes):
    """Run 1 has failed, run 2 was stopped, and run 3 has not begun."""
    folder.mkdir()
    rows = []
    for index, values in enumerate(itertools.product(*keys.values())):
        places = [texts.index(value) / len(texts) for value, texts in zip(values, keys.values())]
        row = summary(loop_row(4), **changes)
        row["goal"] = GOAL * (1 + sum(math.sqrt(place) / (k + 1) for k, place in enumerate(places)))
        if index == 1:
            row.update(status="failed", goal=None, message="the solver broke down at t = 0.5")
        if index == 2:
            row.update(status="limit", error_bound=2e-4, message="Maximum loops was reached")
        if index == 3:
            row = {**dict.fromkeys(row), "status": "missing"}
        rows.append({"index": index, **dict(zip(keys, values)), **row})
    write_table(folder / "sweep.csv", rows)
