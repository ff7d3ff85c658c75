"""Is the tolerance kept? Solves each of problems/*.prm to five tolerances.

A problem's first line describes it, and its Tolerance is the tightest of the five.
"""

import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Optional

from item import Bench, Item, Results
from markdown import NOT_MEASURED, count, figure, plain, table, verdict
from process import Failure
from solver import ROOT, Job, Record, unknowns

PROBLEMS = sorted((ROOT / "bench" / "problems").glob("*.prm"))
FACTORS = (1, 3, 10, 30, 100)
# The cost of these grows so fast that a range of 100 would be met mostly by the first mesh.
STEEP_PROBLEMS = ("cube", "heat_q1", "sphere_drag")
STEEP_FACTORS = (1, 1.5, 2, 3, 5)
CAP_SECONDS = 30


def measure(problem: Path, bench: Bench) -> Record:
    match = re.search(r"set Tolerance\s*=\s*(\S+)", problem.read_text())
    if not match:
        raise Failure(f"{problem} sets no Tolerance")
    factors = STEEP_FACTORS if problem.stem in STEEP_PROBLEMS else FACTORS
    tolerances = [f"{float(match[1]) * factor:.3g}" for factor in bench.size(factors, factors[-1:])]
    jobs = [Job(f"{problem.stem}-{tolerance}", str(problem.relative_to(ROOT)),
                {"Goal/Tolerance": tolerance}, threads=1, cap=CAP_SECONDS)
            for tolerance in tolerances]
    with ThreadPoolExecutor(bench.jobs) as pool:
        return {"runs": [{"tolerance": float(tolerance), **run.record()}
                         for tolerance, run in zip(tolerances,
                                                   pool.map(bench.solver.attempt, jobs))]}


def error_ratio(run: Record) -> Optional[float]:
    """True error / tolerance, of a run that claims to have met it."""
    if run["status"] != "converged":
        return None
    return float(abs(run["summary"]["error"]) / run["tolerance"])


def worst_ratio(runs: list[Record]) -> Optional[float]:
    return max((ratio for ratio in map(error_ratio, runs) if ratio is not None), default=None)


def is_kept(run: Record) -> bool:
    ratio = error_ratio(run)
    return ratio is not None and ratio <= 1


def row(problem: Path, result: Optional[Record]) -> list[str]:
    start = [f"`{problem.stem}`", problem.read_text().splitlines()[0].lstrip("# ")]
    if not result:
        return [*start, NOT_MEASURED]
    runs = result["runs"]
    last_loop = (runs[0]["loops"] or [{}])[-1]
    missed = [figure(run["tolerance"], ".1e")
              + ("" if run["status"] == "converged" else f" ({run['status']})")
              for run in runs if not is_kept(run)]
    return [*start, " to ".join(figure(runs[i]["tolerance"], ".1e") for i in (-1, 0)),
            plain(worst_ratio(runs)), ", ".join(missed) or "none", count(unknowns(last_loop)),
            plain(last_loop.get("effectivity")), plain(runs[0]["seconds"])]


def blocks(results: Results) -> dict[str, str]:
    runs = [run for result in results.values() for run in result["runs"]]
    kept = sum(map(is_kept, runs))
    unfinished = sum(run["status"] != "converged" for run in runs)
    worst = worst_ratio(runs)
    is_met = kept >= 0.99 * len(runs) and worst is not None and worst <= 2
    outcome = (f"The target is {verdict(is_met)}." if len(results) == len(PROBLEMS)
               else "Not all problems were measured.")
    heading = ["problem", "goal; method; difficulty", "tolerances", "worst error / tolerance",
               "missed at", "unknowns", "effectivity", "seconds"]
    return {"tolerance": table(heading, (row(path, results.get(path.stem)) for path in PROBLEMS))
            + f"\n\nOf {len(runs)} runs, {kept} ended within their tolerance, "
            f"{len(runs) - kept - unfinished} outside it, and {unfinished} did not finish. "
            f"The worst error is {plain(worst)} times the tolerance. {outcome}"}


ITEMS: dict[str, Item] = {problem.stem: partial(measure, problem) for problem in PROBLEMS}
