"""--help, the man page, the manual and the completion name the same options."""

import json
import re
import unittest

from runner import PROGRAM, ROOT, ProgramTest

COMPLETE = """source "$1"; shift
COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
_slabflow; printf '%s\\n' "${COMPREPLY[@]}"
"""


class Help(ProgramTest):
    def options(self, *command):
        text = self.run_program(*command, "--help").stdout
        self.assertIn("Example", text)
        return re.findall(r"^  (?:-h,)?(--[a-z]+)", text, re.MULTILINE)

    def completions(self, *words):
        script = ["bash", "-c", COMPLETE, "bash", ROOT / "src/cli/completion.bash", PROGRAM, *words]
        return self.finish(self.start(script)).stdout.splitlines()

    def test_every_option_is_in_the_man_page_and_the_manual(self):
        man_page = (ROOT / "doc/slabflow.1").read_text().replace("\\-", "-")
        manual = (ROOT / "doc/command-line.md").read_text("utf-8")
        options = [option for command in ([], ["sweep"], ["report"], ["parameters"])
                   for option in self.options(*command)]
        self.assertLessEqual({"--set", "--vary", "--format"}, set(options))
        for option in options:
            self.assertIn(option, man_page)
            self.assertIn(option, manual)

    def test_the_version_is_the_cited_one(self):
        cited = re.search(r"\nversion: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"))
        self.assertEqual(self.run_program("--version").stdout, f"slabflow {cited[1]}\n")

    def test_parameters_come_in_three_formats(self):
        self.assertRegex(self.run_program("parameters").stdout,
                         r"(?s)\nsubsection Transport\n.*\n  set Diffusion += 1\n")
        self.assertEqual(self.run_program("parameters", "--format", "markdown").stdout,
                         (ROOT / "doc/parameters.md").read_text("utf-8"))
        keys = json.loads(self.run_program("parameters", "--format=json").stdout)
        self.assertEqual((keys["Dimension"]["default"], keys["Dimension"]["type"]),
                         ("2", "integer"))

    def test_output_that_cannot_be_written_is_a_failure(self):
        with open("/dev/full", "w") as full:
            result = self.run_program("parameters", stdout=full, status=1)
        self.assertIn("standard output", result.stderr)

    def test_completion_offers_commands_cases_options_and_keys(self):
        for name in ("swirl.prm", "swirl.txt"):
            (self.scratch / name).touch()
        self.assertEqual(self.completions("sw"), ["sweep", "swirl.prm"])
        self.assertEqual(self.completions("sweep", "swirl.prm", "--co"), ["--count", "--collect"])
        self.assertEqual(self.completions("parameters", "--format", "m"), ["markdown"])
        self.assertEqual(self.completions("swirl.prm", "--set", "goal/rel"),
                         ["Goal/Relative\\ tolerance="])


if __name__ == "__main__":
    unittest.main()
