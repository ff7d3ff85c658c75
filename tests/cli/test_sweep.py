"""slabflow sweep, by itself and as a job array."""

import csv
import fcntl
import shutil
import signal
import unittest

from common import DRIFT, LOOPS, CommandLineTest, has_checkpoint
from runner import ENVIRONMENT, command, read_table

REACTION = "Transport/Reaction"


class SweepTest(CommandLineTest):
    def setUp(self):
        super().setUp()
        self.folder = self.scratch / "sweep"

    def start_sweep(self, varied, *arguments, ranks=None):
        words = [word for key, values in varied.items() for word in ("--vary", f"{key}={values}")]
        words += ["--output", self.folder, *arguments]
        return self.start(command("sweep", DRIFT, *words, ranks=ranks))

    def sweep(self, varied, *arguments, status=0, ranks=None):
        return self.finish(self.start_sweep(varied, *arguments, ranks=ranks), status)

    def column(self, name):
        return [row[name] for row in read_table(self.folder / "sweep.csv")]

    def written(self, index):
        return (self.folder / f"run-{index:04}" / "summary.json").stat().st_mtime_ns


class Running(SweepTest):
    def test_it_runs_the_product_with_the_last_key_fastest(self):
        varied = {"Definitions/k": "-1|2", "Transport/Diffusion": "0.1 | 0.2"}
        self.assertEqual(self.sweep(varied, "--count").stdout, "4\n")
        self.assertFalse(self.folder.exists())
        self.sweep(varied, "--set", "Transport/Source=k", "--jobs", 2)
        self.assertEqual(self.column("index"), [0, 1, 2, 3])
        self.assertEqual(self.column("Definitions/k"), [-1, -1, 2, 2])
        self.assertEqual(self.column("Transport/Diffusion"), [0.1, 0.2, 0.1, 0.2])
        alone = self.run_case(DRIFT, {"Transport/Source": 2, "Transport/Diffusion": 0.1}).summary
        row = read_table(self.folder / "sweep.csv")[2]
        self.assertEqual(list(alone)[-2:], ["goals", "without_error_bar"])
        self.assertEqual(list(row), ["index", *varied, *list(alone)[:-2]])
        self.assertAlmostEqual(row["goal"], alone["goal"], places=10)
        self.assertIn("Transport/Diffusion", (self.folder / "report.html").read_text("utf-8"))

    def test_it_skips_what_is_finished_and_resumes_the_rest(self):
        varied = {"Goal/Tolerance": "1|1e-4"}
        self.sweep(varied, "--set", f"{LOOPS}=2", status=3)
        self.assertEqual(self.column("status"), ["converged", "limit"])
        rows = read_table(self.folder / "run-0001" / "convergence.csv")
        self.sweep(varied, "--set", f"{LOOPS}=30")
        self.assertEqual(self.column("status"), ["converged", "converged"])
        self.assertEqual(read_table(self.folder / "run-0001" / "convergence.csv")[:2], rows)
        written = [self.written(0), self.written(1)]
        self.sweep(varied, "--set", f"{LOOPS}=30")
        self.assertEqual([self.written(0), self.written(1)], written)

    def test_changed_values_do_not_take_over_another_result(self):
        self.sweep({REACTION: "0|1|2"})
        goals, written = self.column("goal"), self.written(0)
        self.sweep({REACTION: "0|2|1"}, "--collect", status=3)
        self.assertEqual(self.column("status"), ["completed", "missing", "missing"])
        self.assertEqual(self.sweep({REACTION: "0|2|1"}).stdout.count("afresh"), 2)
        for goal, expected in zip(self.column("goal"), (goals[0], goals[2], goals[1]), strict=True):
            self.assertAlmostEqual(goal, expected, places=10)
        self.assertEqual(self.written(0), written)

    def test_a_looser_tolerance_or_another_problem_is_solved_afresh(self):
        self.sweep({"Goal/Tolerance": "1e-4"}, "--set", f"{LOOPS}=30")
        self.sweep({"Goal/Tolerance": "1"}, "--set", f"{LOOPS}=30")
        self.assertEqual(self.column("loop"), [2])
        self.sweep({"Goal/Tolerance": "1"}, "--set", f"{LOOPS}=30", "--set", f"{REACTION}=5")
        alone = self.run_case(DRIFT, {"Goal/Tolerance": 1, LOOPS: 30, REACTION: 5}).summary
        self.assertAlmostEqual(self.column("goal")[0], alone["goal"], places=10)

    def test_it_goes_on_with_another_solver(self):
        self.sweep({REACTION: "1"}, "--set", f"{LOOPS}=1")
        run = self.folder / "run-0000"
        rows = read_table(run / "convergence.csv")
        # Version 1.0.0 counts the solver as part of the problem.
        with open(run / "combination.csv", "a", encoding="utf-8") as file:
            file.write("problem,Solver/Type,automatic\n")
        result = self.sweep({REACTION: "1"}, "--set", f"{LOOPS}=2", "--set", "Solver/Type=umfpack")
        self.assertNotIn("afresh", result.stdout)
        self.assertEqual(self.column("loop"), [2])
        self.assertEqual(read_table(run / "convergence.csv")[:1], rows)

    def test_a_failed_run_does_not_stop_the_others(self):
        (self.folder / "run-0000" / "parameters.prm").mkdir(parents=True)
        result = self.sweep({REACTION: "0|1"}, "--jobs", 1, status=1)
        self.assert_one_message(result, "run-0000", "failed")
        self.assertEqual(self.column("status"), ["failed", "completed"])
        self.assertIn("parameters.prm", (self.folder / "run-0000" / "log.txt").read_text())

    def start_endless(self):
        process = self.start_sweep({REACTION: "0|1|2"}, "--set", f"{LOOPS}=1000", "--jobs", 2)
        process.wait_until(lambda: all(has_checkpoint(self.folder / f"run-000{k}") for k in "01"))
        return process

    def test_a_signal_is_passed_on(self):
        process = self.start_endless()
        process.send(signal.SIGTERM)
        self.finish(process, 3)
        self.assertEqual(self.column("status"), ["limit", "limit", "missing"])

    def test_no_run_outlives_a_killed_sweep(self):
        process = self.start_endless()
        with open(self.folder / "run-0000" / ".slabflow.lock") as lock:
            self.assertRaises(BlockingIOError, fcntl.flock, lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            process.send(signal.SIGKILL)
            process.finish()
            fcntl.flock(lock, fcntl.LOCK_EX)


class Refusals(SweepTest):
    def test_every_combination_is_checked_first(self):
        for arguments in ([], ["--slurm"]):
            result = self.sweep({"Transport/Diffusion": "1|2|-1"}, *arguments, status=2)
            self.assert_one_message(result, "run-0002")
            self.assertEqual(result.stdout, "")
        self.assertFalse(self.folder.exists())

    def test_bad_command_lines(self):
        many = "|".join(map(str, range(200)))
        for varied, arguments, named in [({}, [], "--vary"),
                                         ({}, ["--vary", REACTION], "a|b|c"),
                                         ({REACTION: "1|"}, [], "empty"),
                                         ({REACTION: "1", REACTION.lower(): "2"}, [], "twice"),
                                         ({"a": many, "b": many, "c": many}, [], "fewer"),
                                         ({REACTION: "1|2"}, ["--index", 2], "0 to 1"),
                                         ({REACTION: "1|2"}, ["--count", "--slurm"], "only one"),
                                         ({REACTION: "1|2"}, ["--collect"], "no such folder")]:
            with self.subTest(varied=list(varied), arguments=arguments):
                self.assert_one_message(self.sweep(varied, *arguments, status=2), named)
        self.assert_one_message(self.sweep({REACTION: "1|2"}, ranks=2, status=2), "--index")
        self.assertFalse(self.folder.exists())


class JobArrays(SweepTest):
    def test_index_runs_one_combination_and_collect_gathers_them(self):
        varied = {REACTION: "|".join(map(str, range(11)))}
        self.sweep(varied, "--index", "0010")
        self.sweep(varied, "--index", 1, ranks=2)
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"run-0001", "run-0010"})
        self.sweep(varied, "--collect", status=3)
        self.assertEqual([k for k, goal in enumerate(self.column("goal")) if goal], [1, 10])

    def test_the_slurm_script_and_the_table_keep_text_as_text(self):
        case = shutil.copy(DRIFT, self.scratch / "it's $(touch ran) `touch ran`.prm")
        self.folder = self.scratch / "a b\n\"$HOME\"; touch ran"
        values = ["-1", "-x + min(1, y)", "x < 0.5 || y > 0.5"]
        varied = "Transport/Source=" + "|".join(values)
        script = self.run_program("sweep", case.name, "--vary", varied,
                                  "--output", self.folder.name, "--slurm").stdout
        self.assertIn("\n#SBATCH --array=0-2\n", script)
        (self.scratch / "sweep.sh").write_text(script)
        words = ["sh", self.scratch / "sweep.sh"]
        elsewhere = self.scratch / "elsewhere"
        elsewhere.mkdir()
        for index in range(3):
            slurm = {"SLURM_ARRAY_TASK_ID": str(index), "SLURM_CPUS_PER_TASK": "1"}
            self.finish(self.start(words, env={**ENVIRONMENT, **slurm}, cwd=elsewhere))
        self.finish(self.start([*words, "collect"], cwd=elsewhere))

        self.assertEqual(list(self.scratch.rglob("ran")), [])
        with open(self.folder / "sweep.csv", newline="") as file:
            cells = [row["Transport/Source"] for row in csv.DictReader(file)]
        self.assertEqual(cells, ["-1", "'-x + min(1, y)", "x < 0.5 || y > 0.5"])


if __name__ == "__main__":
    unittest.main()
