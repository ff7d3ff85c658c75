"""What the tests of doubtful input share."""

import shutil
import subprocess

from runner import ProgramTest

PRESCRIBED = {"Flow/Model": "prescribed", "Transport/Diffusion": 1}

# Two unit squares, side by side. Line 7 is between them, and 6 and 3 are the left and right ends.
TWO_SQUARES = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:};
Physical Surface("fluid", 9) = {1, 2};
"""


def generated(generator, arguments, keep=1):
    return {"Mesh/Generator": generator, "Mesh/Arguments": arguments, "Mesh/Keep cells where": keep}


def condition(equation, name, kind, value=None):
    settings = {f"{equation}/Boundary {name}/Type": kind}
    if value is not None:
        settings[f"{equation}/Boundary {name}/Value"] = value
    return settings


class InputTest(ProgramTest):
    """Cases are made of settings alone, given as dictionaries of which the later ones win."""

    def solve(self, *parts, arguments=(), **options):
        case = self.scratch / "case.prm"
        case.write_text("set End time = 1\n", encoding="utf-8")
        settings = {key: value for part in parts for key, value in part.items()}
        return self.run_case(case, settings, arguments=["--threads", 1, *arguments], **options)

    def check(self, *parts, **options):
        return self.solve(*parts, arguments=["--check"], **options)

    def assert_warns(self, result, *words):
        warnings = [line for line in result.stderr.splitlines() if "Warning: " in line]
        self.assertEqual(len(warnings), 1, result.stderr)
        for word in words:
            self.assertIn(word, warnings[0])

    def assert_silent(self, *parts):
        self.assertEqual(self.check(*parts).stderr, "")

    def refusal(self, *parts):
        return self.check(*parts, status=2).stderr

    def gmsh(self, script, *options, name="mesh.msh"):
        """Meshes a script, and returns the setting that reads the result."""
        if not shutil.which("gmsh"):
            self.skipTest("needs gmsh")
        (self.scratch / "mesh.geo").write_text(script, encoding="utf-8")
        subprocess.run(["gmsh", "-2", "mesh.geo", *options, "-o", name], cwd=self.scratch,
                       check=True, capture_output=True)
        return {"Mesh/File": name}
