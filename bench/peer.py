"""Runs the peer, dwr-diffusion, on its default problem, which is input/heat.prm."""

import re
import sys
import tempfile
from pathlib import Path
from typing import Optional

import process
from item import Bench
from process import Failure
from solver import Record

ERROR = 1.134e-3
LOOPS = 10

# Appended to its input file, where the last value of a key counts.
OVERRIDES = """
subsection DWR
  set solver control in use = false
  set loops = {loops}
end
subsection Output Quantities
  set primal data output dwr loop = none
  set dual data output dwr loop = none
end
"""


def find_input(executable: Path) -> Path:
    for folder in executable.parents[:2]:
        if (folder / "input" / "default.prm").is_file():
            return folder / "input" / "default.prm"
    raise Failure("the peer's input/default.prm was not found; give it with --peer-input")


def read_loops(log: str) -> list[Record]:
    loops = []
    for text in re.split(r"^dwr loop = \d+$", log, flags=re.MULTILINE)[1:]:
        slabs = [int(size) for size in re.findall(r"primal mesh n_dofs on I_\d+ = (\d+)", text)]
        errors = re.findall(r"_L2\(L2\) = (\S+)", text)
        if errors:
            loops.append({"slabs": len(slabs), "unknowns": sum(slabs), "error": float(errors[-1])})
    return loops


def measure(bench: Bench) -> Optional[Record]:
    if not bench.peer:
        return None
    n_loops = bench.size(LOOPS, 3)
    case = (bench.peer_input or find_input(bench.peer)).read_text()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.prm").write_text(case + OVERRIDES.format(loops=n_loops))
        usage = process.measure([str(bench.peer), "case.prm"], folder / "terminal.txt")
        if usage.exit_status != 0 or not (folder / "proc0.log").exists():
            raise Failure("the peer failed:\n" + (folder / "terminal.txt").read_text()[-2000:])
        loops = read_loops((folder / "proc0.log").read_text())
    if len(loops) != n_loops:
        raise Failure(f"the peer's log shows {len(loops)} loops, not {n_loops}")
    if not bench.is_quick and abs(loops[-1]["error"] / ERROR - 1) > 0.05:
        print(f"warning: the peer ended at the error {loops[-1]['error']}, not {ERROR}; "
              "is the input file its default.prm?", file=sys.stderr)
    return {"seconds": usage.seconds, "memory_mb": usage.memory_mb, "loops": loops}
