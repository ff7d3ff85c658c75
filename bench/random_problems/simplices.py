"""Discs and balls of a few triangles or tetrahedra, as a mesh generator leaves them."""

import math
from random import Random
from typing import Sequence

import numpy as np

from .calculus import Array, integral
from .chance import dimension, log_uniform, sometimes
from .problem import Goal, MeshFile, Problem, Solution, Wall, linear, number

Simplices = list[list[int]]
# Gmsh's edges of a tetrahedron, of which a triangle has the first three.
EDGES = [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)]
# By dimension, Gmsh's types of order 1 to 4 that have nodes on their edges only.
TYPES = {2: [2, 9, 20, 22], 3: [4, 11, 137, 32]}


def fan(chance: Random, dim: int) -> tuple[Array, Simplices]:
    """Joins the inner vertex 0 to a ring of vertices, and in 3D to the poles. In 2D, one triangle
    may have two sides on the circle.
    """
    n = chance.randint(7, 12) if dim == 2 else chance.randint(4, 6)
    angles = [2 * math.pi * (i + chance.uniform(-0.2, 0.2)) / n for i in range(n)]
    inner = [chance.uniform(-0.25, 0.25) * (axis < dim) for axis in range(3)]
    points = [inner, *([math.cos(angle), math.sin(angle), 0] for angle in angles)]
    cells = [[0, 1 + i, 1 + (i + 1) % n] for i in range(n)]
    if dim == 3:
        points += [[0, 0, 1], [0, 0, -1]]
        cells = [[*cell, pole] for cell in cells for pole in (n + 1, n + 2)]
    elif chance.random() < 0.5:
        cells[:2] = [[0, 1, 3], [1, 2, 3]]
    return np.array(points), cells


def mesh_file(chance: Random, dim: int, order: int) -> MeshFile:
    """Order 1 becomes round by a Curved boundary, and the others by their nodes."""
    points, cells = fan(chance, dim)
    nodes = list(points)
    elements: Simplices = []
    for cell in cells:
        numbers = list(cell)
        for first, second in EDGES[:3 * (dim - 1)]:
            a, b = cell[first], cell[second]
            is_outer = 0 not in (a, b) and (
                dim == 3 or sum({a, b} <= set(other) for other in cells) == 1)
            for step in range(1, order):
                node = points[a] + step / order * (points[b] - points[a])
                numbers.append(len(nodes))
                nodes.append(node / np.linalg.norm(node) if is_outer else node)
        elements.append([TYPES[dim][order - 1], 0] + [index + 1 for index in numbers])

    def block(name: str, rows: Sequence[Sequence[float]]) -> str:
        lines = (" ".join(map(repr, [index + 1, *row])) for index, row in enumerate(rows))
        return "\n".join([f"${name}", str(len(rows)), *lines, f"$End{name}\n"])

    text = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
            + block("Nodes", [node.tolist() for node in nodes]) + block("Elements", elements))
    return MeshFile(dim, text, is_sphere=order == 1)


def round_mean(rate: float, dim: int) -> float:
    """Of exp(rate x) over the unit disc or ball, in slices at x = cos(angle)."""
    def moment(factor: float) -> float:
        return integral(lambda angle: np.exp(factor * np.cos(angle)) * np.sin(angle) ** dim,
                        (0, math.pi))
    return moment(rate) / moment(0)


def simplices(chance: Random) -> Problem:
    """u = exp(k . x - |k|) is steady in the stream (1, 0, 0) if eps |k|^2 = k_x + alpha. With its
    values on the wall it is the solution in any shape, but its mean is that of the round one.
    """
    dim, order = dimension(chance), chance.choice([1, 1, 2, 3, 4])
    rate, reaction = log_uniform(chance, 0.5, 8), sometimes(chance, log_uniform(chance, 0.1, 5))
    angle = chance.uniform(-1.5, 1.5)
    k = [rate * math.cos(angle), rate * math.sin(angle), 0][:dim]
    if order == 1 and chance.random() < 0.6:
        goal = Goal("mean", math.exp(-rate) * round_mean(rate, dim))
    else:
        point = [chance.uniform(-0.1, 0.5), chance.uniform(-0.4, 0.4), 0.2][:dim]
        goal = Goal("point", math.exp(float(np.dot(k, point)) - rate), point=point)
    solution = f"exp{linear(k, -rate)}"
    return Problem(mesh_file(chance, dim, order), 1, goal, velocity=["1", "0", "0"][:dim],
                   diffusion=number((k[0] + reaction) / rate ** 2), reaction=reaction,
                   walls={"default": Wall("value", solution)}, steady="true",
                   solution=Solution(solution, room=[(-0.4, 0.4)] * dim))
