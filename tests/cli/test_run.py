"""One run: what it prints, what it leaves in its folder, and its exit status."""

import os
import pty
import re
import shutil
import signal
import unittest

from common import DRIFT, ENDLESS, LOOPS, PUMP, CommandLineTest, contents, without_seconds
from runner import ENVIRONMENT

COLUMNS = ("loop,flow_slabs,flow_max_cells,flow_unknowns,flow_error,flow_indicator,"
           "transport_slabs,transport_max_cells,transport_unknowns,goal,error,eta_space,eta_time,"
           "eta_flow,estimate,error_bound,effectivity,seconds")


class Folder(CommandLineTest):
    def test_a_run_leaves_every_file_in_the_default_folder(self):
        result = self.run_program(PUMP, "--set", "Output/Probes=0.5; 0.5, 0.25; 0.75",
                                  folder=self.scratch / "output" / "pump")
        self.assertEqual({path.name for path in result.folder.glob("[!.]*")},
                         {"convergence.csv", "summary.json", "slabs.csv", "history.csv", "fields",
                          "parameters.prm", "transport.pvd", "flow.pvd", "report.html",
                          "report_pictures.json", "checkpoint", "goals.csv"})
        self.assertEqual(list(result.folder.rglob("*.partial")), [])
        self.assertEqual((result.folder / "convergence.csv").read_text().splitlines()[0], COLUMNS)
        self.assert_ended_whole(result, "completed")

        summary = result.summary
        self.assertEqual((summary["loop"], summary["case"], summary["goal_type"]),
                         (3, "pump", "mean"))
        self.assertIsInstance(summary["transport_unknowns"], int)
        self.assertEqual(summary["corrected_goal"], summary["goal"] + summary["estimate"])
        self.assertIsNone(summary["error"])
        # deal.II's libraries alone take a hundred; a wrong unit would be off by 1024.
        self.assertTrue(20 < summary["peak_memory_mb"] < 4000, summary["peak_memory_mb"])
        history = result.table("history.csv")
        self.assertEqual(summary["maximum"], max(row["maximum"] for row in history))
        self.assertEqual(summary["minimum"], min(row["minimum"] for row in history))
        self.assertGreater(sum(summary["phase_seconds"].values()), 0)

        for problem in ("flow", "transport"):
            slabs = [slab for slab in result.table("slabs.csv") if slab["problem"] == problem]
            self.assertEqual(len(slabs), summary[f"{problem}_slabs"])
            self.assertEqual(sum(slab["unknowns"] for slab in slabs),
                             summary[f"{problem}_unknowns"])
        self.assertEqual(list(result.table("history.csv")[0]),
                         ["t", "mass", "minimum", "maximum", "probe_1", "probe_2"])

    def test_parameters_prm_repeats_the_run(self):
        first = self.run_case(PUMP, {"Definitions/nu": "1/3", "Flow/Viscosity": "nu"})
        second = self.run_case(first.folder / "parameters.prm")
        self.assertEqual(without_seconds(second.rows), without_seconds(first.rows))
        in_place = self.run_case(second.folder / "parameters.prm", folder=second.folder)
        self.assertEqual(without_seconds(in_place.rows), without_seconds(first.rows))

    def test_a_new_run_replaces_only_the_files_of_the_earlier_one(self):
        folder = self.run_case(PUMP, {"Output/Fields": "every"}).folder
        mine = ["notes.txt", "fields/notes.txt", "checkpoint/notes.txt"]
        for name in mine:
            (folder / name).write_text("mine")
        settings = {"Output/Fields": "none", LOOPS: 1}
        self.run_case(DRIFT, settings, folder=folder)
        self.assertEqual(set(contents(folder)),
                         {*mine, *contents(self.run_case(DRIFT, settings).folder)})
        self.assertEqual([(folder / name).read_text() for name in mine], ["mine"] * 3)

    def test_report_writes_the_same_page_again(self):
        report = self.run_case(DRIFT).folder / "report.html"
        page = report.read_bytes()
        report.unlink()
        self.run_program("report", report.parent)
        self.assertEqual(report.read_bytes(), page)

    def test_neither_locale_nor_odd_names_change_the_result(self):
        case = shutil.copy(DRIFT, self.scratch / "la dérive.prm")
        result = self.run_program(case, env={**ENVIRONMENT, "LC_ALL": "de_DE.UTF-8"},
                                  folder=self.scratch / "output" / "la dérive")
        self.assertEqual(result.summary["case"], "la dérive")
        self.assertEqual(without_seconds(result.rows), without_seconds(self.run_case(DRIFT).rows))


class Endings(CommandLineTest):
    def test_a_met_tolerance_is_converged(self):
        result = self.run_case(DRIFT, {"Goal/Tolerance": 1e-3, LOOPS: 30})
        self.assert_ended_whole(result, "converged")
        self.assertLessEqual(result.summary["error_bound"], 1e-3)

    def test_maximum_loops_is_a_limit_and_leaves_the_fields(self):
        result = self.run_case(DRIFT, {"Goal/Tolerance": 1e-12}, status=3)
        self.assert_ended_whole(result, "limit")
        self.assertIn("Maximum loops", result.summary["message"])
        self.assertTrue((result.folder / "transport.pvd").is_file())

    def test_maximum_unknowns_is_a_limit(self):
        result = self.run_case(DRIFT, {**ENDLESS, "Adaptivity/Maximum unknowns": 1000}, status=3)
        self.assert_ended_whole(result, "limit")
        self.assertIn("Maximum unknowns", result.summary["message"])
        *fitting, too_large = self.run_case(DRIFT, {LOOPS: len(result.rows) + 1}).rows
        self.assertEqual(without_seconds(result.rows), without_seconds(fitting))
        self.assertLessEqual(fitting[-1]["transport_unknowns"], 1000)
        self.assertGreater(too_large["transport_unknowns"], 1000)


class BadInput(CommandLineTest):
    def test_a_bad_case_names_its_line_and_touches_no_earlier_result(self):
        folder = self.run_case(DRIFT).folder
        before = contents(folder)
        case = self.scratch / "bad.prm"
        case.write_text("subsection Transport\n  set Difusion = 1\nend\n")
        for arguments in ([], ["--check"], ["--resume"]):
            result = self.run_case(case, folder=folder, arguments=arguments, status=2)
            self.assertTrue(result.stderr.startswith(f"{case}:2: "), result.stderr)
            self.assertEqual(result.stdout, "")
        self.assertEqual(contents(folder), before)

    def test_bad_command_lines_get_one_message_and_make_no_folder(self):
        for arguments, named in [([], "case file"),
                                 (["missing.prm"], "missing.prm"),
                                 ([DRIFT, "--frobnicate"], "--frobnicate"),
                                 ([DRIFT, "--threads", "0"], "--threads"),
                                 ([DRIFT, "--threads", "two"], "two"),
                                 ([DRIFT, "--set"], "--set"),
                                 ([DRIFT, "--set", "End time"], "--set"),
                                 ([DRIFT, "--output", ""], "--output"),
                                 ([DRIFT, "other.prm"], "other.prm"),
                                 (["report"], "folder"),
                                 (["report", "nowhere"], "nowhere"),
                                 (["parameters", "--format", "yaml"], "yaml")]:
            with self.subTest(arguments=arguments):
                self.assert_one_message(self.run_program(*arguments, status=2), named)
        self.assertEqual(list(self.scratch.iterdir()), [])

    def test_a_case_named_parameters_prm_is_not_overwritten(self):
        case = shutil.copy(DRIFT, self.scratch / "parameters.prm")
        self.assert_one_message(self.run_case(case, folder=".", status=2), "--output")
        self.assertEqual(case.read_bytes(), DRIFT.read_bytes())

    def test_check_describes_and_writes_nothing(self):
        description = self.run_program(PUMP, "--check").stdout
        # Q2/Q1 on 4 cells and Q1 on 16, each on 2 slabs of dG(1).
        unknowns = (2 * 25 + 9 + 25) * 2 * 2
        for words in ("pump, in 2D", "diffusion 0.1", "mean", f"the first has {unknowns}\n"):
            self.assertIn(words, description)
        self.assertEqual(list(self.scratch.iterdir()), [])


class Terminal(CommandLineTest):
    def test_it_shows_the_scales_a_row_a_loop_and_the_answer(self):
        result = self.run_case(DRIFT)
        self.assertEqual(result.stderr, "")
        self.assertRegex(result.stdout, r"speed 0.412, P.clet number 8.25\n")
        self.assertNotIn("\033", result.stdout)
        self.assertEqual(re.findall(r"^ +(\d+) +\d+ ", result.stdout, re.MULTILINE), list("123"))
        goal, bound = re.match(r"mean = (\S+) \+- (\S+) ", result.stdout.splitlines()[-1]).groups()
        expected = result.summary["error_bound"]
        self.assertAlmostEqual(float(bound), expected, delta=expected / 100)
        self.assertAlmostEqual(float(goal), result.summary["goal"], delta=expected / 100)

    def test_quiet_prints_only_why_a_run_stopped(self):
        self.assertEqual(self.run_case(DRIFT, arguments=["--quiet"]).output, "")
        result = self.run_case(DRIFT, {"Goal/Tolerance": 1e-12}, arguments=["--quiet"], status=3)
        self.assertEqual(result.stdout, "")
        self.assert_one_message(result, "Maximum loops")

    def test_a_terminal_gets_a_progress_bar(self):
        screen, device = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.start_case(DRIFT, ENDLESS, stdout=device, stderr=device,
                                  env={**ENVIRONMENT, "TERM": "xterm"})
        os.close(device)
        shown = b""
        while not re.search(rb"\r\033\[K\[[#.]+\] \d+/\d+ ", shown):
            shown += os.read(screen, 4096)
        process.send(signal.SIGINT)
        self.finish(process, 3)

    def test_a_closed_pipe_does_not_end_the_run(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.assert_ended_whole(self.run_case(DRIFT, stdout=writer), "completed")


if __name__ == "__main__":
    unittest.main()
