"""An inlet whose layer the cells do not resolve, and whose mesh changes from slab to slab."""

import unittest
from pathlib import Path

from runner import ProgramTest

STRIP = Path(__file__).parent / "inlet_mesh_changes.prm"


class Inlet(ProgramTest):
    def solve(self, settings=None, **options):
        return self.run_case(STRIP, {"Output/Fields": "none", **(settings or {})},
                             arguments=["--threads", 1], **options)

    def test_the_error_falls_in_every_loop_and_is_seen(self):
        result = self.solve()
        errors = [abs(row["error"]) for row in result.rows]
        self.assertEqual(errors, sorted(errors, reverse=True))
        self.assertLess(errors[0], 0.08 * result.rows[0]["goal"])
        for row in result.rows:
            self.assertAlmostEqual(row["effectivity"], 1, delta=0.3)
        self.assertLess(result.summary["mass_defect"], 1e-10)

    def test_supg_leaves_the_smaller_undershoot(self):
        # Galerkin's Q1 projects a thin layer with the ratio sqrt(3) - 2 from node to node.
        one_loop = {"Adaptivity/Maximum loops": 1}
        plain = self.solve({**one_loop, "Transport/SUPG factor": 0}).summary
        self.assertAlmostEqual(plain["minimum"] / plain["maximum"], 3**0.5 - 2, delta=0.03)
        # What is left comes from the datum's jump along the inlet.
        self.assertGreater(self.solve(one_loop).summary["minimum"], plain["minimum"] / 4)

    def test_the_estimate_sees_what_diffuses_in_at_a_steady_speed(self):
        # A half line takes in v t + eps / v.
        steady = {"Flow/Velocity": "0.2; 0", "Transport/Diffusion": 2e-5,
                  "Transport/Boundary 0/Value": 1, "Adaptivity/Maximum loops": 1,
                  "Mesh/Arguments": "4, 1 : 0, 0 : 0.4, 0.5 : true"}
        amount = 0.5 * (0.2 * 0.1 + 2e-5 / 0.2)
        as_flux = {"Goal/Type": "outflow", "Goal/Boundary": 0, "Goal/When": "all",
                   "Goal/Reference value": -amount}
        for goal in ({"Goal/Reference value": amount}, as_flux):
            for weights in ("reconstructed", "enriched"):
                with self.subTest(goal=goal, weights=weights):
                    (row,) = self.solve({**steady, **goal, "Adaptivity/Weights": weights}).rows
                    self.assertAlmostEqual(row["effectivity"], 1, delta=0.4)

    def test_ranks_agree(self):
        settings = {"Adaptivity/Maximum loops": 3, "Transport/Initial slabs": 4}
        alone, shared = (self.solve(settings, ranks=ranks).rows[-1] for ranks in (None, 2))
        for column in ("goal", "estimate"):
            self.assertAlmostEqual(shared[column] / alone[column], 1, delta=1e-5)


if __name__ == "__main__":
    unittest.main()
