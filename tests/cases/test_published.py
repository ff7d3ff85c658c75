"""The algorithm of Bruchhäuser and Bause on their three examples."""

import unittest

from common import CaseTest, loops


class Examples(CaseTest):
    def test_the_cone_starts_as_the_papers_table(self):
        rows = self.solve("cone_published", loops(7)).rows
        self.assertEqual((rows[0]["flow_unknowns"], rows[0]["transport_unknowns"]), (118, 250))
        by_flow_mesh = {row["flow_slabs"]: row["flow_indicator"] for row in rows}
        for slabs, published in {2: 1.96e-2, 4: 4.58e-3, 8: 1.72e-3}.items():
            self.assert_within(by_flow_mesh[slabs], published, 0.1)
        self.assertLess(rows[-1]["error"], rows[0]["error"] / 5)

    def test_the_channels_find_their_error_at_the_pulse(self):
        coarse = {**loops(2), "Flow/Initial refinements": 1, "Transport/Initial refinements": 1,
                  "Flow/Initial slabs": 5, "Transport/Initial slabs": 5}
        # No outside value exists for so coarse a mesh, which smears the inflow. These hold the
        # algorithm to its own results: the second loop's unknowns and mean.
        for case, flow_unknowns, unknowns, mean in (
                ("channel_published", 63821, 7591, 5.968e-4),
                ("channel_supg_published", 73008, 9770, 4.918e-4)):
            with self.subTest(case):
                result = self.solve(case, coarse)
                first, second = result.rows
                self.assertEqual((first["flow_unknowns"], first["transport_unknowns"]),
                                 (50418, 5862))
                self.assert_within(second["transport_unknowns"], unknowns, 0.02)
                self.assert_within(second["flow_unknowns"], flow_unknowns, 0.02)
                self.assert_within(second["goal"], mean, 0.005)
                slabs = [row for row in result.table("slabs.csv") if row["problem"] == "transport"]
                self.assertLessEqual(max(slabs, key=lambda row: abs(row["eta_space"]))["end"], 0.1)
                self.assertLess(abs(second["eta_flow"]), 0.02 * second["goal"])
                self.assertTrue(0.5 < second["effectivity"] < 2, second)


if __name__ == "__main__":
    unittest.main()
