"""A warning reaches everyone who looks at the answer, and changes nothing else."""

import unittest

from input_cases import PRESCRIBED, InputTest, condition, generated
from runner import read_table

SMALL = {"Adaptivity/Maximum loops": 1, "Transport/Initial refinements": 1}
# The one is known from the input, and the other only after a loop.
OF_THE_INPUT = {**PRESCRIBED, **SMALL, "Flow/Velocity": "0; y*(1 - y)"}
OF_THE_RUN = {**generated("hyper_cube", "0 : 1 : true"), **SMALL, "Flow/Viscosity": 0.01,
              **condition("Flow", 0, "outflow", 10), **condition("Flow", 1, "outflow"),
              **condition("Transport", 0, "value", 0)}
CASES = ((OF_THE_INPUT, "not divergence-free"), (OF_THE_RUN, "Reynolds number is"))


class Warnings(InputTest):
    def test_they_are_on_stderr_in_the_summary_and_in_the_report(self):
        for case, words in CASES:
            result = self.solve(case, arguments=["--quiet"])
            self.assertEqual(result.stdout, "")
            self.assert_warns(result, words)
            (warning,) = result.summary["warnings"]
            self.assertIn(warning, result.stderr)
            self.assertIn(words, (result.folder / "report.html").read_text(encoding="utf-8"))

    def test_a_clean_run_has_an_empty_list(self):
        self.assertEqual(self.solve(PRESCRIBED, SMALL).summary["warnings"], [])

    def test_check_gives_them_even_if_quiet(self):
        result = self.solve(OF_THE_INPUT, arguments=["--check", "--quiet"])
        self.assertEqual(result.stdout, "")
        self.assert_warns(result, "not divergence-free")

    def test_several_ranks_give_them_once(self):
        self.assert_warns(self.solve(OF_THE_RUN, ranks=2), "Reynolds number is")

    def test_a_resumed_run_gives_them_once(self):
        for case, words in CASES:
            self.solve(case, folder=words)
            result = self.solve(case, {"Adaptivity/Maximum loops": 2}, folder=words,
                                arguments=["--resume"])
            self.assert_warns(result, words)
            self.assertEqual(len(result.summary["warnings"]), 1)

    def test_a_sweep_tells_which_run_has_one(self):
        (self.scratch / "case.prm").write_text("subsection Definitions\nset a = 0\nend\n")
        settings = {**OF_THE_INPUT, "Flow/Velocity": "0; a*y*(1 - y)"}
        arguments = [word for item in settings.items() for word in ("--set", "%s=%s" % item)]
        result = self.run_program("sweep", "case.prm", *arguments, "--vary", "Definitions/a=0|1",
                                  "--output", "sweep", "--quiet")
        self.assert_warns(result, "not divergence-free")
        clean, warned = read_table(self.scratch / "sweep" / "sweep.csv")
        self.assertIsNone(clean["warnings"])
        self.assertIn("not divergence-free", warned["warnings"])
        self.assertIn("not divergence-free",
                      (self.scratch / "sweep" / "report.html").read_text(encoding="utf-8"))


class AdviceToResume(InputTest):
    def test_it_is_given_only_if_a_loop_has_ended(self):
        case = {**PRESCRIBED, **SMALL, "Transport/Initial value": "x^4", "Goal/Type": "point",
                "Goal/Point": "0.3; 0.3", "Goal/Tolerance": 1e-12}
        self.assertIn("--resume", self.solve(case, status=3).stdout)
        endless = {"Transport/Initial slabs": 20000, "Adaptivity/Maximum wall time": 1e-3}
        result = self.solve(case, endless, status=3)
        self.assertIn("0 loops", result.output)
        self.assertNotIn("--resume", result.output)


if __name__ == "__main__":
    unittest.main()
