"""Adaptive importance sampling.

The estimate comes from fresh, independent draws of a proposal that no longer changes, so it is unbiased and its
standard error is the textbook one.
"""

import math

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.errors import CalculationError
from structrel_core.reliability.adaptation import Plan, adapt
from structrel_core.reliability.components import Component
from structrel_core.reliability.estimate import SEED, RunningEstimate, batch_size
from structrel_core.reliability.failure_regions import FailureRegions, explore
from structrel_core.reliability.margins import Margins
from structrel_core.results import SAMPLING_GOAL, SAMPLING_LIMIT, Method, Probability

IMPORTANCE = Method(
    "Adaptive importance sampling",
    "Mixture over the failure regions (Owen, Maximov and Chertkov 2019; He and Owen 2014)",
    "Sampled: the error stated is one standard error.",
    (
        "Failure regions were sought from the design points of every margin and branch, by draws with up to twelve "
        "times the scatter, and by descent through the margin's levels.",
    ),
)

_FEWEST_DRAWS = 30_000
_MOST_RESTARTS = 2


class NoFailureFoundError(CalculationError):
    """No search found a point that fails."""

    def __init__(self) -> None:
        super().__init__(
            "no failure was found for any values of the variables that were tried, but it could not be ruled out "
            "either. Check that the margin is resistance less load effect, and the units."
        )


def importance_pf(margins: Margins, goal: float = SAMPLING_GOAL, seed: int = SEED) -> Probability:
    random = np.random.default_rng(seed)
    survey = explore(margins, random)
    if not len(survey.witnesses):
        raise NoFailureFoundError
    draws = 0
    fitted: tuple[Component, ...] = ()
    for restarts_left in range(_MOST_RESTARTS, -1, -1):
        plan = adapt(margins, survey, fitted, random)
        tally, surprises = _sample(margins, plan, goal, random, may_restart=restarts_left > 0)
        draws += tally.draws
        if not len(surprises):
            break
        survey, fitted = (
            FailureRegions(plan.proposal.half_spaces, np.vstack([survey.witnesses, surprises])),
            plan.fitted,
        )
    tally.require_defined()
    if tally.error > max(goal, SAMPLING_LIMIT) or tally.draws < plan.fewest_draws * (goal / SAMPLING_LIMIT) ** 2:
        raise CalculationError(
            f"sampling cannot reach an error of {SAMPLING_LIMIT:.0%} within its budget, because the failure regions "
            'are too many or too thin. Give each way of failing a margin of its own, or try "mc" if failure is likely.'
        )
    return Probability(pf=tally.pf, method=IMPORTANCE, error=tally.error, sampled=True, evaluations=draws)


def _sample(
    margins: Margins, plan: Plan, goal: float, random: np.random.Generator, may_restart: bool
) -> tuple[RunningEstimate, Floats]:
    """Draw until the goal or the budget is reached, or until draws turn up that the plan did not foresee."""
    width = margins.dimension + margins.count // 4 + len(plan.proposal.shares) // 2
    effort = width + margins.dimension * len(plan.proposal.members) // 4
    budget, batch = min(40_000_000, 1_200_000_000 // effort), batch_size(width)
    planned = max(plan.draws * (SAMPLING_GOAL / goal) ** 2, _FEWEST_DRAWS)
    tally, surprises = RunningEstimate(plan.log_pf), np.empty((0, margins.dimension))
    if not math.isfinite(plan.log_pf) or plan.draws * (SAMPLING_GOAL / SAMPLING_LIMIT) ** 2 > 10 * budget:
        return tally, surprises
    while tally.draws < budget and (tally.error > goal or tally.draws < 0.8 * planned):
        points = plan.proposal.draw(batch, random)
        lowest = margins.lowest(points)
        failing = ~(lowest >= 0)
        failures = points[failing]
        weights = np.exp(np.minimum(plan.proposal.log_weights(failures) - plan.log_pf, 300))
        tally.add(batch, failures, lowest[failing], weights)
        if tally.undefined > 0.1 * tally.total and tally.error < 0.1:
            break
        if may_restart and weights.max(initial=0) > 3 * goal * planned:
            return tally, failures[weights > goal * planned]
    return tally, surprises
