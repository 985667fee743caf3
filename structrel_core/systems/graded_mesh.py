"""Nodes gathered where a mechanism fails abruptly, because one joint holds nearly all of its scatter.

The trapezoid rule keeps its fast convergence under a smooth change of variable, so the nodes are spaced evenly in a
coordinate that stretches the neighbourhood of the step.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.distributions.distribution import Distribution

_WINDOW = 4
_GRADING = 2.0
_HALVINGS = 58


class Grading(NamedTuple):
    """A step around `centre` in a joint's standard normal value. `half_width` holds `detail` features to resolve."""

    centre: float
    half_width: float
    detail: float

    def stretch(self, u: Floats) -> tuple[Floats, Floats]:
        """What the grading adds to the coordinate, and to its derivative."""
        z = (u - self.centre) / self.half_width
        coordinate = _GRADING * np.arcsinh(z) + self.detail * np.arctan(z)
        return coordinate, (_GRADING / np.hypot(1, z) + self.detail / (1 + z * z)) / self.half_width

    def length(self, reach: float) -> float:
        """About how much it adds to the coordinate in all."""
        return 2 * _GRADING * math.asinh(reach / self.half_width) + math.pi * self.detail


class Dominance(NamedTuple):
    """A joint, its variable and its weight in a mechanism; and the mean and SD of the rest of that mechanism."""

    joint: int
    law: Distribution
    weight: float
    rest_mean: float
    rest_sd: float

    def grading(self, threshold: float, scatter: float, reach: float) -> Grading:
        """`scatter` is the mechanism's own, and so the finest feature of its step."""
        crossing = np.array([(threshold - self.rest_mean) / self.weight])
        centre = float(np.clip(self.law.to_standard(crossing)[0], -reach, reach))
        below, above = self.law.from_standard(centre + np.array([-0.05, 0.05])).tolist()
        slope, window = 10 * abs(self.weight) * (above - below), _WINDOW * self.rest_sd
        return Grading(centre, window / max(slope, window), window / scatter)


def graded_nodes(
    gradings: Sequence[Grading], step: float, fineness: float, start: float, end: float
) -> tuple[Floats, Floats]:
    """Nodes from `start` to `end`, `step` apart away from the gradings, and the spacing at each."""

    def stretched(u: Floats) -> tuple[Floats, Floats]:
        added = np.sum([each.stretch(u) for each in gradings], axis=0) / fineness
        return u / step + added[0], 1 / step + added[1]

    first, last = stretched(np.array([start, end]))[0]
    wanted = np.arange(math.ceil(first), last)
    u, half = np.full(len(wanted), (start + end) / 2), (end - start) / 2
    for _ in range(_HALVINGS):
        half /= 2
        u = np.where(stretched(u)[0] < wanted, u + half, u - half)
    return u, 1 / stretched(u)[1]
