"""The cases of input/ reach their known answers by the default method."""

import unittest

from common import DIFFUSION, CaseTest, loops, unknowns

# From two independent codes: refinements, slabs, flow slabs, p, r, eps, delta_0, and both errors.
UNIFORM_CONE = [(2, 10, 2, 1, 0, 1, 0, 2.73399e-2, 3.80936e-2),
                (4, 40, 8, 1, 0, 1, 0, 9.22159e-3, 9.56611e-3),
                (4, 20, 4, 2, 1, 1, 0, 2.04945e-3, 1.90241e-2),
                (4, 40, 8, 1, 0, 1e-4, 0.1, 3.45166e-3, 9.56611e-3),
                (3, 40, 8, 2, 1, 1e-2, 0.1, 1.31851e-3, 9.58047e-3)]


class Cone(CaseTest):
    def test_errors_on_uniform_meshes(self):
        for level, slabs, flow_slabs, p, r, eps, delta, error, flow_error in UNIFORM_CONE:
            with self.subTest(level=level, p=p, eps=eps):
                row = self.solve("cone", {
                    **loops(1), "Adaptivity/Strategy": "uniform", "Adaptivity/Weights": "none",
                    "Flow/Initial refinements": level, "Flow/Initial slabs": flow_slabs,
                    "Flow/Time degree": 0, "Transport/Initial refinements": level,
                    "Transport/Initial slabs": slabs, "Transport/Degree": p,
                    "Transport/Time degree": r, DIFFUSION: eps, "Transport/SUPG factor": delta,
                }).summary
                self.assert_within(row["error"], error, 0.01)
                self.assert_within(row["flow_error"], flow_error, 0.01)

    def last_row(self, settings, tolerance):
        rows = self.solve("cone", {**settings, "Goal/Tolerance": tolerance}).rows
        self.assertLessEqual(rows[-1]["error"], tolerance)
        self.assert_effectivities(rows[-3:], 0.15)
        return rows[-1]

    def test_default_elements(self):
        self.assertLessEqual(unknowns(self.last_row({}, 2.74e-4)), 6000)

    def test_lowest_elements(self):
        lowest = {"Flow/Time degree": 0, "Transport/Degree": 1, "Transport/Time degree": 0,
                  "Transport/SUPG factor": 0}
        self.assertLessEqual(unknowns(self.last_row(lowest, 2.74e-4)), 150000)

    def test_little_diffusion(self):
        self.last_row({DIFFUSION: 1e-3}, 1e-4)

    def test_hardly_any_diffusion(self):
        self.last_row({DIFFUSION: 1e-6}, 1e-4)


class OtherCases(CaseTest):
    def test_channel(self):
        self.assert_within(self.solve("channel").summary["goal"], 1.057e-3, 0.01)

    def test_channel_with_hardly_any_diffusion(self):
        self.assert_within(self.solve("channel", {DIFFUSION: 1e-6}).summary["goal"], 5.14e-4, 0.01)

    def test_column(self):
        self.assertAlmostEqual(self.solve("column").summary["goal"], 0.8384219513, delta=1e-5)

    def test_square_with_hole(self):
        self.assertAlmostEqual(self.solve("square_with_hole").summary["goal"], 0.03344723,
                               delta=1e-6)

    def test_heat(self):
        rows = self.solve("heat").rows
        self.assertLessEqual(rows[-1]["error"], 1.134e-3)
        self.assertGreater(rows[-2]["error"], 1.134e-3)
        self.assert_effectivities(rows[-1:], 0.1)

    def test_three_loops_of_cube(self):
        rows = self.solve("cube", loops(3)).rows
        self.assertLess(rows[1]["error"], 0.7 * rows[0]["error"])
        self.assertLess(rows[2]["error"], 0.7 * rows[1]["error"])
        self.assert_effectivities(rows, 0.3)


if __name__ == "__main__":
    unittest.main()
