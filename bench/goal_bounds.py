"""Do the error bars of several goals, curves, fields, nonlinear goals and the flow models hold?"""

import statistics
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Iterator, Optional

import numpy as np

import random_problems
from bounds import solve_case, verdict_on
from item import Bench, Item, Results
from markdown import count, figure, plain, table
from random_problems.goals_file import Answer
from random_problems.kinds import MODELS
from solver import Record, Run, read_csv

SEEDS = range(4000, 4080)
MODEL_SEEDS = range(5000, 5040)
SHARP = (0.7, 1.4)
# The relative difference up to which two times are the same.
SAME_TIME = 1e-7


def beyond_doubt(error: float, answer: Answer) -> float:
    """A reference is not exact either, and only what it proves counts."""
    return max(0.0, abs(error) - (answer.reference.doubt if answer.reference else 0))


def error_of(row: Record, answer: Answer) -> Optional[float]:
    """A curve's row has only its largest value, so the program's own error counts too."""
    if answer.reference is None:
        return None if row["error"] is None else float(row["error"])
    if answer.when != "curve":
        return float(abs(answer.reference.values[0] - row["goal"]))
    at_peak = answer.reference.values[np.argmin(np.abs(answer.times - row["time"]))]
    return float(max(abs(at_peak - row["goal"]), abs(row["error"] or 0)))


def check(name: str, answer: Answer, loop: float, error: float, bound: float) -> Record:
    return {"goal": name, "type": answer.type, "when": answer.when, "loop": int(loop),
            "error": error, "bound": bound,
            "ratio": beyond_doubt(error, answer) / max(bound, 1e-300)}


def worst_point(file: Path, name: str, answer: Answer, loop: float) -> Optional[Record]:
    """Raises ValueError unless the file has the curve's times."""
    assert answer.reference is not None
    points = read_csv(file)
    if len(points) != len(answer.times) or not np.allclose(
            [point["t"] for point in points], answer.times, rtol=SAME_TIME, atol=0):
        raise ValueError(f"{file.name} lacks the curve's times")
    checks = [{**check(name, answer, loop, float(abs(true - point["value"])), point["error_bound"]),
               "time": point["t"]} for point, true in zip(points, answer.reference.values)
              if point["error_bound"] is not None]
    return max(checks, key=lambda point: float(point["ratio"])) if checks else None


def checks_of(run: Run, answers: dict[str, Answer]) -> Iterator[Record]:
    """Raises ValueError if the output lacks what is to be judged."""
    rows = read_csv(run.folder / "goals.csv")
    if {row["name"] for row in rows} != answers.keys():
        raise ValueError("goals.csv lacks the case's goals")
    for row in rows:
        name, answer = row["name"], answers[row["name"]]
        is_last = row["loop"] == rows[-1]["loop"]
        if row["error_bound"] is not None:
            if (error := error_of(row, answer)) is None:
                raise ValueError(f"{name} has no error")
            yield {**check(name, answer, row["loop"], error, row["error_bound"]),
                   "is_last": is_last, "estimate": row["estimate"]}
        if is_last and answer.when == "curve":
            file = run.folder / ("curve.csv" if name == "goal" else f"curve-{name}.csv")
            if point := worst_point(file, name, answer, row["loop"]):
                yield {**point, "is_last": False}


def solve(bench: Bench, kind: str, seed: int) -> Record:
    drawn = random_problems.draw(seed, kind)
    run = solve_case(bench, f"{kind}-{seed}", drawn)
    record = {"seed": seed, "family": drawn.family, "status": run.status, "checks": [],
              "seconds": run.usage.cpu_seconds, "fault": f"exit status {run.usage.exit_status}"}
    try:
        return {**record, "checks": list(checks_of(run, drawn.answers))}
    except ValueError as fault:
        if run.status == "failed" or run.usage.was_stopped:
            return record
        return {**record, "status": "failed", "fault": str(fault)}


def measure(kind: str, bench: Bench) -> Record:
    seeds = bench.seeds or (MODEL_SEEDS if kind in MODELS else SEEDS)
    with ThreadPoolExecutor(bench.jobs) as pool:
        return {"runs": list(pool.map(partial(solve, bench, kind), bench.size(seeds, seeds[:1])))}


def all_checks(runs: list[Record]) -> list[Record]:
    return [one for run in runs for one in run["checks"]]


def row(name: str, runs: list[Record]) -> list[str]:
    ends, checks = [run["status"] for run in runs], all_checks(runs)
    margins = [one["bound"] / one["error"] for one in checks if one["is_last"] and one["error"]]
    counts = (len(runs), ends.count("converged"), ends.count("failed"), len(checks),
              sum(one["ratio"] <= 1 for one in checks))
    return [name, *map(count, counts), plain(max((one["ratio"] for one in checks), default=None)),
            plain(statistics.median(margins) if margins else None)]


def effectivity_row(name: str, runs: list[Record]) -> list[str]:
    values = [one["estimate"] / one["error"] for one in all_checks(runs)
              if one["type"] == "field" and one["is_last"] and one["error"]]
    if not values:
        return [name, "0"]
    share = sum(SHARP[0] <= value <= SHARP[1] for value in values) / len(values)
    return [name, count(len(values)),
            *map(plain, (min(values), statistics.median(values), max(values))),
            figure(share, ".0%")]


def faults(results: Results) -> str:
    misses = [[kind, str(run["seed"]), run["family"], f"`{one['goal']}`",
               f"{one['type']}, {one['when']}" + (f", t = {one['time']:.3g}" if "time" in one
                                                  else ""), str(one["loop"]), plain(one["ratio"])]
              for kind, result in results.items() for run in result["runs"]
              for one in run["checks"] if not one["ratio"] <= 1]
    failed = [f"{kind} {run['seed']} ({run['fault']})" for kind, result in results.items()
              for run in result["runs"] if run["status"] == "failed"]
    heading = ["kind", "seed", "family", "goal", "type", "loop", "error / bound"]
    return (table(heading, misses) if misses else "No error is above its bound.") + (
        f"\n\nRuns that failed: {', '.join(failed)}." if failed else "")


def judged(name: str, results: Results) -> dict[str, str]:
    if not results:
        return {}
    runs = [run for result in results.values() for run in result["runs"]]
    heading = ["kind", "runs", "tolerances met", "failed", "bounds", "that hold",
               "worst error / bound", "median bound / error, last loop"]
    rows = [row(kind, result["runs"]) for kind, result in results.items()]
    return {f"{name}-bounds": table(heading, [*rows, row("all", runs)])
            + f"\n\n{verdict_on([one['ratio'] for one in all_checks(runs)])}",
            f"{name}-misses": faults(results)}


def blocks(results: Results) -> dict[str, str]:
    kinds = [kind for kind in results if kind in ITEMS]
    tables = judged("goal", {kind: results[kind] for kind in kinds if kind not in MODELS})
    if "fields" in results:
        fields = results["fields"]["runs"]
        tables["field-effectivity"] = table(
            ["last loop of", "fields", "least effectivity", "median", "largest",
             f"within {SHARP[0]} to {SHARP[1]}"],
            [effectivity_row("all runs", fields),
             effectivity_row("runs that met their tolerance",
                             [run for run in fields if run["status"] == "converged"])])
    return tables | judged("model", {kind: results[kind] for kind in kinds if kind in MODELS})


ITEMS: dict[str, Item] = {kind: partial(measure, kind) for kind in random_problems.KINDS}
