#!/usr/bin/python3
"""Runs slabflow's benchmarks. doc/validation.md and doc/performance.md describe them."""

import argparse
import json
import shutil
import sys
import time
from pathlib import Path
from typing import Callable, NamedTuple

import bounds
import flow_benchmarks
import goal_bounds
import goal_speed
import markdown
import speed
import speed_tables
import tolerance
import validation
import validation_tables
from item import Bench, Item, Results
from machine import describe_machine
from process import Failure
from solver import ROOT, Solver


class Target(NamedTuple):
    items: dict[str, Item]
    blocks: Callable[[Results], dict[str, str]]
    page: str


TARGETS = {
    "bounds": Target(bounds.ITEMS | goal_bounds.ITEMS,
                     lambda results: bounds.blocks(results) | goal_bounds.blocks(results),
                     "validation.md"),
    "tolerance": Target(tolerance.ITEMS, tolerance.blocks, "validation.md"),
    "validation": Target(validation.ITEMS, validation_tables.blocks, "validation.md"),
    "flows": Target(flow_benchmarks.ITEMS, flow_benchmarks.blocks, "validation.md"),
    "speed": Target(speed.ITEMS, speed_tables.blocks, "performance.md"),
    "goals": Target(goal_speed.ITEMS, goal_speed.blocks, "performance.md"),
}


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    if not (first.isdecimal() and (last or first).isdecimal()) or int(last or first) < int(first):
        raise argparse.ArgumentTypeError(f"{text} is neither a seed nor a range such as 0-59")
    return range(int(first), int(last or first) + 1)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=" ".join(
        f"Items of {name}: {', '.join(target.items)}." for name, target in TARGETS.items()))
    add = parser.add_argument
    add("targets", nargs="*", metavar="TARGET", help=f"{', '.join(TARGETS)} (default: all)")
    add("--only", action="append", default=[], metavar="NAME",
        help="measure this item alone, and keep the others' results; may be repeated")
    add("--skip", action="append", default=[], metavar="NAME",
        help="keep this item's result; may be repeated")
    add("--tables-only", action="store_true", help="measure nothing; use the kept results")
    add("--write-docs", action="store_true", help="put the tables and pictures into doc/")
    add("--peer", type=existing_file, metavar="EXECUTABLE", help="dwr-diffusion")
    add("--peer-input", type=existing_file, metavar="FILE",
        help="its input/default.prm (default: looked for beside and above the executable)")
    add("--quick", action="store_true", help="small sizes, to check the scripts")
    add("--seeds", type=seed_range, metavar="FIRST-LAST",
        help="of the random problems in bounds; those below 3000 are for tuning")
    add("--jobs", type=int, default=2,
        help="runs at a time in bounds and tolerance (default: 2)")
    add("--cap", type=float, default=660, metavar="SECONDS",
        help="stop any run of slabflow after this time (default: 660)")
    add("--slabflow", type=Path, default=ROOT / "build" / "slabflow", metavar="EXECUTABLE",
        help="default: build/slabflow")
    add("--results", type=Path, metavar="DIR",
        help="default: build/bench, or its folder quick or seeds with that option")
    arguments = parser.parse_args()

    arguments.targets = [*dict.fromkeys(arguments.targets or TARGETS)]
    for name in arguments.targets:
        if name not in TARGETS:
            parser.error(f"there is no target {name}; choose from {', '.join(TARGETS)}")
    items = [item for name in arguments.targets for item in TARGETS[name].items]
    for name in arguments.only + arguments.skip:
        if name not in items:
            parser.error(f"there is no item {name}; choose from {', '.join(items)}")
    if arguments.quick and arguments.write_docs:
        parser.error("the figures of --quick are not fit for --write-docs")
    if arguments.seeds and arguments.write_docs:
        parser.error("the tables of --write-docs have their own seeds; leave out --seeds")
    if arguments.jobs < 1 or arguments.cap <= 0:
        parser.error("--jobs and --cap must be positive")
    aside = "quick" if arguments.quick else "seeds" if arguments.seeds else ""
    default = ROOT / "build" / "bench" / aside
    arguments.results = (arguments.results or default).resolve()
    arguments.slabflow = arguments.slabflow.resolve()
    return arguments


def measure(item: Item, bench: Bench, file: Path) -> bool:
    """Keeps the item's result in the file. A failure removes it, so that none outlives its code."""
    print(f"{file.parent.name}/{file.stem} ... ", end="", file=sys.stderr, flush=True)
    start = time.perf_counter()
    try:
        result = item(bench)
    except Failure as failure:
        print(failure, file=sys.stderr)
        file.unlink(missing_ok=True)
        return False
    if result is not None:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps({**result, "machine": describe_machine()}, indent=1) + "\n")
    print("skipped" if result is None else f"{time.perf_counter() - start:.1f} s", file=sys.stderr)
    return True


def report(name: str, folder: Path, write_docs: bool) -> None:
    target = TARGETS[name]
    files = [folder / name / f"{item}.json" for item in target.items]
    results = {file.stem: json.loads(file.read_text()) for file in files if file.exists()}
    if not results:
        return
    blocks = target.blocks(results)
    blocks[f"{name}-machine"] = "Measured on {}.".format(
        "; and on ".join(sorted({result["machine"] for result in results.values()})))
    text = "".join(f"## {block}\n\n{content}\n\n" for block, content in blocks.items())
    (folder / f"{name}.md").write_text(text, encoding="utf-8")
    print(text, end="")
    if name == "validation":
        # Imported late: a child's peak memory is at least that of this process when it starts.
        import pictures
        pictures.draw(results, folder / "runs", folder / "images")
        if write_docs:
            shutil.copytree(folder / "images", ROOT / "doc" / "images", dirs_exist_ok=True)
    if write_docs:
        markdown.fill(ROOT / "doc" / target.page, blocks)


def main() -> int:
    arguments = parse_arguments()
    bench = Bench(Solver(arguments.slabflow, arguments.results / "runs", arguments.cap),
                  arguments.slabflow.parent / "bench" / "formula_speed", arguments.peer,
                  arguments.peer_input, arguments.jobs, arguments.quick, arguments.seeds)
    chosen = [(target, name) for target in arguments.targets for name in TARGETS[target].items
              if name in (arguments.only or [name]) and name not in arguments.skip]
    succeeded = [measure(TARGETS[target].items[name], bench,
                         arguments.results / target / f"{name}.json")
                 for target, name in ([] if arguments.tables_only else chosen)]
    for target in dict.fromkeys(target for target, _ in chosen):
        report(target, arguments.results, arguments.write_docs)
    return 0 if all(succeeded) else 1


if __name__ == "__main__":
    sys.exit(main())
