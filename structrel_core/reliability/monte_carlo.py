"""Plain Monte Carlo simulation."""

import numpy as np

from structrel_core.errors import CalculationError
from structrel_core.reliability.estimate import SEED, RunningEstimate, batch_size
from structrel_core.reliability.margins import Margins
from structrel_core.results import SAMPLING_GOAL, SAMPLING_LIMIT, Method, Probability

MONTE_CARLO = Method(
    "Monte Carlo simulation",
    "Share of independent draws that fail",
    "Sampled: the error stated is one standard error.",
)

_FEWEST_DRAWS = 100_000
_FEWEST_OUTCOMES = 100
"""The standard error means little until this many draws have failed, and as many have not."""


def monte_carlo_pf(margins: Margins, goal: float = SAMPLING_GOAL, seed: int = SEED) -> Probability:
    random = np.random.default_rng(seed)
    width = margins.dimension + margins.count
    budget, batch = min(10**8, 10**9 // width), batch_size(width)
    tally = RunningEstimate()
    while tally.draws < budget and (
        tally.error > goal or _rarer(tally) < _FEWEST_OUTCOMES or tally.draws < _FEWEST_DRAWS
    ):
        points = random.standard_normal((batch, margins.dimension))
        lowest = margins.lowest(points)
        failing = ~(lowest >= 0)
        tally.add(batch, points[failing], lowest[failing], np.ones(np.count_nonzero(failing)))
        if tally.undefined > 100 + 0.01 * tally.total or _hopeless(tally, budget):
            break
    tally.require_defined()
    if tally.error > SAMPLING_LIMIT or _rarer(tally) < _FEWEST_OUTCOMES:
        raise CalculationError(
            f"{tally.total:,.0f} of {tally.draws:,} draws failed, so plain Monte Carlo cannot give the probability "
            f'and its index to {SAMPLING_LIMIT:.0%} within its budget of {budget:,} draws. Use "auto".'
        )
    return Probability(pf=tally.pf, method=MONTE_CARLO, error=tally.error, sampled=True, evaluations=tally.draws)


def _rarer(tally: RunningEstimate) -> float:
    return min(tally.total, tally.draws - tally.total)


def _hopeless(tally: RunningEstimate, budget: int) -> bool:
    """Whether even a generous reading of the draws so far would miss the limit at the end of the budget."""

    def at_most(count: float) -> float:
        return float(count + 4 * np.sqrt(count) + 10) * budget / tally.draws

    return at_most(tally.total) < SAMPLING_LIMIT**-2 or at_most(_rarer(tally)) < _FEWEST_OUTCOMES
