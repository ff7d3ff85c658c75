"""Gives named goals their units, and writes them into the problem's case file."""

import re
from dataclasses import dataclass
from typing import Any, Optional, Sequence

from .calculus import Array
from .case_file import Units, all_but_goals, drag_direction, lines
from .problem import Problem
from .readings import CURVE_STEPS, Reading
from .references import Reference

UNKNOWN = re.compile(r"\b(u|v[xyz]|p)\b")
OPERAND = re.compile(r"\b[ab]\b")


@dataclass(frozen=True)
class Answer:
    """What a goal should come to, in the case's units."""

    type: str
    when: str
    times: Array
    reference: Optional[Reference]


def scale_of(unknown: str, units: Units) -> tuple[float, float]:
    """Its unit and its offset."""
    return {"u": (units.size, units.offset), "p": (units.speed ** 2, 0)}.get(unknown,
                                                                             (units.speed, 0))


def without_units(name: str, unit: float, offset: float) -> str:
    shifted = f"({name} - {offset!r})" if offset else name
    return shifted if unit == 1 else f"({shifted} / {unit!r})"


def quantity_of(reading: Reading, units: Units) -> tuple[str, float, float]:
    """Its text, unit and offset. Only a bare unknown keeps its own."""
    if UNKNOWN.fullmatch(reading.quantity):
        unit, offset = scale_of(reading.quantity, units)
        if not offset or reading.type not in ("integral", "field"):
            return reading.quantity, unit, offset
    return UNKNOWN.sub(lambda match: without_units(match[0], *scale_of(match[0], units)),
                       reading.quantity), 1, 0


def scale_of_goal(reading: Reading, problem: Problem, units: Units) -> tuple[float, float]:
    dim = 3 if problem.axis else problem.dim
    area, duration = units.length ** (dim - 1), units.time if reading.timing.when == "all" else 1
    _, unit, offset = quantity_of(reading, units)
    own = {"integral": unit * area * (1 if reading.boundary else units.length) * duration,
           "outflow": units.size * units.speed * area * duration, "formula": 1,
           "force": units.speed ** 2 * area, "flow rate": units.speed * area}
    return (own[reading.type], 0) if reading.type in own else (unit, offset)


class Writer:
    """Collects the sections of goals, and their answers, by name."""

    def __init__(self, problem: Problem, units: Units) -> None:
        self.problem, self.units = problem, units
        self.sections: dict[str, dict[str, Any]] = {}
        self.answers: dict[str, Answer] = {}

    def operand(self, reading: Reading) -> str:
        return without_units(self.add(reading), *scale_of_goal(reading, self.problem, self.units))

    def subject(self, reading: Reading) -> dict[str, Any]:
        """The keys that say what it reads."""
        if reading.operands:
            names = dict(zip("ab", map(self.operand, reading.operands)))
            return {"Formula": OPERAND.sub(lambda match: names[match[0]], reading.formula)}
        is_flux = reading.type in ("outflow", "force", "flow rate")
        keys = {"Quantity": "" if is_flux else quantity_of(reading, self.units)[0],
                "Point": self.units.place(reading.point, "; "), "Boundary": reading.boundary,
                "Weight": "" if reading.weight == "1" else reading.weight,
                "Direction": drag_direction(self.problem) if reading.type == "force" else ""}
        return {key: text for key, text in keys.items() if text}

    def add(self, reading: Reading, name: str = "") -> str:
        section: dict[str, Any] = {"Type": reading.type, **self.subject(reading)}
        when = reading.timing.when
        unit, offset = scale_of_goal(reading, self.problem, self.units)
        if self.problem.steady != "true" and (when == "curve" or not reading.operands):
            section["When"] = when
        reference = reading.reference and Reference(offset + unit * reading.reference.values,
                                                    unit * reading.reference.doubt)
        if reference and when != "curve":
            section["Reference value"] = float(reference.values[0])
        if reading.tolerance and reading.reference and offset:
            section["Tolerance"] = reading.tolerance * unit * reading.reference.size
        elif reading.tolerance:
            section["Relative tolerance"] = reading.tolerance
        name = name or f"{reading.type.replace(' ', '_')}_{len(self.sections) + 1}"
        self.sections[name] = section
        self.answers[name] = Answer(reading.type, when, self.units.time * reading.timing.times,
                                    reference)
        return name


def goals_file(problem: Problem, readings: Sequence[Reading], units: Units,
               degrees: tuple[int, int]) -> tuple[str, dict[str, Answer]]:
    """A single goal is written as the lone one, which the program calls `goal`."""
    assert problem.solution is not None
    case, writer = all_but_goals(problem, units, degrees), Writer(problem, units)
    is_lone = len(readings) == 1 and not readings[0].operands
    for reading in readings:
        writer.add(reading, "goal" if is_lone else "")
    case["Definitions"].update(problem.solution.definitions)
    curves = [answer.times for answer in writer.answers.values() if answer.when == "curve"]
    if curves and len(curves[0]) != CURVE_STEPS:
        case["Output"] = {"Times": ", ".join(repr(float(time)) for time in curves[0])}
    # The program writes neither a field nor the curves of earlier loops, so it must judge them.
    if curves or any(reading.type == "field" for reading in readings):
        if problem.solution.u:
            case["Transport"]["Exact solution"] = units.concentration(problem.solution.u)
        if problem.solution.pressure:
            case["Flow"]["Exact pressure"] = f"{units.speed ** 2!r} * ({problem.solution.pressure})"
    for name, section in writer.sections.items():
        case["Goal" if is_lone else f"Goal {name}"] = section
    return "".join(lines(case)), writer.answers
