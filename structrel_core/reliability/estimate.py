"""A sampled estimate as it grows, and the refusals that all samplers share."""

import math
from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.errors import CalculationError
from structrel_core.reliability import tuning
from structrel_core.results import SAMPLING_GOAL


class UndefinedMarginError(CalculationError):
    """The margins have no value in a region too likely to be ignored; `point` is the likeliest one known there."""

    def __init__(self, points: Floats) -> None:
        super().__init__("a margin is undefined for values of the variables that are likely enough to matter.")
        self.point = points[np.linalg.norm(points, axis=1).argmin()]


@dataclass
class RunningEstimate:
    """Sums over the failing draws of their weights, which are in a `unit` near the probability."""

    unit: float = 1.0
    draws: int = 0
    total: float = 0.0
    squares: float = 0.0
    undefined: float = 0.0
    undefined_at: Floats | None = None

    def add(self, weights: Floats) -> None:
        """Count draws by their weights, which are 0 for those that do not fail."""
        self.draws += len(weights)
        self.total += float(weights.sum())
        self.squares += float(weights @ weights)

    def add_by_margin(self, points: Floats, lowest: Floats, weights: Floats) -> Floats:
        """Count the points that fail or are undefined. Returns the weights as counted."""
        self.add(weights := weights * ~(lowest >= 0))
        if (undefined := np.isnan(lowest)).any():
            self.undefined += float(weights[undefined].sum())
            self.undefined_at = points[undefined]
        return weights

    @property
    def pf(self) -> float:
        return self.unit * self.total / self.draws

    @property
    def error(self) -> float:
        """The coefficient of variation. What is too rare to have been drawn still leaves that of about one draw."""
        return (
            math.sqrt(max(self.squares / self.total**2 - 1 / self.draws, self.draws**-2.0)) if self.total else math.inf
        )

    def require_defined(self) -> None:
        """Undefined draws count as failures, which is harmless only while they stay within the sampling error."""
        if self.undefined_at is not None and self.undefined > SAMPLING_GOAL * self.total:
            raise UndefinedMarginError(self.undefined_at)


def batch_size(width: int) -> int:
    """How many draws to take at a time, for arrays of `width` columns to stay small."""
    return int(np.clip(tuning.BATCH_NUMBERS // width, *tuning.BATCHES))


def standard_points(count: int, dimension: int, random: np.random.Generator) -> Floats:
    """A row for each point, but stored by variable, since that is how formulas take them."""
    return random.standard_normal((dimension, count)).T
