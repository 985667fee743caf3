"""The mixture that every rare event is sampled from, be it of a limit state, a system or a frame."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Self

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.reliability import tuning
from structrel_core.reliability.components import MEMBERS, Component
from structrel_core.reliability.estimate import standard_points
from structrel_core.reliability.half_spaces import LARGEST_EXPONENT, HalfSpaces


@dataclass(frozen=True)
class ImportanceDensity:
    """Its parts are the layers of `half_spaces` and then the `components`, each with one of the `shares`.

    The layers of one direction are a family, and so are each three components. The first three are about the origin.
    """

    half_spaces: HalfSpaces
    components: tuple[Component, ...]
    shares: Floats

    @classmethod
    def even(cls, half_spaces: HalfSpaces, components: tuple[Component, ...]) -> Self:
        size = half_spaces.tails.size + len(components)
        return cls(half_spaces, components, np.full(size, 1 / size))

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        """Independent draws, in the order of the parts."""
        points = standard_points(count, self.half_spaces.directions.shape[1], random)
        counts, first = random.multinomial(count, self.shares), self.half_spaces.tails.size
        end = counts[:first].sum()
        self.half_spaces.move_into(points[:end], counts[:first], random)
        for component, drawn in zip(self.components, counts[first:], strict=True):
            points[end : end + drawn] = component.place(points[end : end + drawn])
            end += drawn
        return points

    def weights(self, points: Floats, unit: float) -> Floats:
        """The standard normal density over this one, in a `unit` near the probability, to keep squares in range."""
        steps = self._steps
        total = steps.take(
            self.half_spaces.layers_short_of(points) + steps.shape[1] * np.arange(len(steps))[:, None]
        ).sum(axis=0)
        for ratios, share in zip(
            self._component_ratios(points), self.shares[self.half_spaces.tails.size :], strict=True
        ):
            total += share * ratios
        return np.asarray(1 / np.maximum(total * unit, np.exp(-LARGEST_EXPONENT / 3)))

    def parts_at(self, points: Floats) -> Floats:
        """Each part's density over the mixture's, shaped (parts, points)."""
        tails = self.half_spaces.tails
        layers = (self.half_spaces.layers_short_of(points)[:, None] <= np.arange(tails.shape[1])[:, None]) / tails[
            :, :, None
        ]
        ratios = np.vstack([layers.reshape(tails.size, len(points)), *self._component_ratios(points)])
        return np.asarray(ratios / (self.shares @ ratios))

    def least_variance(self, weights: Floats, parts: Floats) -> Floats:
        """The best shares for failing draws with these weights and `parts_at` (He and Owen 2014), by a fixed point."""
        shares, squares = self.shares, (weights / weights.max()) ** 2
        for _ in range(tuning.SHARE_ITERATIONS):
            pull = parts @ (squares / (shares @ parts) ** 2)
            shares = shares * np.sqrt(pull / (pull @ shares)) + 1e-12
            shares /= shares.sum()
        return shares

    def tuned(self, failures: Floats, checkpoints: Floats, pf: float) -> "ImportanceDensity":
        """The best mixture for some failing draws of this one.

        A family with a tiny share is dropped, unless a checkpoint needs it, or a draw needs its design point.
        """
        weights, parts, origin = self.weights(failures, pf), self.parts_at(failures), len(self.half_spaces)
        best = self.least_variance(weights, parts)
        totals = np.bincount(self._families, best)
        least = tuning.LEAST_SHARE
        kept = np.concatenate([totals[:origin] > least / len(totals), [True], totals[origin + 1 :] > least])
        with_all = self._guarded(best, np.ones_like(kept))

        def needed(weights: Floats, parts: Floats) -> Integers:
            without = weights / (self._guarded(best, kept) @ parts + 1e-200)
            orphans = without > np.maximum(tuning.HEAVIER * weights / (with_all @ parts), tuning.HEAVY)
            return np.asarray(self._families[(parts[:, orphans].T * with_all).argmax(axis=1)])

        by_draws = needed(weights, parts)
        kept[by_draws[by_draws < origin]] = True
        kept[needed(self.weights(checkpoints, pf), self.parts_at(checkpoints))] = True
        components = tuple(compress(self.components, np.repeat(kept[origin:], MEMBERS)))
        shares = self._guarded(best, kept)[kept[self._families]]
        return ImportanceDensity(self.half_spaces.only(kept[:origin]), components, shares)

    @cached_property
    def _steps(self) -> Floats:
        """What each direction adds to the density ratio, by the number of its layers that fall short of a point."""
        tails = self.half_spaces.tails
        heights = np.column_stack([self.shares[: tails.size].reshape(tails.shape) / tails, np.zeros(len(tails))])
        return np.ascontiguousarray(heights[:, ::-1].cumsum(axis=1)[:, ::-1])

    @cached_property
    def _families(self) -> Integers:
        count, layers = self.half_spaces.tails.shape
        return np.concatenate([np.arange(count).repeat(layers), count + np.arange(len(self.components)) // MEMBERS])

    def _guarded(self, best: Floats, kept: Flags) -> Floats:
        """A pilot run says little of the tails, so some draws go to each family's wider members and to all families."""
        by_family = tuning.FAMILY_SHARE * np.bincount(self._families, best) + tuning.EVEN_SHARE / kept.sum()
        shares = tuning.BEST_SHARE * best + (by_family / np.bincount(self._families))[self._families]
        shares *= kept[self._families]
        return np.asarray(shares / shares.sum())

    def _component_ratios(self, points: Floats) -> Iterator[Floats]:
        squares = np.einsum("ij,ij->i", points, points)
        for component in self.components:
            yield np.exp(np.clip(component.log_ratio(points, squares), -LARGEST_EXPONENT / 3, LARGEST_EXPONENT))
