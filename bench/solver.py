"""Runs slabflow on a case and reads its results. A run that two items need is made once."""

import csv
import json
import os
import shlex
import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

from process import Failure, Usage, measure

ROOT = Path(__file__).resolve().parent.parent
SHORT_SECONDS = 3

Settings = dict[str, Any]
Record = dict[str, Any]

UNIFORM: Settings = {"Adaptivity/Strategy": "uniform", "Adaptivity/Weights": "none"}
NO_TOLERANCE: Settings = {"Goal/Tolerance": 0, "Goal/Relative tolerance": 0}
LOWEST_ORDER: Settings = {"Transport/Degree": 1, "Transport/Time degree": 0,
                          "Transport/SUPG factor": 0}


def read_csv(path: Path) -> list[Record]:
    def value(cell: str) -> object:
        try:
            return float(cell)
        except ValueError:
            return cell or None

    if not path.exists():
        return []
    with path.open(newline="") as file:
        return [{key: value(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def unknowns(loop: Record) -> int:
    return int((loop.get("flow_unknowns") or 0) + (loop.get("transport_unknowns") or 0))


@dataclass(frozen=True)
class Job:
    """What to run. The name is that of its output folder."""

    name: str
    case: str
    settings: Settings = field(default_factory=dict)
    threads: int = 2
    ranks: int = 1
    cap: Optional[float] = None

    def command(self, program: str, root: Path) -> list[str]:
        words = [program, str(root / self.case), "--threads", str(self.threads)]
        for key, value in {"Output/Fields": "none", **self.settings}.items():
            words += ["--set", f"{key}={value}"]
        return words if self.ranks == 1 else ["mpirun", "-np", str(self.ranks), *words]


@dataclass(frozen=True)
class Run:
    job: Job
    folder: Path
    usage: Usage
    summary: Record
    loops: list[Record]

    @property
    def status(self) -> str:
        if self.usage.exit_status == 0:
            return str(self.summary["status"])
        return "limit" if self.usage.exit_status == 3 or self.usage.was_stopped else "failed"

    def record(self) -> Record:
        """All that the tables need, for JSON."""
        return {"command": shlex.join(self.job.command("slabflow", Path())), "status": self.status,
                "seconds": self.usage.seconds, "memory_mb": self.usage.memory_mb,
                "summary": self.summary, "loops": self.loops}


class Solver:
    def __init__(self, executable: Path, folder: Path, cap: float) -> None:
        self.executable = executable
        self.folder = folder
        self.cap = cap
        self._runs: dict[str, Run] = {}
        # Open MPI otherwise refuses a container's root, and more ranks than cores.
        for name in ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                     "OMPI_MCA_rmaps_base_oversubscribe"):
            os.environ.setdefault(name, "1")

    def attempt(self, job: Job) -> Run:
        """Runs the job once, however it ends."""
        folder = self.folder / job.name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        usage = measure([*job.command(str(self.executable), ROOT), "--output", str(folder)],
                        folder / "log.txt", min(job.cap or self.cap, self.cap))
        summary = folder / "summary.json"
        return Run(job, folder, usage, json.loads(summary.read_text()) if summary.exists() else {},
                   read_csv(folder / "convergence.csv"))

    def run(self, job: Job, repeats: int = 1) -> Run:
        """The job's run, with at least one loop. A short one is the fastest of the repeats."""
        if job.name not in self._runs:
            runs = [self.attempt(job)]
            while len(runs) < repeats and runs[-1].usage.seconds < SHORT_SECONDS:
                runs.append(self.attempt(job))
            for run in runs:
                if run.status == "failed" or not run.loops:
                    cause = "failed" if run.status == "failed" else "was stopped in its first loop"
                    raise Failure(f"{job.name} {cause}; see {run.folder / 'log.txt'}")
            self._runs[job.name] = min(runs, key=lambda run: run.usage.seconds)
        assert self._runs[job.name].job == job, f"two jobs are named {job.name}"
        return self._runs[job.name]
