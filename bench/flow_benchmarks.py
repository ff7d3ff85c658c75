"""Holds published benchmarks of the flow against the error bars."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from item import Bench, Item, Results
from markdown import count, figure, plain, small, table, verdict
from process import Failure, measure
from solver import ROOT, Job, Record, Settings
from speed import REPEATS


class Benchmark(NamedTuple):
    case: str
    source: str
    # By the goals' names. Each has the published value as its reference.
    quantities: dict[str, str]
    most_seconds: float


BENCHMARKS = {
    "cylinder_steady": Benchmark(
        "bench/flow_cases/cylinder_steady.prm", "Nabh (1998)",
        {"drag": "drag coefficient", "lift": "lift coefficient",
         "difference": "pressure difference"}, 5),
    "lid_cavity": Benchmark("bench/flow_cases/lid_cavity.prm", "Botella and Peyret (1998)",
                            {"goal": "least vx on the centre line"}, 20),
    "cylinder_unsteady": Benchmark("bench/flow_cases/cylinder_unsteady.prm", "John (2004)",
                                   {"drag": "largest drag coefficient"}, 300),
    "well": Benchmark("input/well.prm", "Thiem's formula", {"goal": "flow rate"}, 2),
    "cylinder_3d": Benchmark("bench/flow_cases/cylinder_3d.prm", "Braack and Richter (2006)",
                             {"goal": "drag coefficient"}, 300),
}


def mesh_settings(bench: Bench, case: Path) -> Settings:
    """Makes the mesh of a case that has a script of Gmsh beside it."""
    script = case.with_suffix(".geo")
    if not script.exists():
        return {}
    bench.solver.folder.mkdir(parents=True, exist_ok=True)
    mesh = bench.solver.folder / f"{case.stem}.msh"
    log = mesh.with_suffix(".log")
    if measure(["gmsh", "-3", str(script), "-o", str(mesh)], log).exit_status != 0:
        raise Failure(f"Gmsh did not mesh {script.name}; see {log}")
    return {"Mesh/File": mesh}


def solve(name: str, bench: Bench) -> Record:
    case = BENCHMARKS[name].case
    limit: Settings = bench.size({}, {"Adaptivity/Maximum loops": 1})
    return bench.solver.run(Job(name, case, mesh_settings(bench, ROOT / case) | limit),
                            REPEATS).record()


def value_rows(name: str, run: Record) -> list[list[str]]:
    rows = []
    for key, quantity in BENCHMARKS[name].quantities.items():
        goal = run["summary"]["goals"][key]
        error, bound = goal["error"], goal["error_bound"]
        rows.append([f"`{name}`", quantity, BENCHMARKS[name].source,
                     figure(goal["goal"] + error, ".8g"), figure(goal["goal"], ".8g"),
                     small(abs(error)), small(bound),
                     verdict(bound is not None and abs(error) <= bound),
                     f"{figure(goal['relative_tolerance'], '.0e')}, {verdict(bool(goal['met']))}"])
    return rows


def cost_row(name: str, run: Record) -> list[str]:
    last, most = run["loops"][-1], BENCHMARKS[name].most_seconds
    is_met = run["status"] == "converged" and run["seconds"] <= most
    return [f"`{name}`", count(last["loop"]), count(last["flow_unknowns"]), count(run["memory_mb"]),
            plain(run["seconds"]), f"{count(most)}, {verdict(is_met)}"]


def blocks(results: Results) -> dict[str, str]:
    return {
        "flow-values": table(
            ["case", "quantity", "source", "published", "slabflow", "difference", "error bar",
             "within the bar", "relative tolerance"],
            (row for name, run in results.items() for row in value_rows(name, run))),
        "flow-costs": table(["case", "loops", "unknowns", "memory, MiB", "seconds", "target"],
                            (cost_row(name, run) for name, run in results.items()))}


ITEMS: dict[str, Item] = {name: partial(solve, name) for name in BENCHMARKS}
