"""What the tests of whole cases share."""

from pathlib import Path

from runner import ProgramTest

HERE = Path(__file__).resolve().parent
DUCT = HERE / "duct.prm"
PARABOLA = HERE / "parabola.prm"
REVERSING = HERE / "reversing.prm"

LOOPS = "Adaptivity/Maximum loops"
DIFFUSION = "Transport/Diffusion"
PUBLISHED = {"Adaptivity/Strategy": "fixed fractions", "Adaptivity/Weights": "reconstructed",
             "Adaptivity/Flow indicator": "kelly"}


def loops(count):
    return {LOOPS: count, "Goal/Tolerance": 0, "Goal/Relative tolerance": 0}


def unknowns(row):
    return (row["flow_unknowns"] or 0) + (row["transport_unknowns"] or 0)


class CaseTest(ProgramTest):
    def solve(self, case, settings=None, *, threads=1, **options):
        return self.run_case(case, {"Output/Fields": "none", **(settings or {})},
                             arguments=["--threads", threads], **options)

    def assert_within(self, value, expected, fraction):
        self.assertAlmostEqual(value, expected, delta=fraction * abs(expected))

    def assert_effectivities(self, rows, margin):
        for row in rows:
            self.assertAlmostEqual(row["effectivity"], 1, delta=margin, msg=f"loop {row['loop']}")
