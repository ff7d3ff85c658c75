"""Runs with measured data, against exact solutions."""

import math
import random
import unittest

from cases import ACROSS, STEADY, STILL, CaseTest, box, wall
from runner import read_table

FINAL_MEAN = {"Goal/Type": "mean", "Goal/When": "final"}


def noise(rows):
    """On [0, 1], around a wave."""
    chance = random.Random(1)
    return [(i / (rows - 1), 2 + math.sin(9 * i / rows) + chance.uniform(-1, 1))
            for i in range(rows)]


def faded(rows, rate, is_step=False):
    """y(1) of y' = rate * (f - y), y(0) = 0."""
    y = 0
    for (start, first), (end, last) in zip(rows, rows[1:]):
        slope = 0 if is_step else (last - first) / (end - start)
        y += (y - first + slope / rate) * math.expm1(-rate * (end - start)) + slope * (end - start)
    return y


class TableTest(CaseTest):
    def table(self, rows, is_step=False):
        heading = ",".join([*"abc"[:len(rows[0]) - 1], "value"])
        lines = [heading, *(",".join(map(repr, row)) for row in rows)]
        (self.scratch / "f.csv").write_text("\n".join(lines), encoding="utf-8")
        return {"Table f/File": "f.csv", "Table f/Interpolation": "step" if is_step else "linear"}


class InTime(TableTest):
    def test_the_example_meets_its_convolution(self):
        result = self.run_case("measured_feed", arguments=["--threads", 1])
        self.assert_bounds_hold(result, 6.2879266)
        self.assertLess(result.summary["error_bound"], 7e-3)

    def test_a_hundred_thousand_noisy_rows_need_few_slabs(self):
        rows = noise(100000)
        for is_step in (False, True):
            result = self.assert_reaches(
                faded(rows, 3, is_step), 1e-4, STILL, FINAL_MEAN, self.table(rows, is_step),
                {"Transport/Reaction": 3, "Transport/Source": "3 * f(t) * (1 + cos(pi*x))"})
            self.assertLess(result.rows[-1]["transport_slabs"], 100)

    def test_a_noisy_inlet_fills_a_slab(self):
        rows = noise(100000)[:-2000] + [(0.99, 2.0), (1.0, 2.0)]
        waves = [math.pi * (k + 0.5) for k in range(14)]
        exact = 2 + sum(2 / m ** 2 * (faded(rows, m ** 2) - 2) for m in waves)
        result = self.assert_reaches(exact, 2e-3, STILL, FINAL_MEAN, box(1, 1), self.table(rows),
                                     wall(0, "value", "f(t)"))
        self.assertLess(result.rows[-1]["transport_slabs"], 100)

    def test_a_noisy_coefficient_needs_few_slabs(self):
        for rows, is_step in ((noise(100000), False), (noise(5000), True)):
            dose = sum((end - start) * (a if is_step else (a + b) / 2)
                       for (start, a), (end, b) in zip(rows, rows[1:]))
            result = self.assert_reaches(
                math.exp(-dose), 1e-4, STILL, FINAL_MEAN, self.table(rows, is_step),
                {"Transport/Reaction": "f(t)", "Transport/Initial value": 1,
                 "Transport/Initial refinements": 0})
            self.assertLess(result.rows[-1]["transport_slabs"], 100)

    def test_a_spike_of_one_row_is_found(self):
        rows = [(i, 5e4 * (i == 31234)) for i in range(50001)]
        self.assert_exact(1, STILL, FINAL_MEAN, box(1, 1), self.table(rows),
                          wall(0, "flux", "f(5e4 * t)"))

    def test_a_logged_flow_rate_is_delivered(self):
        rows = noise(20000)
        volume = sum((end - start) * (a + b) / 2 for (start, a), (end, b) in zip(rows, rows[1:]))
        self.assert_exact(volume, box(2, 1), self.table(rows), wall(0, "flow rate", "f(t)", "Flow"),
                          {"Flow/Boundary 1/Type": "outflow", "Goal/Type": "flow rate",
                           "Goal/Boundary": 1})

    def test_a_few_steps_become_break_times(self):
        table = self.table([(0, 1), (18, 3), (30, 3), (42, 0)], is_step=True)
        result = self.assert_exact(1.5, STILL, FINAL_MEAN, table, {"Transport/Source": "f(60*t)"})
        self.assertIn("break times 0.3, 0.7,", result.output)


class InSpace(TableTest):
    def grid(self, cells, value, is_step=False):
        return self.table([(i / cells, j / cells, value(i, j))
                           for i in range(cells + 1) for j in range(cells + 1)], is_step)

    def test_a_spike_of_one_point_is_found(self):
        table = self.grid(200, lambda i, j: 4e4 * ((i, j) == (61, 137)))
        self.assert_reaches(1, 1e-3, STEADY, table,
                            {"Transport/Source": "f(x, y)", "Transport/Reaction": 1})

    def test_a_map_of_conductivities_on_two_ranks(self):
        along, across = [1, 4, 0.5, 2, 9, 3], [2, 1, 1, 5, 3, 1]
        resistance = sum(math.log(b / a) / (b - a) for a, b in zip(along, along[1:]))
        exact = sum((a + b) / 2 for a, b in zip(across, across[1:])) / resistance
        parts = (STEADY, box(1, 1), ACROSS, self.grid(5, lambda i, j: along[i] * across[j]),
                 {"Transport/Diffusion": "f(x, y)"})
        self.assert_reaches(exact, 5e-3, *parts, ranks=2)

    def test_steps_along_faces_are_exact_in_3d(self):
        rows = [(x, y, z, (1 + 4 * x) * (1 + 2 * y) * (1 + 6 * z))
                for x in (0, 0.5) for y in (0, 0.5) for z in (0, 0.5)]
        self.assert_exact(1.5 * 1.5 * 2.5, STEADY, box(1, 1, 1), ACROSS, self.table(rows, True),
                          {"Transport/Diffusion": "f(x, y, z)", "Transport/Initial refinements": 1})

    def test_a_manufactured_source_has_the_slopes(self):
        self.assert_exact(1 / 3, STEADY, box(2, 1), self.table([(0, 1), (0.5, 5), (1, 2)]),
                          wall("default", "value", "exact"),
                          {"Transport/Diffusion": "f(x)", "Transport/Exact solution": "x^2",
                           "Transport/Source": "manufactured"})


class StoredRuns(TableTest):
    SOURCE = {**STILL, **FINAL_MEAN, "Transport/Source": "f(t)", "Adaptivity/Maximum loops": 1}

    def test_resume_asks_for_the_same_numbers_in_any_form(self):
        parts = self.SOURCE, self.table([(0, 1), (1, 2.5)])
        options = {"folder": "run", "arguments": ["--resume"]}
        self.solve(*parts, **options)
        (self.scratch / "g.csv").write_text("c;t\n2,50;1\n1;0\n", encoding="utf-8")
        resumed = self.solve(*parts, {"Table f/File": "g.csv", "Table f/Columns": "t, c",
                                      "Adaptivity/Maximum loops": 2}, **options)
        self.assertIn("Resuming", resumed.stdout)
        self.assertAlmostEqual(resumed.rows[1]["goal"], 1.75)
        self.table([(0, 1), (1, 2.6)])
        self.assertIn("has changed: Table f/File", self.solve(*parts, status=2, **options).stderr)

    def test_a_sweep_runs_again_once_its_table_has_changed(self):
        case = self.scratch / "case.prm"
        case.write_text("set End time = 1\n", encoding="utf-8")
        for last, is_kept in ((3, False), (3, True), (5, False)):
            settings = {**self.SOURCE, **self.table([(0, 1), (1, last)])}
            words = [word for pair in settings.items() for word in ("--set", "%s=%s" % pair)]
            result = self.run_program("sweep", case, "--vary", "Transport/Initial value=1",
                                      "--jobs", 1, "--threads", 1, "--output", "sweep", *words)
            self.assertEqual("already finished" in result.output, is_kept)
            row, = read_table(self.scratch / "sweep" / "sweep.csv")
            self.assertAlmostEqual(row["goal"], 1 + (1 + last) / 2)


if __name__ == "__main__":
    unittest.main()
