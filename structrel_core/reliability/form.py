"""FORM: the nearest point of each limit surface, not merely the first that a search meets.

Searches start from the origin and from the design point of each branch. Then the safe side of the best tangent plane
is probed: a point that fails there belongs to a part of the surface that the plane does not explain, and starts a
further search. One margin of a limit state and all the situations of a calibration are solved in this one way.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.errors import CalculationError
from structrel_core.reliability import tuning
from structrel_core.reliability.estimate import UndefinedMarginError
from structrel_core.reliability.hlrf import find_design_points
from structrel_core.reliability.margins import Margins, SeparateMargins
from structrel_core.reliability.markov_chains import pulled_in
from structrel_core.results import Method

Located = tuple[Floats, Integers]
"""Points, and the number of the margin that each belongs to."""

FORM = Method(
    "First-order reliability method (FORM)",
    "Hasofer and Lind 1974; Rackwitz and Fiessler 1978; EN 1990:2002, Annex C",
    "An approximation: each margin is replaced by its tangent plane at the design point.",
    ("Each margin has one design point that matters, and is nearly flat about it.",),
)


@dataclass(frozen=True)
class Nearest:
    """The index is negative where the origin fails; the design point is `index` times `direction`."""

    index: float
    direction: Floats
    evaluations: int

    @property
    def point(self) -> Floats:
        return self.index * self.direction


class NoDesignPointError(CalculationError):
    """No search converged on the nearest point. `crosses` says whether the margin was seen to change its sign."""

    def __init__(self, crosses: bool) -> None:
        self.crosses = crosses
        super().__init__(
            "it has a corner or a jump (MAX, ABS, IF) or is too flat where failure is likeliest"
            if crosses
            else "it was not seen to change its sign, so check the formula and the units"
        )


def nearest_design_point(margin: Margins) -> Nearest:
    """The design point of one margin."""
    form = Form(margin.each)
    crossings = form.probe()[0]
    if len(crossings) and (undefined := np.isnan(margin.lowest(crossings))).any():
        raise UndefinedMarginError(crossings[undefined])
    if np.isnan(form.indices[0]):
        raise NoDesignPointError(crosses=len(crossings) > 0)
    return Nearest(float(form.indices[0]), form.directions[0], form.evaluations)


class Form:
    """The nearest design point found so far for each margin. An index is NaN where there is none.

    `local_points` are all the design points met, with their rows. Given as `known`, those of slightly different margins
    take the place of the usual starts.
    """

    def __init__(
        self, margins: SeparateMargins, tolerance: float = tuning.TOLERANCE, known: Sequence[Located] = ()
    ) -> None:
        self._margins, self._tolerance = margins, tolerance
        self._rows = np.arange(margins.count)
        origin = np.zeros((margins.count, margins.dimension))
        self._at_origin = margins.values(origin, self._rows)
        self._sides = np.where(self._at_origin < 0, -1.0, 1.0)
        self.indices, self.directions, self.evaluations = np.full(margins.count, np.nan), origin.copy(), 0
        self._ends, self.local_points = list[Located](), list[Located]()
        if known:
            self.search_from(*joined(known))
        if np.isnan(self.indices).any():
            self._search_from_branches(origin)
            self._search_from_beside(origin)

    @property
    def points(self) -> Floats:
        return np.asarray(np.nan_to_num(self.indices)[:, None] * self.directions)

    def search_from(self, starts: Floats, rows: Integers) -> None:
        """Keep what is nearer by more than rounding, so that of equal points the first found stays."""
        found = find_design_points(self._margins.linearise, starts, rows, self._tolerance)
        self.evaluations += found.evaluations
        sound = found.converged & (self._sides[rows] * found.indices > -tuning.SAME_INDEX)
        self._ends.append((np.nan_to_num(found.points[~sound]), rows[~sound]))
        self.local_points.append((found.points[sound], rows[sound]))
        distances, least = np.where(sound, np.abs(found.indices), np.inf), np.full(len(self._rows), np.inf)
        np.minimum.at(least, rows, distances)
        nearer = (
            sound
            & (distances <= least[rows] + tuning.SAME_INDEX)
            & ~(least[rows] >= np.abs(self.indices[rows]) - tuning.SAME_INDEX)
        )
        improved, first = np.unique(rows[nearer], return_index=True)
        self.indices[improved] = found.indices[nearer][first]
        self.directions[improved] = found.directions[nearer][first]

    def probe(self) -> Located:
        """Look for nearer design points. Returns the crossings of a surface that stay nearer than any, by row.

        Such a margin has a corner or is undefined there, and loses its index.
        """
        if (undefined := np.isnan(self._at_origin)).any():
            self.indices[undefined] = np.nan
            return np.zeros_like(self.directions[undefined]), self._rows[undefined]
        crossings, rows = self._crossings(*self._probes())
        if len(chosen := self._most_promising(crossings, rows)):
            before = self.directions.copy()
            self.search_from(crossings[chosen], rows[chosen])
            self._share_discoveries(before)
        ends, end_rows = self._crossings(*self._stopping_points())
        crossings, rows = np.vstack([crossings, ends]), np.concatenate([rows, end_rows])
        nearer = (
            np.linalg.norm(crossings, axis=1) < np.fmin(np.abs(self.indices), tuning.OUT_OF_REACH)[rows] - tuning.SLACK
        )
        self.indices[rows[nearer]] = np.nan
        return crossings[nearer], rows[nearer]

    def _search_from_branches(self, origin: Floats) -> None:
        starts, branches = origin, self._margins.branches
        if branches:
            zeros = np.zeros((branches.count, origin.shape[1]))
            leads = np.nan_to_num(
                find_design_points(branches.linearise, zeros, None, tuning.LEAD_TOLERANCE, tuning.ROUGH_STEPS).points
            )
            self._ends.append((leads, np.resize(self._rows, len(leads))))
            starts = np.vstack([origin, leads])
        self.search_from(starts, np.resize(self._rows, len(starts)))

    def _search_from_beside(self, origin: Floats) -> None:
        """Where no search converged, or a variable had no slope only by symmetry."""
        offsets = np.random.default_rng(tuning.SEED).standard_normal((2, origin.shape[1]))
        stuck = np.isnan(self.indices)
        if (level := self.directions == 0).any():
            stuck |= (level & (self._margins.linearise(origin + offsets[0], self._rows)[1] != 0)).any(axis=1)
        if len(rows := self._rows[stuck]):
            self.search_from(np.repeat(np.vstack([offsets, -offsets]), len(rows), axis=0), np.tile(rows, 4))

    def _probes(self) -> Located:
        """Along each axis, with all variables equally unfavourable, and at random; but short of the best plane."""
        count, dimension = self.directions.shape
        rays, lengths = _rays(
            count, self._allowance(max(tuning.PROBE_NUMBERS // dimension, tuning.FEWEST_PROBES)), dimension
        )
        towards = (self._sides[:, None] * self.directions).T
        ends = np.concatenate([rays, tuning.OUT_OF_REACH / dimension**0.5 * np.sign(towards)[:, None]], axis=1)
        lengths = np.vstack([lengths, np.full(count, tuning.OUT_OF_REACH)])
        farthest = np.where(self._rows % math.ceil(count / tuning.PROBED_FAR), tuning.NEAR_PROBE, tuning.FAR_PROBE)
        reach = np.maximum(np.einsum("vpm,vm->pm", ends, towards), lengths / farthest)
        ends *= np.fmin(1, (1 - tuning.SLACK) * np.abs(self.indices) / reach)
        return ends.reshape(dimension, -1).T, np.tile(self._rows, len(lengths))

    def _share_discoveries(self, before: Floats) -> None:
        """The situations of a calibration are alike, so a design point that one has revealed is tried in all."""
        moved = np.einsum("ij,ij->i", self.directions, before) < tuning.SAME_DIRECTION
        new = self._rows[moved & np.isfinite(self.indices)] if len(self._rows) > 1 else self._rows[:0]
        for _ in range(tuning.MOST_SHARED):
            if len(new):
                point, direction = self.points[new[0]], self.directions[new[0]].copy()
                new = new[self.directions[new] @ direction < tuning.SAME_DIRECTION]
                self.search_from(np.tile(point, (len(self._rows), 1)), self._rows)

    def _stopping_points(self) -> Located:
        """Just beyond the branches' design points, and beyond where searches gave up."""
        points, rows = joined(self._ends)
        return tuning.ABOUT_AS_FAR * points, rows

    def _crossings(self, points: Floats, rows: Integers) -> Located:
        """Where the rays to `points` have just left the origin's side of the surface, if they do."""

        def beyond(trials: Floats) -> Flags:
            values = self._margins.values(trials, rows)
            return np.where(self._sides[rows] > 0, ~(values >= 0), ~(values < 0))

        if len(points):
            crossing = beyond(points)
            points, rows = points[crossing], rows[crossing]
        return pulled_in(points, beyond, tuning.CROSSING_HALVINGS) if len(points) else points, rows

    def _most_promising(self, crossings: Floats, rows: Integers) -> Integers:
        """For each margin, the nearest crossings in other directions, and those about as near in the same."""
        distances = np.linalg.norm(crossings, axis=1)
        along = np.einsum("ij,ij->i", crossings, self.directions[rows]) * self._sides[rows]
        same = along > tuning.SAME_DIRECTION * distances
        order = np.lexsort((distances, same, rows))
        order = order[~same[order] | (distances[order] < tuning.ABOUT_AS_FAR * np.abs(self.indices[rows[order]]))]
        groups = 2 * rows[order] + same[order]
        ranks = np.arange(len(order)) - np.searchsorted(groups, groups)
        return np.asarray(order[ranks < max(self._allowance(tuning.MOST_RESTARTS), tuning.FEWEST_RESTARTS)])

    def _allowance(self, for_one_margin: int) -> int:
        return for_one_margin * tuning.FULLY_PROBED // max(len(self._rows), tuning.FULLY_PROBED)


def joined(parts: Sequence[Located]) -> Located:
    points, rows = zip(*parts, strict=True)
    return np.vstack(points), np.concatenate(rows)


@lru_cache(maxsize=8)
def _rays(count: int, draws: int, dimension: int) -> tuple[Floats, Floats]:
    """The ends of the rays, shaped (dimension, rays, count), and their lengths."""
    axes = np.repeat(
        tuning.OUT_OF_REACH * np.hstack([np.eye(dimension), -np.eye(dimension)])[:, :, None], count, axis=2
    )
    drawn = np.resize(tuning.PROBE_SCATTERS, (count, draws)).T * np.random.default_rng(tuning.SEED).standard_normal(
        (dimension, draws, count)
    )
    ends = np.hstack([axes, np.clip(drawn, -tuning.OUT_OF_REACH, tuning.OUT_OF_REACH)])
    return ends, np.linalg.norm(ends, axis=0)
