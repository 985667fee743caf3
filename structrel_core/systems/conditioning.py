"""Putting independent parts in series, and integrating over a variable that they have in common."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from structrel_core.arrays import Floats
from structrel_core.distributions.distribution import Distribution
from structrel_core.distributions.quadrature import Tolerance, density, integrate_adaptively, integrate_evenly
from structrel_core.distributions.sums import probabilities_below
from structrel_core.results import LARGEST_INDEX

_PANEL_WIDTH = 3.0
_LEAST_REACH = 8.5
_STEEP = 0.1
_EVEN_STEP, _SIDES = 1.0, np.array([-3.0, 3.0])


class PartSolver(Protocol):
    def probabilities(self, thresholds: Floats, relative: float, absolute: Floats) -> tuple[Floats, Floats]:
        """For each row of thresholds, the probability that some mechanism's sum is below its own, and the error.

        Each probability p is wanted to within `relative`·p plus its entry of `absolute`.
        """


class Separate:
    """Mechanisms that share nothing."""

    def __init__(self, laws: Sequence[Distribution]) -> None:
        self._laws = laws

    def probabilities(self, thresholds: Floats, relative: float, absolute: Floats) -> tuple[Floats, Floats]:
        return any_of(probabilities_below(self._laws, thresholds).T), np.zeros(len(thresholds))


class InSeries:
    """Independent parts, each with the columns of its mechanisms."""

    def __init__(self, parts: Sequence[tuple[PartSolver, list[int]]]) -> None:
        self._parts = parts

    def probabilities(self, thresholds: Floats, relative: float, absolute: Floats) -> tuple[Floats, Floats]:
        if len(self._parts) == 1:
            ((part, at),) = self._parts
            return part.probabilities(thresholds[:, at], relative, absolute)
        share = absolute / len(self._parts)
        found = np.array([part.probabilities(thresholds[:, at], relative, share) for part, at in self._parts])
        return any_of(found[:, 0]), found[:, 1].sum(axis=0)


class Moments(NamedTuple):
    """The mean and variance of each mechanism's sum."""

    means: Floats
    variances: Floats

    def without(self, law: Distribution, weights: Floats) -> "Moments":
        return Moments(self.means - weights * law.mean, np.maximum(self.variances - (weights * law.sd) ** 2, 0))

    def of(self, columns: Sequence[int]) -> "Moments":
        return Moments(self.means[list(columns)], self.variances[list(columns)])


class Conditioned:
    """Mechanisms to which one variable adds with `weights`. `rest` solves, and `moments` describes, what remains.

    That is `kinked` if any of its variables is.
    """

    def __init__(self, law: Distribution, weights: Floats, rest: PartSolver, moments: Moments, kinked: bool) -> None:
        self._law, self._weights, self._rest = law, weights, rest
        sds = np.sqrt(moments.variances)
        self._steep = np.flatnonzero(sds < _STEEP * np.abs(weights) * law.sd)
        self._means = moments.means[self._steep]
        self._widths = 6 * sds[self._steep] / np.abs(weights[self._steep]) + 1e-10 * law.sd
        self._step = 0.0 if self._steep.size or law.kinked or kinked else _even_step(law, weights, sds)

    def probabilities(self, thresholds: Floats, relative: float, absolute: Floats) -> tuple[Floats, Floats]:
        found = [self._integral(row, Tolerance(relative, each)) for row, each in zip(thresholds, absolute, strict=True)]
        values, errors = np.array(found).T
        return np.minimum(values, 1), errors

    def _integral(self, thresholds: Floats, tolerance: Tolerance) -> tuple[float, float]:
        reach = float(np.clip(-ndtri(min(tolerance.absolute / 100, 0.5)), _LEAST_REACH, LARGEST_INDEX))

        def integrand(u: Floats) -> tuple[Floats, Floats]:
            weight = density(u)
            shifted = thresholds - np.outer(self._law.from_standard(u), self._weights)
            absolute = tolerance.absolute / (2 * reach) / np.maximum(weight, tolerance.absolute / 1e6)
            values, errors = self._rest.probabilities(shifted, tolerance.relative, absolute)
            return weight * values, weight * errors

        if self._step and (found := integrate_evenly(integrand, reach, self._step, tolerance)):
            return found
        edges = np.linspace(-reach, reach, math.ceil(2 * reach / _PANEL_WIDTH) + 1)
        return integrate_adaptively(
            integrand, np.union1d(edges, np.clip(self._steps(thresholds), -reach, reach)), tolerance
        )

    def _steps(self, thresholds: Floats) -> Floats:
        """Both sides of the first abrupt failure as the variable rises, and of the first as it falls."""
        weights = self._weights[self._steep]
        crossings = (thresholds[self._steep] - self._means) / weights
        sides = []
        for sign in (1, -1):
            facing = np.flatnonzero(sign * weights < 0)
            if facing.size:
                first = facing[np.argmin(sign * crossings[facing])]
                sides += [crossings[first] - self._widths[first], crossings[first] + self._widths[first]]
        return self._law.to_standard(np.array(sides)) if sides else np.empty(0)


def _even_step(law: Distribution, weights: Floats, sds: Floats) -> float:
    """A step of the trapezoid rule that resolves the scatter `sds` of the rest of each mechanism."""
    acting = weights != 0
    slopes = law.slope(_SIDES, law.from_standard(_SIDES))
    return _EVEN_STEP / math.hypot(1, slopes.max() * np.abs(weights[acting] / sds[acting]).max())


def any_of(probabilities: Floats) -> Floats:
    """1 − Π(1 − p) along the first axis, without cancellation."""
    with np.errstate(divide="ignore"):
        return np.asarray(0.0 - np.expm1(np.log1p(-np.minimum(probabilities, 1)).sum(axis=0)))
