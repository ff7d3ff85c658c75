"""Seeded random problems whose goals are known in closed form.

    /usr/bin/python3 -m random_problems SEED [FAMILY or KIND]     (in bench/) prints that case file.
"""

from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Callable

from . import axials, contrasts, corners, flows, fronts, layers, plumes, pulses, releases, steadies
from . import kinds, materials, periodics, regions, simplices, tables
from .case_file import Units, case_file, mesh_files, table_file
from .chance import log_uniform
from .goals_file import Answer, goals_file
from .kinds import KINDS
from .problem import Problem, Unfit

Family = Callable[[Random], Problem]
# A seed belongs to one of these.
FAMILIES: dict[str, Family] = {
    "plume": plumes.plume, "source": plumes.source, "front": fronts.front,
    "release": releases.release, "pulses": pulses.pulses, "layer": layers.layer,
    "corner": corners.corner, "contrast": contrasts.contrast, "force": flows.force,
    "stirred": flows.stirred}
# These are drawn by name, so that a new one leaves each seed's problem as it is.
FEATURES: dict[str, Family] = {
    "steady": steadies.steady,
    "axial": axials.axial,
    "periodic": periodics.periodic,
    "materials": materials.materials,
    "regions": regions.regions,
    "tables": tables.tables,
    "simplices": simplices.simplices,
}
# The transport's degrees in space and time; most users keep the default.
DEGREES = [(2, 1)] * 16 + [(1, 0), (1, 1), (3, 1), (3, 2)]


@dataclass(frozen=True)
class Case:
    family: str
    text: str
    tolerance: float
    # By name, the texts of the files that must stand beside the case file.
    files: dict[str, str]
    # Of one of the KINDS, by the goals' names. The family is then that of its solution.
    answers: dict[str, Answer] = field(default_factory=dict)

    def write_files(self, folder: Path) -> None:
        for name, text in self.files.items():
            (folder / name).write_text(text, encoding="utf-8")


def draw_problem(family: str, chance: Random) -> Problem:
    while True:
        try:
            return (FAMILIES | FEATURES)[family](chance)
        except Unfit:
            pass


def draw_units(chance: Random, takes_offset: bool) -> Units:
    if chance.random() < 0.5:
        return Units()
    size = log_uniform(chance, 1e-9, 1e4)
    has_offset = takes_offset and chance.random() < 0.5
    return Units(length=log_uniform(chance, 1e-5, 1e4), time=log_uniform(chance, 1e-3, 1e9),
                 size=size, offset=size * log_uniform(chance, 1, 1e3) * has_offset)


def family_of(seed: int) -> str:
    return list(FAMILIES)[seed % len(FAMILIES)]


def draw_kind(seed: int, kind: str) -> Case:
    # With the name, so that the kinds do not share their solutions.
    chance = Random(f"{kind} {seed}")
    tolerance = log_uniform(chance, 1e-4, 0.2)
    family, problem, readings = kinds.draw(chance, kind, tolerance)
    units = draw_units(chance, all(reading.allows_offset for reading in readings))
    text, answers = goals_file(problem, readings, units, chance.choice(DEGREES))
    return Case(family, text, tolerance, mesh_files(problem), answers)


def draw(seed: int, family: str = "") -> Case:
    if family in KINDS:
        return draw_kind(seed, family)
    chance = Random(seed)
    family = family or family_of(seed)
    problem = draw_problem(family, chance)
    tolerance = log_uniform(chance, 1e-5, 0.2)
    units = draw_units(chance, problem.goal.takes_offset)
    return Case(family, case_file(problem, units, tolerance, chance.choice(DEGREES)), tolerance,
                dict(map(table_file, problem.tables.values())) | mesh_files(problem))
