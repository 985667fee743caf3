"""A sampled estimate as it grows, and the refusals that all samplers share."""

import math
from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.errors import CalculationError
from structrel_core.results import SAMPLING_GOAL

SEED = 1990


class UndefinedMarginError(CalculationError):
    """The margins have no value in a region too likely to be ignored; `point` is the likeliest one known there."""

    def __init__(self, points: Floats) -> None:
        super().__init__("a margin is undefined for values of the variables that are likely enough to matter.")
        self.point = points[np.linalg.norm(points, axis=1).argmin()]


@dataclass
class RunningEstimate:
    """Sums over the failing draws of their weights, which are in units of exp(`log_unit`) so that none underflows."""

    log_unit: float = 0.0
    draws: int = 0
    total: float = 0.0
    squares: float = 0.0
    undefined: float = 0.0
    undefined_at: Floats | None = None

    def add(self, draws: int, failures: Floats, margins: Floats, weights: Floats) -> None:
        """Count `draws` draws, given the points, lowest margins and weights of those that fail or are undefined."""
        self.draws += draws
        self.total += float(weights.sum())
        self.squares += float(weights @ weights)
        undefined = np.isnan(margins)
        if undefined.any():
            self.undefined += float(weights[undefined].sum())
            self.undefined_at = failures[undefined]

    @property
    def pf(self) -> float:
        return math.exp(self.log_unit + math.log(self.total / self.draws)) if self.total else 0.0

    @property
    def error(self) -> float:
        """The coefficient of variation of the estimate."""
        return math.sqrt(max(self.squares / self.total**2 - 1 / self.draws, 0)) if self.total else math.inf

    def require_defined(self) -> None:
        """Undefined draws count as failures, which is harmless only while they stay within the sampling error."""
        if self.undefined_at is not None and self.undefined > SAMPLING_GOAL * self.total:
            raise UndefinedMarginError(self.undefined_at)


def batch_size(width: int) -> int:
    """How many draws to take at a time, for arrays of `width` columns to stay small."""
    return int(np.clip(300_000 // width, 1000, 16_000))
