"""The hunt for failure regions, before anything is estimated.

The searches have different blind spots: design points of every margin and branch from several starts; each variable by
itself; draws with inflated scatter, which need only the margin's sign; and a descent, which needs no gradient.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability import tuning
from structrel_core.reliability.components import Component, Sphere
from structrel_core.reliability.estimate import standard_points
from structrel_core.reliability.half_spaces import HalfSpaces
from structrel_core.reliability.hlrf import DesignPoints, find_design_points
from structrel_core.reliability.importance_density import ImportanceDensity
from structrel_core.reliability.margins import Margins, SeparateMargins
from structrel_core.reliability.markov_chains import descend, settle
from structrel_core.results import SMALLEST_PF

_ROUGHLY = tuning.ROUGH_TOLERANCE, tuning.ROUGH_STEPS


@dataclass(frozen=True)
class FailureRegions:
    """What is known of the failure regions: their design points, and failing points that a sampler must cover."""

    half_spaces: HalfSpaces
    checkpoints: Floats


def explore(margins: Margins, random: np.random.Generator) -> FailureRegions:
    size, first = margins.dimension, np.zeros(1, dtype=np.intp)
    half_spaces = HalfSpaces(np.empty((0, size)), np.empty(0))
    reached, pf = descend(lambda points, _: margins.lowest(points), first, size, 0.0, random)
    candidates = [np.zeros((1, size)), reached]
    for guide in filter(None, (margins.each, margins.each.branches)):
        found, rows = _search_each(guide, random)
        half_spaces = _joined(half_spaces, found, margins)
        if guide is not margins.each or guide.count > 1:
            unsolved = _unsolved(guide, found, rows)[: tuning.MOST_DESCENTS]
            candidates.append(descend(guide.values, unsolved, size, tuning.NEGLIGIBLE * pf, random)[0])
    alone = _failures_on_axes(margins)
    if len(alone):
        half_spaces = with_design_points_near(alone, half_spaces, margins)
    candidates += [_just_beyond(half_spaces.directions, half_spaces.indices)[: tuning.CHECKED_DESIGN_POINTS], alone]
    candidates += _scattered_failures(margins, half_spaces, (), random)
    return FailureRegions(half_spaces, _checkpoints(candidates, margins, random))


def fresh_checkpoints(
    margins: Margins, half_spaces: HalfSpaces, fitted: tuple[Component, ...], random: np.random.Generator
) -> Floats:
    """Where some regions came as a surprise there may be more, which the first checkpoints happened to miss."""
    return _checkpoints(_scattered_failures(margins, half_spaces, fitted, random), margins, random)


def _checkpoints(candidates: list[Floats], margins: Margins, random: np.random.Generator) -> Floats:
    points = np.vstack(candidates)
    points = points[margins.fails(points)]
    if len(points):
        points = settle(points, margins.fails, random)
    return points[within_reach(points, SMALLEST_PF)]


def _failures_on_axes(margins: Margins) -> Floats:
    """Where one variable fails by itself. A sum of long-tailed variables has a design point near each axis."""
    axes, found = np.vstack([np.eye(margins.dimension), -np.eye(margins.dimension)]), []
    for distance in tuning.AXIS_DISTANCES:
        failing = margins.fails(distance * axes)
        found.append(distance * axes[failing])
        axes = axes[~failing]
    return np.vstack(found)


def within_reach(points: Floats, pf: float) -> Flags:
    """Whether all that lies as far from the origin as each point could matter beside the probability `pf`."""
    matters: Flags = chdtrc(points.shape[1], np.sum(points**2, axis=1)) >= tuning.NEGLIGIBLE * pf
    return matters


def with_design_points_near(points: Floats, known: HalfSpaces, margins: Margins) -> HalfSpaces:
    """The known design points, and those to which a search from the failing `points` leads."""
    found = find_design_points(margins.each.linearise, points, margins.governing(points), *_ROUGHLY)
    return _joined(known, found, margins)


def _search_each(guide: SeparateMargins, random: np.random.Generator) -> tuple[DesignPoints, Integers]:
    """From the origin, and from opposite pairs of points about it, which break any symmetry."""
    offsets = random.standard_normal((3 if guide.count <= tuning.MANY_MARGINS else 1, guide.dimension))
    starts = np.vstack([np.zeros(guide.dimension), offsets, -offsets])
    rows = np.repeat(np.arange(guide.count), len(starts))
    found = find_design_points(guide.linearise, np.tile(starts, (guide.count, 1)), rows, *_ROUGHLY)
    return found, rows


def _unsolved(guide: SeparateMargins, found: DesignPoints, rows: Integers) -> Integers:
    """The margins for which no search ended at the edge of a region where they fail, nor out of reach."""
    beyond = np.nan_to_num(_just_beyond(found.directions, found.indices))
    edge = (guide.values(beyond, rows) < 0) | (found.indices >= tuning.OUT_OF_REACH)
    return np.setdiff1d(rows, rows[found.converged & (found.indices > 0) & edge])


def _just_beyond(directions: Floats, indices: Floats) -> Floats:
    return directions * (indices[:, None] + tuning.JUST_BEYOND)


def _joined(known: HalfSpaces, found: DesignPoints, margins: Margins) -> HalfSpaces:
    """Add the new design points beyond which, seen from the origin, the margins do fail, nearest first."""
    usable = found.converged & (found.indices != 0) & (np.abs(found.indices) < tuning.OUT_OF_REACH)
    directions, indices = (found.directions * np.sign(found.indices)[:, None])[usable], np.abs(found.indices[usable])
    if not len(indices):
        return known
    failing = margins.fails(_just_beyond(directions, indices))
    directions = np.vstack([known.directions, directions[failing]])
    indices = np.concatenate([known.indices, indices[failing]])
    points = directions * indices[:, None]
    kept: list[int] = []
    for number in np.argsort(indices, kind="stable"):
        if (
            indices[kept] ** 2 + indices[number] ** 2 - 2 * (points @ points[number])[kept] > tuning.SAME_POINT**2
        ).all():
            kept.append(number)
    return HalfSpaces(directions[kept], indices[kept])


def _scattered_failures(
    margins: Margins, known: HalfSpaces, fitted: tuple[Component, ...], random: np.random.Generator
) -> list[Floats]:
    """Failing draws at each scatter: half of them those that the known regions explain least."""
    count = int(np.clip(tuning.SCATTERED_NUMBERS // margins.dimension, *tuning.SCATTERED_DRAWS))
    cover = ImportanceDensity.even(known, (Sphere(1.0), *fitted))
    chosen = []
    for scatter in tuning.SCATTERS:
        points = np.clip(
            scatter * standard_points(count, margins.dimension, random), -tuning.OUT_OF_REACH, tuning.OUT_OF_REACH
        )
        points = points.T.compress(margins.fails(points), axis=1).T
        if len(points) > tuning.CHECKPOINTS_A_SCATTER:
            half = tuning.CHECKPOINTS_A_SCATTER // 2
            unexplained = np.round(np.log(cover.weights(points[half:], 1.0)), 1)
            order = np.lexsort((np.linalg.norm(points[half:], axis=1), -unexplained))
            points = np.vstack([points[:half], points[half:][order[:half]]])
        chosen.append(points)
    return chosen
