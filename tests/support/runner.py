"""Runs the slabflow program for end-to-end tests.

ctest names the program in SLABFLOW and puts this folder on PYTHONPATH. To run one file by hand:
    PYTHONPATH=tests/support /usr/bin/python3 tests/cli/test_run.py
"""

import csv
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
import unittest
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("SLABFLOW", ROOT / "build" / "slabflow")).resolve()
# Only a hang takes this long.
TIMEOUT = 900

ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # Ranks share the cores with each other and with other tests, and need no network.
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_orte_execute_quiet": "1",
    **os.environ,
}
# Open MPI 5 cannot be kept from remarking on exit statuses, between two rules of dashes.
LAUNCHER_REMARK = re.compile(r"^-{74}\n.*?^-{74}\n\0?", re.MULTILINE | re.DOTALL)


def mpirun(*arguments):
    launcher = os.environ.get("SLABFLOW_MPIEXEC", "mpirun")
    return [launcher, "--oversubscribe", "--bind-to", "none", *map(str, arguments)]


def command(*arguments, ranks=None, program=PROGRAM):
    words = [str(program), *map(str, arguments)]
    return mpirun("-np", ranks, *words) if ranks else words


def case_arguments(case, settings, folder):
    """`case` is a path, or the name of a case in input/. `settings` maps keys to values."""
    is_name = isinstance(case, str) and not case.endswith(".prm")
    arguments = [ROOT / "input" / f"{case}.prm" if is_name else case, "--output", folder]
    for key, value in (settings or {}).items():
        arguments += ["--set", f"{key}={value}"]
    return arguments


def cell_value(text):
    try:
        return float(text) if text else None
    except ValueError:
        return text


def read_table(path):
    """A dictionary a row, with numbers as floats and empty cells as None."""
    with open(path, newline="", encoding="utf-8") as file:
        return [{name: cell_value(text) for name, text in row.items()}
                for row in csv.DictReader(file)]


@dataclass
class Result:
    status: int
    stdout: str
    stderr: str
    folder: Path = None
    launcher_remarks: str = ""

    @property
    def output(self):
        return self.stdout + self.stderr

    @property
    def rows(self):
        return self.table("convergence.csv")

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    def table(self, name):
        return read_table(self.folder / name)


class Process:
    """A program that runs while the test goes on."""

    def __init__(self, words, folder, **options):
        self.folder = folder
        options = {"env": ENVIRONMENT, "stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE,
                   "stderr": subprocess.PIPE, **options}
        self.process = subprocess.Popen(words, encoding="utf-8", errors="replace", **options)

    def wait_until(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            if self.process.poll() is not None and not condition():
                raise AssertionError(f"the program ended first:\n{self.finish().output}")
            if time.monotonic() > deadline:
                raise AssertionError("the program hangs")
            time.sleep(0.005)

    def send(self, signal_number):
        self.process.send_signal(signal_number)

    def finish(self):
        stdout, stderr = self.process.communicate(timeout=TIMEOUT)
        stderr = stderr or ""
        return Result(self.process.returncode, stdout or "", LAUNCHER_REMARK.sub("", stderr),
                      self.folder, "".join(LAUNCHER_REMARK.findall(stderr)))

    def end(self):
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.communicate(timeout=10)
            except subprocess.TimeoutExpired:
                self.process.kill()
                self.process.wait()


class ProgramTest(unittest.TestCase):
    """Each test has a temporary folder, `self.scratch`, in which the program starts."""

    def setUp(self):
        self.scratch = Path(tempfile.mkdtemp(prefix="slabflow-test-"))
        self.addCleanup(shutil.rmtree, self.scratch, ignore_errors=True)

    def start(self, words, folder=None, **options):
        process = Process(words, folder, **{"cwd": self.scratch, **options})
        self.addCleanup(process.end)
        return process

    def start_case(self, case, settings=None, *, arguments=(), ranks=None, folder=None, **options):
        folder = self.scratch / folder if folder else Path(tempfile.mkdtemp(dir=self.scratch))
        words = command(*case_arguments(case, settings, folder), *arguments, ranks=ranks)
        return self.start(words, folder, **options)

    def finish(self, process, status=0):
        """Waits for the end, and checks the exit status unless `status` is None."""
        result = process.finish()
        if status is not None:
            self.assertEqual(result.status, status, result.output + result.launcher_remarks)
        return result

    def run_case(self, case, settings=None, *, status=0, **options):
        """Solves a case, in a new folder unless one is named. `options` are start_case's."""
        return self.finish(self.start_case(case, settings, **options), status)

    def run_program(self, *arguments, status=0, ranks=None, folder=None, **options):
        return self.finish(self.start(command(*arguments, ranks=ranks), folder, **options), status)
