"""The search for design points, on many margins or from many starts at once.

The step is that of Hasofer, Lind, Rackwitz and Fiessler. Its part along the limit surface is scaled by the secant rule
of Barzilai and Borwein, which makes up for curvature, and it is halved until an augmented Lagrangian falls. Margins
enter only as distances (value over slope), so their scale does not matter.
"""

from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability import tuning
from structrel_core.reliability.margins import Linearise


@dataclass(frozen=True)
class DesignPoints:
    """A row a search. `directions` are unit vectors towards failure, and an index is negative if the origin fails.

    A margin that keeps its sign until it is out of reach counts as converged, with that index.
    """

    points: Floats
    indices: Floats
    directions: Floats
    converged: Flags
    evaluations: int


def find_design_points(
    linearise: Linearise,
    starts: Floats,
    rows: Integers | None = None,
    tolerance: float = tuning.TOLERANCE,
    most_steps: int = tuning.MOST_STEPS,
) -> DesignPoints:
    """Search from each start on the margin that `rows` names for it (by default, the start's own number)."""
    count = len(starts)
    points, directions = np.array(starts, dtype=float), np.zeros(starts.shape)
    indices, converged = np.full(count, np.nan), np.zeros(count, dtype=bool)
    with np.errstate(all="ignore"):
        searches = _Searches(linearise, points.copy(), np.arange(count) if rows is None else rows)
        for _ in range(most_steps):
            index = searches.along + searches.gap
            beyond = (_dot(searches.points, searches.points) > tuning.OUT_OF_REACH**2) & (
                searches.gap * searches.along >= 0
            )
            beyond &= np.abs(index) > tuning.OUT_OF_REACH
            arrived = beyond | (searches.gap**2 + _dot(searches.across, searches.across) < tolerance**2)
            ended = arrived | searches.stuck | ~np.isfinite(index)
            if ended.any():
                numbers = searches.numbers[ended]
                points[numbers], directions[numbers] = searches.points[ended], searches.directions[ended]
                indices[numbers], converged[numbers] = (
                    np.clip(index[ended], -tuning.OUT_OF_REACH, tuning.OUT_OF_REACH),
                    arrived[ended],
                )
                searches.keep(~ended)
            if not len(searches.numbers):
                break
            searches.advance()
    points[searches.numbers] = searches.points
    return DesignPoints(points, indices, directions, converged, searches.evaluations)


def slopes_of(gradients: Floats) -> Floats:
    """The length of each gradient, without overflow or underflow for margins of extreme scale."""
    slopes: Floats = np.sqrt(_dot(gradients, gradients))
    extreme = ~((slopes > 1e-140) & (slopes < 1e140))
    if extreme.any():
        slopes[extreme] = np.hypot.reduce(np.abs(gradients[extreme]), axis=1)
    return slopes


class _Searches:
    """The searches still running.

    At each point, `gap` is the distance to the linearised surface. The point is `along` times the direction of
    failure, plus `across`, which vanishes at a design point.
    """

    def __init__(self, linearise: Linearise, points: Floats, rows: Integers) -> None:
        self.linearise, self.rows = linearise, rows
        self.numbers = np.arange(len(points))
        self.stretch = np.ones(len(points))
        self.stuck = np.zeros(len(points), dtype=bool)
        self.evaluations = len(points)
        self._stand_at(points, *linearise(points, rows))

    def keep(self, kept: Flags) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, value[kept])

    def advance(self) -> None:
        before, across = self.points, self.across
        self._stand_at(*self._line_search())
        moved = self.points - before
        moved -= _dot(moved, self.directions)[:, None] * self.directions
        secant = _dot(moved, moved) / _dot(moved, self.across - across)
        near = np.abs(self.gap) < tuning.NEAR_THE_SURFACE
        self.stretch = np.where(
            near, np.where(secant > 0, np.clip(secant, *tuning.STRETCHES), 2), np.minimum(self.stretch, 1)
        )

    def _stand_at(self, points: Floats, values: Floats, gradients: Floats) -> None:
        self.points, self.slopes = points, slopes_of(gradients)
        self.directions = gradients / -self.slopes[:, None]
        self.gap = values / self.slopes
        self.along = _dot(points, self.directions)
        self.across = points - self.along[:, None] * self.directions

    def _line_search(self) -> tuple[Floats, Floats, Floats]:
        """The next points with their values and gradients. No step more than doubles the distance from the origin."""
        radius = np.sqrt(_dot(self.points, self.points))
        left = tuning.OUT_OF_REACH + tuning.NEAR_THE_SURFACE - radius
        longest = np.minimum(np.maximum(radius, tuning.LONGEST_STEP), np.maximum(left, tuning.LONGEST_STEP_AT_THE_END))
        aim = np.clip(self.gap, -longest, longest)
        steps = aim[:, None] * self.directions - self.stretch[:, None] * self.across
        steps *= np.minimum(1, longest / np.sqrt(_dot(steps, steps)))[:, None]
        points = self.points + steps
        values, gradients = (np.array(part) for part in self.linearise(points, self.rows))
        self.evaluations += len(points)
        pending = np.flatnonzero(~self._improves(slice(None), points, values, gradients))
        for halvings in tuning.HALVINGS:
            if not len(pending):
                break
            tried = np.tile(pending, len(halvings))
            trials = self.points[tried] + steps[tried] * np.repeat(0.5 ** np.array(halvings), len(pending))[:, None]
            found = self.linearise(trials, self.rows[tried])
            self.evaluations += len(tried)
            better = self._improves(tried, trials, *found).reshape(len(halvings), -1)
            first = np.where(better.any(axis=0), better.argmax(axis=0), -1) * len(pending) + np.arange(len(pending))
            points[pending], values[pending], gradients[pending] = trials[first], found[0][first], found[1][first]
            pending = pending[~better.any(axis=0)]
        self.stuck[pending] = True
        return points, values, gradients

    def _improves(self, which: Integers | slice, points: Floats, values: Floats, gradients: Floats) -> Flags:
        before, gap = self.points[which], self.gap[which]
        new_gap = values / self.slopes[which]
        multiplier = self.along[which] + np.clip(gap, -1, 1)
        rise = _dot(points - before, points + before) / 2
        rise += (new_gap - gap) * (multiplier + tuning.PENALTY * (new_gap + gap) / 2)
        steepness = np.abs(gradients) @ np.ones(points.shape[1])
        return (rise < 1e-10) & (steepness > 0) & (steepness < np.inf)


def _dot(first: Floats, second: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", first, second)
    return products
