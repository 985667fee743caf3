"""A distribution tabulated with relative accuracy in both tails.

The table holds the log-odds ln(F/(1 − F)) against a coordinate that sends the bounds of the variable to infinity. In
these a bounded tail is nearly a straight line, so polynomials follow it, and a straight line continues it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Flags, Floats
from structrel_core.errors import CalculationError

_FIRST_LEVELS = 7 * np.sinh(np.linspace(-2.35, 2.35, 61))
_MOST_ROUNDS = 24
_FINEST_GAP = 1e-5
_MOST_KNOTS = 6000
_DEGREE = 7
_LARGEST_LOG_ODDS = 700.0
_CLOSEST_TO_A_BOUND = 1e-8
_ROUNDING = 1e-14


def slack(log_odds: Floats) -> Floats:
    """How many times larger an error may be where the probability is too small (below 1e-40) to matter."""
    return np.asarray(10 ** np.clip((np.abs(log_odds) - 92) / 10, 0, 4))


@dataclass(frozen=True)
class Axis:
    """A coordinate that runs over the whole line while a variable runs from `lower` to `upper`."""

    lower: float
    upper: float
    mean: float
    sd: float

    def coordinate(self, x: Floats) -> Floats:
        if self.lower == -np.inf and self.upper == np.inf:
            return np.arcsinh((x - self.mean) / self.sd)
        with np.errstate(divide="ignore"):
            above = np.log(np.maximum(x - self.lower, 0) / self.sd) if self.lower > -np.inf else 0.0
            below = np.log(np.maximum(self.upper - x, 0) / self.sd) if self.upper < np.inf else 0.0
        return np.asarray(above - below)

    def value(self, coordinate: Floats) -> Floats:
        coordinate = np.clip(coordinate, -600, 600)
        if self.lower == -np.inf and self.upper == np.inf:
            x = self.mean + self.sd * np.sinh(coordinate)
        elif self.upper == np.inf:
            x = self.lower + self.sd * np.exp(coordinate)
        elif self.lower == -np.inf:
            x = self.upper - self.sd * np.exp(-coordinate)
        else:
            inside = (self.upper - self.lower) / (1 + np.exp(np.abs(coordinate)))
            x = np.where(coordinate < 0, self.lower + inside, self.upper - inside)
        return np.asarray(x)

    def resolves(self, x: Floats) -> Flags:
        """Where the distance to the nearer bound is not lost to rounding."""
        return np.asarray(np.minimum(x - self.lower, self.upper - x) > _CLOSEST_TO_A_BOUND * np.abs(x))


class Curve:
    """Through rising points: between two, the polynomial of the points around them; beyond them all, straight.

    Importing SciPy's splines would take longer than most calculations that need this.
    """

    def __init__(self, x: Floats, y: Floats) -> None:
        around = np.clip(np.arange(len(x)) - _DEGREE // 2, 0, len(x) - _DEGREE - 1) + np.arange(_DEGREE + 1)[:, None]
        self._x, self._nodes, self._differences = x, x[around], y[around]
        for order in range(1, _DEGREE + 1):  # Newton's divided differences.
            self._differences[order:] = np.diff(self._differences[order - 1 :], axis=0) / (
                self._nodes[order:] - self._nodes[:-order]
            )
        self._slopes = (y[1] - y[0]) / (x[1] - x[0]), (y[-1] - y[-2]) / (x[-1] - x[-2])

    def __call__(self, x: Floats) -> Floats:
        inside = np.clip(x, self._x[0], self._x[-1])
        piece = np.searchsorted(self._x, inside, side="right") - 1
        value = self._differences[-1][piece]
        for nodes, differences in zip(self._nodes[-2::-1], self._differences[-2::-1], strict=True):
            value *= inside - nodes[piece]
            value += differences[piece]
        return np.asarray(value + (x - inside) * np.where(x < inside, *self._slopes))


class LogOddsTable:
    """The log-odds of a distribution, and their inverse.

    `exact` maps rising levels from about −37 to 37 to values of the variable and their log-odds. Knots are put between
    the knots until the table predicts them to within `tolerance`.
    """

    def __init__(self, exact: Callable[[Floats], tuple[Floats, Floats]], axis: Axis, tolerance: float) -> None:
        self._exact, self._axis = exact, axis
        knots = self._fit(self._knots(_FIRST_LEVELS))
        doubtful = knots[0]
        for _ in range(_MOST_ROUNDS):
            beside = np.isin(knots[0], doubtful)
            new = self._knots(((knots[0, :-1] + knots[0, 1:]) / 2)[beside[:-1] | beside[1:]])
            doubtful = new[0, self._misses(new, knots, tolerance)]
            knots = self._fit(np.hstack([knots, new]))
            if not doubtful.size:
                return
            if knots.shape[1] > _MOST_KNOTS:
                break
        raise _too_irregular()

    def log_odds(self, x: Floats) -> Floats:
        return self._forward(self._axis.coordinate(x))

    def value(self, log_odds: Floats) -> Floats:
        return self._axis.value(self._backward(log_odds))

    def _knots(self, levels: Floats) -> Floats:
        """Three rows: level, coordinate and log-odds."""
        values, log_odds = self._exact(levels)
        usable = self._axis.resolves(values) & (np.abs(log_odds) < _LARGEST_LOG_ODDS)
        return np.array([levels[usable], self._axis.coordinate(values[usable]), log_odds[usable]])

    def _fit(self, knots: Floats) -> Floats:
        knots = knots[:, np.argsort(knots[0])]
        rising = knots[1:, 1:] > np.maximum.accumulate(knots[1:, :-1], axis=1)
        knots = knots[:, np.append(True, rising.all(axis=0))] if knots.size else knots
        if knots.shape[1] <= _DEGREE:
            raise _too_irregular()
        self._forward, self._backward = Curve(knots[1], knots[2]), Curve(knots[2], knots[1])
        return knots

    def _misses(self, new: Floats, knots: Floats, tolerance: float) -> Flags:
        """Which new knots the table mispredicts, in either direction, by more than tolerance and rounding explain."""
        _, coordinates, log_odds = new
        right = np.clip(np.searchsorted(knots[0], new[0]), 1, knots.shape[1] - 1)
        gap, run, rise = knots[:, right] - knots[:, right - 1]
        miss = np.maximum(
            np.abs(self._forward(coordinates) - log_odds), np.abs(self._backward(log_odds) - coordinates) * rise / run
        )
        values = self._axis.value(coordinates)
        blurred = np.abs(self._axis.coordinate(values * (1 + _ROUNDING)) - coordinates) * rise / run
        return np.asarray((miss > tolerance * slack(log_odds) + blurred) & (gap > _FINEST_GAP * slack(log_odds)))


def _too_irregular() -> CalculationError:
    return CalculationError(
        "the distribution of a mechanism's capacity could not be integrated accurately. Make variables with a "
        "negligible scatter constants and check the largest CoVs, or use SYSTEM_PF."
    )
