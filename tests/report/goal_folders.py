"""Made-up runs and sweeps with `goals` in their summaries."""

import itertools
import json
import math

from folders import loop_row, summary, write_run, write_table

COLUMNS = "loop,name,goal,error_bound,estimate,error,effectivity,time,x,y,z".split(",")


def goal(kind, value, bound, **members):
    """One of a summary's `goals`."""
    made = {"goal": value, "error_bound": bound, "estimate": bound and bound / 2.5, "error": None,
            "time": None, "place": None, "sensitivities": {}, "type": kind, "quantity": "",
            "when": "all", "tolerance": 0, "relative_tolerance": 0, **members}
    allowed = max(made["tolerance"], made["relative_tolerance"] * abs(value or 0))
    asks = made["tolerance"] or made["relative_tolerance"]
    return {**made, "met": (bound is not None and bound <= allowed) if asks else None}


def by(at, value, change=None):
    return {"value": value, "change": change, "at": at}


def goal_row(loop, loops, name, last):
    """Each loop has a third of the error of the one before."""
    def earlier(figure):
        return None if last[figure] is None else last[figure] * 3 ** min(loops - loop, 9)

    drift = (earlier("estimate") or 0) - (last["estimate"] or 0)
    return {"loop": loop, "name": name, "goal": last["goal"] - drift, "time": last["time"],
            "error_bound": earlier("error_bound") if loop > 1 else None,
            "estimate": earlier("estimate"), "error": earlier("error"),
            **dict(zip("xyz", last["place"] or []))}


def curve_rows(last, count):
    """A pulse with its peak at the goal's time, and its largest bound at t = 0.5."""
    return [{"t": t, "value": last["goal"] * math.exp(-8 * (t - last["time"]) ** 2),
             "error_bound": last["error_bound"] and last["error_bound"] / (1 + 9 * (t - 0.5) ** 2)}
            for t in (2 * (i + 1) / count for i in range(count))]


def leading_columns(goals):
    first = next(iter(goals.values()))
    leading = next((one for one in goals.values() if one["met"] is not None), first)
    return {"goal_type": leading["type"], "goal_quantity": leading["quantity"],
            **{name: leading[name] for name in (
                "goal", "error_bound", "estimate", "error", "tolerance", "relative_tolerance")}}


def write_goal_run(folder, goals, loops=6, times=200, slabs=60, probes=3, **changes):
    write_run(folder, loops, slabs, probes, goals=goals, **leading_columns(goals), **changes)
    steps = range(1, loops + 1)
    write_table(folder / "goals.csv", [goal_row(loop, loops, name, last) for loop in steps
                                       for name, last in goals.items()], COLUMNS)
    leading = {**leading_columns(goals), "time": None, "place": None}
    write_table(folder / "convergence.csv", [
        {**loop_row(loop), **{name: goal_row(loop, loops, "", leading)[name]
                              for name in ("goal", "error_bound", "estimate", "error")}}
        for loop in steps], list(loop_row(1)))
    for name, last in goals.items():
        if last["when"] == "curve" and loops:
            file = "curve.csv" if name == "goal" else f"curve-{name}.csv"
            write_table(folder / file, curve_rows(last, times))


def write_goal_sweep(folder, keys, goals):
    """Run i has i + 1 times the goals. Run 1 has failed, and run 2 stopped without bounds."""
    (folder / "run-0000").mkdir(parents=True)
    (folder / "run-0000/summary.json").write_text(json.dumps({"goals": goals}))
    rows = []
    for index, values in enumerate(itertools.product(*keys.values())):
        row = summary(loop_row(4), **leading_columns(goals))
        row["status"] = {1: "failed", 2: "limit"}.get(index, "converged")
        for name, last in goals.items():
            suffix = "" if name == "goal" else f":{name}"
            row[f"goal{suffix}"] = None if index == 1 else last["goal"] * (index + 1)
            row[f"error_bound{suffix}"] = None if index in (1, 2) else last["error_bound"]
        rows.append({"index": index, **dict(zip(keys, values)), **row})
    write_table(folder / "sweep.csv", rows)
