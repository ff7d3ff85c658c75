"""Data with more structure than quadrature sees: the value is right, or it is not claimed."""

import math
import unittest
from pathlib import Path

from runner import ProgramTest

CASE = Path(__file__).with_name("pulse_train.prm")
DAYS = 3650
PHASE = "(t - floor(t))"
# Each gives one unit a day.
DOSE = f"100 * ({PHASE} < 0.01)"
BUMP = f"exp(-(({PHASE} - 0.5) / 1e-3)^2) / (1e-3 * sqrt(pi))"
DAILY = {"End time": DAYS, "Transport/Initial value": 0, "Transport/Source": 0}
STEADY = {"End time": 1, "Transport/Initial value": 0, "Transport/Source": 0,
          "Transport/Initial slabs": 1, "Transport/Initial refinements": 1,
          "Goal/Relative tolerance": 0.02}


class DataTest(ProgramTest):
    def solve(self, settings, exact, **options):
        """Checks that every bound that is printed holds."""
        result = self.run_case(CASE, {**settings, "Goal/Reference value": repr(exact)}, **options)
        for row in result.rows:
            if row["error_bound"] is not None:
                self.assertLessEqual(abs(row["goal"] - exact),
                                     row["error_bound"] + 1e-11 * abs(exact), result.output)
        return result

    def assert_reaches(self, settings, exact, **options):
        result = self.solve(settings, exact, **options)
        self.assertIn("tolerance was met", result.output)
        return result

    def assert_is_honest(self, settings, exact):
        self.solve({"Adaptivity/Maximum loops": 3, **settings}, exact, status=None)


class PulseTrains(DataTest):
    def test_ten_thousand_short_pulses_need_no_slabs(self):
        last = self.assert_reaches({}, 303.).rows[-1]
        self.assertAlmostEqual(last["goal"], 303, delta=1e-5)
        self.assertLess(last["transport_slabs"], 100)

    def test_daily_doses_however_they_are_written(self):
        for source in (f"if({PHASE} < 0.01 && x < 0.3, 100 / 0.3, 0)",
                       "100 * (sin(2*pi*t) > cos(0.01*pi))", BUMP,
                       f"exp(-(({PHASE} - 0.5) / 1e-3)^2 - x) / (1e-3*sqrt(pi) * (1 - exp(-1)))",
                       f"{DOSE} * (1 + cos(pi*x) * t / {DAYS})"):
            with self.subTest(source):
                self.assert_reaches({**DAILY, "Transport/Source": source}, DAYS)

    def test_the_level_after_the_last_dose_is_not_the_mean_level(self):
        exact = 100 * math.expm1(0.01) / math.expm1(1)
        self.assert_reaches({**DAILY, "Transport/Source": DOSE, "Transport/Reaction": 1}, exact)

    def test_flux_on_two_ranks(self):
        self.assert_reaches({**DAILY, "Transport/Boundary default/Type": "flux",
                             "Transport/Boundary default/Value": DOSE}, 4 * DAYS, ranks=2)

    def test_boundary_values(self):
        # u is zero at both ends, so its integral over time is harmonic, and that of the datum.
        self.assert_reaches({**DAILY, "Transport/Diffusion": 1, "Goal/When": "all",
                             "Transport/Boundary default/Type": "value",
                             "Transport/Boundary default/Value": DOSE}, 1.)

    def test_force(self):
        # The pressure takes up the force: p = f (x - 1/2).
        self.assert_reaches({**DAILY, "Flow/Model": "stokes", "Flow/Force": f"{DOSE}; 0",
                             "Flow/Initial refinements": 1, "Goal/When": "all",
                             "Goal/Type": "force", "Goal/Boundary": "default",
                             "Goal/Weight": "x", "Goal/Direction": "1; 0"}, 0.5)

    def test_weight(self):
        self.assert_reaches({**DAILY, "Transport/Source": 1, "Goal/When": "all",
                             "Goal/Weight": DOSE}, (DAYS - 1) / 2 + 0.005)

    def test_reaction(self):
        self.assert_reaches({**DAILY, "End time": 365, "Transport/Initial value": 1,
                             "Transport/Initial refinements": 0,
                             "Transport/Reaction": f"{DOSE} / 365"}, math.exp(-1))

    def test_samples_in_step_with_the_doses(self):
        days = 150
        level = 100 * math.expm1(0.01) * (math.exp(-0.9) - math.exp(-0.91)) / 0.01
        exact = sum(level * -math.expm1(-day) / -math.expm1(-1) for day in range(1, days + 1))
        self.assert_reaches({**DAILY, "End time": days, "Transport/Source": DOSE,
                             "Transport/Reaction": 1, "Transport/Initial refinements": 0,
                             "Goal/When": "all",
                             "Goal/Weight": f"abs({PHASE} - 0.905) < 0.005"}, exact / days)

    def test_more_pulses_than_the_budget_of_a_slab(self):
        self.assert_reaches({**STEADY, "Transport/Source": "1e3*(1e5*t - floor(1e5*t) < 1e-3)"}, 1.)

    def test_pulses_that_are_no_factor_of_the_source(self):
        phase = "(300*t + x)"
        source = f"1e4*({phase} - floor{phase} < 1e-4)"
        self.assert_is_honest({**STEADY, "Transport/Source": source}, 1.)


class StructureInSpace(DataTest):
    STRIPES = "(1024*x - floor(1024*x) < 0.01)"

    def test_stripes_are_refined_in_space_alone(self):
        stripes = "(256*x - floor(256*x) < 0.01)"
        result = self.assert_reaches({**STEADY, "Transport/Source": f"1 + 100*{stripes}"}, 2.)
        self.assertEqual(result.rows[-1]["transport_slabs"], 1)

    def test_stripes_in_other_data(self):
        for settings, exact in (
                ({"Transport/Initial value": f"1 + 100*{self.STRIPES}"}, 2.),
                ({"Transport/Initial value": 1, "Goal/Type": "integral",
                  "Goal/Weight": f"1 + 100*{self.STRIPES}"}, 2.),
                ({"Transport/Initial value": 1, "Transport/Diffusion": 1,
                  "Transport/Reaction": "100*(777*x - floor(777*x) < 0.01)"}, math.exp(-1)),
                ({"Transport/Initial value": 1, "Transport/Boundary default/Type": "flux",
                  "Transport/Boundary default/Value": f"100*{self.STRIPES}*x*(1 - x)"}, 4 / 3)):
            with self.subTest(settings):
                self.assert_is_honest({**STEADY, **settings}, exact)

    def test_a_goal_that_tells_stripes_apart(self):
        stripes = "(50*x - floor(50*x) < 0.5)"
        still = {**STEADY, "Transport/Diffusion": 1e-12,
                 "Transport/Initial value": f"1 + {stripes}"}
        self.assert_is_honest({**still, "Goal/Type": "point", "Goal/Point": "0.425; 0.4"}, 2.)
        self.assert_is_honest({**still, "Goal/Weight": stripes}, 2.)

    def test_many_tiny_spots(self):
        spots = "((40*x - floor(40*x) - 0.37)^2 + (40*y - floor(40*y) - 0.41)^2 < 1e-6)"
        self.assert_is_honest({**STEADY, "Transport/Source": f"1 + 1e6/pi * {spots}"}, 2.)

    def test_thin_ring(self):
        ring = "(abs(sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3) < 1e-7)"
        self.assert_is_honest({**STEADY, "Transport/Source": f"1 + {ring} / (1.2e-7 * pi)"}, 2.)

    def test_plain_jumps_and_bounds_that_never_tighten_raise_no_doubt(self):
        angle = "atan2(abs(y), x - 0.4) / pi"
        for settings, exact in (
                ({"Transport/Source": "((x - 0.31)^2 + (y - 0.43)^2 < 0.04) / (0.04*pi)"}, 1.),
                ({"Transport/Source": "1 + (abs(t) - t > 0)"}, 1.),
                ({"Transport/Source": angle, "Transport/Diffusion": 1, "Goal/Type": "point",
                  "Goal/Point": "0.7; 0.3", "Transport/Boundary default/Type": "value",
                  "Transport/Boundary default/Value": f"t * {angle}"}, 0.25)):
            with self.subTest(settings):
                self.assert_reaches({**STEADY, "Goal/Relative tolerance": 1e-3,
                                     "Adaptivity/Maximum loops": 8, **settings}, exact)


if __name__ == "__main__":
    unittest.main()
