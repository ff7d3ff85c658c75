"""A failure, on any number of ranks, gives one message and exit status 1, and spoils nothing."""

import resource
import signal
import unittest

from common import DRIFT, ENDLESS, LOOPS, CommandLineTest, contents
from runner import command, mpirun


def files_up_to(size):
    """Stands in for a disk that is full."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class Writes(CommandLineTest):
    def test_a_folder_that_cannot_be_made_is_named(self):
        (self.scratch / "file").touch()
        for ranks in (None, 2):
            result = self.run_case(DRIFT, folder="file/out", ranks=ranks, status=1)
            self.assert_one_message(result, "file/out")

    def test_a_disk_that_is_full_at_the_start_leaves_the_earlier_run(self):
        folder = self.run_case(DRIFT).folder
        before = contents(folder)
        result = self.run_case(DRIFT, folder=folder, preexec_fn=files_up_to(100), status=1)
        self.assert_one_message(result, folder / "parameters.prm")
        self.assertEqual(contents(folder), before)

    def test_a_disk_that_fills_up_leaves_a_run_that_can_be_resumed(self):
        result = self.run_case(DRIFT, ENDLESS, preexec_fn=files_up_to(20000), status=1)
        self.assert_one_message(result, result.folder, "cannot write")
        self.assertEqual(result.summary["status"], "failed")
        self.assertEqual(list(result.folder.rglob("*.partial")), [])
        rows = result.rows
        resumed = self.run_case(DRIFT, {LOOPS: len(rows)}, folder=result.folder,
                                arguments=["--resume"])
        self.assertEqual(resumed.rows[:-1], rows[:-1])
        self.assertEqual(resumed.rows[-1]["goal"], rows[-1]["goal"])

    def test_two_runs_cannot_share_a_folder_and_the_lock_dies_with_its_run(self):
        first = self.start_faulty("stall")
        before = contents(first.folder)
        for ranks in (None, 2):
            second = self.run_case(DRIFT, folder=first.folder, ranks=ranks, status=1)
            self.assert_one_message(second, first.folder, "in use")
        self.assertEqual(contents(first.folder), before)
        first.send(signal.SIGKILL)
        first.finish()
        self.run_case(DRIFT, folder=first.folder)


class Computation(CommandLineTest):
    def check_fault(self, fault, message, **options):
        result = self.finish(self.start_faulty(fault, **options), 1)
        self.assert_one_message(result, message)
        self.assert_ended_whole(result, "failed")
        self.assertIn(message, result.summary["message"])
        self.assertEqual(result.summary["loop"], 1)

    def test_an_error_in_a_lone_process(self):
        self.check_fault("error", "the goal went wrong")

    def test_running_out_of_memory(self):
        self.check_fault("memory", "out of memory")

    def test_an_error_on_the_first_rank(self):
        self.check_fault("error", "the goal went wrong", ranks=2, on_ranks="0")

    def test_running_out_of_memory_on_another_rank(self):
        self.check_fault("memory", "out of memory", ranks=2, on_ranks="1")

    def test_an_error_on_several_ranks_or_all(self):
        for on_ranks in ("12", "012"):
            self.check_fault("error", "the goal went wrong", ranks=3, on_ranks=on_ranks)


class InputUnderMpi(CommandLineTest):
    def test_bad_input_is_reported_once(self):
        result = self.run_case(DRIFT, {"Transport/Difusion": 1}, ranks=3, status=2)
        self.assert_one_message(result, "Difusion")

    def test_a_case_that_one_rank_cannot_read(self):
        # The mpirun of Open MPI 5.0.7 crashes on two commands with a colon between them.
        script = '[ "$OMPI_COMM_WORLD_RANK" = 0 ] || set -- absent.prm; exec "$0" "$1" --output out'
        words = mpirun("-np", 2, "sh", "-c", script, *command(DRIFT))
        self.assert_one_message(self.finish(self.start(words), 2), "absent.prm")


if __name__ == "__main__":
    unittest.main()
