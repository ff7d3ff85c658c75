"""Neither threads nor ranks change a result."""

import unittest

from common import DUCT, PUBLISHED, REVERSING, CaseTest, loops, unknowns

FIGURES = ("goal", "eta_space", "eta_time", "eta_flow", "estimate")
# Its marks are the same on any number of ranks, and leave hanging nodes.
FRACTIONS = {"Adaptivity/Strategy": "fixed fractions",
             "Adaptivity/Fixed fractions/Flow balance": 1e-6,
             "Adaptivity/Fixed fractions/Space-time balance": 1e6, **loops(2)}
IN_3D = {"Dimension": 3, "Flow/Boundary 0/Value": "(1 + t) * y * (2 - y) * z^2 * (1 - z); 0; 0",
         "Flow/Initial slabs": 1, "Flow/Time degree": 0, "Transport/Initial value": "x * y + z",
         "Transport/Degree": 1}


class ParallelTest(CaseTest):
    def assert_same(self, result, expected, fraction):
        for row, wanted in zip(result.rows, expected.rows, strict=True):
            self.assertEqual(unknowns(row), unknowns(wanted))
            for name in FIGURES:
                self.assertAlmostEqual(row[name] or 0, wanted[name] or 0, msg=name,
                                       delta=fraction * abs(wanted["goal"]))
            self.assert_within(row["flow_indicator"] or 0, wanted["flow_indicator"] or 0, 1e-5)
        for row, wanted in zip(result.table("history.csv"), expected.table("history.csv"),
                               strict=True):
            for name, value in wanted.items():
                self.assertAlmostEqual(row[name], value, delta=fraction, msg=name)

    def check_ranks(self, case, settings, counts):
        settings = {**FRACTIONS, "Solver/Tolerance": 1e-12, **settings}
        alone = self.solve(case, settings)
        for ranks in counts:
            with self.subTest(settings=settings, ranks=ranks):
                self.assert_same(self.solve(case, settings, ranks=ranks), alone, 1e-8)


class Threads(ParallelTest):
    def test_two_give_the_result_of_one(self):
        for case, settings in (("cone", {}), (DUCT, {**PUBLISHED, **loops(3)})):
            with self.subTest(case):
                self.assert_same(self.solve(case, settings, threads=2), self.solve(case, settings),
                                 1e-10)


class Umfpack(ParallelTest):
    def test_it_gives_the_result_of_the_automatic_choice(self):
        for settings, options in (({}, {"threads": 2}), (PUBLISHED, {}), (IN_3D, {}),
                                  ({}, {"ranks": 2})):
            with self.subTest(settings=settings, **options):
                settings = {**FRACTIONS, "Solver/Tolerance": 1e-12, **settings}
                result = self.solve(DUCT, {**settings, "Solver/Type": "umfpack"}, **options)
                self.assertNotIn("falling back", result.output)
                self.assert_same(result, self.solve(DUCT, settings), 1e-8)


class Ranks(ParallelTest):
    def test_the_default_method(self):
        self.check_ranks(DUCT, {"Output/Probes": "0.5; 0.5, 0.9; 0.8"}, (1, 2, 3))
        self.check_ranks(DUCT, IN_3D, (2, 3))

    def test_the_published_method(self):
        self.check_ranks(DUCT, {**PUBLISHED, "Flow/Projection": "divergence-free",
                                "Goal/When": "final"}, (3,))
        self.check_ranks(DUCT, {**IN_3D, **PUBLISHED}, (2,))

    def test_each_goal(self):
        self.check_ranks(DUCT, {"Goal/Type": "point", "Goal/Point": "0.5; 0.5"}, (3,))
        self.check_ranks(DUCT, {"Goal/Type": "outflow", "Goal/Boundary": 0}, (2,))
        self.check_ranks(DUCT, {**IN_3D, "Goal/Type": "force", "Goal/Boundary": 2,
                                "Goal/Direction": "1; 0; 0"}, (3,))
        self.check_ranks("cone_published", {"Transport/Initial slabs": 2}, (2,))
        self.check_ranks("heat", {"Transport/Initial slabs": 1}, (2,))

    def test_a_rank_with_no_cells(self):
        self.check_ranks(DUCT, {"Flow/Initial refinements": 0, "Transport/Initial refinements": 0},
                         (3,))

    def test_the_whole_step_is_factorised_where_its_frozen_form_fails(self):
        for ranks in (None, 2):
            result = self.solve(REVERSING, ranks=ranks)
            self.assertIn("a factorisation of the whole step", result.stdout)
            self.assertLess(result.summary["error"], 1e-9)
            self.assertLessEqual(result.summary["iterations"]["transport"], 3)

    def test_an_adaptive_run_meets_its_tolerance_with_as_many_unknowns(self):
        settings = {"End time": 0.2, "Flow/Initial slabs": 1, "Transport/Initial slabs": 2}
        alone = self.solve("cone", settings).summary
        for ranks in (2, 3):
            shared = self.solve("cone", settings, ranks=ranks).summary
            self.assertLessEqual(shared["error"], 2.74e-4)
            self.assert_within(unknowns(shared), unknowns(alone), 0.1)


if __name__ == "__main__":
    unittest.main()
