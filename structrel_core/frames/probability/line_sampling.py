"""The probability of one mechanism alone.

Line sampling serves a margin with one design point, and is exact where that is linear in normal variables. Any other
margin is sampled as a whole frame is.
"""

import math

import numpy as np
from scipy.special import log_ndtr

from structrel_core.arrays import Floats, Integers
from structrel_core.frames.probability.mechanism_margins import MechanismMargins
from structrel_core.frames.probability.mechanism_search import MechanismSearch
from structrel_core.frames.probability.two_phase_sampling import TwoPhaseSample
from structrel_core.reliability.tuning import SEED
from structrel_core.results import LARGEST_INDEX, SAMPLING_GOAL, SAMPLING_LIMIT, bounded_pf, pf_of

_FEWEST_PAIRS = 250
_MOST_PAIRS = 15_000
_MOST_SAMPLES = 300_000
_STARTS = 8


def family_probability(known: MechanismMargins, family: Integers) -> tuple[float, float]:
    """The probability that any of the modes fails, the first being the likeliest, and its coefficient of variation.

    Every family gets the same random numbers, so that like mechanisms get like probabilities.
    """
    index = known.indices[family[0]]
    if abs(index) > LARGEST_INDEX:
        return pf_of(index), 0.0
    found = _Lines(known, family).estimate() if _has_one_design_point(known, family) else None
    return found or _by_importance_sampling(known, family)


def _has_one_design_point(known: MechanismMargins, family: Integers) -> bool:
    """Searches start opposite the known one and along its main axes: each of two skewed loads can have its own."""
    point, direction, index = known.points[family[0]], known.directions[family[0]], known.indices[family[0]]
    axes = np.diag(index * np.sign(direction))[np.argsort(-np.abs(direction))[:_STARTS]]
    found = known.search_from(np.vstack([-point, axes]), family[:1].repeat(1 + len(axes)))
    directions = np.vstack([known.directions[family], found.directions[found.converged]])
    indices = np.r_[known.indices[family], found.indices[found.converged]]
    return bool((directions[log_ndtr(-indices) > log_ndtr(-index) - 7] @ direction > 0.9).all())


def _by_importance_sampling(known: MechanismMargins, family: Integers) -> tuple[float, float]:
    alone = MechanismMargins(known.structure, known.scatter, known.factor)
    alone.add(known.modes[number] for number in family)
    sample = TwoPhaseSample(MechanismSearch(alone))
    while sample.error > SAMPLING_GOAL and sample.drawn < _MOST_SAMPLES:
        sample.draw(20_000)
        if sample.error * math.sqrt(sample.drawn / _MOST_SAMPLES) > SAMPLING_LIMIT:
            break
    return bounded_pf(sample.pf), min(sample.error, 1.0)


class _Lines:
    """Many lines meet the modes' planes, and fewer measure how the true margins differ from those."""

    def __init__(self, known: MechanismMargins, family: Integers) -> None:
        self._known, self._family = known, family
        self._generator = np.random.default_rng(SEED)
        self._direction, self._index = known.directions[family[0]], known.indices[family[0]]

    def estimate(self) -> tuple[float, float] | None:
        """None if it would take too many lines."""
        planes, differences = self._shares(self._feet(_FEWEST_PAIRS), exact=False), np.zeros(1)
        while not self._known.structure.linear and (more := _more_pairs(differences, planes.mean(), 0.5)):
            if len(differences) + more > _MOST_PAIRS:
                return None
            feet = self._feet(more)
            differences = np.r_[differences, self._shares(feet, exact=True) - self._shares(feet, exact=False)]
        while more := _more_pairs(planes, planes.mean() + differences.mean(), 0.85):
            if len(planes) + more > _MOST_PAIRS:
                return None
            planes = np.r_[planes, self._shares(self._feet(more), exact=False)]
        share = planes.mean() + differences.mean()
        error = math.sqrt(planes.var() / len(planes) + differences.var() / len(differences)) / share
        return bounded_pf(share * pf_of(self._index)), float(error)

    def _feet(self, pairs: int) -> Floats:
        points = self._generator.standard_normal((pairs, len(self._direction)))
        points -= np.outer(points @ self._direction, self._direction)
        return np.vstack([points, -points])

    def _shares(self, feet: Floats, exact: bool) -> Floats:
        """For each pair of opposite lines, their probability over that of the design point's half-space."""
        shares = np.exp(np.minimum(log_ndtr(-self._crossings(feet, exact)) - log_ndtr(-self._index), 100))
        return np.asarray(shares.reshape(2, -1).mean(axis=0))

    def _crossings(self, feet: Floats, exact: bool) -> Floats:
        """How far along each line it fails, by the secant method."""
        depths, slopes, moving = np.full(len(feet), self._index), np.ones(len(feet)), np.arange(len(feet))
        gaps, steps = np.zeros((2, len(feet)))
        for _ in range(12):
            points = feet[moving] + np.outer(depths[moving], self._direction)
            found = np.nan_to_num(self._known.gaps(points, self._family, exact)[0], nan=-1, posinf=1e9, neginf=-1e9)
            secants = np.divide(gaps[moving] - found, steps[moving], out=slopes[moving], where=steps[moving] != 0)
            slopes[moving], gaps[moving] = np.clip(secants, 0.05, 20), found
            steps[moving] = np.clip(found / slopes[moving], -2, 2)
            depths[moving] += steps[moving]
            moving = moving[np.abs(steps[moving]) > 0.005]
            if not len(moving):
                break
        return depths


def _more_pairs(values: Floats, size: float, share_of_goal: float) -> int:
    needed = max(values.var() / (size * share_of_goal * SAMPLING_GOAL) ** 2, _FEWEST_PAIRS) if size > 1e-30 else 1e9
    return int(max(1.1 * needed - len(values), _FEWEST_PAIRS)) if len(values) < needed else 0
