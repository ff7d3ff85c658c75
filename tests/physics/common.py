"""Cases made of settings alone, given as dictionaries of which the later ones win."""

from runner import ProgramTest

STEADY = {"Steady": "true"}
AXIAL = {"Symmetry": "axial"}
UNIFORM = {"Adaptivity/Strategy": "uniform"}


def box(*sides, cells=None):
    """Its walls are numbered as by deal.II."""
    listed = [cells or [1] * len(sides), [0] * len(sides), sides]
    return {"Dimension": len(sides), "Mesh/Generator": "subdivided_hyper_rectangle",
            "Mesh/Arguments": " : ".join(", ".join(map(repr, row)) for row in listed) + " : true"}


def section(name, **keys):
    """An underscore in a key stands for a space."""
    return {f"{name}/{key.replace('_', ' ')}": value for key, value in keys.items()}


def wall(equation, name, kind, value=None):
    settings = {f"{equation}/Boundary {name}/Type": kind}
    if value is not None:
        settings[f"{equation}/Boundary {name}/Value"] = value
    return settings


def goal(kind, **keys):
    return section("Goal", Type=kind, **keys)


def named(name, kind, tolerance=None, **keys):
    if tolerance is not None:
        keys["Relative_tolerance"] = tolerance
    return section(f"Goal {name}", Type=kind, **keys)


def constants(**values):
    return {f"Definitions/{name}": value for name, value in values.items()}


def loops(count):
    return {"Adaptivity/Maximum loops": count}


class PhysicsTest(ProgramTest):
    def solve(self, *parts, arguments=(), **options):
        case = self.scratch / "case.prm"
        case.write_text("subsection Output\nset Fields = none\nend\n", encoding="utf-8")
        settings = {key: value for part in parts for key, value in part.items()}
        return self.run_case(case, settings, arguments=["--threads", 1, *arguments], **options)

    def check(self, *parts, **options):
        return self.solve(*parts, arguments=["--check"], **options)

    def assert_exact(self, expected, *parts, **options):
        """For a solution that the first meshes hold."""
        result = self.solve(loops(1), *parts, **options)
        self.assertAlmostEqual(result.summary["goal"], expected, delta=1e-9 * abs(expected))
        return result

    def assert_converges(self, expected, tolerance, *parts, effectivity=None, **options):
        """Every bar holds the expected value; without one, that of the exact solution."""
        settings = {"Goal/Relative tolerance": tolerance}
        if expected is not None:
            settings["Goal/Reference value"] = repr(expected)
        result = self.solve(settings, *parts, **options)
        for row in result.rows:
            if row["error_bound"] is not None:
                self.assertLessEqual(abs(row["error"]), row["error_bound"], result.stdout)
        if effectivity is not None:
            self.assertAlmostEqual(result.rows[-1]["effectivity"], 1, delta=effectivity,
                                   msg=result.stdout)
        return result

    def assert_goals_hold(self, *parts, **options):
        """In every loop, against the exact solution or the reference values."""
        result = self.solve(*parts, **options)
        for row in result.table("goals.csv"):
            if row["error_bound"] is not None:
                self.assertLessEqual(abs(row["error"]), row["error_bound"], (row, result.stdout))
        return result

    def assert_slopes(self, expected, result, precision):
        found = next(iter(result.summary["goals"].values()))["sensitivities"]
        for name, slope in expected.items():
            self.assertAlmostEqual(found[name]["value"], slope, delta=precision * abs(slope),
                                   msg=name)

    def assert_eta_flow_predicts(self, transport, flow, exact_velocity):
        """The change of the goal, when the exact velocity takes the place of the computed one."""
        computed = self.solve(loops(1), transport, flow).rows[-1]
        exact = section("Flow", Model="prescribed", Velocity=exact_velocity)
        change = self.solve(loops(1), transport, exact).rows[-1]["goal"] - computed["goal"]
        self.assertAlmostEqual(computed["eta_flow"] / change, 1, delta=0.1)
