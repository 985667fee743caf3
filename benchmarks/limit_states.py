"""LIMIT_PF "auto" against OpenTURNS' FORM followed by importance sampling, both run to an error of 0.3%."""

import math
import statistics
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from benchmarks.rp_problems import PROBLEMS, Law, Problem
from benchmarks.timing import Row, capped, timed
from structrel.functions.calling import call
from structrel.functions.registry import FUNCTIONS
from structrel_core.results import SAMPLING_GOAL, Probability

SMOOTH = ("RP8", "RP14", "RP22", "RP28", "RP54", "RP75", "RP107")
"""Those with no MIN, MAX or ABS, less RP63, whose origin fails."""
_WRONG = 4
"""An answer is wrong if it misses the reference by this many of its own standard errors."""


class _Run(NamedTuple):
    seconds: float
    pf: float
    error: float

    def is_wrong(self, problem: Problem) -> bool:
        return abs(self.pf - problem.pf) > _WRONG * self.error * self.pf


def rows() -> Iterator[Row]:
    import openturns  # noqa: F401 (before the peers are forked, and to report that it is missing)

    ours = {name: _auto(problem) for name, problem in PROBLEMS.items()}
    theirs = {name: run for name in SMOOTH if (run := capped(partial(_form_then_sampling, PROBLEMS[name]), 60))}
    ratios = {name: run.seconds / ours[name].seconds for name, run in theirs.items()}
    middle = min(ratios, key=lambda name: abs(ratios[name] - statistics.median_low(ratios.values())))
    each = ", ".join(f"{name} {ratios[name]:.3g}×" if name in ratios else f"{name} no result" for name in SMOOTH)
    yield Row(
        f'LIMIT_PF "auto", median of {len(ratios)} smooth RP problems ({middle})',
        "OpenTURNS FORM, then importance sampling",
        ours[middle].seconds,
        theirs[middle].seconds,
        faster=10,
        sound=not _wrong(ours),
        remark=f"{each}. Wrong: theirs {_wrong(theirs) or 'none'}; ours {_wrong(ours) or 'none'} of all {len(ours)}",
    )


def _wrong(runs: dict[str, _Run]) -> str:
    return ", ".join(name for name, run in runs.items() if run.is_wrong(PROBLEMS[name]))


def _auto(problem: Problem) -> _Run:
    seconds, outcome = timed(partial(call, FUNCTIONS["LIMIT_PF"], (problem.table, ((problem.margin,),))), budget=1)
    if outcome.faults:
        raise RuntimeError(outcome.faults[0].message)
    result = outcome.evaluations[0].result
    assert isinstance(result, Probability) and result.error
    return _Run(seconds, result.pf, result.error)


def _form_then_sampling(problem: Problem) -> _Run:
    import openturns as ot

    def work() -> Any:
        ot.RandomGenerator.SetSeed(1)
        margin = ot.SymbolicFunction([f"x{number + 1}" for number in range(len(problem.laws))], [problem.margin])
        variables = ot.JointDistribution([distribution(law) for law in problem.laws])
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(variables.getMean() + 0.1 * variables.getStandardDeviation())
        form = ot.FORM(
            solver, ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(variables)), ot.Less(), 0)
        )
        form.run()
        sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
        sampling.setBlockSize(5000)
        sampling.setMaximumOuterSampling(100_000)
        sampling.setMaximumCoefficientOfVariation(SAMPLING_GOAL)
        sampling.run()
        return sampling.getResult()

    seconds, result = timed(work, budget=1)
    return _Run(seconds, result.getProbabilityEstimate(), result.getCoefficientOfVariation())


def distribution(law: Law) -> Any:
    """The law in OpenTURNS."""
    import openturns as ot

    name, mean, sd = law
    return {
        "normal": lambda: ot.Normal(mean, sd),
        "lognormal": lambda: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "gumbel": lambda: ot.GumbelMuSigma(mean, sd).getDistribution(),
        "uniform": lambda: ot.Uniform(mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd),
        "exponential": lambda: ot.Exponential(1 / sd, mean - sd),
    }[name]()
