"""Problems with several goals, curves, fields or nonlinear goals, on the families' solutions."""

from random import Random
from typing import Callable

from . import axials, contrasts, corners, flows, fronts, layers, materials, periodics, plumes
from . import aquifers, brinkmans, dispersions, inertias, pulses, readings, releases, simplices
from . import solids, steadies
from .chance import log_uniform
from .problem import Problem, Unfit, number, require
from .readings import Reading, Timing
from .scene import Scene

Solutions = list[tuple[str, Callable[[Random], Problem]]]
# Those listed twice are drawn twice as often.
SOLUTIONS: Solutions = [
    *[("plume", plumes.plume), ("front", fronts.front), ("washout", fronts.washout),
      ("release", releases.release), ("layer", layers.layer), ("stirred", flows.stirred),
      ("force", flows.force), ("steady", steadies.steady), ("axial", axials.axial),
      ("materials", materials.materials)] * 2,
    ("pulses", pulses.pulses), ("corner", corners.corner), ("contrast", contrasts.contrast),
    ("periodic", periodics.periodic), ("simplices", simplices.simplices)]
# Kinds with solutions of their own, and with the goals of any other kind.
MODELS: dict[str, Solutions] = {
    name: [(draw.__name__, draw) for draw in module.PROBLEMS] for name, module in {
        "navier-stokes": inertias, "brinkman": brinkmans, "darcy": aquifers,
        "dispersion": dispersions, "solids": solids}.items()}
LINEAR_TYPES = ["point", "mean", "integral"]
ATTEMPTS = 8


def retried(attempt: Callable[[], Reading]) -> Reading:
    for _ in range(ATTEMPTS - 1):
        try:
            return attempt()
        except Unfit:
            pass
    return attempt()


def unknowns(scene: Scene) -> list[str]:
    """Those that the program computes."""
    return [name for name, formula in scene.fields.items()
            if name == "u" or scene.problem.solves_flow and formula != "0"]


def unknown(chance: Random, scene: Scene) -> str:
    names = unknowns(scene)
    require(bool(names))
    return "u" if "u" in names and chance.random() < 0.5 else chance.choice(names)


def nonlinear_quantity(chance: Random, scene: Scene) -> str:
    name = unknown(chance, scene)
    low, high = scene.span(name, scene.room)
    size, level = max(-low, high), number(low + (high - low) * chance.uniform(0.1, 0.7))
    choices = [f"{name}^2", f"exp({number(chance.uniform(-3, 3) / size)} * {name})",
               f"abs({name} - {level})",
               f"1 + tanh(({name} - {level}) / {number(size * log_uniform(chance, 0.05, 0.5))})"]
    if low > -1e-9:
        choices.append(f"{name} / ({number(size * log_uniform(chance, 0.2, 2))} + {name})")
    if name == "u" and scene.fields.get("vx", "0") not in ("0", number(0)):
        choices.append("u^2 * vx")
    if scene.problem.solves_flow and "vx" in scene.fields:
        choices += ["vx^2 + vy^2", "sqrt(vx^2 + vy^2)"]
        choices += ["u * vx", "u * vy"] * ("u" in scene.fields)
    return chance.choice(choices)


def linear_goal(chance: Random, scene: Scene, timing: Timing, quantity: str = "") -> Reading:
    if not quantity and scene.solution.fluxes and chance.random() < 0.3:
        return readings.flux(chance, scene, timing)
    return readings.somewhere(chance, scene, chance.choice(LINEAR_TYPES),
                              quantity or unknown(chance, scene), timing)


def nonlinear_goal(chance: Random, scene: Scene, timing: Timing) -> Reading:
    return linear_goal(chance, scene, timing, nonlinear_quantity(chance, scene))


def extreme(chance: Random, scene: Scene, timing: Timing) -> Reading:
    quantity = (unknown if chance.random() < 0.8 else nonlinear_quantity)(chance, scene)
    return readings.somewhere(chance, scene, chance.choice(["maximum", "maximum", "minimum"]),
                              quantity, timing)


def field(chance: Random, scene: Scene, timing: Timing) -> Reading:
    quantity = (unknown if chance.random() < 0.75 else nonlinear_quantity)(chance, scene)
    return readings.whole_field(chance, scene, quantity, timing)


def ratio(chance: Random, scene: Scene, timing: Timing) -> Reading:
    return readings.combined("a / b", *(linear_goal(chance, scene, timing) for _ in range(2)))


def difference(chance: Random, scene: Scene, timing: Timing) -> Reading:
    """Of two sensors, a small part of the solution's scale apart."""
    name, kind = unknown(chance, scene), chance.choice(["point", "mean"])
    spot = readings.spot(chance, scene, scene.room, timing)
    gap, half = log_uniform(chance, 0.01, 0.5), chance.uniform(0.3, 2) * (kind == "mean")

    def sensor(shift: float) -> Reading:
        ends = [(max(low, x + length * (shift - half)), min(high, x + length * (shift + half)))
                for (x, length), (low, high) in zip(spot, scene.room)]
        require(all(low <= high for low, high in ends))
        return readings.over(scene, kind, name, timing, ends)

    return readings.combined("a - b", sensor(0), sensor(gap))


def variance(chance: Random, scene: Scene, timing: Timing) -> Reading:
    name, (region, boundary) = unknown(chance, scene), readings.place(chance, scene, timing)
    return readings.combined(chance.choice(["a - b^2", "sqrt(a - b^2) / abs(b)"]), *(
        readings.over(scene, "mean", quantity, timing, region, boundary)
        for quantity in (f"{name}^2", name)))


Maker = Callable[[Random, Scene, Timing], Reading]


def make(maker: Maker, chance: Random, scene: Scene) -> Reading:
    """The time is drawn once, so that the one that is easier to fit does not prevail."""
    timing = readings.final_or_all(chance, scene)
    return retried(lambda: maker(chance, scene, timing))


def several(chance: Random, scene: Scene, tolerance: float) -> list[Reading]:
    require(bool(unknowns(scene)))
    count, goals = chance.randint(3, 10), []
    if scene.problem.solves_flow and scene.fields.keys() >= {"u", "vx"}:
        goals = [retried(lambda: linear_goal(chance, scene, readings.final_or_all(chance, scene),
                                             name)) for name in ("u", "vx")]
    makers: list[Maker] = [*[linear_goal] * 12, nonlinear_goal, extreme, field]
    goals += [make(chance.choice(makers), chance, scene) for _ in range(count - len(goals))]
    tolerances = chance.choice([
        [tolerance] * count,
        [tolerance, *(log_uniform(chance, tolerance, 0.5) for _ in goals[1:])],
        [tolerance, *(tolerance * (chance.random() < 0.2) for _ in goals[1:])]])
    goals = [goal.within(own) if own else goal
             for goal, own in zip(chance.sample(goals, count), tolerances)]
    return chance.sample(goals, count)


def curves(chance: Random, scene: Scene, tolerance: float) -> list[Reading]:
    require(scene.problem.steady == "false")
    timing = readings.curve(chance, scene)
    if scene.solution.fluxes and (chance.random() < 0.5 or not unknowns(scene)):
        timing = timing if chance.random() < 0.75 else readings.at_end(scene)
        return [retried(lambda: readings.flux(chance, scene, timing)).within(tolerance)]
    makers: list[Maker] = [*[linear_goal] * 6, extreme, extreme, nonlinear_goal, difference]
    return [retried(lambda: maker(chance, scene, timing)).within(tolerance)
            for maker in chance.choices(makers, k=chance.choice([1, 1, 1, 2]))]


def fields(chance: Random, scene: Scene, tolerance: float) -> list[Reading]:
    return [make(field, chance, scene).within(tolerance)]


def nonlinear(chance: Random, scene: Scene, tolerance: float) -> list[Reading]:
    makers: list[Maker] = [*[nonlinear_goal, extreme] * 3, ratio, difference, variance]
    return [make(chance.choice(makers), chance, scene).within(tolerance)]


def lone(chance: Random, scene: Scene, tolerance: float) -> list[Reading]:
    return [make(linear_goal, chance, scene).within(tolerance)]


def any_goals(chance: Random, scene: Scene, tolerance: float) -> list[Reading]:
    return chance.choice([*[lone] * 7, several, curves, curves, fields, nonlinear])(
        chance, scene, tolerance)


KINDS = {"several": several, "curves": curves, "fields": fields, "nonlinear": nonlinear,
         **dict.fromkeys(MODELS, any_goals)}


def draw(chance: Random, kind: str, tolerance: float) -> tuple[str, Problem, list[Reading]]:
    """The family of the solution, the problem, and the goals that replace its own."""
    while True:
        family, draw_problem = chance.choice(MODELS.get(kind, SOLUTIONS))
        # A family is tried again, lest those that are seldom fit become rare.
        for _ in range(ATTEMPTS):
            try:
                problem = draw_problem(chance)
                require(problem.solution is not None)
                return family, problem, KINDS[kind](chance, Scene(problem), tolerance)
            except Unfit:
                pass
