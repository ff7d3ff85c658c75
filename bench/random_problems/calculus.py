"""Integrals of closed forms, to about ten digits."""

import math
from typing import Callable

import numpy as np
from numpy.typing import NDArray

from .chance import Interval

Array = NDArray[np.float64]

erfc: Callable[[Array], Array] = np.vectorize(math.erfc, otypes=[float])


def gauss_rule(over: Interval, pieces: int) -> tuple[Array, Array]:
    """The points and weights of eight-point rules on equal pieces."""
    points, weights = np.polynomial.legendre.leggauss(8)  # type: ignore[no-untyped-call]
    length = (over[1] - over[0]) / pieces
    starts = over[0] + length * np.arange(pieces)
    return (starts[:, None] + length * (points + 1) / 2).ravel(), np.tile(length * weights / 2,
                                                                          pieces)


def integral(function: Callable[[Array], Array], over: Interval, pieces: int = 200) -> float:
    points, weights = gauss_rule(over, pieces)
    return float(weights @ function(points))


def time_average(function: Callable[[Array], Array], end: float) -> float:
    """In the root of the time, in which diffusion from a jump is smooth."""
    return integral(lambda root: 2 * root * function(end * root ** 2), (0, 1))


def box_mean(function: Callable[[Array, Array], Array], along_x: Interval,
             along_y: Interval) -> float:
    (x, x_weights), (y, y_weights) = gauss_rule(along_x, 20), gauss_rule(along_y, 20)
    values = function(*np.meshgrid(x, y, indexing="ij"))
    return float(x_weights @ values @ y_weights / (x_weights.sum() * y_weights.sum()))
