"""Draws from the half-spaces beyond design points (Owen, Maximov and Chertkov 2019), and from parallel ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability import tuning

LARGEST_EXPONENT = 700.0
"""Its exponential, and that of its opposite, are still ordinary floats."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class HalfSpaces:
    """For each unit direction and index, a density for each layer: the standard normal beyond a parallel plane."""

    directions: Floats
    indices: Floats
    layers: tuple[float, ...] = tuning.LAYERS

    def __len__(self) -> int:
        return len(self.indices)

    @cached_property
    def tails(self) -> Floats:
        """The probability of each layer, shaped (directions, layers)."""
        return np.asarray(np.exp(np.clip(log_ndtr(-self.indices)[:, None] + self.layers, -LARGEST_EXPONENT, 0)))

    def only(self, kept: Flags | Integers) -> "HalfSpaces":
        return HalfSpaces(self.directions[kept], self.indices[kept], self.layers)

    def layers_short_of(self, points: Floats) -> Integers:
        """How many layers, narrowest first, do not hold each point; shaped (directions, points)."""
        along, short = self.directions @ points.T, np.zeros((len(self), len(points)), dtype=np.int8)
        for depths in self._depths:
            short += (along < depths).view(np.int8)
        return short.astype(np.intp)

    @cached_property
    def _depths(self) -> Floats:
        return np.asarray(-ndtri(self.tails.T)[:, :, None] - _ROUNDING)

    def move_into(self, points: Floats, counts: Integers, random: np.random.Generator) -> None:
        """Turn standard normal points, in place, into so many draws from each layer of each direction."""
        along = np.repeat(self.directions.T, counts.reshape(self.tails.shape).sum(axis=1), axis=1)
        depths = -ndtri(np.repeat(self.tails.ravel(), counts) * (1 - random.random(len(points))))
        along *= depths - np.einsum("ij,ji->i", points, along)
        points += along.T
