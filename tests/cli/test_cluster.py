"""What a cluster asks of a process: Slurm's steps, bound cores, and files that outlast the node."""

import os
import unittest

from common import DRIFT, LOOPS, CommandLineTest, contents
from runner import ENVIRONMENT, command

# Long steps on a fine mesh, which take AMG.
AMG = {"Solver/Type": "iterative", "Transport/Diffusion": 10, "Transport/Initial refinements": 5,
       LOOPS: 1}


def slurm_task(index, count, step=0):
    return {**ENVIRONMENT, "SLURM_JOBID": "1", "SLURM_NODELIST": "localhost",
            "SLURM_STEP_ID": str(step), "SLURM_PROCID": str(index), "SLURM_NTASKS": str(count),
            "SLURM_STEP_NUM_TASKS": str(count)}


class Slurm(CommandLineTest):
    def test_a_lone_process_uses_amg_in_a_step_without_pmi(self):
        in_step = self.run_case(DRIFT, AMG, env=slurm_task(0, 1))
        self.assertEqual(in_step.stderr, "")
        direct = self.run_case(DRIFT, {**AMG, "Solver/Type": "direct"})
        self.assertAlmostEqual(in_step.summary["goal"] / direct.summary["goal"], 1, places=6)

    def test_lone_copies_on_one_folder_are_refused_and_leave_its_results(self):
        folder = self.run_case(DRIFT, folder="shared").folder
        before = contents(folder)
        # One has come and gone before the others, so no lock could tell them of it.
        self.run_case(DRIFT, folder="shared", arguments=["--resume"], env=slurm_task(0, 4))
        copies = [self.start_case(DRIFT, folder="shared", env=slurm_task(index, 4))
                  for index in (1, 2, 3)]
        for copy in copies:
            self.assert_one_message(self.finish(copy, 2), folder, "4 tasks", "--mpi=pmix")
        self.assertEqual(contents(folder)["convergence.csv"], before["convergence.csv"])
        self.run_case(DRIFT, folder="shared", env=slurm_task(2, 4, step=1))

    def test_lone_copies_of_a_sweep_are_refused(self):
        sweep = ["sweep", DRIFT, "--vary", "Transport/Reaction=0|1"]
        for step, mode in enumerate(([], ["--index", "1"])):
            self.run_program(*sweep, *mode, env=slurm_task(0, 2, step))
            second = self.run_program(*sweep, *mode, env=slurm_task(1, 2, step), status=2)
            self.assert_one_message(second, "2 tasks")

    def test_lone_tasks_with_folders_of_their_own_run(self):
        for task in [self.start_case(DRIFT, env=slurm_task(index, 2)) for index in (0, 1)]:
            self.assertEqual(self.finish(task).stderr, "")

    def test_ranks_of_a_foreign_launcher_are_refused(self):
        result = self.run_case(DRIFT, env={**ENVIRONMENT, "PMI_RANK": "1", "PMI_SIZE": "4"},
                               status=2)
        self.assertIn("4 ranks were started", result.stderr)
        self.assertEqual(contents(result.folder), {})


class BoundCores(CommandLineTest):
    def run_on_one_core(self, *arguments, **options):
        core = min(os.sched_getaffinity(0))
        return self.run_case(DRIFT, arguments=arguments,
                             preexec_fn=lambda: os.sched_setaffinity(0, {core}), **options)

    def test_the_default_keeps_to_them(self):
        result = self.run_on_one_core()
        self.assertIn("on 1 thread\n", result.stdout)
        self.assertEqual(result.summary["warnings"], [])

    def test_more_threads_get_one_warning(self):
        for ranks, remedy in ((None, "Lower --threads"), (2, "slot:PE=3")):
            result = self.run_on_one_core("--threads", 3, "--quiet", ranks=ranks)
            self.assert_one_message(result, "Warning: --threads 3", "1 core", remedy)
            self.assertEqual(len(result.summary["warnings"]), 1)


@unittest.skipIf("SLABFLOW_SANITIZE" in os.environ, "the sanitizer's library must be loaded first")
class Calls(CommandLineTest):
    def calls(self, *arguments, ranks=None):
        """Returns the result, and the lines of call_log.cpp."""
        log = self.scratch / "calls"
        log.write_text("")
        preload = f"LD_PRELOAD={os.environ['SLABFLOW_CALL_LOG']}"
        words = command(preload, f"CALL_LOG={log}", *command(*arguments), program="env",
                        ranks=ranks)
        return self.finish(self.start(words)), log.read_text().splitlines()

    def mpi_calls(self, *arguments):
        return [call for call in self.calls(*arguments)[1] if call.startswith("MPI")]

    def test_mpi_starts_on_the_main_thread_and_only_for_amg(self):
        amg = [f"--set={key}={value}" for key, value in AMG.items()]
        for threads in (1, 2):
            self.assertEqual(self.mpi_calls(DRIFT, "--threads", threads, *amg),
                             ["MPI_Init_thread main", "MPI_Finalize main"])
        self.assertEqual(self.mpi_calls(DRIFT), [])

    def test_help_is_printed_once_without_mpi(self):
        for arguments in (["--help"], ["--version"], ["sweep", "--help"], ["parameters"]):
            result, calls = self.calls(*arguments, ranks=2)
            self.assertEqual(result.stdout, self.run_program(*arguments).stdout)
            self.assertEqual(calls, [])

    def test_each_checkpoint_is_synced_before_it_takes_its_name_and_its_folder_after(self):
        folder = self.scratch.resolve() / "new" / "run"
        _, calls = self.calls(DRIFT, "--output", folder)
        steps = [f"fdatasync {folder}/goals.csv", f"fdatasync {folder}/history.csv",
                 f"fdatasync {folder}/checkpoint/.current.partial",
                 f"rename {folder}/checkpoint/current", f"fsync {folder}/checkpoint"]
        self.assertEqual([call for call in calls if call in steps], 3 * steps)
        for above in (folder, folder.parent, self.scratch.resolve()):
            self.assertIn(f"fsync {above}", calls)


if __name__ == "__main__":
    unittest.main()
