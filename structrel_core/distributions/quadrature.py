"""Three rules for one-dimensional integrals, all of which refine themselves."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from structrel_core.arrays import Floats, Integers

Integrand = Callable[[Floats], tuple[Floats, Floats]]
"""From points to values and their errors."""

_MOST_HALVINGS = 2
_DEGREE = 16
_MOST_PANELS = 400
_TANH_SINH_REACH = 3.25
_TANH_SINH_LEVELS = 7
_WIDEST_GAP = 0.7
"""Nodes further apart than this, in standard normal space, may agree with the level before by chance."""


class Tolerance(NamedTuple):
    """The error allowed in a value v is `relative`·v + `absolute`."""

    relative: float
    absolute: float

    def at(self, value: float) -> float:
        return self.relative * value + self.absolute


def density(u: Floats) -> Floats:
    """The standard normal density."""
    return np.asarray(np.exp(-0.5 * u * u) / np.sqrt(2 * np.pi))


def integrate_evenly(
    integrand: Integrand, reach: float, step: float, tolerance: Tolerance
) -> tuple[float, float] | None:
    """The integral of a function that vanishes beyond ±`reach`, and its error, by the trapezoid rule.

    For a smooth function no rule needs fewer nodes. None if halving the step once or twice does not confirm that.
    """
    nodes = step * np.arange(-math.ceil(reach / step), math.ceil(reach / step) + 1.0)
    total, inherited = np.sum(integrand(nodes), axis=1) * step
    for _ in range(_MOST_HALVINGS):
        step /= 2
        added, errors = np.sum(integrand(nodes + step), axis=1) * step
        change, total, inherited = abs(added - total / 2), total / 2 + added, inherited / 2 + errors
        if change <= tolerance.at(total):
            return float(total), float(change + inherited)
        nodes = np.concatenate([nodes, nodes + step])
    return None


def integrate_adaptively(integrand: Integrand, edges: Floats, tolerance: Tolerance) -> tuple[float, float]:
    """The integral over the panels between `edges` and its error, by Clenshaw and Curtis's rule.

    The worst panels are halved. The rule has nodes on a panel's ends,
    so no step can hide between two panels.
    """
    panels = _integrate_panels(integrand, edges[:-1], edges[1:])
    while True:
        starts, ends, values, inherited, own = panels
        allowed = tolerance.at(values.sum())
        halve = (own > allowed / (2 * len(own))) & (own > 2 * inherited)
        if own.sum() <= allowed or not halve.any() or len(own) > _MOST_PANELS:
            return float(values.sum()), float(own.sum() + inherited.sum())
        middles = (starts[halve] + ends[halve]) / 2
        halves = _integrate_panels(integrand, np.append(starts[halve], middles), np.append(middles, ends[halve]))
        panels = np.hstack([panels[:, ~halve], halves])


def _integrate_panels(integrand: Integrand, starts: Floats, ends: Floats) -> Floats:
    """Five rows: each panel's start, end and integral, the error of its integrand and the error of the rule."""
    nodes, weights, last_coefficients = _clenshaw_curtis()
    halves = (ends - starts) / 2
    points = (starts + halves)[:, None] + halves[:, None] * nodes
    values, errors = (array.reshape(points.shape) * halves[:, None] for array in integrand(points.ravel()))
    own = np.abs(values @ last_coefficients).sum(axis=1) / 2
    return np.array([starts, ends, values @ weights, errors @ weights, own])


@cache
def _clenshaw_curtis() -> tuple[Floats, Floats, Floats]:
    """Nodes and weights on [−1, 1], and the map from values to the last two Chebyshev coefficients."""
    nodes = chebyshev.chebpts2(_DEGREE + 1)
    to_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, _DEGREE)).astype(float)
    integrals = np.array([0 if degree % 2 else 2 / (1 - degree**2) for degree in range(_DEGREE + 1)])
    return nodes, integrals @ to_coefficients, to_coefficients[-2:].T


def integrate_each(
    integrand: Callable[[Floats, Integers], Floats], starts: Floats, ends: Floats, relative: Floats, absolute: Floats
) -> Floats:
    """Many integrals at once, by the tanh-sinh rule (Takahasi and Mori 1974), which minds no singularity at an end.

    `integrand(points, rows)` gets a row of points for each of the integrals numbered in `rows`.
    """
    totals = np.zeros(len(starts))
    rows = np.flatnonzero(ends > starts)
    for level in range(_TANH_SINH_LEVELS):
        if not rows.size:
            break
        fractions, weights = _tanh_sinh(level)
        lengths = ends[rows] - starts[rows]
        before = totals[rows]
        totals[rows] = (
            before / 2 + integrand(starts[rows, None] + lengths[:, None] * fractions, rows) @ weights * lengths
        )
        if level:
            moving = np.abs(totals[rows] - before) > relative[rows] * (totals[rows] + absolute[rows])
            rows = rows[moving | (lengths * weights.max() > _WIDEST_GAP)]
    return totals


@cache
def _tanh_sinh(level: int) -> tuple[Floats, Floats]:
    """The nodes on [0, 1] that a level adds to those before it, and their weights."""
    step = 2.0 ** -(3 + level)
    count = round(_TANH_SINH_REACH / step)
    t = step * (np.arange(1 - count, count, 2) if level else np.arange(-count, count + 1))
    stretched = np.pi * np.sinh(t)
    return 1 / (1 + np.exp(-stretched)), step * np.pi / 4 * np.cosh(t) / np.cosh(stretched / 2) ** 2
