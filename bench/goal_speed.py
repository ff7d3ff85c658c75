"""What ten goals, a curve and ten sensitivities cost, against the plain runs that they replace."""

import re
from functools import partial
from typing import Mapping, NamedTuple

import breakthrough
from item import Bench, Item, Results
from markdown import NOT_MEASURED, count, plain, small, table, verdict
from process import Failure
from random_problems.case_file import lines
from solver import ROOT, Job, Record, Run, Settings, read_csv, unknowns
from speed import REPEATS

QUICK_TOLERANCE = 0.1
# Even times of a curve that are tried alone, besides those of its peak and of its largest bound.
SINGLE_TIMES = 5
BREAKTHROUGH_SECONDS = 3

PORT: Settings = {"Type": "point", "Point": "2.5; 0.3"}
GOALS: dict[str, Settings] = {
    "port": PORT,
    "upstream": {"Type": "point", "Point": "1.2; 0.55", "When": "final"},
    "bank": {"Type": "point", "Point": "1.8; 0.05", "When": "final"},
    "left": {"Type": "outflow", "Boundary": "outlet"},
    "absorbed": {"Type": "outflow", "Boundary": "bank"},
    "stored": {"Type": "integral", "When": "final"},
    "dose": {"Type": "integral", "Weight": "x > 0.7 && x < 1.3 && y < 0.4"},
    "pool": {"Type": "mean", "Weight": "(x - 2.6)^2 + (y - 0.6)^2 < 0.04", "When": "final"},
    "outlet": {"Type": "mean", "Boundary": "outlet", "Weight": "y < 0.4"},
    "moment": {"Type": "integral", "Quantity": "u * x", "When": "final"}}
# With a computed flow, they take the places of the last two.
FLOW_GOALS: dict[str, Settings] = {
    "pressure": {"Type": "mean", "Quantity": "p", "Boundary": "inlet"},
    "jet": {"Type": "point", "Quantity": "vx", "Point": "2.3; 0.3", "When": "final"}}


class Case(NamedTuple):
    """Its tolerances make the plain runs take several seconds, so that the start does not count."""

    title: str
    # Relative: of each of the ten goals, and of the port alone.
    tolerance: float
    port_tolerance: float
    # Absolute; a steady case has no curve.
    curve_tolerance: float = 0.0


CASES = {"prescribed": Case("a prescribed flow", 3e-3, 5e-4, 1e-3),
         "computed": Case("a computed flow", 2e-2, 5e-3, 3e-3),
         "steady": Case("steady", 1e-5, 1e-7)}


def case_text(case: str) -> str:
    return (ROOT / "bench" / "goal_cases" / f"{case}.prm").read_text(encoding="utf-8")


def solve(bench: Bench, case: str, name: str, goals: Mapping[str, Settings],
          settings: Settings | None = None) -> Run:
    """The goal with the empty name is the lone one."""
    bench.solver.folder.mkdir(parents=True, exist_ok=True)
    file = bench.solver.folder / f"goals_{case}_{name}.prm"
    sections = {f"Goal {label}".strip(): goal for label, goal in goals.items()}
    file.write_text(f"{case_text(case)}\n{''.join(lines(sections))}", encoding="utf-8")
    run = bench.solver.run(Job(file.stem, str(file), settings or {}, threads=1), REPEATS)
    if run.status != "converged":
        raise Failure(f"{file.stem} did not meet its tolerance; see {run.folder / 'log.txt'}")
    return run


def against_hardest(run: Run, plain_runs: Mapping[str, Run]) -> Record:
    def cost(one: Run) -> Record:
        return {"seconds": one.usage.cpu_seconds, "loops": len(one.loops),
                "unknowns": unknowns(one.loops[-1])}

    return {"run": cost(run), "plain": {name: cost(one) for name, one in plain_runs.items()},
            "hardest": max(plain_runs, key=lambda name: plain_runs[name].usage.cpu_seconds)}


def goals_of(case: str, tolerance: float) -> dict[str, Settings]:
    chosen = GOALS if case == "prescribed" else dict([*GOALS.items()][:-2]) | FLOW_GOALS
    return {name: {key: value for key, value in goal.items() if (case, key) != ("steady", "When")}
            | {"Relative tolerance": tolerance} for name, goal in chosen.items()}


def ten_goals(case: str, bench: Bench) -> Record:
    goals = goals_of(case, bench.size(CASES[case].tolerance, QUICK_TOLERANCE))
    return against_hardest(solve(bench, case, "ten", goals), {
        f"`{name}`": solve(bench, case, name, {"": goal}) for name, goal in goals.items()})


def one_of_ten(case: str, bench: Bench) -> Record:
    """Only the port has a tolerance."""
    port = {**PORT, "Relative tolerance": bench.size(CASES[case].port_tolerance, QUICK_TOLERANCE)}
    return against_hardest(solve(bench, case, "one_of_ten", goals_of(case, 0) | {"port": port}),
                           {"`port`": solve(bench, case, "no_sensitivities", {"": port})})


def curve(case: str, bench: Bench) -> Record:
    goal = {**PORT, "Tolerance": bench.size(CASES[case].curve_tolerance, QUICK_TOLERANCE)}
    run = solve(bench, case, "curve", {"": {**goal, "When": "curve"}})
    points = read_csv(run.folder / "curve.csv")
    times = {point["t"] for point in (
        *points[::-len(points) // bench.size(SINGLE_TIMES, 1)],
        max(points, key=lambda point: float(abs(point["value"]))),
        max(points, key=lambda point: float(point["error_bound"])))}
    return against_hardest(run, {
        f"t = {time:g}": solve(bench, case, f"at_{time:g}", {"": {**goal, "When": "final"}},
                               {"End time": time}) for time in sorted(times)})


def sensitivities(case: str, bench: Bench) -> Record:
    goal = {**PORT, "Relative tolerance": bench.size(CASES[case].port_tolerance, QUICK_TOLERANCE)}
    definitions = case_text(case).split("subsection Definitions")[1].split("\nend")[0]
    constants = re.findall(r"set (\w+)", definitions)
    assert len(constants) == 10
    run = solve(bench, case, "sensitivities", {"": {**goal, "Sensitivities": ", ".join(constants)}})
    return against_hardest(run, {"none": solve(bench, case, "no_sensitivities", {"": goal})})


class Ratio(NamedTuple):
    measure: str
    limit: float
    item: Item


RATIOS = {
    **{f"ten_goals_{name}": Ratio(f"ten goals against the hardest alone, {case.title}", 2,
                                  partial(ten_goals, name)) for name, case in CASES.items()},
    **{f"one_of_ten_{name}": Ratio(f"the same if nine have no tolerance, {case.title}", 2,
                                   partial(one_of_ten, name)) for name, case in CASES.items()},
    **{f"curve_{name}": Ratio(f"a curve against its hardest time, {case.title}", 3,
                              partial(curve, name))
       for name, case in CASES.items() if case.curve_tolerance},
    **{f"sensitivities_{name}": Ratio(f"ten sensitivities against none, {case.title}", 1.3,
                                      partial(sensitivities, name))
       for name, case in CASES.items()}}


def ratio_row(ratio: Ratio, result: Record | None) -> list[str]:
    start = [ratio.measure, f"≤ {ratio.limit:g}"]
    if result is None:
        return [*start, NOT_MEASURED]
    pair = result["run"], result["plain"][result["hardest"]]
    value = pair[0]["seconds"] / pair[1]["seconds"]
    return [*start, plain(value), verdict(value <= ratio.limit), result["hardest"],
            *(" : ".join(style(run[key]) for run in pair)
              for key, style in (("seconds", plain), ("loops", count), ("unknowns", count)))]


def breakthrough_text(result: Record | None) -> str:
    if result is None:
        return f"`breakthrough.prm` was {NOT_MEASURED}."
    is_met = result["seconds"] <= BREAKTHROUGH_SECONDS and result["error"] <= result["tolerance"]
    return (f"`breakthrough.prm` takes {plain(result['seconds'])} s on two threads; the target of "
            f"{BREAKTHROUGH_SECONDS} s is {verdict(is_met)}. Against the closed form, its curve's "
            f"largest error is {small(result['error'])}. The largest bound is "
            f"{small(result['bound'])}, and the tolerance {small(result['tolerance'])}. "
            f"Of its {result['points']} values, {result['held']} are within their own bounds.")


def blocks(results: Results) -> dict[str, str]:
    heading = ["CPU time on one thread", "target", "measured", "result", "against", "seconds",
               "loops", "unknowns of the last"]
    rows = (ratio_row(ratio, results.get(name)) for name, ratio in RATIOS.items())
    return {"goals": f"{table(heading, rows)}\n\n{breakthrough_text(results.get('breakthrough'))}"}


ITEMS: dict[str, Item] = {**{name: ratio.item for name, ratio in RATIOS.items()},
                          "breakthrough": breakthrough.measure}
