"""--resume goes on from the checkpoint to the result of an undisturbed run."""

import random
import shutil
import signal
import time
import unittest

from common import DRIFT, HERE, LOOPS, PUMP, CommandLineTest, contents, without_seconds


class ResumeTest(CommandLineTest):
    def resume(self, case, folder, settings=None, **options):
        return self.run_case(case, settings, folder=folder, arguments=["--resume"], **options)

    def assert_same_table(self, result, expected):
        self.assertEqual(without_seconds(result.rows), without_seconds(expected.rows))


class GoingOn(ResumeTest):
    def test_with_more_loops(self):
        first = self.resume(PUMP, "new", {LOOPS: 2})
        rows = first.rows
        resumed = self.resume(PUMP, first.folder, {LOOPS: 4})
        self.assertEqual(resumed.rows[:2], rows)
        self.assertGreater(resumed.rows[2]["seconds"], rows[1]["seconds"])
        whole = self.run_case(PUMP, {LOOPS: 4})
        self.assert_same_table(resumed, whole)
        self.assertEqual(contents(resumed.folder / "fields"), contents(whole.folder / "fields"))

    def test_with_a_tighter_tolerance(self):
        first = self.run_case(DRIFT, {"Goal/Tolerance": 1e-2, LOOPS: 30})
        rows = first.rows
        tolerance = first.summary["error_bound"] / 4
        resumed = self.resume(DRIFT, first.folder, {"Goal/Tolerance": tolerance, LOOPS: 30})
        self.assertEqual(resumed.rows[:len(rows)], rows)
        self.assertLessEqual(resumed.summary["error_bound"], tolerance)

    def test_with_other_numbers_of_ranks(self):
        settings = {"Solver/Tolerance": 1e-12}
        for loops, ranks in enumerate((2, 3, None, 2), start=1):
            resumed = self.resume(PUMP, "shared", {**settings, LOOPS: loops}, ranks=ranks)
            self.assertEqual("Resuming" in resumed.stdout, loops > 1)
        whole = self.run_case(PUMP, {**settings, LOOPS: 4})
        for row, expected in zip(resumed.rows, whole.rows, strict=True):
            for name in ("flow_unknowns", "transport_unknowns"):
                self.assertEqual(row[name], expected[name])
            self.assertAlmostEqual(row["goal"], expected["goal"], delta=1e-8 * expected["goal"])

    def test_a_finished_run_is_not_solved_again(self):
        for settings, status in (({}, 0), ({"Goal/Tolerance": 1e-12}, 3)):
            first = self.run_case(DRIFT, settings, status=status)
            rows, written = first.rows, (first.folder / "slabs.csv").stat().st_mtime_ns
            (first.folder / "summary.json").unlink()
            resumed = self.resume(DRIFT, first.folder, settings, status=status)
            self.assert_ended_whole(resumed, "limit" if status else "completed")
            self.assertEqual(resumed.rows, rows)
            self.assertEqual((first.folder / "slabs.csv").stat().st_mtime_ns, written)

    def test_a_finished_run_gives_the_output_that_is_now_asked_for(self):
        first = self.run_case(DRIFT, {"Output/Fields": "none"})
        rows = first.rows
        resumed = self.resume(DRIFT, first.folder, {"Output/Probes": "0.5; 0.5"})
        self.assertEqual(resumed.rows, rows)
        self.assertTrue((resumed.folder / "transport.pvd").is_file())
        self.assertIn("probe_1", resumed.table("history.csv")[0])

    def test_twenty_kills_at_random_moments(self):
        settings = {LOOPS: 6}
        whole = self.run_case(PUMP, settings)
        duration = whole.summary["seconds"]
        moments = random.Random(20)
        kills = runs = 0
        while kills < 20:
            process = self.start_case(PUMP, settings, folder=f"run{runs}", arguments=["--resume"])
            # Loading the libraries takes longer than this run, and a kill there would show nothing.
            process.process.stdout.readline()
            time.sleep(moments.uniform(0, 0.6 * duration))
            process.send(signal.SIGKILL)
            result = process.finish()
            if result.status == -signal.SIGKILL:
                kills += 1
                continue
            self.assertEqual(result.status, 0, result.output)
            self.assert_same_table(result, whole)
            runs += 1
            duration *= 0.9
        result = self.resume(PUMP, f"run{runs}", settings)
        self.assert_same_table(result, whole)
        self.assertEqual(set(contents(result.folder / "fields")),
                         set(contents(whole.folder / "fields")))


class Refusals(ResumeTest):
    def setUp(self):
        super().setUp()
        self.folder = self.run_case(DRIFT).folder
        self.current = self.folder / "checkpoint" / "current"
        self.previous = self.folder / "checkpoint" / "previous"

    def assert_refused(self, settings, *parts, **options):
        before = contents(self.folder)
        result = self.resume(DRIFT, self.folder, settings, status=2, **options)
        self.assert_one_message(result, *parts)
        self.assertEqual(contents(self.folder), before)

    def test_a_changed_problem_is_refused_by_its_key(self):
        for ranks in (None, 2):
            self.assert_refused({"Transport/Diffusion": 0.06}, "Transport/Diffusion", ranks=ranks)

    def test_a_damaged_checkpoint_falls_back_to_the_previous_one(self):
        self.current.write_bytes(self.current.read_bytes()[:-1])
        resumed = self.resume(DRIFT, self.folder)
        self.assert_one_message(resumed, self.current, "damaged")
        self.assertIn("Resuming after loop 2", resumed.stdout)
        self.assert_same_table(resumed, self.run_case(DRIFT))

    def test_two_damaged_checkpoints_are_named(self):
        self.current.write_bytes(b"")
        self.previous.write_bytes(self.previous.read_bytes()[:-8] + b"12345678")
        for ranks in (None, 2):
            self.assert_refused({}, self.current, self.previous, "without --resume", ranks=ranks)

    def test_a_newer_format_is_refused(self):
        self.current.write_bytes(b"slabflow-checkpoint 2 and whatever may follow")
        self.assert_refused({}, self.current, "format 2")


class FormatOne(ResumeTest):
    """The folder was written by version 1.0.0. Later versions must read it as it is."""

    def setUp(self):
        super().setUp()
        self.folder = shutil.copytree(HERE / "format_1", self.scratch / "old")

    def test_it_can_be_resumed(self):
        table = (self.folder / "convergence.csv").read_text()
        resumed = self.resume(self.folder / "parameters.prm", self.folder, {LOOPS: 3})
        self.assertTrue((self.folder / "convergence.csv").read_text().startswith(table))
        _, second, third = resumed.rows
        self.assertGreater(third["transport_unknowns"], second["transport_unknowns"])
        self.assertAlmostEqual(third["goal"], second["goal"], delta=second["error_bound"])

    def test_it_goes_on_with_another_solver(self):
        copy = shutil.copytree(self.folder, self.scratch / "copy")
        expected = self.resume(copy / "parameters.prm", copy, {LOOPS: 3}).rows[-1]["goal"]
        resumed = self.resume(self.folder / "parameters.prm", self.folder,
                              {LOOPS: 3, "Solver/Type": "umfpack", "Solver/Tolerance": 1e-12})
        self.assertIn("Resuming after loop 2", resumed.stdout)
        self.assertAlmostEqual(resumed.rows[-1]["goal"], expected, delta=1e-9 * abs(expected))

    def test_it_gives_a_report(self):
        goal = self.run_program("report", self.folder, folder=self.folder).summary["goal"]
        self.assertIn(repr(goal), (self.folder / "report.html").read_text("utf-8"))


if __name__ == "__main__":
    unittest.main()
