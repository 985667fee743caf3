"""Where samples are drawn: a mixture of nested half-spaces around the design points.

Owen, Maximov and Chertkov (2019) draw from the failing half-spaces alone. The wider layers here also cover curved
margins, and the safe side, where a mechanism that was missed would show.
"""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp, softmax

from structrel_core.arrays import Flags, Floats
from structrel_core.frames.probability.mechanism_margins import representatives
from structrel_core.frames.probability.mechanism_search import MechanismSearch
from structrel_core.reliability.half_spaces import move_into_half_spaces

_LAYERS = np.array([-1.5, 0.0, 0.7, 1.6, 2.8, 4.5, 7.0])
"""The logarithm of each layer's probability over that of its failing half-space."""
_USUAL_SHARES = np.array([0.05, 0.15, 0.2, 0.2, 0.17, 0.13, 0.1])
_UNBIASED_SHARE = 0.02
"""The share of samples drawn from the variables' own distribution."""
_KEPT_SHARE = 0.3
_MOST_DIRECTIONS = 150
_OUTLIERS = 8
_PILOT = 3000


class Proposal:
    """Weights are in units of `unit`, so that their squares stay in range however small the probability."""

    def __init__(self, search: MechanismSearch) -> None:
        self._catalogue, self._generator = search.catalogue, search.generator
        self._directions, indices = _half_spaces(search)
        failing = log_ndtr(-np.minimum(indices, 37.0))
        self._log_chances = np.minimum(failing[:, None] + _LAYERS, 0.0)
        self._log_unit = float(failing.max())
        self.unit = float(np.exp(self._log_unit))
        self._usual = self._shares = softmax(0.8 * failing)[:, None] * _USUAL_SHARES
        self._unbiased = _UNBIASED_SHARE if self.unit < 0.2 else 1.0
        self._catalogue.test_planes(self.draw(_PILOT)[0])
        if self._unbiased < 1:
            self._reach_outliers()
            for _ in range(3):
                self._adapt()

    def draw(self, count: int) -> tuple[Floats, Floats]:
        generator = self._generator
        points = generator.standard_normal((count, self._directions.shape[1]))
        moved = points[: generator.binomial(count, 1 - self._unbiased)]
        chosen = generator.choice(self._shares.size, size=len(moved), p=self._shares.ravel())
        along = self._directions[chosen // len(_LAYERS)]
        move_into_half_spaces(
            moved, along, self._log_chances.ravel()[chosen], generator.standard_exponential(len(moved))
        )
        ratios = np.full(count, self._unbiased * max(self.unit, 1e-100))
        for inside, densities in zip(self._layers_of(points), self._densities().T, strict=True):
            ratios += inside @ densities
        return points, 1 / ratios

    def _layers_of(self, points: Floats) -> list[Flags]:
        depths = points @ self._directions.T
        return [depths >= thresholds for thresholds in -ndtri_exp(self._log_chances.T)]

    def _densities(self) -> Floats:
        return np.asarray((1 - self._unbiased) * self._shares * np.exp(self._log_unit - self._log_chances))

    def _failures(self, count: int) -> tuple[Floats, Floats]:
        points, weights = self.draw(count)
        failing = (self._catalogue.gaps(points)[0] < 0) & (weights < 1e50)
        return points[failing], weights[failing]

    def _reach_outliers(self) -> None:
        """Add half-spaces towards the failures of most weight, which lie where a margin curves round the origin."""
        points, weights = self._failures(2 * _PILOT)
        heaviest = np.argsort(-weights)[:_OUTLIERS]
        outliers = points[heaviest[weights[heaviest] > 10 * weights.sum() / max(len(weights), 1)]]
        if len(outliers):
            self._directions = np.vstack([self._directions, outliers / np.linalg.norm(outliers, axis=1, keepdims=True)])
            layers = np.tile(np.minimum(self._log_unit - 1 + _LAYERS, 0.0), (len(outliers), 1))
            self._log_chances = np.vstack([self._log_chances, layers])
            shares = np.tile(_USUAL_SHARES / len(outliers), (len(outliers), 1))
            self._usual = self._shares = np.vstack([0.8 * self._usual, 0.2 * shares])

    def _adapt(self) -> None:
        """One step of expectation–maximisation, which moves the shares to where the failures are."""
        points, weights = self._failures(_PILOT)
        credits = self._densities() * np.transpose([weights**2 @ inside for inside in self._layers_of(points)])
        if credits.sum() > 0:
            self._shares = _KEPT_SHARE * self._usual + (1 - _KEPT_SHARE) * credits / credits.sum()


def _half_spaces(search: MechanismSearch) -> tuple[Floats, Floats]:
    """The design points, and any more that rays lead to: a margin that is not convex can have several."""
    catalogue = search.catalogue
    relevant = catalogue.relevant(1e-5)
    points, met = search.ends_of_rays(128)
    found = catalogue.search_from(points[met], catalogue.gaps(points[met], exact=False)[1])
    further = found.converged & (log_ndtr(-found.indices) > log_ndtr(-catalogue.indices.min()) + np.log(1e-5))
    unforeseen = search.unforeseen_failures()
    distances = np.linalg.norm(unforeseen, axis=1)
    directions = np.vstack([catalogue.directions[relevant], found.directions[further], unforeseen / distances[:, None]])
    indices = np.r_[catalogue.indices[relevant], found.indices[further], distances]
    for likeness in (0.995, 0.98, 0.95, 0.9, 0.8):
        kept = representatives(directions, indices, likeness)
        if len(kept) <= _MOST_DIRECTIONS:
            break
    return directions[kept], indices[kept]
