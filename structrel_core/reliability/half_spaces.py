"""The probability of a union of half-spaces in standard normal space (Owen, Maximov and Chertkov 2019).

Every sample is drawn inside one of the half-spaces, chosen in proportion to its probability, and counts for the
inverse of the number of half-spaces that hold it. The relative error is bounded, however rare the union.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri_exp, softmax

from structrel_core.arrays import Floats
from structrel_core.errors import CalculationError
from structrel_core.results import SAMPLING_GOAL, SAMPLING_LIMIT

_SEED = 1973
_FEWEST_SAMPLES = 40_000
_MOST_SAMPLES = 20_000_000
_MOST_PRODUCTS = 2e11
_NUMBERS_IN_A_BATCH = 1_000_000


class Estimate(NamedTuple):
    """A sampled probability. `error` is its coefficient of variation."""

    pf: float
    error: float
    samples: int


def draw_failures(
    directions: Floats, indices: Floats, count: int, generator: np.random.Generator
) -> tuple[Floats, Floats]:
    """Points where `directions[i] @ u > indices[i]` for some i, and weights whose mean is the probability of that."""
    points, shares = _draw(directions, indices, count, generator)
    return points, shares * np.exp(log_ndtr(-indices)).sum()


def union_probability(directions: Floats, indices: Floats) -> Estimate:
    """The probability that `directions[i] @ u > indices[i]` for some i. The directions are unit rows."""
    count, dimension = directions.shape
    generator = np.random.default_rng(_SEED)
    batch = max(100, min(_FEWEST_SAMPLES, _NUMBERS_IN_A_BATCH // max(count, dimension)))
    budget = max(_FEWEST_SAMPLES, min(_MOST_SAMPLES, _MOST_PRODUCTS / (count * dimension)))
    samples, total, squares, error = 0, 0.0, 0.0, math.inf
    while samples < _FEWEST_SAMPLES or (error > SAMPLING_GOAL and samples < budget):
        shares = _draw(directions, indices, batch, generator)[1]
        samples, total, squares = samples + batch, total + shares.sum(), squares + np.square(shares).sum()
        # Overlaps too rare to have been drawn still leave an error of about one sample.
        error = math.sqrt(max(squares / total**2 - 1 / samples, 1 / samples**2))
    if error > SAMPLING_LIMIT:
        raise CalculationError(
            f"sampling ended with an error of {error:.1%}, and {SAMPLING_LIMIT:.0%} is the most allowed. "
            "Leave out mechanisms that are far safer than the rest, or that repeat others."
        )
    alone = np.exp(log_ndtr(-indices))
    return Estimate(float(np.clip(alone.sum() * total / samples, alone.max(), 1.0)), error, samples)


def move_into_half_spaces(points: Floats, along: Floats, log_chances: Floats, exponentials: Floats) -> None:
    """Turn standard normal `points`, in place, into draws from the half-spaces of these directions and probabilities.

    `exponentials` are standard exponential draws, one for each point, which decide how deep it lies.
    """
    depths = -ndtri_exp(log_chances - exponentials)
    points += (depths - np.einsum("ij,ij->i", points, along))[:, None] * along


def _draw(directions: Floats, indices: Floats, count: int, generator: np.random.Generator) -> tuple[Floats, Floats]:
    """Points of the union, and for each the inverse of the number of half-spaces that hold it."""
    log_alone = log_ndtr(-indices)
    chosen = generator.choice(len(indices), size=count, p=softmax(log_alone))
    exponentials = generator.standard_exponential(count)
    points = generator.standard_normal((count, directions.shape[1]))
    move_into_half_spaces(points, directions[chosen], log_alone[chosen], exponentials)
    holding = np.count_nonzero(points @ directions.T > indices, axis=1)
    return points, 1 / np.maximum(holding, 1)
