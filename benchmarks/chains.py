"""CHAIN_PF against its peers on the four-span beam, and against itself on ever longer chains."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from statistics import fmean

import numpy as np
from scipy import integrate, special, stats

from benchmarks.timing import Row, capped, timed
from structrel.cells.values import Grid
from structrel.functions.calling import call
from structrel.functions.registry import FUNCTIONS
from structrel_core.systems.calculations import set_up

SCIPY = "SciPy's multivariate normal at abseps 1e-9"
MEAN, SD, LOAD = 5400.0, 540.0, 3780.0
BEAM = np.array(
    [
        [2 / 3, 1 / 3, 0, 0, 0, 0, 0, 0],
        [0, 0.25, 0.5, 0.25, 0, 0, 0, 0],
        [0, 0, 0, 0.25, 0.5, 0.25, 0, 0],
        [0, 0, 0, 0, 0, 0.25, 0.5, 0.25],
    ]
)
"""Example 1 of Dziubdziela, Kopociński and Kowal (1973)."""


def rows() -> Iterator[Row]:
    yield from _beam_rows()
    for closed in (False, True):
        short, long = _times_of_chains(closed)
        work = f"CHAIN_PF, 1,000 unlike mechanisms, {'closed' if closed else 'open'}"
        yield Row(work, "our own time for 100", long, short, at_most=12)


def beam_tables() -> tuple[Grid, Grid]:
    names = [f"M{number}" for number in range(1, 9)]
    variables = (("Variable", "Distribution", "Mean", "SD"), *((name, "normal", MEAN, SD) for name in names))
    body = ((f"A{row}", *(weight or None for weight in weights)) for row, weights in enumerate(BEAM.tolist(), start=1))
    return variables, (("Mechanism", *names), *body)


def _beam_rows() -> Iterator[Row]:
    ours, pf = timed(partial(_chain_pf, *beam_tables()), budget=2)
    exact = _beam_by_quadrature()
    peers: tuple[tuple[str, str, Callable[[], float], int], ...] = (
        ("OpenTURNS SystemFORM", "openturns", _system_form, 200),
        (SCIPY, "scipy", multivariate_normal, 20),
    )
    for yardstick, package, peer, goal in peers:
        installed = find_spec(package) is not None
        theirs = capped(partial(timed, peer, 2)) if installed else None
        outcome = f"{abs(theirs[1] / exact - 1):.0e}" if theirs else "no result" if installed else "not installed"
        yield Row(
            "CHAIN_PF, four-span beam",
            yardstick,
            ours,
            theirs[0] if theirs else None,
            faster=goal,
            sound=abs(pf / exact - 1) <= 1e-6,
            remark=f"relative error: ours {abs(pf / exact - 1):.0e}, theirs {outcome}",
        )


def _chain_pf(variables: Grid, mechanisms: Grid) -> float:
    set_up.cache_clear()
    outcome = call(FUNCTIONS["CHAIN_PF"], (variables, mechanisms, ((LOAD,),)))
    pf = outcome.value[0][0]
    if not isinstance(pf, float):
        raise RuntimeError(outcome.faults[0].message)
    return pf


def _times_of_chains(closed: bool) -> tuple[float, float]:
    """The mean times of 100 and of 1,000 mechanisms.

    They take turns, so that a drift in the computer's speed meets both alike. Ten short chains make one turn, so that
    they bear their share of garbage collection.
    """
    short, long = _long_chain(100, closed), _long_chain(1000, closed)
    turns = [
        (timed(lambda: [_chain_pf(*short) for _ in range(10)], 0)[0] / 10, timed(lambda: _chain_pf(*long), 0)[0])
        for _ in range(15)
    ]
    return fmean(turn[0] for turn in turns), fmean(turn[1] for turn in turns)


def _long_chain(count: int, closed: bool) -> tuple[Grid, Grid]:
    """Every hinge has a strength of its own, so that nothing found for one mechanism serves another."""
    hinges = 2 * count + (not closed)
    means, sds = np.random.default_rng(1).uniform(0.95, 1.05, (2, hinges)) * [[MEAN], [SD]]
    variables = ((f"M{i}", mean, sd) for i, (mean, sd) in enumerate(zip(means.tolist(), sds.tolist(), strict=True)))
    weights = (
        (f"A{i}", f"M{(2 * i + step) % hinges}", weight)
        for i in range(count)
        for step, weight in enumerate((0.25, 0.5, 0.25))
    )
    return (("Variable", "Mean", "SD"), *variables), (("Mechanism", "Element", "Weight"), *weights)


def _beam_by_quadrature() -> float:
    """Given M4, the two spans on either side of it are independent, and each pair is one more integral."""
    indices = (BEAM.sum(axis=1) * MEAN - LOAD) / SD

    def over_normal(function: Callable[[float], float]) -> float:
        total, _ = integrate.quad(lambda u: function(u) * np.exp(-u * u / 2), -12, 12, epsabs=0, epsrel=1e-13)
        return float(total / np.sqrt(2 * np.pi))

    def either(first: float, second: float) -> float:
        return first + second - first * second

    def fails(row: int, shared: float, own: float) -> float:
        return float(special.ndtr(-(indices[row] + shared) / own))

    def given(m4: float) -> float:
        left = over_normal(lambda m2: either(fails(0, m2 / 3, 2 / 3), fails(1, (m2 + m4) / 4, 0.5)))
        right = over_normal(lambda m6: either(fails(2, (m4 + m6) / 4, 0.5), fails(3, m6 / 4, np.hypot(0.5, 0.25))))
        return either(left, right)

    return over_normal(given)


def _system_form() -> float:
    import openturns as ot

    names = [f"M{number}" for number in range(1, 9)]
    hinges = ot.RandomVector(ot.Normal([MEAN] * 8, [SD] * 8))
    events = []
    for weights in BEAM.tolist():
        formula = "+".join(f"{weight!r}*{name}" for weight, name in zip(weights, names, strict=True) if weight)
        capacity = ot.CompositeRandomVector(ot.SymbolicFunction(names, [formula]), hinges)
        events.append(ot.ThresholdEvent(capacity, ot.Less(), LOAD))
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([MEAN] * 8)
    analysis = ot.SystemFORM(solver, ot.UnionEvent(events))
    analysis.run()
    return float(analysis.getResult().getEventProbability())


def multivariate_normal() -> float:
    margins = stats.multivariate_normal(cov=BEAM @ BEAM.T * SD**2, abseps=1e-9, releps=0, seed=1)
    return float(1 - margins.cdf(BEAM.sum(axis=1) * MEAN - LOAD))
