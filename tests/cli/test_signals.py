"""Signals and the wall time end a run with exit status 3 and its last whole loop on disk."""

import signal
import unittest

from common import DRIFT, ENDLESS, LOOPS, CommandLineTest, has_checkpoint

WALL_TIME = "Adaptivity/Maximum wall time"


class Signals(CommandLineTest):
    def start_endless(self, ranks=None):
        process = self.start_case(DRIFT, ENDLESS, ranks=ranks)
        process.wait_until(lambda: has_checkpoint(process.folder))
        return process

    def assert_stops(self, process, number, status=3):
        process.send(number)
        result = self.finish(process, status)
        self.assert_ended_whole(result, "limit")
        self.assertIn(number.name, result.summary["message"])
        return result

    def test_each_signal_stops_a_run(self):
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):
            with self.subTest(signal=number.name):
                result = self.assert_stops(self.start_endless(), number)
                self.assertIn(number.name, result.stdout.splitlines()[-1])

    def test_mpirun_passes_sigusr1_on(self):
        result = self.assert_stops(self.start_endless(ranks=2), signal.SIGUSR1)
        self.assertEqual(result.stdout.count("stopped by"), 1)

    def test_the_results_are_written_before_a_terminated_mpirun_kills_its_ranks(self):
        self.assert_stops(self.start_endless(ranks=2), signal.SIGTERM, status=None)

    def test_a_step_that_cannot_be_interrupted_is_given_up(self):
        result = self.assert_stops(self.start_faulty("stall"), signal.SIGTERM)
        self.assertEqual(result.summary["loop"], 1)

    def test_a_step_on_another_rank_is_given_up(self):
        self.assert_stops(self.start_faulty("stall", ranks=2, on_ranks="1"), signal.SIGUSR1)


class WallTime(CommandLineTest):
    def test_it_stops_a_run(self):
        for ranks in (None, 2):
            result = self.run_case(DRIFT, {**ENDLESS, WALL_TIME: 0.5}, ranks=ranks, status=3)
            self.assertEqual(result.summary["status"], "limit")
            self.assertIn("Maximum wall time", result.summary["message"])

    def test_a_run_that_is_stopped_in_its_first_loop_has_a_summary(self):
        result = self.run_case(DRIFT, {WALL_TIME: 1e-6}, status=3)
        self.assertEqual(result.rows, [])
        self.assertEqual((result.summary["status"], result.summary["goal"]), ("limit", None))
        self.assertTrue((result.folder / "report.html").is_file())

    def test_a_resumed_run_that_is_stopped_at_once_keeps_its_last_loop(self):
        first = self.run_case(DRIFT)
        before = first.summary
        result = self.run_case(DRIFT, {LOOPS: 9, WALL_TIME: 1e-6}, folder=first.folder,
                               arguments=["--resume"], status=3)
        self.assert_ended_whole(result, "limit")
        for name in ("loop", "goal", "minimum", "maximum", "mass_defect"):
            self.assertEqual(result.summary[name], before[name])


if __name__ == "__main__":
    unittest.main()
