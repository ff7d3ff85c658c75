"""Which stored runs count as runs of the case at hand, and what becomes of the others."""

import json
import shutil
import unittest

from common import DRIFT, HERE, LOOPS, CommandLineTest, contents, without_seconds
from runner import read_table

SUPG = "Transport/SUPG factor"
RELEASED = HERE / "released"


class StoredTest(CommandLineTest):
    def resume(self, case, folder, settings, **options):
        return self.run_case(case, settings, folder=folder, arguments=["--resume"], **options)

    def sweep(self, *settings, case=DRIFT):
        words = [word for setting in settings for word in ("--set", setting)]
        return self.run_program("sweep", case, "--vary", "Transport/Reaction=0|1", "--jobs", 1,
                                "--output", self.scratch / "sweep", *words)


class Runs(StoredTest):
    def test_automatic_keeps_the_stored_value(self):
        chosen = {SUPG: 0.3, "Transport/Dual degree": 3}
        folder = self.run_case(DRIFT, {**chosen, LOOPS: 1}).folder
        resumed = self.resume(DRIFT, folder, {LOOPS: 2})
        self.assertIn(f"{SUPG}=0.3", resumed.stdout)
        whole = self.run_case(DRIFT, {**chosen, LOOPS: 2})
        self.assertEqual(without_seconds(resumed.rows), without_seconds(whole.rows))

    def test_neither_a_value_for_automatic_nor_a_new_section_is_a_default(self):
        folder = self.run_case(DRIFT, {LOOPS: 1}).folder
        for key, value in ((SUPG, 0.3), ("Transport/Boundary default/Type", "no-flux")):
            self.assert_one_message(self.resume(DRIFT, folder, {key: value}, status=2), key)


class Sweeps(StoredTest):
    def test_results_that_it_cannot_go_on_from_are_set_aside(self):
        self.sweep(f"{LOOPS}=1")
        folder = self.scratch / "sweep"
        shutil.rmtree(folder / "run-0001")
        before = contents(folder / "run-0000")
        result = self.sweep(f"{LOOPS}=1", "Transport/Diffusion=0.06")
        self.assertIn("Transport/Diffusion was '0.05' and is now '0.06'", result.stdout)
        self.assertEqual([path.name for path in (folder / "replaced").iterdir()], ["run-0000-1"])
        del before["log.txt"], before[".slabflow.lock"]
        self.assertEqual(contents(folder / "replaced" / "run-0000-1"), before)
        self.assertNotEqual(read_table(folder / "run-0000" / "convergence.csv")[0]["goal"],
                            read_table(folder / "replaced/run-0000-1/convergence.csv")[0]["goal"])


class Released(StoredTest):
    """Version 1.0.0 wrote these folders, from the case files beside them. They lack later keys."""

    def test_a_run_goes_on_from_its_case_file(self):
        folder = shutil.copytree(RELEASED / "run", self.scratch / "run")
        refusal = self.resume(RELEASED / "pump.prm", folder, {"Mesh/Scale": 2}, status=2)
        self.assert_one_message(refusal, "Mesh/Scale")
        table = (folder / "convergence.csv").read_text()
        resumed = self.resume(RELEASED / "pump.prm", folder, {"Solver/Type": "iterative"})
        self.assertTrue((folder / "convergence.csv").read_text().startswith(table))
        _, second, third = resumed.rows
        self.assertEqual([(row["name"], row["goal"], row["error_bound"])
                          for row in resumed.table("goals.csv")],
                         [("goal", row["goal"], row["error_bound"]) for row in resumed.rows])
        self.assertAlmostEqual(third["goal"], second["goal"], delta=second["error_bound"])

    def test_a_finished_run_gets_the_goals_that_it_lacks(self):
        folder = shutil.copytree(RELEASED / "run", self.scratch / "run")
        resumed = self.resume(RELEASED / "pump.prm", folder, {LOOPS: 2, "Output/Fields": "none"})
        self.assertEqual(len(resumed.table("goals.csv")), 2)
        for name in ("goal", "estimate", "error_bound"):
            self.assertEqual(resumed.summary["goals"]["goal"][name], resumed.rows[1][name])

    def test_a_sweep_keeps_its_results_and_goes_on(self):
        folder = shutil.copytree(RELEASED / "sweep", self.scratch / "sweep")
        runs = [folder / "run-0000", folder / "run-0001"]
        before = [contents(run) for run in runs]
        result = self.sweep(f"{LOOPS}=2", "Output/Fields=none", case=RELEASED / "drift.prm")
        self.assertEqual(result.stdout.count("already finished"), 2, result.stdout)
        self.assertEqual([contents(run) for run in runs], before)
        self.assertEqual(list(read_table(folder / "sweep.csv")[0])[-1], "goal_quantity")

        self.sweep(case=RELEASED / "drift.prm")
        self.assertEqual([row["loop"] for row in read_table(folder / "sweep.csv")], [3, 3])
        for run, files in zip(runs, before):
            table = (run / "convergence.csv").read_bytes()
            self.assertTrue(table.startswith(files["convergence.csv"]))
        self.assertFalse((folder / "replaced").exists())


class NamedGoals(StoredTest):
    """A stored run of two loops with named goals, a curve and sensitivities."""

    def setUp(self):
        super().setUp()
        self.stored = HERE / "named_goals" / "run"
        self.case = self.stored.parent / "ports.prm"
        self.folder = shutil.copytree(self.stored, self.scratch / "run")

    def test_its_checkpoint_alone_gives_its_results(self):
        tables = ("convergence.csv", "goals.csv", "curve-port.csv")
        for name in tables:
            (self.folder / name).unlink()
        resumed = self.resume(self.case, self.folder, {LOOPS: 2})
        for name in tables:
            self.assertEqual(resumed.table(name), read_table(self.stored / name))
        for name, goal in json.loads((self.stored / "summary.json").read_text())["goals"].items():
            self.assertEqual({key: resumed.summary["goals"][name][key] for key in goal}, goal)

    def test_it_goes_on(self):
        before = json.loads((self.stored / "summary.json").read_text())["goals"]
        resumed = self.resume(self.case, self.folder, {LOOPS: 3})
        self.assertEqual(resumed.table("goals.csv")[:8], read_table(self.stored / "goals.csv"))
        goals = resumed.summary["goals"]
        for name, goal in before.items():
            self.assertAlmostEqual(goals[name]["goal"], goal["goal"], delta=goal["error_bound"])
        earlier, later = (each["total"]["sensitivities"]["k"] for each in (before, goals))
        self.assertAlmostEqual(later["change"], later["value"] - earlier["value"], places=12)


if __name__ == "__main__":
    unittest.main()
