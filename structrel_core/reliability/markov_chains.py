"""Markov chains that keep the standard normal distribution, confined to a region.

They find and outline failure regions. No estimate is taken from them, so their steps may adapt freely.
"""

from collections.abc import Callable

import numpy as np

from structrel_core.arrays import Flags, Floats

Region = Callable[[Floats], Flags]

_ACCEPTANCE = 0.35
_DESCENT_WALKERS = 300
_DESCENT_LEVELS = 60


class MarkovChains:
    """A chain from each point. Each learns its own step, so that they can live in different regions."""

    def __init__(self, points: Floats, random: np.random.Generator) -> None:
        self.points, self.random = points.copy(), random
        self.stride = np.full((len(points), 1), 0.5)
        self.renewal = np.full((len(points), 1), 0.3)

    def drift(self, region: Region, frame: tuple[Floats, Floats] | None = None) -> None:
        """A Crank-Nicolson step, in proportion to the spreads along the axes of `frame` (Papaioannou et al. 2015)."""
        axes, spreads = frame or (None, 1.0)
        step = np.minimum(self.stride * spreads, 1)
        start = self.points if axes is None else self.points @ axes
        moved = np.sqrt(1 - step**2) * start + step * self.random.standard_normal(start.shape)
        accepted = self._try(moved if axes is None else moved @ axes.T, region)
        self.stride = np.minimum(self.stride * np.exp(0.6 * (accepted - _ACCEPTANCE)), 1.5)

    def renew(self, region: Region) -> None:
        """Draw some coordinates afresh, which frees those that do not matter and can jump between regions."""
        chosen = self.random.random(self.points.shape) < self.renewal
        moved = self.points.copy()
        moved[chosen] = self.random.standard_normal(np.count_nonzero(chosen))
        accepted = self._try(moved, region)
        fewest = min(1 / self.points.shape[1], 0.5)
        self.renewal = np.clip(self.renewal * np.exp(0.6 * (accepted - _ACCEPTANCE)), fewest, 0.5)

    def frame(self) -> tuple[Floats, Floats]:
        """The principal axes of the points, as columns, and their standard deviations along them."""
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(self.points.T)))
        return axes, np.sqrt(np.maximum(variances, 1e-24))

    def _try(self, moved: Floats, region: Region) -> Flags:
        accepted = region(moved)[:, None]
        np.copyto(self.points, moved, where=accepted)
        return accepted


def pulled_in(points: Floats, region: Region, halvings: int) -> Floats:
    """Move points of the region towards the origin, as far as they stay in it."""
    inside, outside = np.ones(len(points)), np.zeros(len(points))
    for _ in range(halvings):
        middle = (inside + outside) / 2
        within = region(middle[:, None] * points)
        inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
    return inside[:, None] * points


def settle(points: Floats, region: Region, random: np.random.Generator) -> Floats:
    """Move each point, however far out, towards the likely part of its own piece of the region."""
    walkers = MarkovChains(pulled_in(points, region, halvings=8), random)
    for sweep in range(min(24 + points.shape[1], 50)):
        walkers.drift(region)
        if sweep % 2:
            walkers.renew(region)
    return walkers.points


def spread(starts: Floats, region: Region, random: np.random.Generator) -> Floats:
    """Let copies of a few points fill their piece of the region, however thin. Gives several points a walker."""
    walkers = MarkovChains(starts, random)
    for _ in range(10):
        walkers.drift(region)
        walkers.renew(region)
    visited = []
    for _ in range(12):
        frame = walkers.frame()
        walkers.stride = np.maximum(walkers.stride, 0.2)
        for _ in range(4):
            walkers.drift(region, frame)
        walkers.renew(region)
        visited.append(walkers.points.copy())
    return np.vstack(visited[-5::2])


def descend(margin: Callable[[Floats], Floats], dimension: int, random: np.random.Generator) -> Floats:
    """Points where a margin is negative, by the levels of subset simulation (Au and Beck 2001); none if it stalls."""
    walkers = MarkovChains(random.standard_normal((_DESCENT_WALKERS, dimension)), random)
    level = np.inf
    for _ in range(_DESCENT_LEVELS):
        values = np.nan_to_num(margin(walkers.points), nan=np.inf)
        lower = np.sort(values[values < level])
        if not len(lower):
            break
        level = lower[min(len(lower), _DESCENT_WALKERS // 8) - 1]
        if level < 0:
            return walkers.points[values < 0]
        walkers.points = walkers.points[random.choice(np.flatnonzero(values <= level), _DESCENT_WALKERS)]

        def below(points: Floats, level: float = level) -> Flags:
            return margin(points) <= level

        for _ in range(3):
            walkers.drift(below)
            walkers.drift(below)
            walkers.renew(below)
    return np.empty((0, dimension))
