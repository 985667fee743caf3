"""The density that importance sampling draws from: a mixture of families, one or more for each failure region."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability.components import MEMBERS, Component, HalfSpaces

_HEAVY = 30
"""A family stays if, without it, a point would weigh much more, and this many times the probability."""


@dataclass(frozen=True)
class ImportanceDensity:
    """`shares` are those of `half_spaces`, and then of the other `members`, whose first family is about the origin."""

    half_spaces: HalfSpaces
    members: tuple[Component, ...]
    shares: Floats

    @classmethod
    def even(cls, half_spaces: HalfSpaces, members: tuple[Component, ...]) -> "ImportanceDensity":
        size = MEMBERS * len(half_spaces.indices) + len(members)
        return cls(half_spaces, members, np.full(size, 1 / size))

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        points = random.standard_normal((count, self.half_spaces.directions.shape[1]))
        counts = random.multinomial(count, self.shares)
        first = len(counts) - len(self.members)
        end = counts[:first].sum()
        points[:end] = self.half_spaces.place(points[:end], np.repeat(np.arange(first), counts[:first]))
        for member, drawn in zip(self.members, counts[first:], strict=True):
            points[end : end + drawn] = member.place(points[end : end + drawn])
            end += drawn
        return points

    def log_weights(self, points: Floats) -> Floats:
        """The logarithm of the standard normal density over this one."""
        return self.weigh(points)[0]

    def weigh(self, points: Floats) -> tuple[Floats, Floats]:
        """The log weights, and each member's density over the mixture's."""
        standard = -np.einsum("ij,ij->i", points, points) / 2
        ratios = np.column_stack(
            [self.half_spaces.log_ratios(points), *(member.log_density(points) - standard for member in self.members)]
        )
        largest = ratios.max(axis=1)
        ratios -= largest[:, None]
        np.exp(np.maximum(ratios, -200, out=ratios), out=ratios)
        mixed = ratios @ self.shares
        ratios /= mixed[:, None]
        return -largest - np.log(mixed), ratios

    def tuned(
        self, weights: Floats, densities: Floats, witnesses: Floats, log_pf: float
    ) -> tuple["ImportanceDensity", Floats]:
        """The best mixture of these families, and the weights that some failing draws would have under it.

        `weights` (over the probability) and `densities` are those of the draws under this mixture. A family with a
        tiny share is dropped, unless a witness needs it, or a draw needs its design point.
        """
        best = self._least_variance(weights, densities)
        families, origin = best.reshape(-1, MEMBERS).sum(axis=1), len(self.half_spaces.indices)
        kept = np.concatenate([families[:origin] > 0.05 / len(families), [True], families[origin + 1 :] > 0.05])
        with_all = _guarded(best, np.ones_like(kept))

        def needed(loads: Floats, ratios: Floats) -> Integers:
            orphans = loads / (ratios @ _guarded(best, kept)) > np.maximum(5 * loads / (ratios @ with_all), _HEAVY)
            return np.asarray((ratios[orphans] * with_all).argmax(axis=1) // MEMBERS)

        by_draws = needed(weights, densities)
        kept[by_draws[by_draws < origin]] = True
        log_loads, ratios = self.weigh(witnesses)
        kept[needed(np.exp(np.minimum(log_loads - log_pf, 300)), ratios)] = True
        half_spaces = HalfSpaces(self.half_spaces.directions[kept[:origin]], self.half_spaces.indices[kept[:origin]])
        members = tuple(compress(self.members, np.repeat(kept[origin:], MEMBERS)))
        shares = _guarded(best, kept)
        return ImportanceDensity(half_spaces, members, shares[np.repeat(kept, MEMBERS)]), weights / (densities @ shares)

    def _least_variance(self, weights: Floats, densities: Floats) -> Floats:
        """The shares that minimise the variance of the estimate (He and Owen 2014), by a fixed-point iteration."""
        shares, squares = self.shares, (weights / weights.max()) ** 2
        for _ in range(25):
            pull = (squares / (densities @ shares) ** 2) @ densities
            shares = shares * np.sqrt(pull / (pull @ shares)) + 1e-12
            shares /= shares.sum()
        return shares


def _guarded(best: Floats, kept: Flags) -> Floats:
    """A pilot run says little of the tails, so some draws go to each family's wider members and to all families."""
    by_family = best.reshape(-1, MEMBERS)
    shares = 0.65 * by_family + 0.3 * by_family.mean(axis=1, keepdims=True) + 0.05 / (MEMBERS * kept.sum())
    return np.ravel(shares * kept[:, None] / shares[kept].sum())
