"""The formulas of analytic_solution.cpp, and the program that writes them."""

import math
import os
import subprocess

from runner import ENVIRONMENT, command


def write_analytic(*arguments, ranks=None):
    words = command(*arguments, ranks=ranks, program=os.environ["WRITE_ANALYTIC"])
    subprocess.run(words, env=ENVIRONMENT, check=True)


def concentration_in_box(point, time, degree):
    x, y, z = point
    return (1 + time) * (0.3 + x - 2 * y + 3 * z) ** degree


def concentration_in_ring(point, time):
    """In 2D, or at half the ring's height."""
    angle = 2 * math.pi * (0.1 + 0.4 * time)
    return math.exp(-10 * math.dist(point[:2], (0.7 * math.cos(angle), 0.7 * math.sin(angle))) ** 2)


def velocity(point, time):
    x, y, z = point
    return (-y, x + time, z)


def dual_or_pressure(point, time):
    return point[0] + (1 - time) * point[1]
