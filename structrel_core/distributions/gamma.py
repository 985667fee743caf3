"""The gamma distribution of unit scale, for any shape.

SciPy's incomplete gamma function loses the lower tail beyond 4.5 standard deviations once the shape passes about
3e5 (a CoV of 0.2%). There the saddle-point formula r* (Barndorff-Nielsen 1986) takes over; its error is of the order
shape^-1.5.
"""

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from structrel_core.arrays import Floats

_LARGE_SHAPE = 2e5
_REACH = 0.1
"""At a large shape, a relative distance from the mean that is beyond both tails."""
_SERIES = [2 * (-1) ** (k + 1) / (k + 3) for k in range(16)]
"""Of (2(d − ln(1 + d))/d² − 1)/d, which cancels if it is taken as written."""


def tail(shape: Floats, x: Floats, upper: bool) -> Floats:
    usual = (special.gammaincc if upper else special.gammainc)(shape, x)
    if np.all(shape <= _LARGE_SHAPE):
        return np.asarray(usual)
    u, _ = _saddle_point(shape, np.clip(x / shape - 1, -_REACH, _REACH))
    return np.asarray(np.where(shape <= _LARGE_SHAPE, usual, special.ndtr(-u if upper else u)))


def from_standard(shape: Floats, u: Floats) -> Floats:
    shape, u = np.broadcast_arrays(shape, u)
    x: Floats = np.empty(u.shape)
    large = shape > _LARGE_SHAPE
    low, high = ~large & (u < 0), ~large & ~(u < 0)
    x[low] = special.gammaincinv(shape[low], special.ndtr(u[low]))
    x[high] = special.gammainccinv(shape[high], special.ndtr(-u[high]))
    if large.any():
        distance = u[large] / np.sqrt(shape[large])
        for _ in range(4):
            reached, slope = _saddle_point(shape[large], distance)
            distance += (u[large] - reached) / slope
        x[large] = shape[large] * (1 + distance)
    return x


def _saddle_point(shape: Floats, distance: Floats) -> tuple[Floats, Floats]:
    """The standard normal value at x = shape·(1 + distance), and nearly its derivative by the distance."""
    series = polynomial.polyval(distance, _SERIES)
    excess = distance * series
    root = np.sqrt(shape * (1 + excess))
    correction = -0.5 * series / special.exprel(np.log1p(excess))
    return distance * root + correction / root, shape / (root * (1 + distance))
