"""What every distribution offers: its map from and to the standard normal one, accurate far into both tails."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy.special import ndtri

from structrel_core.arrays import Floats

Numbers = Any
"""A float or an array. Parameters broadcast against arguments, so one distribution can serve many situations."""

_STEP = 1e-5


class Distribution(ABC):
    """A continuous distribution between `lower` and `upper`. It is `kinked` if its density jumps at one of them."""

    mean: Numbers
    sd: Numbers
    lower: Numbers = -math.inf
    upper: Numbers = math.inf
    kinked = False

    @abstractmethod
    def from_standard(self, u: Numbers) -> Floats:
        """The value that is as likely not to be exceeded as the standard normal value `u`."""

    @abstractmethod
    def cdf(self, x: Numbers) -> Floats:
        """P(X ≤ x)."""

    @abstractmethod
    def sf(self, x: Numbers) -> Floats:
        """P(X > x), without cancellation."""

    def to_standard(self, x: Numbers) -> Floats:
        """The inverse of `from_standard`."""
        below = self.cdf(x)
        return np.asarray(np.where(below < 0.5, ndtri(below), -ndtri(self.sf(x))))

    def slope(self, u: Numbers, x: Numbers) -> Floats:
        """dx/du at `u`, where `x` is `from_standard(u)`."""
        return np.asarray((self.from_standard(u + _STEP) - self.from_standard(u - _STEP)) / (2 * _STEP))
