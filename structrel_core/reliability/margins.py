"""What the solvers see of a limit state: plain functions of independent standard-normal points, a row a point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers

Linearise = Callable[[Floats, Integers], tuple[Floats, Floats]]
"""From points (k, n) and the number of the margin wanted at each, to its values (k,) and gradients (k, n)."""


@dataclass(frozen=True)
class Branches:
    """The pieces of n separate margins, of which number b × n + m belongs to margin m."""

    count: int
    linearise: Linearise


@dataclass(frozen=True)
class SeparateMargins:
    """Margins that are each a problem of their own. `values` takes the same arguments as `linearise`."""

    dimension: int
    count: int
    values: Callable[[Floats, Integers], Floats]
    linearise: Linearise
    branches: Branches | None = None


@dataclass(frozen=True)
class Margins:
    """Margins in series: a point fails where any of them is below 0.

    `values` gives all margins at each point, as (k, count), and NaN where one is undefined. `branches` are the
    pieces that kinked margins are made of. They only guide the search for failure regions, and may be wrong.
    """

    dimension: int
    count: int
    values: Callable[[Floats], Floats]
    linearise: Linearise
    branches: "Margins | None" = None

    def lowest(self, points: Floats) -> Floats:
        """The smallest margin at each point; NaN where one is undefined and no other fails."""
        values = self.values(points)
        if self.count == 1:
            return values[:, 0]
        defined: Floats = np.fmin.reduce(values, axis=1)
        return np.where(defined < 0, defined, values.min(axis=1))

    def fails(self, points: Floats) -> Flags:
        """Undefined points count as failing, so that the samplers learn how much they matter."""
        return ~(self.lowest(points) >= 0)

    def as_one(self) -> SeparateMargins:
        """A single margin, as FORM takes it."""
        branches = Branches(self.branches.count, self.branches.linearise) if self.branches else None
        return SeparateMargins(self.dimension, 1, lambda points, _: self.lowest(points), self.linearise, branches)

    def governing(self, points: Floats) -> Integers:
        """The number of the smallest margin at each point."""
        return np.asarray(np.nan_to_num(self.values(points), nan=0.0).argmin(axis=1))


def planes(directions: Floats, indices: Floats) -> Margins:
    """Linear margins, each failing beyond its index along its unit direction."""

    def linearise(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        return indices[rows] - np.einsum("ij,ij->i", points, directions[rows]), -directions[rows]

    return Margins(directions.shape[1], len(indices), lambda points: indices - points @ directions.T, linearise)
