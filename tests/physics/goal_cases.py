"""Cases with exact solutions for the tests of named goals."""

from common import PhysicsTest, box, section, wall

FLOW = {**box(1, 1), **wall("Flow", "default", "velocity", "exact"),
        **section("Flow", Force="manufactured", Initial_velocity="exact",
                  Exact_velocity="exp(x) * cos(2*y) * cos(t); -exp(x) * sin(2*y) * cos(t) / 2",
                  Exact_pressure="sin(3*x*y) * (1 + t)")}
WAVE = {**wall("Transport", "default", "value", "exact"),
        **section("Transport", Diffusion=0.1, Source="manufactured", Initial_value="exact",
                  Exact_solution="sin(2*x + y - 3*t)")}
DRIFT = {**box(1, 1), **WAVE, **section("Flow", Model="prescribed", Velocity="1; 0.5")}
BOTH = {**FLOW, **WAVE}
INSIDE = "0.3; 0.6"


def named(name, kind, **keys):
    return section(f"Goal {name}", Type=kind, **keys)


class GoalsTest(PhysicsTest):
    def assert_bars_hold(self, *parts, **options):
        """In each loop, and for each goal whose error is known."""
        result = self.solve(*parts, **options)
        rows = [row for row in result.table("goals.csv")
                if row["error_bound"] is not None and row["error"] is not None]
        self.assertTrue(rows, result.stdout)
        for row in rows:
            self.assertLessEqual(abs(row["error"]), row["error_bound"], row)
        for name, goal in result.summary["goals"].items():
            self.assertIsNot(goal["met"], False, name)
        return result

    def assert_sharp(self, goal, margin):
        self.assertAlmostEqual(goal["estimate"] / goal["error"], 1, delta=margin, msg=goal)
