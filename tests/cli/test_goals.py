"""Several goals, curves and sensitivities: in the folder, on the terminal, resumed and swept."""

import json
import math
import re
import shutil
import unittest

from common import DRIFT, HERE, LOOPS, CommandLineTest, contents, without_seconds

PORTS = HERE / "cases" / "ports.prm"
NAMES = ["port", "total", "hot", "picture"]
FIGURES = ("goal", "error_bound", "estimate", "error")
CURVE = {"Goal/Type": "point", "Goal/Point": "0.6; 0.45", "Goal/When": "curve", LOOPS: 2}


class GoalTest(CommandLineTest):
    def resume(self, case, folder, settings=None, **options):
        return self.run_case(case, settings, folder=folder, arguments=["--resume"], **options)

    def assert_led_by(self, result, name):
        """The summary's own members and convergence.csv describe that goal."""
        summary = result.summary
        self.assertEqual(summary["goal_type"], summary["goals"][name]["type"])
        rows = [row for row in result.table("goals.csv") if row["name"] == name]
        for figure in FIGURES:
            self.assertEqual(summary[figure], summary["goals"][name][figure])
            self.assertEqual([row[figure] for row in result.rows], [row[figure] for row in rows])


class Files(GoalTest):
    def test_the_summary_the_table_and_the_curve_agree(self):
        result = self.run_case(PORTS)
        goals, rows = result.summary["goals"], result.table("goals.csv")
        self.assertEqual(list(goals), NAMES)
        self.assertEqual([(row["loop"], row["name"]) for row in rows],
                         [(loop, name) for loop in (1, 2, 3) for name in NAMES])
        for row in rows[-len(NAMES):]:
            goal = goals[row["name"]]
            for figure in (*FIGURES, "time"):
                self.assertEqual(goal[figure], row[figure])
            self.assertEqual(goal["place"] or [None, None], [row["x"], row["y"]])
        self.assert_led_by(result, "port")
        self.assertIsNone(result.summary["corrected_goal"])

        curve = result.table("curve-port.csv")
        self.assertEqual([point["t"] for point in curve], [0.25, 0.5, 0.75, 1])
        peak = max(curve, key=lambda point: point["value"])
        self.assertEqual((peak["t"], peak["value"]), (goals["port"]["time"], goals["port"]["goal"]))
        self.assertEqual(max(point["error_bound"] for point in curve), goals["port"]["error_bound"])
        by_k = goals["total"]["sensitivities"]["k"]
        self.assertEqual(by_k["at"], 0.5)
        self.assertIsNotNone(by_k["change"])
        self.assertIn("goals/total/sensitivities", result.summary["without_error_bar"])

    def test_the_lone_goal_is_called_goal(self):
        result = self.run_case(DRIFT, CURVE)
        self.assert_led_by(result, "goal")
        self.assertEqual(len(result.table("curve.csv")), 200)
        self.assertRegex(result.stdout.splitlines()[-1], "^peak of point = ")

    def test_without_a_goal_there_are_none(self):
        first = self.run_case(DRIFT, {"Goal/Type": "none", "Adaptivity/Strategy": "uniform",
                                      LOOPS: 1})
        resumed = self.resume(first.folder / "parameters.prm", first.folder, {LOOPS: 2})
        self.assertEqual((resumed.summary["goals"], resumed.table("goals.csv")), ({}, []))

    def test_a_new_run_removes_the_earlier_curves_and_no_others(self):
        folder = self.run_case(PORTS, {LOOPS: 1}).folder
        mine = {"curve-measured.csv", "curve-total.csv", "curve.csv"}
        for name in mine:
            shutil.copy(folder / "curve-port.csv", folder / name)
        self.run_case(DRIFT, {LOOPS: 1}, folder=folder)
        self.assertEqual({path.name for path in folder.glob("*curve*")}, mine)

    def test_a_table_of_the_case_is_not_overwritten(self):
        table = self.scratch / "curve.csv"
        table.write_text("t,feed\n0,1\n1,2\n")
        settings = {**CURVE, "Table feed/File": table, "Transport/Source": "feed(t)"}
        self.assert_one_message(self.run_case(DRIFT, settings, folder=".", status=2), table)
        self.assertEqual(table.read_text(), "t,feed\n0,1\n1,2\n")


class Resuming(GoalTest):
    def assert_same_results(self, result, expected):
        self.assertEqual(without_seconds(result.rows), without_seconds(expected.rows))
        self.assertEqual(result.summary["goals"], expected.summary["goals"])
        for name in ("goals.csv", "curve-port.csv"):
            self.assertEqual(result.table(name), expected.table(name))

    def test_it_ends_as_a_run_that_never_stopped(self):
        for loops in (1, 2, 4):
            resumed = self.resume(PORTS, "run", {LOOPS: loops})
        self.assert_same_results(resumed, self.run_case(PORTS, {LOOPS: 4}))

    def test_lost_files_come_back_from_the_checkpoint(self):
        first = self.run_case(PORTS)
        folder = shutil.copytree(first.folder, self.scratch / "copy")
        for name in ("goals.csv", "curve-port.csv", "convergence.csv", "summary.json"):
            (folder / name).unlink()
        self.assert_same_results(self.resume(PORTS, folder), first)

    def test_another_goal_takes_the_lead(self):
        folder = self.run_case(PORTS).folder
        resumed = self.resume(PORTS, folder, {"Goal hot/Tolerance": 1})
        self.assertEqual((resumed.summary["status"], resumed.summary["loop"]), ("converged", 3))
        self.assert_led_by(resumed, "hot")
        settings = {"Goal picture/Tolerance": 1e-12, LOOPS: 4}
        self.assert_led_by(self.resume(PORTS, folder, settings, status=3), "picture")


class Terminal(GoalTest):
    def test_it_lists_the_goals_and_names_those_that_missed(self):
        result = self.run_case(PORTS, {"Goal total/Tolerance": 1e-6, "Goal hot/Tolerance": 1e-6},
                               status=3)
        goals = result.summary["goals"]
        self.assertRegex(result.stdout, r"\nloop .* total +bound +goal +tolerance +seconds\n")
        ratio = re.search(r"^ +3 .* hot +(\S+) +\S+$", result.stdout, re.MULTILINE)[1]
        self.assertTrue(math.isclose(float(ratio), goals["hot"]["error_bound"] / 1e-6,
                                     rel_tol=0.01))
        for name, goal in goals.items():
            shown = re.search(rf"^{name} .* (\S+) \+- (\S+)", result.stdout, re.MULTILINE)
            self.assertAlmostEqual(float(shown[1]), goal["goal"], delta=goal["error_bound"] / 50)
            self.assertTrue(math.isclose(float(shown[2]), goal["error_bound"], rel_tol=0.01))
        self.assertIn("curve-port.csv", result.stdout)
        self.assertIn("Sensitivities have no error bar", result.stdout)
        self.assertRegex(result.stdout.splitlines()[-1],
                         r"^total = .*Maximum loops.* The goals 'total' and 'hot' missed their")

    def test_a_goal_that_may_be_zero_is_asked_for_an_absolute_tolerance(self):
        settings = {"Goal/Relative tolerance": 1e-9}
        plain = self.run_case(DRIFT, settings, status=3).summary
        self.assertNotIn("absolute", plain["message"])
        settings["Goal/Quantity"] = f"u - {plain['corrected_goal']}"
        for limit in ({}, {LOOPS: 1000, "Adaptivity/Maximum unknowns": 1000}):
            result = self.run_case(DRIFT, {**settings, **limit}, arguments=["--quiet"], status=3)
            self.assert_one_message(result, "Maximum", "may be zero", "absolute Goal/Tolerance")
            self.assertIn("may be zero", result.summary["message"])

    def test_probes_get_one_note(self):
        self.assertNotIn("Probes", self.run_case(DRIFT, {LOOPS: 1}).stdout)
        for arguments in ([], ["--check"]):
            result = self.run_case(DRIFT, {"Output/Probes": "0.5; 0.5, 0.2; 0.2", LOOPS: 2},
                                   arguments=arguments)
            notes = re.findall("Note: .*no error bar.*When = curve", result.stdout)
            self.assertEqual(len(notes), 1)


class Sweeps(GoalTest):
    def sweep(self, case, varied, *arguments, status=0):
        result = self.run_program("sweep", case, "--vary", varied, "--set", f"{LOOPS}=2",
                                  "--output", self.scratch, *arguments, status=status,
                                  folder=self.scratch)
        return result, result.table("sweep.csv")

    def test_each_named_goal_has_its_columns(self):
        result, rows = self.sweep(PORTS, "Goal port/Point=0.6; 0.45|0.8; 0.5")
        columns = list(rows[0])
        self.assertEqual(columns[columns.index("goal_quantity") + 1:],
                         [*(f"{kind}:{name}" for name in NAMES for kind in ("goal", "error_bound")),
                          "sensitivity:total:k", "sensitivity:total:D"])
        self.assertGreater(rows[0]["goal:port"], rows[1]["goal:port"])
        goals = json.loads((self.scratch / "run-0001" / "summary.json").read_text())["goals"]
        for name, goal in goals.items():
            self.assertEqual((rows[1][f"goal:{name}"], rows[1][f"error_bound:{name}"]),
                             (goal["goal"], goal["error_bound"]))
        self.assertEqual(rows[1]["sensitivity:total:k"],
                         goals["total"]["sensitivities"]["k"]["value"])
        self.assertEqual(len(re.findall(r"completed\n  peak of port = .*\n  total = ",
                                        result.stdout)), 2, result.stdout)

        before = contents(self.scratch / "run-0000")
        again, _ = self.sweep(PORTS, "Goal port/Point=0.6; 0.45|0.8; 0.5")
        self.assertEqual(again.stdout.count("already finished"), 2)
        self.assertEqual(contents(self.scratch / "run-0000"), before)

    def test_a_missing_run_has_empty_cells(self):
        varied = "Definitions/k=0.5|1"
        self.run_program("sweep", PORTS, "--vary", varied, "--set", f"{LOOPS}=2", "--index", 1,
                         "--output", self.scratch)
        _, rows = self.sweep(PORTS, varied, "--collect", status=3)
        self.assertEqual([row["goal:total"] is None for row in rows], [True, False])

    def test_the_lone_goal_adds_only_its_sensitivities(self):
        _, rows = self.sweep(DRIFT, "Definitions/k=0.5", "--set", "Transport/Reaction=k",
                             "--set", "Goal/Sensitivities=k")
        self.assertEqual(list(rows[0])[-2:], ["goal_quantity", "sensitivity:goal:k"])
        self.assertLess(rows[0]["sensitivity:goal:k"], 0)


if __name__ == "__main__":
    unittest.main()
