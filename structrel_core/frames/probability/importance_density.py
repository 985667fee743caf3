"""The importance density of a frame. Its wide layers also cover the safe side, where a missed mechanism would show."""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, softmax

from structrel_core.arrays import Floats
from structrel_core.frames.probability.mechanism_margins import representatives
from structrel_core.frames.probability.mechanism_search import MechanismSearch
from structrel_core.reliability.components import Sphere
from structrel_core.reliability.half_spaces import HalfSpaces
from structrel_core.reliability.importance_density import ImportanceDensity
from structrel_core.results import LARGEST_INDEX, index_of, pf_of

_LAYER_SHARES = np.array([0.05, 0.15, 0.2, 0.2, 0.17, 0.13, 0.1])
_PLAIN_SHARE, _LIKELY = 0.02, 0.2
"""The share drawn from the variables' own distribution; where failure is this likely, all are."""
_FLATTENING, _KEPT_SHARE, _LEAST_SHARE = 0.8, 0.3, 1e-5
_MOST_DIRECTIONS, _LIKENESSES = 150, (0.995, 0.98, 0.95, 0.9, 0.8)
_OUTLIERS, _OUTLIER_WEIGHT, _OUTLIER_SHARE = 8, 10, 0.2
_PILOT, _RAYS = 3000, 128


def frame_density(search: MechanismSearch) -> tuple[ImportanceDensity, float]:
    """The density, and a unit for its weights."""
    known, (directions, indices) = search.known, _half_spaces(search)
    unit, shares = pf_of(indices.min()), softmax(_FLATTENING * log_ndtr(-indices))
    density = _usual(directions, indices, shares, _PLAIN_SHARE if unit < _LIKELY else 1.0)
    known.test_planes(density.draw(_PILOT, search.generator))
    if unit >= _LIKELY:
        return density, unit

    def failures() -> tuple[Floats, Floats]:
        points = density.draw(2 * _PILOT, search.generator)
        points = points[known.gaps(points)[0] < 0]
        return points, density.weights(points, unit)

    points, weights = failures()
    heaviest = np.argsort(-weights)[:_OUTLIERS]  # They lie where a margin curves round the origin.
    outliers = points[heaviest[weights[heaviest] > _OUTLIER_WEIGHT * weights.sum() / max(len(weights), 1)]]
    if count := len(outliers):
        directions = np.vstack([directions, outliers / np.linalg.norm(outliers, axis=1, keepdims=True)])
        shares = np.r_[(1 - _OUTLIER_SHARE) * shares, np.full(count, _OUTLIER_SHARE / count)]
        density = _usual(directions, np.r_[indices, np.full(count, index_of(unit / np.e))], shares, _PLAIN_SHARE)
        points, weights = failures()
    best = density.least_variance(weights, density.parts_at(points)) if len(points) else density.shares
    return replace(density, shares=_KEPT_SHARE * density.shares + (1 - _KEPT_SHARE) * best), unit


def _usual(directions: Floats, indices: Floats, shares: Floats, plain: float) -> ImportanceDensity:
    by_layer = (1 - plain) * np.outer(shares, _LAYER_SHARES)
    return ImportanceDensity(HalfSpaces(directions, indices), (Sphere(1.0),), np.r_[by_layer.ravel(), plain])


def _half_spaces(search: MechanismSearch) -> tuple[Floats, Floats]:
    """The design points, and any more that rays lead to: a margin that is not convex can have several."""
    known = search.known
    relevant = known.relevant(_LEAST_SHARE)
    points, met = search.ends_of_rays(_RAYS)
    found = known.search_from(points[met], known.gaps(points[met], exact=False)[1])
    further = found.converged & (log_ndtr(-found.indices) > log_ndtr(-known.indices.min()) + np.log(_LEAST_SHARE))
    unforeseen = search.unforeseen_failures()
    distances = np.linalg.norm(unforeseen, axis=1)
    directions = np.vstack([known.directions[relevant], found.directions[further], unforeseen / distances[:, None]])
    indices = np.r_[known.indices[relevant], found.indices[further], distances]
    for likeness in _LIKENESSES:
        kept = representatives(directions, indices, likeness)
        if len(kept) <= _MOST_DIRECTIONS:
            break
    return directions[kept], np.minimum(indices[kept], LARGEST_INDEX)
