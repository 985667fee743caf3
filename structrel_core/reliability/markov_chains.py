"""Markov chains that keep the standard normal distribution, confined to a region.

They find and outline failure regions. No estimate is taken from them, so their steps may adapt freely.
"""

from collections.abc import Callable

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability import tuning
from structrel_core.reliability.estimate import standard_points

Region = Callable[[Floats], Flags]


class MarkovChains:
    """A chain from each point. Each learns its own step, so that they can live in different regions."""

    def __init__(self, points: Floats, random: np.random.Generator) -> None:
        self.points, self.random = np.array(points, order="F"), random
        self.stride = np.full((len(points), 1), tuning.FIRST_STRIDE)
        self.renewal = np.full((len(points), 1), tuning.FIRST_RENEWAL)

    def drift(self, region: Region, frame: tuple[Floats, Floats] | None = None) -> None:
        """A Crank-Nicolson step, in proportion to the spreads along the axes of `frame` (Papaioannou et al. 2015)."""
        axes, spreads = frame or (None, 1.0)
        step = np.minimum(self.stride * spreads, 1)
        start = self.points if axes is None else self.points @ axes
        moved = np.sqrt(1 - step**2) * start + step * standard_points(len(start), start.shape[1], self.random)
        accepted = self._try(moved if axes is None else moved @ axes.T, region)
        self.stride = np.minimum(
            self.stride * np.exp(tuning.LEARNING_RATE * (accepted - tuning.ACCEPTANCE)), tuning.LONGEST_STRIDE
        )

    def renew(self, region: Region) -> None:
        """Draw some coordinates afresh, which frees those that do not matter and can jump between regions."""
        chosen = self.random.random(self.points.shape) < self.renewal
        moved = self.points.copy("F")
        moved[chosen] = self.random.standard_normal(np.count_nonzero(chosen))
        accepted = self._try(moved, region)
        fewest = min(1 / self.points.shape[1], tuning.MOST_RENEWAL)
        self.renewal = np.clip(
            self.renewal * np.exp(tuning.LEARNING_RATE * (accepted - tuning.ACCEPTANCE)), fewest, tuning.MOST_RENEWAL
        )

    def keep(self, kept: Integers) -> None:
        self.points, self.stride, self.renewal = self.points[kept], self.stride[kept], self.renewal[kept]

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
    chains = MarkovChains(pulled_in(points, region, tuning.SETTLING_HALVINGS), random)
    for sweep in range(min(tuning.SETTLING_SWEEPS[0] + points.shape[1], tuning.SETTLING_SWEEPS[1])):
        chains.drift(region)
        if sweep % 2:
            chains.renew(region)
    return chains.points


def spread(starts: Floats, region: Region, random: np.random.Generator) -> Floats:
    """Let copies of a few points fill their piece of the region, however thin. Gives several points a chain."""
    chains = MarkovChains(starts, random)
    for _ in range(tuning.WARMING_SWEEPS):
        chains.drift(region)
        chains.renew(region)
    visited = []
    for _ in range(tuning.SPREADING_SWEEPS):
        frame = chains.frame()
        chains.stride = np.maximum(chains.stride, tuning.STRIDE_IN_A_FRAME)
        for _ in range(4):
            chains.drift(region, frame)
        chains.renew(region)
        visited.append(chains.points.copy())
    return np.vstack(visited[-5::2])


def descend(
    margins: Callable[[Floats, Integers], Floats],
    rows: Integers,
    dimension: int,
    least: float,
    random: np.random.Generator,
) -> tuple[Floats, float]:
    """Points where the margins `rows` are negative, by the levels of subset simulation (Au and Beck 2001).

    A descent ends where it stalls, or where its level is less likely than `least`. Also returns the rough probability
    of the likeliest failure found.
    """
    rows = np.repeat(rows, tuning.DESCENT_CHAINS)
    chains = MarkovChains(random.standard_normal((len(rows), dimension)), random)
    levels, chances, found, pf = np.full(len(rows), np.inf), np.ones(len(rows)), [np.empty((0, dimension))], 0.0

    def below(points: Floats) -> Flags:
        return margins(points, rows) <= levels

    for _ in range(tuning.DESCENT_LEVELS if len(rows) else 0):
        values, seeds = np.nan_to_num(margins(chains.points, rows), nan=np.inf), []
        for own in np.arange(len(rows)).reshape(-1, tuning.DESCENT_CHAINS):
            lower = np.sort(values[own][values[own] < levels[own]])
            levels[own] = level = lower[: tuning.DESCENT_SEEDS][-1] if len(lower) else -np.inf
            inside = own[values[own] <= level] if level >= 0 else own[values[own] < 0]
            chances[own] *= len(inside) / len(own)
            if level < 0:
                found.append(chains.points[inside[: tuning.DESCENT_FINDS]])
                pf = max(pf, chances[own[0]])
            elif chances[own[0]] > least:
                seeds.append(random.choice(inside, len(own)))
        if not seeds:
            break
        chains.keep(kept := np.concatenate(seeds))
        rows, levels, chances = rows[kept], levels[kept], chances[kept]
        for _ in range(tuning.SWEEPS_A_LEVEL):
            chains.drift(below)
            chains.drift(below)
            chains.renew(below)
    return np.vstack(found), pf
