"""The tables of doc/performance.md."""

from item import Results
from markdown import NOT_MEASURED, count, figure, plain, small, table, verdict
from solver import Record, unknowns
from speed_targets import BUDGETS, RATIOS, Target, Unfinished, gain_on_uniform

PROFILED = ("heat_throughput", "cone_tight", "channel", "cube_default", "cone_published",
            "channel_published")
AGAINST_UNIFORM = ("channel", "square_with_hole", "smooth")


def target_row(target: Target, results: Results) -> list[str]:
    start = [target.measure, f"{'≥' if target.is_least else '≤'} {target.limit:g}"]
    if not target.is_measured(results):
        return [*start, NOT_MEASURED]
    try:
        value = target.value(*(results[item] for item in target.items))
    except Unfinished:
        return [*start, "a run was stopped", verdict(False)]
    is_bound = target.value is gain_on_uniform and results[target.items[0]]["is_bound"]
    return [*start, ("over " if is_bound else "") + (small if 0 < value < 0.01 else plain)(value),
            verdict(value >= target.limit if target.is_least else value <= target.limit)]


def uniform_row(name: str, result: Record) -> list[str]:
    adaptive, loop = result["runs"][0], result["uniform_loop"]
    return [f"`{name}`", small(result["tolerance"]), small(abs(adaptive["summary"]["error"])),
            count(unknowns(adaptive["summary"])), plain(adaptive["seconds"]),
            small(abs(loop["error"])), count(unknowns(loop)),
            ("over " if result["is_bound"] else "") + plain(result["uniform_seconds"])]


def profile(results: Results) -> str:
    columns: dict[str, dict[str, float]] = {
        name: results[name]["runs"][0]["summary"].get("phase_seconds", {})
        for name in PROFILED if name in results}
    shares = [{phase: time / sum(column.values()) for phase, time in column.items()}
              for column in columns.values()]
    phases = sorted({phase for column in shares for phase in column},
                    key=lambda phase: -sum(column.get(phase, 0) for column in shares))
    rows = [[phase, *(figure(column.get(phase), ".0%") for column in shares)] for phase in phases]
    if rows:
        rows.append(["seconds in all", *(plain(sum(times.values())) for times in columns.values())])
    return table(["phase", *(f"`{name}`" for name in columns)], rows)


def stokes(results: Results) -> str:
    def iterations(summary: Record) -> str:
        value = summary.get("iterations")
        if isinstance(value, dict):
            return ", ".join(f"{key}: {entry}" for key, entry in value.items())
        return NOT_MEASURED if value is None else str(value)

    return table(["unknowns", "iterations", "seconds", "MiB"],
                 ([count(unknowns(run["summary"])), iterations(run["summary"]),
                   plain(run["seconds"]), count(run["memory_mb"])]
                  for run in results.get("stokes", {}).get("runs", [])))


def all_runs(results: Results) -> str:
    rows = [[f"`{name}`", f"`{run['command']}`", count(len(run["loops"])),
             count(unknowns(run["loops"][-1])), plain(run["seconds"]), count(run["memory_mb"])]
            for name, result in results.items() for run in result.get("runs", [])]
    if peer := results.get("peer"):
        rows.insert(0, ["`peer`", f"dwr-diffusion, to the error {peer['loops'][-1]['error']:.4g}",
                        count(len(peer["loops"])), count(peer["loops"][-1]["unknowns"]),
                        plain(peer["seconds"]), count(peer["memory_mb"])])
    return table(["item", "command", "loops", "unknowns of the last", "seconds", "MiB"], rows)


def blocks(results: Results) -> dict[str, str]:
    heading = ["measure", "target", "measured", "result"]
    columns = ["unknowns", "seconds"]
    return {
        "ratios": table(heading, (target_row(target, results) for target in RATIOS)),
        "budgets": table(heading, (target_row(target, results) for target in BUDGETS)),
        "uniform": table(
            ["item", "tolerance", "adaptive: error", *columns, "uniform: error", *columns],
            (uniform_row(name, results[name]) for name in AGAINST_UNIFORM if name in results)),
        "profile": profile(results),
        "stokes": stokes(results),
        "runs": all_runs(results),
    }
