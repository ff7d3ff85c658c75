"""Gives a problem its units, and writes it as a case file."""

import zlib
from dataclasses import dataclass
from typing import Any, Iterable, Mapping, Sequence, Union

from .problem import AXES, Box, MeshFile, Problem, Table, Wall

Section = Mapping[str, Union[str, float, "Section"]]


@dataclass(frozen=True)
class Units:
    length: float = 1.0
    time: float = 1.0
    # u = offset + size * (the problem's own solution)
    size: float = 1.0
    offset: float = 0.0

    @property
    def speed(self) -> float:
        return self.length / self.time

    def concentration(self, formula: str) -> str:
        return f"{self.offset!r} + {self.size!r} * ({formula})"

    def velocity(self, components: Sequence[str]) -> str:
        return "; ".join(f"{self.speed!r} * ({component})" for component in components)

    def place(self, coordinates: Iterable[float], separator: str) -> str:
        return separator.join(repr(float(x * self.length)) for x in coordinates)


def mesh_files(problem: Problem) -> dict[str, str]:
    """By a name that follows from the text, so that cases can share a folder."""
    if not isinstance(problem.mesh, MeshFile):
        return {}
    return {f"mesh-{zlib.crc32(problem.mesh.text.encode()):08x}.msh": problem.mesh.text}


def mesh_section(problem: Problem, units: Units) -> Section:
    mesh = problem.mesh
    if isinstance(mesh, MeshFile):
        sphere = {"Shape": "sphere", "Center": "; ".join("0" * mesh.dim)}
        return {"File": next(iter(mesh_files(problem))), "Scale": units.length,
                "Curved boundary default": sphere if mesh.is_sphere else {}}
    if not isinstance(mesh, Box):
        radii = units.place((1, mesh.radius), " : ")
        return {"Generator": "half_hyper_shell" if mesh.is_half else "hyper_shell",
                "Arguments": f"0, 0 : {radii} : {mesh.cells} : true"}
    arguments = [", ".join(map(str, mesh.cells)),
                 *(units.place(corner, ", ") for corner in zip(*mesh.sides)),
                 "false" if mesh.names else "true"]
    return {"Generator": "subdivided_hyper_rectangle", "Arguments": " : ".join(arguments),
            **({"Periodic": mesh.periodic} if mesh.periodic else {}),
            "Keep cells where": mesh.keep, "Boundaries": mesh.names}


def model_section(problem: Problem, units: Units) -> Section:
    if darcy := problem.darcy:
        pressure, down = units.speed ** 2, ["0", repr(-darcy.gravity), "0"][:problem.dim]
        storage: Section = {"Storage": darcy.storage / pressure,
                            "Initial pressure": f"{pressure!r} * ({darcy.initial_pressure})"}
        return {"Model": "darcy", "Viscosity": darcy.viscosity * units.length * units.speed,
                "Source": f"({darcy.source}) / {units.time!r}",
                "Force": "; ".join(f"{pressure / units.length!r} * {part}" for part in down),
                **(storage if darcy.storage else {})}
    if duct := problem.duct:
        area = units.length ** (2 if problem.axis else problem.dim - 1)
        unit = units.speed * (units.speed if duct.inlet.type == "pressure" else area)
        return {"Density": duct.density, "Viscosity": duct.viscosity * units.length * units.speed,
                "Boundary 0": {"Type": duct.inlet.type, "Value": f"{unit!r} * {duct.inlet.value}"},
                "Boundary 1": {"Type": "outflow"}}
    if problem.stokes is None:
        return {"Model": "prescribed", "Velocity": units.velocity(problem.velocity) or "zero"}
    return {"Viscosity": problem.stokes.viscosity * units.length * units.speed,
            "Exact velocity": units.velocity(problem.stokes.velocity),
            "Initial velocity": "exact",
            "Boundary default": {"Type": "velocity", "Value": "exact"}}


def flow_wall_section(wall: Wall, units: Units) -> Section:
    if wall.type in ("pressure", "robin"):
        leak = {"Coefficient": wall.coefficient / units.speed} if wall.type == "robin" else {}
        return {"Type": wall.type, "Value": f"{units.speed ** 2!r} * ({wall.value})", **leak}
    return {"Type": wall.type, **({"Value": "exact"} if wall.type == "velocity" else {})}


def flow_section(problem: Problem, units: Units) -> Section:
    permeability = "; ".join(f"{units.length ** 2!r} * ({k})" for k in problem.permeability)
    further = {"Model": "navier-stokes" * problem.has_inertia, "Permeability": permeability,
               "Solid": problem.solid,
               "Exact velocity": units.velocity(problem.velocity) * problem.solves_flow}
    return {**model_section(problem, units), **{key: text for key, text in further.items() if text},
            **{f"Boundary {name}": flow_wall_section(wall, units)
               for name, wall in problem.flow_walls.items()}}


def wall_section(wall: Wall, units: Units) -> Section:
    if wall.type == "flux":
        return {"Type": "flux", "Value": f"{units.size * units.speed!r} * ({wall.value})"}
    transfer = {"Coefficient": wall.coefficient * units.speed} if wall.type == "robin" else {}
    return {"Type": wall.type, "Value": units.concentration(wall.value), **transfer}


def transport_section(problem: Problem, units: Units, degrees: tuple[int, int]) -> Section:
    reaction, decay = problem.reaction / units.time, problem.decay / units.time
    decayed = f"{decay * units.offset!r} * {problem.capacity} + " if decay else ""
    storage: Section = {"Capacity": problem.capacity, "Fluid capacity": problem.fluid_capacity,
                        "Decay": decay}
    further = {f"{name} dispersivity": f"{units.length!r} * ({length})" for name, length
               in zip(("Longitudinal", "Transverse", "Vertical"), problem.dispersivities)}
    if problem.source_concentration:
        further["Source concentration"] = units.concentration(problem.source_concentration)
    if problem.source == "manufactured":
        assert problem.solution is not None
        further |= {"Source": problem.source,
                    "Exact solution": units.concentration(problem.solution.u)}
    return {"Diffusion": f"{units.length * units.speed!r} * ({problem.diffusion})",
            "Reaction": reaction, **(storage if list(storage.values()) != ["1", 1, 0] else {}),
            "Source": f"{reaction * units.offset!r} + {decayed}"
                      f"{units.size / units.time!r} * ({problem.source})",
            "Initial value": units.concentration(problem.initial_value),
            "Degree": degrees[0], "Time degree": degrees[1], **further,
            **{f"Boundary {name}": wall_section(wall, units)
               for name, wall in problem.walls.items()}}


def drag_direction(problem: Problem) -> str:
    return "; ".join("01" if problem.axis == "y" else "100"[:problem.dim])


def goal_section(problem: Problem, units: Units, tolerance: float) -> Section:
    goal = problem.goal
    dim, is_steady = 3 if problem.axis else problem.dim, problem.steady == "true"
    amount = units.size * units.length ** dim
    size = {"u": units.size, "p": units.speed ** 2}.get(goal.quantity, units.speed)
    unit = {"mean": size, "point": size, "flow rate": units.speed * units.length ** (dim - 1),
            "outflow": amount / (units.time if is_steady else 1),
            "integral": amount * (1 if goal.is_final or is_steady else units.time),
            "force": units.speed ** 2 * units.length ** (dim - 1)}[goal.type]
    section: dict[str, Union[str, float]] = {
        "Type": goal.type, "Reference value": float(units.offset + unit * goal.value)}
    if units.offset:
        section["Tolerance"] = float(tolerance * unit * abs(goal.value))
    else:
        section["Relative tolerance"] = tolerance
    if goal.type == "point":
        section["Point"] = units.place(goal.point, "; ")
    else:
        section["Weight"] = goal.weight
    if goal.quantity != "u":
        section["Quantity"] = goal.quantity
    if goal.boundary:
        section["Boundary"] = goal.boundary
    if goal.type == "force":
        section["Direction"] = drag_direction(problem)
    if goal.is_final:
        section["When"] = "final"
    return section


def table_file(table: Table) -> tuple[str, str]:
    """A name that follows from the text, so that cases can share a folder, and the text."""
    heading = [*"abc"[:len(table.rows[0]) - 1], "value"]
    rows = ([repr(float(cell)) for cell in row] for row in table.rows)
    text = "".join(",".join(row) + "\n" for row in (heading, *rows))
    return f"table-{zlib.crc32(text.encode()):08x}.csv", text


def table_section(table: Table) -> Section:
    return {"File": table_file(table)[0], "Interpolation": "step" if table.is_step else "linear"}


def lines(section: Section, indent: str = "") -> Iterable[str]:
    for name, value in section.items():
        if not isinstance(value, Mapping):
            yield f"{indent}set {name} = {value}\n"
        elif value:
            yield f"{indent}subsection {name}\n"
            yield from lines(value, indent + "  ")
            yield f"{indent}end\n"


def all_but_goals(problem: Problem, units: Units, degrees: tuple[int, int]) -> dict[str, Any]:
    scaled = {axis: f"{axis.lower()} / {units.length!r}" for axis in AXES[:problem.dim]}
    return {
        "Dimension": problem.dim, "End time": problem.end_time * units.time,
        "Steady": problem.steady,
        **({"Symmetry": "axial", "Axis": problem.axis} if problem.axis else {}),
        "Definitions": {**scaled, "S": f"t / {units.time!r}"},
        **{f"Table {name}": table_section(table) for name, table in problem.tables.items()},
        "Mesh": {**mesh_section(problem, units), "Regions": problem.regions},
        "Flow": flow_section(problem, units),
        "Transport": transport_section(problem, units, degrees) if problem.diffusion else {}}


def case_file(problem: Problem, units: Units, tolerance: float, degrees: tuple[int, int]) -> str:
    return "".join(lines({**all_but_goals(problem, units, degrees),
                          "Goal": goal_section(problem, units, tolerance)}))
