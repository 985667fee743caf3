"""The distribution of a weighted sum of independent variables (Dziubdziela et al. 1973, eq. 1.3), with its tails."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np
from scipy.special import expit, log_ndtr, ndtr

from structrel_core.arrays import Floats, Integers
from structrel_core.distributions.distribution import Distribution
from structrel_core.distributions.families import Normal
from structrel_core.distributions.quadrature import density, integrate_each
from structrel_core.distributions.tabulation import Axis, LogOddsTable, slack
from structrel_core.results import LARGEST_INDEX

_FEW_POINTS = 8
_FARTHEST_ABOVE = 7.5
_TOLERANCE = 5e-8
_KINKED_TOLERANCE = 2e-6


Terms = tuple[tuple[Distribution, float], ...]
"""Independent variables and their weights."""


class _Zero(Normal):
    """The sum of no variables."""

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(x > 0, dtype=float)

    def sf(self, x: Floats) -> Floats:
        return np.asarray(x <= 0, dtype=float)


STANDARD = Normal(0.0, 1.0)
"""Normal variables enter a sum as multiples of this one, their means being dealt with apart."""


class Scaled(Distribution):
    """A variable times a weight of either sign."""

    def __init__(self, law: Distribution, weight: float) -> None:
        self._law, self._weight = law, weight
        self.mean, self.sd, self.kinked = weight * law.mean, abs(weight) * law.sd, law.kinked
        self.lower, self.upper = sorted((weight * law.lower, weight * law.upper))

    def cdf(self, x: Floats) -> Floats:
        return (self._law.cdf if self._weight > 0 else self._law.sf)(x / self._weight)

    def sf(self, x: Floats) -> Floats:
        return (self._law.sf if self._weight > 0 else self._law.cdf)(x / self._weight)

    def from_standard(self, u: Floats) -> Floats:
        return self._weight * self._law.from_standard(u if self._weight > 0 else -u)


class Sum(Distribution):
    """The sum of two independent variables, integrated directly at a few points and tabulated for many.

    A value t of the sum is found by its level: the u at which the two variables' u-fractiles add up to t.
    """

    def __init__(self, first: Distribution, second: Distribution) -> None:
        self._pair = first, second
        self.mean, self.sd = first.mean + second.mean, math.hypot(first.sd, second.sd)
        self.lower, self.upper = first.lower + second.lower, first.upper + second.upper
        self.kinked = first.kinked or second.kinked
        self._tolerance = _KINKED_TOLERANCE if self.kinked else _TOLERANCE
        self._known: dict[float, float] = {}

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(expit(self._log_odds(x)))

    def sf(self, x: Floats) -> Floats:
        return np.asarray(expit(-self._log_odds(x)))

    def from_standard(self, u: Floats) -> Floats:
        return self._table.value(log_ndtr(u) - log_ndtr(-u))

    def _log_odds(self, x: Floats) -> Floats:
        if x.size > _FEW_POINTS:
            return self._table.log_odds(x)
        return np.array([self._log_odds_at(value) for value in x.flat]).reshape(x.shape)

    def _log_odds_at(self, value: float) -> float:
        if not self.lower < value < self.upper:
            return -math.inf if value <= self.lower else math.inf
        if value not in self._known:
            self._known[value] = self._exact(np.array([self._level(value)]))[1][0]
        return self._known[value]

    @cached_property
    def _table(self) -> LogOddsTable:
        return LogOddsTable(self._exact, Axis(self.lower, self.upper, self.mean, self.sd), self._tolerance)

    def _value(self, levels: Floats) -> Floats:
        return self._pair[0].from_standard(levels) + self._pair[1].from_standard(levels)

    def _level(self, value: float) -> float:
        start, end = -LARGEST_INDEX, LARGEST_INDEX
        for _ in range(5):
            levels = np.linspace(start, end, 33)
            values = self._value(levels)
            right = min(max(int(np.searchsorted(values, value)), 1), 32)
            start, end = levels[right - 1], levels[right]
        return float(np.interp(value, values, levels))

    def _exact(self, levels: Floats) -> tuple[Floats, Floats]:
        """The values at these levels and their log-odds, each from the nearer tail."""
        first, second = self._pair
        low = levels <= 0
        tails = np.empty(len(levels))
        tails[low] = _lower_tail(first, second, levels[low], self._tolerance)
        tails[~low] = _lower_tail(Scaled(first, -1), Scaled(second, -1), -levels[~low], self._tolerance)
        with np.errstate(divide="ignore"):
            return self._value(levels), np.where(low, 1, -1) * (np.log(tails) - np.log1p(-tails))


def _lower_tail(first: Distribution, second: Distribution, levels: Floats, tolerance: float) -> Floats:
    """P(first + second < t) at levels of 0 or less.

    Either both variables lie below their fractiles of that level, or one lies above and the other makes up for it. Each
    of these two integrals runs over the variable that lies above, and stops where the other can no longer make up. No
    step or kink falls inside them, however unlike the two variables are.
    """
    if not levels.size:
        return levels
    totals = first.from_standard(levels) + second.from_standard(levels)
    both_below = ndtr(levels) ** 2
    negligible = -np.minimum(np.sqrt(2 * levels**2 + 60), LARGEST_INDEX)
    relative = tolerance * slack(levels**2 / 2)

    def one_above(above: Distribution, below: Distribution) -> Floats:
        def integrand(u: Floats, rows: Integers) -> Floats:
            return density(u) * below.cdf(totals[rows, None] - above.from_standard(u))

        ends = above.to_standard(totals - below.from_standard(negligible))
        return integrate_each(integrand, levels, np.minimum(ends, _FARTHEST_ABOVE), relative, both_below)

    return np.asarray(both_below + one_above(first, second) + one_above(second, first))


def probabilities_below(laws: Sequence[Distribution], thresholds: Floats) -> Floats:
    """`thresholds` has a column for each law, and so has the result."""
    if all(isinstance(law, Normal) and law.sd for law in laws):
        return np.asarray(ndtr(thresholds / [law.sd for law in laws]))
    return np.array([law.cdf(column) for law, column in zip(laws, thresholds.T, strict=True)]).T


def law_of(terms: Iterable[tuple[Distribution, float]]) -> Distribution:
    """The distribution of Σ weight × variable. Like sums are one object, so they share a table."""
    variance, others = 0.0, []
    for law, weight in terms:
        if isinstance(law, Normal):
            variance += (weight * law.sd) ** 2
        else:
            others.append((law, weight))
    others.sort(key=lambda term: (abs(term[1]) * term[0].sd, term[1] * term[0].mean))
    return _law_of((*others, (STANDARD, math.sqrt(variance))) if variance or not others else tuple(others))


_IN_USE: WeakValueDictionary[Terms, Distribution] = WeakValueDictionary()


def _law_of(terms: Terms) -> Distribution:
    (first, weight), half = terms[0], len(terms) // 2
    if not half and weight == 1:
        return first
    law = _IN_USE.get(terms)
    if law is None:
        if half:
            law = Sum(_law_of(terms[:half]), _law_of(terms[half:]))
        else:
            law = (Normal if weight else _Zero)(0.0, weight) if first is STANDARD else Scaled(first, weight)
        _IN_USE[terms] = law
    return law
