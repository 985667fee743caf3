"""The probability of a union of half-spaces in standard normal space (Owen, Maximov and Chertkov 2019).

Every draw lies in one of the half-spaces, chosen in proportion to its probability. The relative error is then bounded,
however rare the union, so the importance density needs no search and no adapting.
"""

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.errors import CalculationError
from structrel_core.reliability import tuning
from structrel_core.reliability.estimate import RunningEstimate, batch_size
from structrel_core.reliability.half_spaces import HalfSpaces
from structrel_core.reliability.importance_density import ImportanceDensity
from structrel_core.results import SAMPLING_GOAL, SAMPLING_LIMIT


def union_probability(directions: Floats, indices: Floats, draws: int = 0, seed: int = tuning.SEED) -> RunningEstimate:
    """That `directions[i] @ u > indices[i]` for some i; to the usual error, or else from so many `draws`."""
    half_spaces, random = HalfSpaces(directions, indices, layers=(0.0,)), np.random.default_rng(seed)
    total = float(half_spaces.tails.sum())
    density, estimate = ImportanceDensity(half_spaces, (), half_spaces.tails.ravel() / total), RunningEstimate(total)
    budget = draws or min(tuning.MOST_DRAWS, tuning.MOST_PRODUCTS / directions.size)
    while estimate.draws < (draws or tuning.FEWEST_DRAWS) or (
        estimate.error > SAMPLING_GOAL and estimate.draws < budget
    ):
        estimate.add(density.weights(density.draw(draws or batch_size(max(directions.shape)), random), total))
    if estimate.error > SAMPLING_LIMIT and not draws:
        raise CalculationError(
            f"sampling ended with an error of {estimate.error:.1%}, and {SAMPLING_LIMIT:.0%} is the most allowed. "
            "Leave out mechanisms that are far safer than the rest, or that repeat others."
        )
    return estimate
