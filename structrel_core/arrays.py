"""Array types shared by the numerical code, and an order that is the same on every processor."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]

_ROUNDING = 1e-7


def ranks(values: ArrayLike) -> Integers:
    """For each value, its rank from 0 for the least. Values of order 1 that differ by rounding alone share a rank."""
    numbers = np.asarray(values, dtype=float)
    order = np.argsort(numbers)
    found = np.zeros(len(order), dtype=np.intp)
    found[order[1:]] = np.cumsum(numbers[order[1:]] > numbers[order[:-1]] + _ROUNDING)
    return found


def ascending(values: ArrayLike) -> Integers:
    """The positions of the values, least first. Ties keep their order, and are not settled by rounding noise."""
    return np.argsort(ranks(values), kind="stable")
