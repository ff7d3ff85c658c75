"""Random sizes and places."""

import math
from random import Random

Interval = tuple[float, float]


def log_uniform(chance: Random, least: float, most: float) -> float:
    return math.exp(chance.uniform(math.log(least), math.log(most)))


def sometimes(chance: Random, value: float) -> float:
    """The value in one draw of three, and else zero."""
    return value if chance.random() < 1 / 3 else 0.0


def dimension(chance: Random) -> int:
    return 3 if chance.random() < 0.1 else 2


def interval(chance: Random, low: float, high: float) -> Interval:
    """A part of 3 to 70 per cent."""
    width = (high - low) * log_uniform(chance, 0.03, 0.7)
    start = chance.uniform(low, high - width)
    return start, start + width
