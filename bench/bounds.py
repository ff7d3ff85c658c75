"""Does the error bar hold? Holds each loop's bound against its error, on random problems."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import random_problems
from item import Bench, Item, Results
from markdown import count, plain, table, verdict
from solver import Job, Record, Run

# The bound was not tuned on these seeds, so they can judge it.
SEEDS = range(3000, 4000)
FEATURE_SEEDS = range(3000, 3040)
MOST_UNKNOWNS = 1e5
BAD_INPUT = 2


def solve_case(bench: Bench, name: str, drawn: random_problems.Case) -> Run:
    """The case file stays beside the run's folder."""
    bench.solver.folder.mkdir(parents=True, exist_ok=True)
    case = bench.solver.folder / f"{name}.prm"
    drawn.write_files(case.parent)
    case.write_text(drawn.text, encoding="utf-8")
    for most in (MOST_UNKNOWNS, 3 * MOST_UNKNOWNS):
        run = bench.solver.attempt(Job(case.stem, str(case),
                                       {"Adaptivity/Maximum unknowns": most}, threads=1))
        # The first mesh of some 3D problems is refused as too large.
        if run.usage.exit_status != BAD_INPUT:
            break
    return run


def solve(bench: Bench, family: str, seed: int) -> Record:
    run = solve_case(bench, f"{family}-{seed}", random_problems.draw(seed, family))
    return {"seed": seed, "status": run.status,
            "loops": [[abs(loop["error"]), loop["error_bound"]] for loop in run.loops]}


def measure(family: str, bench: Bench) -> Record:
    seeds = list(bench.seeds or FEATURE_SEEDS) if family in random_problems.FEATURES else [
        seed for seed in bench.seeds or SEEDS if random_problems.family_of(seed) == family]
    with ThreadPoolExecutor(bench.jobs) as pool:
        return {"runs": list(pool.map(partial(solve, bench, family), bench.size(seeds, seeds[:1])))}


def ratios(runs: list[Record]) -> list[float]:
    """True error / bound, of each loop that has a bound."""
    return [error / max(bound, 1e-300) for run in runs for error, bound in run["loops"]
            if bound is not None]


def row(name: str, runs: list[Record]) -> list[str]:
    ends = [run["status"] for run in runs]
    held = ratios(runs)
    withheld = sum(bound is None for run in runs for _, bound in run["loops"][1:])
    counts = (len(runs), ends.count("converged"), ends.count("failed"), len(held), withheld,
              sum(ratio > 1 for ratio in held))
    return [name, *map(count, counts), plain(max(held, default=None))]


def verdict_on(held: list[float]) -> str:
    is_met = sum(ratio > 1 for ratio in held) <= len(held) / 1000 and max(held, default=0) <= 2
    return f"The target is {verdict(is_met and bool(held))}."


def blocks(results: Results) -> dict[str, str]:
    results = {family: result for family, result in results.items() if family in ITEMS}
    if not results:
        return {}
    runs = [run for result in results.values() for run in result["runs"]]
    broken = [f"{run['seed']} ({family})" for family, result in results.items()
              for run in result["runs"] if max(ratios([run]), default=0) > 1]
    heading = ["family", "runs", "tolerance met", "failed", "loops with a bound",
               "later loops without", "error above the bound", "worst error / bound"]
    rows = [row(family, result["runs"]) for family, result in results.items()]
    return {"bounds": table(heading, [*rows, row("all", runs)])
            + f"\n\n{verdict_on(ratios(runs))} "
            f"Seeds with an error above a bound: {', '.join(broken) or 'none'}."}


ITEMS: dict[str, Item] = {family: partial(measure, family)
                          for family in random_problems.FAMILIES | random_problems.FEATURES}
