"""The yield constraints of Melan's programme, for several problems at once.

Under a distributed load the moment is a parabola. Its segment is cut into intervals, and each interval is checked
where the tangents at its two ends meet. Forces that pass there pass everywhere, so the programme errs on the safe
side; and the error vanishes as the intervals at the hinges shrink.
"""

from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.frames.model.frame_model import THROUGHOUT
from structrel_core.frames.plastic.elastic_forces import Samples


class Problems(NamedTuple):
    """Each problem takes one of the `samples`, with the options `chosen` for its groups of load cases.

    `allowed`, shaped (problems, checks, 2 signs, 3 sides), keeps only some constraints.
    """

    samples: Integers
    chosen: Integers
    allowed: Flags | None = None

    def only(self, which: Integers) -> "Problems":
        return Problems(self.samples[which], self.chosen[which], None if self.allowed is None else self.allowed[which])


class Knots(NamedTuple):
    """The places at which segments are cut into intervals, in order."""

    problems: Integers
    segments: Integers
    places: Floats

    @classmethod
    def even(cls, count: int, curved: Flags, intervals: int) -> "Knots":
        grid = np.meshgrid(np.arange(count), np.flatnonzero(curved), np.arange(intervals + 1), indexing="ij")
        return cls(grid[0].ravel(), grid[1].ravel(), grid[2].ravel() / intervals)

    def joined(self, other: "Knots") -> "Knots":
        problems, segments, places = (np.concatenate(pair) for pair in zip(self, other, strict=True))
        order = np.lexsort((places, segments, problems))
        order = order[np.abs(np.diff(places[order], prepend=-1)) > 1e-9]
        return Knots(problems[order], segments[order], places[order])


class Rows(NamedTuple):
    """sign × (residual forces + factor × load effects) ≤ capacity, from `first` to `second` of a check's segment.

    The rows are in order of problem, check, sign and place. `residual` and `demands` include the sign.
    """

    problems: Integers
    checks: Integers
    signs: Floats
    first: Floats
    second: Floats
    members: Integers
    residual: Floats
    demands: Floats
    capacities: Floats

    def only(self, which: Flags | Integers | slice) -> "Rows":
        return Rows._make(column[which] for column in self)


def yield_rows(samples: Samples, problems: Problems, wanted: Integers, knots: Knots) -> Rows:
    """The constraints of the problems `wanted`."""
    cases = samples.structure.cases
    ends, spans = _ends(samples, wanted), _spans(samples, problems, wanted, knots)
    numbers, checks, signs, first, second = (np.concatenate(pair) for pair in zip(ends, spans, strict=True))
    order = np.lexsort((first + second, signs, checks, numbers))
    if problems.allowed is not None:
        sides = np.where(first == second, 2 * first, 1).astype(np.intp)
        order = order[problems.allowed[numbers, checks, (signs > 0).astype(np.intp), sides][order]]
    numbers, checks, signs, first, second = (column[order] for column in (numbers, checks, signs, first, second))
    stations = samples.stations(problems.samples[numbers], checks, first, second)
    demands = cases.envelope(signs[:, None] * stations.effects, problems.chosen[numbers])
    residual = signs[:, None] * stations.residual
    return Rows(numbers, checks, signs, first, second, stations.members, residual, demands, stations.capacities)


_Places = tuple[Integers, Integers, Floats, Floats, Floats]


def _ends(samples: Samples, wanted: Integers) -> _Places:
    table = samples.structure.checks
    checks, ends = np.nonzero(
        ~table.elastic[:, None] & ((table.end[:, None] == (0, 1)) | (table.end[:, None] == THROUGHOUT))
    )
    numbers, stations, signs = (
        each.ravel() for each in np.meshgrid(wanted, np.arange(len(checks)), (-1, 1), indexing="ij")
    )
    places = ends[stations].astype(float)
    return numbers, checks[stations], signs.astype(float), places, places


def _spans(samples: Samples, problems: Problems, wanted: Integers, knots: Knots) -> _Places:
    """The intervals of each check, for the signs towards which some combination bends its segment."""
    structure, table = samples.structure, samples.structure.checks
    curved = np.flatnonzero(~table.elastic & (table.end == THROUGHOUT) & structure.curved[table.segment])
    numbers, checks, signs = (each.ravel() for each in np.meshgrid(wanted, curved, (-1, 1), indexing="ij"))
    which, segments = problems.samples[numbers], table.segment[checks]
    bulges = (
        -(signs * samples.conditions[which, table.condition[checks], 1])[:, None] * samples.fields[which, segments, 2]
    )
    bent = np.flatnonzero(structure.cases.envelope(bulges, problems.chosen[numbers]) > 0)
    size = len(structure.curved)
    keys, sought = knots.problems * size + knots.segments, numbers[bent] * size + segments[bent]
    starts = np.searchsorted(keys, sought)
    counts = np.searchsorted(keys, sought, side="right") - starts - 1
    owners = np.repeat(bent, counts)
    lefts = np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)
    return numbers[owners], checks[owners], signs[owners].astype(float), knots.places[lefts], knots.places[lefts + 1]
