"""The hunt for failure regions, before anything is estimated.

The searches have different blind spots: design points of every margin and branch from several starts; each variable by
itself; draws with inflated scatter, which need only the margin's sign; and a descent, which needs no gradient.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import chdtrc

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability.components import Component, HalfSpaces, about_origin
from structrel_core.reliability.hlrf import REACH, DesignPoints, find_design_points
from structrel_core.reliability.importance_density import ImportanceDensity
from structrel_core.reliability.margins import Margins
from structrel_core.reliability.markov_chains import descend, settle
from structrel_core.results import SMALLEST_PF

_SCATTERS = (0.5, 1.0, 1.5, 2.0, 3.0, 4.5, 7.0, 12.0)
_AXIS_DISTANCES = (3.0, 4.5, 6.0, 8.0, 12.0)
_WITNESSES_A_SCATTER = 48
_MOST_DESCENTS = 12
_SAME_POINT = 0.4


@dataclass(frozen=True)
class FailureRegions:
    """What is known of the failure regions: their design points, and failing points that a sampler must cover."""

    half_spaces: HalfSpaces
    witnesses: Floats


def explore(margins: Margins, random: np.random.Generator) -> FailureRegions:
    size = margins.dimension
    half_spaces = HalfSpaces(np.empty((0, size)), np.empty(0))
    descents: list[Callable[[Floats], Floats]] = [margins.lowest]
    for guide in (margins, margins.branches) if margins.branches else (margins,):
        found, rows = _search_each(guide, random)
        half_spaces = _joined(half_spaces, found, margins)
        if guide is not margins or guide.count > 1:
            descents += [partial(_one_margin, guide, row) for row in _unsolved(guide, found, rows)[:_MOST_DESCENTS]]
    alone = _failures_on_axes(margins)
    if len(alone):
        half_spaces = with_design_points_near(alone, half_spaces, margins)
    candidates = [np.zeros((1, size)), _just_beyond(half_spaces.directions, half_spaces.indices)[:32], alone]
    candidates += [descend(margin, size, random)[:24] for margin in descents]
    candidates += _scattered_failures(margins, half_spaces, (), random)
    return FailureRegions(half_spaces, _witnesses(candidates, margins, random))


def fresh_witnesses(
    margins: Margins, half_spaces: HalfSpaces, fitted: tuple[Component, ...], random: np.random.Generator
) -> Floats:
    """Where some regions came as a surprise there may be more, which the first witnesses happened to miss."""
    return _witnesses(_scattered_failures(margins, half_spaces, fitted, random), margins, random)


def _witnesses(candidates: list[Floats], margins: Margins, random: np.random.Generator) -> Floats:
    points = np.vstack(candidates)
    points = points[margins.fails(points)]
    if len(points):
        points = settle(points, margins.fails, random)
    return points[within_reach(points, SMALLEST_PF)]


def _failures_on_axes(margins: Margins) -> Floats:
    """Where one variable fails by itself. A sum of long-tailed variables has a design point near each axis."""
    axes, found = np.vstack([np.eye(margins.dimension), -np.eye(margins.dimension)]), []
    for distance in _AXIS_DISTANCES:
        failing = margins.fails(distance * axes)
        found.append(distance * axes[failing])
        axes = axes[~failing]
    return np.vstack(found)


def within_reach(points: Floats, pf: float) -> Flags:
    """Whether all that lies as far from the origin as each point could matter beside the probability `pf`."""
    matters: Flags = chdtrc(points.shape[1], np.sum(points**2, axis=1)) >= 1e-5 * pf
    return matters


def with_design_points_near(points: Floats, known: HalfSpaces, margins: Margins) -> HalfSpaces:
    """The known design points, and those to which a search from the failing `points` leads."""
    found = find_design_points(margins.linearise, points, margins.governing(points), tolerance=1e-2, most_steps=25)
    return _joined(known, found, margins)


def _search_each(guide: Margins, random: np.random.Generator) -> tuple[DesignPoints, Integers]:
    """From the origin, and from opposite pairs of points about it, which break any symmetry."""
    offsets = random.standard_normal((3 if guide.count <= 20 else 1, guide.dimension))
    starts = np.vstack([np.zeros(guide.dimension), offsets, -offsets])
    rows = np.repeat(np.arange(guide.count), len(starts))
    found = find_design_points(guide.linearise, np.tile(starts, (guide.count, 1)), rows, tolerance=1e-2, most_steps=40)
    return found, rows


def _unsolved(guide: Margins, found: DesignPoints, rows: Integers) -> Integers:
    """The margins for which no search ended at the edge of a region where they fail, nor out of reach."""
    beyond = np.nan_to_num(_just_beyond(found.directions, found.indices))
    edge = (guide.linearise(beyond, rows)[0] < 0) | (found.indices >= REACH)
    return np.setdiff1d(rows, rows[found.converged & (found.indices > 0) & edge])


def _one_margin(guide: Margins, row: int, points: Floats) -> Floats:
    return guide.linearise(points, np.full(len(points), row))[0]


def _just_beyond(directions: Floats, indices: Floats) -> Floats:
    return directions * (indices[:, None] + 0.02)


def _joined(known: HalfSpaces, found: DesignPoints, margins: Margins) -> HalfSpaces:
    """Add the new design points beyond which, seen from the origin, the margins do fail, nearest first."""
    usable = found.converged & (found.indices != 0) & (np.abs(found.indices) < REACH)
    directions, indices = (found.directions * np.sign(found.indices)[:, None])[usable], np.abs(found.indices[usable])
    if not len(indices):
        return known
    failing = margins.fails(_just_beyond(directions, indices))
    directions = np.vstack([known.directions, directions[failing]])
    indices = np.concatenate([known.indices, indices[failing]])
    points = directions * indices[:, None]
    kept: list[int] = []
    for number in np.argsort(indices, kind="stable"):
        if (indices[kept] ** 2 + indices[number] ** 2 - 2 * (points @ points[number])[kept] > _SAME_POINT**2).all():
            kept.append(number)
    return HalfSpaces(directions[kept], indices[kept])


def _scattered_failures(
    margins: Margins, known: HalfSpaces, fitted: tuple[Component, ...], random: np.random.Generator
) -> list[Floats]:
    """Failing draws at each scatter: half of them those that the known regions explain least."""
    count = int(np.clip(40_000 // margins.dimension, 1500, 8000))
    plain = about_origin(margins.dimension, 0)[0]
    cover = ImportanceDensity.even(known, (plain, *fitted))
    chosen = []
    for scatter in _SCATTERS:
        points = np.clip(scatter * random.standard_normal((count, margins.dimension)), -REACH, REACH)
        points = points[margins.fails(points)]
        if len(points) > _WITNESSES_A_SCATTER:
            half = _WITNESSES_A_SCATTER // 2
            unexplained = np.round(cover.log_weights(points[half:]), 1)
            order = np.lexsort((np.linalg.norm(points[half:], axis=1), -unexplained))
            points = np.vstack([points[:half], points[half:][order[:half]]])
        chosen.append(points)
    return chosen
