"""What two neighbouring mechanisms share, and its nodes for the trapezoid rule in standard normal space."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Floats, Integers
from structrel_core.distributions.distribution import Distribution
from structrel_core.distributions.quadrature import density
from structrel_core.distributions.sums import Terms, law_of
from structrel_core.systems.graded_mesh import Grading, graded_nodes

SAFE_REACH = 6.2
"""How far a variable is followed in the direction that makes every mechanism safer."""

_INTERPOLATION_POINTS = 8
_SIDE_REFINEMENT = 3


class Strand(NamedTuple):
    """One independent quantity of a joint, with its weights in the mechanisms before and after it."""

    law: Distribution
    before: float
    after: float


Joint = tuple[Strand, ...]
"""Elements whose weights are in proportion make one strand. The free ends of an open chain meet in an empty joint."""


def terms_before(joint: Joint) -> Terms:
    return tuple((strand.law, strand.before) for strand in joint)


def terms_after(joint: Joint) -> Terms:
    return tuple((strand.law, strand.after) for strand in joint)


@dataclass(frozen=True, eq=False)
class JointNodes:
    """The values that a joint adds to the mechanism before and after it, and the probability of each.

    `coupling[k, l]` is the probability of value k before with value l after. It is None where the two go in pairs.
    """

    before: Floats
    after: Floats
    before_weights: Floats
    after_weights: Floats
    coupling: Floats | None = None

    def carry(self, rows: Floats) -> Floats:
        """Turn functions of the value before into their expectations on each value after."""
        return rows * self.before_weights if self.coupling is None else rows @ self.coupling


class Mesh(NamedTuple):
    """How finely to divide a joint.

    `before` and `after` are the scatter that is private to the two mechanisms, which sets how fast their probabilities
    change with the joint. `fineness` is the step for a joint that changes neither.
    Only a joint of one strand has `gradings`.
    """

    joint: Joint
    before: float
    after: float
    fineness: float
    reach: float
    gradings: tuple[Grading, ...] = ()

    def size(self) -> tuple[float, float]:
        """About how many values a mechanism sees, and how many combinations of the strands lie behind them."""
        combinations = math.prod(2 * self.reach / self._step(strand) for strand in self.joint)
        if len(self.joint) < 2:
            combinations += sum(grading.length(self.reach) for grading in self.gradings) / self.fineness
            return combinations, combinations
        return 2 * self.reach / self._side_step(), combinations

    def nodes(self) -> JointNodes:
        if not self.joint:
            return JointNodes(np.zeros(1), np.zeros(1), np.ones(1), np.ones(1))
        if len(self.joint) > 1:
            return self._coupled_nodes()
        strand = self.joint[0]
        values, weights = self._strand_nodes(strand)
        return JointNodes(strand.before * values, strand.after * values, weights, weights)

    def _step(self, strand: Strand) -> float:
        sd = strand.law.sd
        return self.fineness / math.hypot(1, sd * strand.before / self.before, sd * strand.after / self.after)

    def _side_step(self) -> float:
        return min(map(self._step, self.joint)) / _SIDE_REFINEMENT

    def _strand_nodes(self, strand: Strand) -> tuple[Floats, Floats]:
        step = self._step(strand)
        down = self.reach if max(strand.before, strand.after) > 0 else SAFE_REACH
        up = self.reach if min(strand.before, strand.after) < 0 else SAFE_REACH
        if self.gradings:
            u, spacing = graded_nodes(self.gradings, step, self.fineness, -down, up)
            weights = density(u) * spacing
        else:
            u = step * np.arange(-math.ceil(down / step), math.ceil(up / step) + 1, dtype=np.float64)
            weights = density(u)
        return strand.law.from_standard(u), weights / weights.sum()

    def _coupled_nodes(self) -> JointNodes:
        """Each mechanism sees one sum of the strands, so all their combinations are interpolated on two short grids."""
        values, weights = zip(*map(self._strand_nodes, self.joint), strict=True)
        weight = reduce(np.multiply.outer, weights).ravel()
        likely = weight > weight.max() * math.exp(-(self.reach**2) / 2 - 5)
        sides = []
        for terms in (terms_before(self.joint), terms_after(self.joint)):
            sums = reduce(np.add.outer, (factor * value for (_, factor), value in zip(terms, values, strict=True)))
            sides.append(self._side(law_of(terms), sums.ravel()[likely]))
        (before, rows, row_shares), (after, columns, column_shares) = sides
        coupling: Floats = np.zeros(len(before) * len(after))
        for row, shares in zip(rows, row_shares * weight[likely], strict=True):
            coupling += np.bincount(
                (row * len(after) + columns).ravel(), (shares * column_shares).ravel(), coupling.size
            )
        coupling = coupling.reshape(len(before), len(after))
        return JointNodes(before, after, coupling.sum(axis=1), coupling.sum(axis=0), coupling)

    def _side(self, law: Distribution, sums: Floats) -> tuple[Floats, Integers, Floats]:
        """A grid of fractiles of `law`, and for each sum its nearest grid points and their Lagrange weights."""
        step = self._side_step()
        half = math.ceil(self.reach / step) + _INTERPOLATION_POINTS
        position = np.clip(law.to_standard(sums), -self.reach, self.reach) / step + half
        first = position.astype(np.intp) - (_INTERPOLATION_POINTS // 2 - 1)
        points = np.arange(_INTERPOLATION_POINTS)
        distances = position - first - points[:, None]
        shares = [
            distances[points != point].prod(axis=0) / (point - points[points != point]).prod() for point in points
        ]
        return law.from_standard(step * np.arange(-half, half + 1.0)), first + points[:, None], np.array(shares)
