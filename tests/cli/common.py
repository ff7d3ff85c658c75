"""What the tests of the command line share."""

import os
from pathlib import Path

from runner import ENVIRONMENT, ProgramTest, case_arguments, command

HERE = Path(__file__).resolve().parent
DRIFT = HERE / "cases" / "drift.prm"
PUMP = HERE / "cases" / "pump.prm"

LOOPS = "Adaptivity/Maximum loops"
# A run that goes on until it is stopped.
ENDLESS = {LOOPS: 1000}


def without_seconds(rows):
    return [{name: value for name, value in row.items() if name != "seconds"} for row in rows]


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def has_checkpoint(folder):
    return (folder / "checkpoint" / "current").exists()


class CommandLineTest(ProgramTest):
    def start_faulty(self, fault, *, on_ranks="0", ranks=None, settings=None):
        """Starts a run that goes wrong in its second loop; see faulty_slabflow.cpp."""
        folder = self.scratch / "faulty"
        arguments = case_arguments(DRIFT, {"Goal/Type": "faulty", **(settings or {})}, folder)
        words = command(*arguments, ranks=ranks, program=os.environ["SLABFLOW_FAULTY"])
        environment = {**ENVIRONMENT, "FAULT": fault, "FAULT_RANKS": on_ranks,
                       "FAULT_AFTER": str(folder / "checkpoint" / "current")}
        process = self.start(words, folder, env=environment)
        if fault == "stall":
            process.wait_until((self.scratch / "stalled").exists)
        return process

    def assert_one_message(self, result, *parts):
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        for part in parts:
            self.assertIn(str(part), result.stderr)

    def assert_ended_whole(self, result, status):
        """The summary, the table and the report tell of the same last loop."""
        summary, rows = result.summary, result.rows
        self.assertEqual(summary["status"], status, result.output)
        self.assertEqual([row["loop"] for row in rows], list(range(1, len(rows) + 1)))
        self.assertEqual({name: summary[name] for name in rows[-1]}, rows[-1])
        self.assertIsNotNone(summary["maximum"])
        self.assertTrue((result.folder / "report.html").is_file())
        self.assertTrue(has_checkpoint(result.folder))
