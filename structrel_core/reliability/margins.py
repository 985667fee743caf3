"""What the solvers see of a limit state: plain functions of independent standard normal points, a row a point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers

Linearise = Callable[[Floats, Integers], tuple[Floats, Floats]]
"""From points (k, n) and the number of the margin wanted at each, to its values (k,) and gradients (k, n)."""


@dataclass(frozen=True)
class SeparateMargins:
    """Margins that are each a problem of their own. `values` takes the same arguments as `linearise`.

    `branches` are the pieces that kinked margins are made of. They only guide searches, and may be wrong. For FORM,
    branch number b × count + m belongs to margin m.
    """

    dimension: int
    count: int
    values: Callable[[Floats, Integers], Floats]
    linearise: Linearise
    branches: "SeparateMargins | None" = None


@dataclass(frozen=True)
class Margins:
    """Margins in series: a point fails where any is below 0. `values` gives all, as (k, count); NaN is undefined."""

    values: Callable[[Floats], Floats]
    each: SeparateMargins

    @property
    def dimension(self) -> int:
        return self.each.dimension

    def lowest(self, points: Floats) -> Floats:
        """The smallest margin at each point; NaN where one is undefined and no other fails."""
        values = self.values(points)
        if self.each.count == 1:
            return values[:, 0]
        defined: Floats = np.fmin.reduce(values, axis=1)
        return np.where(defined < 0, defined, values.min(axis=1))

    def fails(self, points: Floats) -> Flags:
        """Undefined points count as failing, so that the samplers learn how much they matter."""
        return ~(self.lowest(points) >= 0)

    def governing(self, points: Floats) -> Integers:
        """The number of the smallest margin at each point."""
        return np.asarray(np.nan_to_num(self.values(points), nan=0.0).argmin(axis=1))


def single(dimension: int, values: Callable[[Floats], Floats], linearise: Linearise) -> Margins:
    """One margin, whose `values` are shaped (k,)."""
    return Margins(lambda u: values(u)[:, None], SeparateMargins(dimension, 1, lambda u, _: values(u), linearise))


def planes(directions: Floats, indices: Floats) -> Margins:
    """Linear margins, each failing beyond its index along its unit direction."""

    def values(points: Floats, rows: Integers) -> Floats:
        return np.asarray(indices[rows] - np.einsum("ij,ij->i", points, directions[rows]))

    each = SeparateMargins(
        directions.shape[1], len(indices), values, lambda u, rows: (values(u, rows), -directions[rows])
    )
    return Margins(lambda points: indices - points @ directions.T, each)
