"""Follows doc/tutorial.md as a reader would.

A block after "Save this as `NAME`:" is a file, an `sh` block is run, and a `text` block quotes the
output of the `sh` block before it.
"""

import os
import re
import unittest

from runner import ENVIRONMENT, PROGRAM, ROOT, ProgramTest

TUTORIAL = (ROOT / "doc" / "tutorial.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"(?:Save this as `([^`]+)`:\s+)?^```(\w*)\n(.*?)^```$", re.M | re.S)
ANSWER = re.compile(r"^(.+) = (\S+) \+- (\S+)", re.M)


def answers(text):
    return {label: (float(value), float(bound)) for label, value, bound in ANSWER.findall(text)}


def without_counts(text):
    """The numbers of faces depend on the version of Gmsh."""
    return re.sub(r"\d+ faces", "faces", text)


class Tutorial(ProgramTest):
    def setUp(self):
        super().setUp()
        programs = self.scratch / "bin"
        programs.mkdir()
        (programs / "slabflow").symlink_to(PROGRAM)
        self.environment = {**ENVIRONMENT, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}

    def shell(self, script):
        return self.finish(self.start(["sh", "-ec", script], env=self.environment)).stdout

    def compare(self, quoted, printed):
        """Answers must agree within their error bars, and a quote without any word for word."""
        if not answers(quoted):
            self.assertIn(without_counts(quoted), without_counts(printed))
        for label, (value, bound) in answers(quoted).items():
            self.assertIn(label, answers(printed), printed)
            new_value, new_bound = answers(printed)[label]
            self.assertAlmostEqual(new_value, value, delta=bound + new_bound, msg=printed)
            # A wide enough error bar would agree with anything.
            self.assertLessEqual(new_bound, 4 * bound, printed)

    def test_its_commands_give_its_results(self):
        compared = 0
        for name, language, content in BLOCK.findall(TUTORIAL):
            if name:
                (self.scratch / name).write_text(content, encoding="utf-8")
            elif language == "sh":
                printed = self.shell(content)
            else:
                self.assertEqual(language, "text", content)
                self.compare(content, printed)
                compared += len(answers(content))
        self.assertEqual(compared, TUTORIAL.count(" +- "))
        self.assertGreater(compared, 0)
        for path in re.findall(r"`((?:output|rates)/[^`]+)`", TUTORIAL):
            self.assertTrue((self.scratch / path).is_file(), path)


if __name__ == "__main__":
    unittest.main()
