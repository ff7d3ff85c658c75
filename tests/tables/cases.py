"""What the tests of tables and of regions share."""

from runner import ProgramTest

STILL = {"Flow/Model": "prescribed", "Transport/Diffusion": 1}
STEADY = {**STILL, "Steady": "true"}


def box(*cells):
    """The unit square or cube. Its sides have the ids 0 and 1 in x, 2 and 3 in y."""
    corners = " : ".join(", ".join([end] * len(cells)) for end in "01")
    return {"Dimension": len(cells), "Mesh/Generator": "subdivided_hyper_rectangle",
            "Mesh/Arguments": f"{', '.join(map(str, cells))} : {corners} : true"}


def wall(name, kind, value, equation="Transport"):
    return {f"{equation}/Boundary {name}/Type": kind, f"{equation}/Boundary {name}/Value": value}


ACROSS = {**wall(0, "value", 1), **wall(1, "value", 0), "Goal/Type": "outflow", "Goal/Boundary": 1}


class CaseTest(ProgramTest):
    """Cases are made of settings alone, given as dictionaries of which the later ones win."""

    def solve(self, *parts, arguments=(), **options):
        case = self.scratch / "case.prm"
        case.write_text("set Dimension = 2\n", encoding="utf-8")
        settings = {key: value for part in parts for key, value in part.items()}
        return self.run_case(case, settings, arguments=["--threads", 1, *arguments], **options)

    def check(self, *parts, **options):
        return self.solve(*parts, arguments=["--check"], **options)

    def refusal(self, *parts):
        return self.check(*parts, status=2).stderr

    def assert_exact(self, exact, *parts, **options):
        """In the first loop."""
        result = self.solve({"Adaptivity/Maximum loops": 1}, *parts, **options)
        self.assertAlmostEqual(result.summary["goal"], exact, delta=1e-8 * abs(exact))
        return result

    def assert_bounds_hold(self, result, exact):
        for row in result.rows:
            if row["error_bound"] is not None:
                self.assertLessEqual(abs(row["goal"] - exact),
                                     row["error_bound"] + 1e-10 * abs(exact), result.output)

    def assert_reaches(self, exact, tolerance, *parts, **options):
        result = self.solve({"Goal/Relative tolerance": tolerance}, *parts, **options)
        self.assertEqual(result.summary["status"], "converged")
        self.assert_bounds_hold(result, exact)
        return result
