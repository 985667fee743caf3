"""Two-phase sampling of the failure probability.

Many samples are judged by the known margins, and sorted into strata by their distance from failure. Some of each
are then solved by the programme itself, and the share on which it disagrees corrects the estimate. So the result
does not rest on the known mechanisms being all or exact; only the effort does.
"""

import math

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.errors import CalculationError
from structrel_core.frames.plastic.load_factor import Limit
from structrel_core.frames.probability.importance_density import frame_density
from structrel_core.frames.probability.mechanism_search import MechanismSearch

_SAFE_EDGES = np.array([0.015, 0.04, 0.1, 0.25, 0.5, 1, 2, 4, 8])
_EDGES = np.r_[-np.inf, -_SAFE_EDGES[-3::-1], 0, _SAFE_EDGES, np.inf]
"""Of the strata: distance from failure times sharpness, which is about the logarithm of a ratio of probabilities."""
_FAILING = _EDGES[1:] <= 0
_NEAR = (_EDGES[:-1] >= -2) & (_EDGES[1:] <= 2)
_PRIOR_SAMPLES = 20
_NUMBERS_IN_A_BATCH = 600_000
_NUMBERS_KEPT = 12_000_000


class TwoPhaseSample:
    """One estimate, with the known mechanisms held as they are."""

    def __init__(self, search: MechanismSearch) -> None:
        self._search, self._known = search, search.known
        self._density, self._unit = frame_density(search)
        self.drawn = 0
        self._sums, self._squares, self._audits, self._misses = np.zeros((4, len(_FAILING)))
        self._undefined = 0.0
        self._pool: list[tuple[Floats, Floats, Floats, Integers]] = []
        self._pooled = np.zeros(len(_FAILING))
        # With fixed geometry and stiffness, the kinematic theorem leaves no doubt about the failing side.
        self._doubted = ~(_FAILING & self._known.structure.linear) & (_EDGES[1:] < np.inf)
        self.audited_points = np.zeros((0, self._known.scatter.dimension))
        self.audited_limits: list[Limit] = []
        self.shifts = np.zeros(0)
        """For each audited sample near failure, how much nearer the programme put it than the known margins did."""

    def draw(self, count: int) -> None:
        dimension = self._known.scatter.dimension
        size = min(count, max(1000, _NUMBERS_IN_A_BATCH // max(dimension, 30)))
        for _ in range(math.ceil(count / size)):
            points = self._density.draw(size, self._search.generator)
            weights = self._density.weights(points, self._unit)
            gaps, nearest = self._known.gaps(points)
            self._undefined += weights[np.isnan(gaps)].sum()
            gaps = np.nan_to_num(gaps, nan=-1e9, posinf=1e9, neginf=-1e9) * self._known.sharpness
            strata = _strata_of(gaps)
            self._sums += np.bincount(strata, weights, len(_FAILING))
            self._squares += np.bincount(strata, weights**2, len(_FAILING))
            self.drawn += size
            if self._pooled.sum() * dimension < _NUMBERS_KEPT:
                kept = self._doubted[strata]
                self._pool.append((points[kept], weights[kept], gaps[kept], nearest[kept]))
                self._pooled += np.bincount(strata[kept], minlength=len(_FAILING))

    def audit(self, count: int) -> None:
        """Solve about `count` more samples, at first evenly over the strata and later where the doubt is."""
        doubts = self._sums * np.sqrt(self._rate_variances()) if self._audits.any() else np.where(_NEAR, 1.0, 0.7)
        doubts = doubts * (self._pooled > 0)
        if not doubts.any():
            return
        wanted = np.maximum(doubts / doubts.sum() * (count + self._audits[doubts > 0].sum()) - self._audits, 0)
        counts = np.ceil(wanted * count / wanted.sum()).astype(int)
        points, weights, gaps, nearest = (np.concatenate(column) for column in zip(*self._pool, strict=True))
        self._pool = [(points, weights, gaps, nearest)]
        strata = _strata_of(gaps)
        picks = np.concatenate([self._pick(strata == each, weights, counts[each]) for each in np.flatnonzero(counts)])
        self._solve(points[picks], gaps[picks], nearest[picks])

    @property
    def audited(self) -> int:
        return int(self._audits.sum())

    @property
    def disagreed(self) -> int:
        return int(self._misses.sum())

    @property
    def pf(self) -> float:
        if self._undefined > 1e-3 * self._total():
            raise CalculationError(
                "a formula of the frame is undefined in samples that matter, as the root or logarithm of a negative "
                "number is. Give its variables a distribution that stays positive, such as lognormal."
            )
        return self._total() / self.drawn * self._unit

    @property
    def correction(self) -> float:
        """The share of the probability that the programme added to what the known margins gave."""
        return float(self._sums @ (self._failing_shares() - _FAILING)) / self._total() if self._total() else 0.0

    @property
    def drawing_error(self) -> float:
        if not self._total():
            return math.inf
        spread = float(self._squares @ self._failing_shares() ** 2) / self._total() ** 2 - 1 / self.drawn
        return math.sqrt(max(spread, 1 / self.drawn**2))

    @property
    def audit_error(self) -> float:
        sizes = 1 / np.maximum(self._audits, 1) + 1 / np.maximum(self._pooled, 1)
        return math.sqrt(self._sums**2 @ (self._rate_variances() * sizes)) / self._total() if self._total() else 0.0

    @property
    def error(self) -> float:
        return math.hypot(self.drawing_error, self.audit_error)

    def _total(self) -> float:
        return float(self._sums @ self._failing_shares())

    def _failing_shares(self) -> Floats:
        rates = self._misses / np.maximum(self._audits, 1)
        return np.where(_FAILING, 1 - rates, rates)

    def _rate_variances(self) -> Floats:
        """A stratum with no miss is not taken as faultless: the shifts seen in all of them say what to expect."""
        low, high = _EDGES[:-1][_NEAR], _EDGES[1:][_NEAR]
        crossed = np.clip((self.shifts[:, None] - low) / (high - low), 0, 1)
        expected = np.zeros(len(_FAILING))
        expected[_NEAR] = np.where(high <= 0, 1 - crossed, crossed).sum(axis=0) / (len(crossed) + 1)
        rates = (self._misses + _PRIOR_SAMPLES * expected) / (self._audits + _PRIOR_SAMPLES)
        return np.asarray(rates * (1 - rates) * self._doubted)

    def _pick(self, members: Flags, weights: Floats, count: int) -> Integers:
        chances = weights * members
        return self._search.generator.choice(len(weights), size=count, p=chances / chances.sum())

    def _solve(self, points: Floats, gaps: Floats, nearest: Integers) -> None:
        limits = self._search.solve(points)
        factors, strata = np.array([limit.factor for limit in limits]), _strata_of(gaps)
        self._audits += np.bincount(strata, minlength=len(_FAILING))
        self._misses += np.bincount(strata, (factors < self._known.factor) != (gaps < 0), len(_FAILING))
        near = (np.abs(gaps) < 0.5) & (factors > 0)
        true_gaps = self._known.gaps_at_limits(points[near], nearest[near], factors[near])
        shifts = gaps[near] - true_gaps * self._known.sharpness
        self.shifts = np.r_[self.shifts, np.where(true_gaps == 0, 0.0, shifts)]
        self.audited_points = np.vstack([self.audited_points, points])
        self.audited_limits += limits


def _strata_of(gaps: Floats) -> Integers:
    return np.searchsorted(_EDGES[1:-1], gaps, side="right")
