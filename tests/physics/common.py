"""Cases made of settings alone, given as dictionaries of which the later ones win."""

from runner import ProgramTest

STEADY = {"Steady": "true"}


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
