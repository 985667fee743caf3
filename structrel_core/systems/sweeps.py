"""Passes along a chain, by the recurrences of Dziubdziela, Kopociński and Kowal (1973, eq. 2.4 to 2.6 and 4.3).

The paper carries forward the probability that the chain holds, and one minus that is lost to rounding where failure is
rare. Here the same recurrence adds up the probabilities that each mechanism is the first to fail.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from structrel_core.distributions.distribution import Distribution
from structrel_core.errors import CalculationError
from structrel_core.systems.graded_mesh import Dominance
from structrel_core.systems.joints import Joint, JointNodes, Mesh

_FIRST_FINENESS = 1.1
_REFINEMENT = 1.35
_SLOWEST = 0.9
_MOST_NUMBERS_KEPT = 30_000_000

# Work is counted in evaluations of a distribution function, for the hardest mechanism only, so that a long chain is as
# accurate as a short one.
MODEST_WORK = 1.5e6
MOST_WORK = 2e7
_MOST_WORK_IN_ALL = 1.5e9
_WORK_AT_ONCE = 30_000
_WORK_OF_A_PRODUCT = 0.002
_WORK_OF_A_COMBINATION = 5


class Rung(NamedTuple):
    """How a mechanism enters a pass: the distribution of its private part, and the scatter that its joints resolve."""

    law: Distribution
    scatter: float
    dominance: Dominance | None


class Task(NamedTuple):
    """The chain under one load. `total` is the sum of the mechanisms' probabilities, and `goal` a relative error."""

    thresholds: list[float]
    total: float
    reach: float
    goal: float


class Refined(NamedTuple):
    """A probability, its relative error, and the coarsest level of mesh that agreed with it."""

    value: float
    error: float
    level: int


class Budget:
    """The work done for one probability of a system."""

    spent = 0.0

    def spend(self, work: float) -> None:
        self.spent += work
        if self.spent > _MOST_WORK_IN_ALL:
            raise CalculationError(
                "the exact integration would take too long, because mechanisms with little scatter of their own "
                "stand under random loads. Use SYSTEM_PF."
            )


class Sweeper:
    """`joints[i]` follows mechanism i, and the last leads back to the first."""

    def __init__(self, joints: Sequence[Joint], budget: Budget) -> None:
        self._joints, self._budget = joints, budget
        self._kept: dict[Mesh, JointNodes] = {}
        self._numbers_kept = 0

    def refine(
        self, tasks: Sequence[Task], rungs: Sequence[Rung], agreeing: int, budget: float, level: int = 0
    ) -> list[Refined]:
        """Pass on ever finer meshes, until `agreeing` in a row meet each goal or the next is beyond the budget.

        Several tasks share their meshes, so then no rung may have a dominance.
        """
        values: list[list[float]] = [[] for _ in tasks]
        reach, done = max(task.reach for task in tasks), 0
        waiting = list(range(len(tasks))) if all(rung.scatter for rung in rungs) else []
        while waiting := [at for at in waiting if error_of(values[at], agreeing) > tasks[at].goal]:
            meshes = self._meshes(tasks[0].thresholds, reach, rungs, level + done)
            work, ahead = _work(meshes), max(agreeing - 1 - done, 0)
            if work * _REFINEMENT ** (2 * ahead) > budget:
                break
            self._budget.spend(work * len(waiting))
            together, done = math.ceil(_WORK_AT_ONCE / work), done + 1
            for batch in (waiting[start : start + together] for start in range(0, len(waiting), together)):
                for at, value in zip(batch, self._sweep([tasks[at] for at in batch], rungs, meshes), strict=True):
                    values[at].append(value)
        return [
            Refined(each[-1] if each else 0.0, error_of(each, agreeing), level + len(each) - agreeing)
            for each in values
        ]

    def _meshes(self, thresholds: Sequence[float], reach: float, rungs: Sequence[Rung], level: int) -> list[Mesh]:
        fineness = _FIRST_FINENESS / _REFINEMENT**level
        meshes = []
        for number, joint in enumerate(self._joints):
            scatters, gradings = [], []
            for i in (number, (number + 1) % len(rungs)):
                _, scatter, dominance = rungs[i]
                if dominance and dominance.joint == number:
                    gradings.append(dominance.grading(thresholds[i], scatter, reach))
                    scatter = math.inf
                scatters.append(scatter)
            meshes.append(Mesh(joint, scatters[0], scatters[1], fineness, reach, tuple(gradings)))
        return meshes

    def _sweep(self, tasks: Sequence[Task], rungs: Sequence[Rung], meshes: Sequence[Mesh]) -> list[float]:
        """One pass. Its arrays have a matrix for each task, and in that a row for each value of the closing joint."""
        closing = before = self._nodes(meshes[-1])
        union = total = holds = fails = np.zeros(len(tasks))
        previous = None
        for i, (rung, *thresholds) in enumerate(zip(rungs, *(task.thresholds for task in tasks), strict=True)):
            after = closing if i == len(rungs) - 1 else self._nodes(meshes[i])
            if previous != (rung.law, thresholds, before, after):
                fails = rung.law.cdf(np.subtract.outer(thresholds, before.after)[..., None] - after.before)
            previous = rung.law, thresholds, before, after
            alone = before.after_weights @ fails @ after.before_weights
            total = total + alone
            if i == 0:
                union, holds = alone, 1 - fails
            elif i == len(rungs) - 1:
                union = union + np.einsum("tij,tji->t", before.carry(holds), closing.carry(fails))
            else:
                arrived = before.carry(holds)
                failing = arrived @ fails
                union = union + closing.after_weights @ failing @ after.before_weights
                holds = arrived.sum(axis=2, keepdims=True) - failing
            before = after
        # The mechanisms' own probabilities are known exactly, and most of the mesh's error in the union is theirs.
        return [
            either / summed * task.total if task.total < 1 and summed > 0 else either
            for task, either, summed in zip(tasks, union.tolist(), total.tolist(), strict=True)
        ]

    def _nodes(self, mesh: Mesh) -> JointNodes:
        """Like joints, and other loads, use the same nodes."""
        if mesh not in self._kept:
            if self._numbers_kept > _MOST_NUMBERS_KEPT:
                self._kept, self._numbers_kept = {}, 0
            nodes = self._kept[mesh] = mesh.nodes()
            self._numbers_kept += 3 * nodes.before.size if nodes.coupling is None else nodes.coupling.size
        return self._kept[mesh]


def error_of(values: Sequence[float], agreeing: int) -> float:
    """The relative error of the last of a converging sequence.

    A third value guards against agreement by chance, and shows how many more steps a slow sequence has to go.
    """
    if len(values) < agreeing or not values[-1] > 0:
        return math.inf
    last = values[-1] - values[-2]
    if agreeing == 2:
        return abs(last) / values[-1]
    before = values[-2] - values[-3]
    ratio = min(last / before, _SLOWEST) if before else 0.0
    return max(abs(last) * max(1, ratio / (1 - ratio)), abs(before) / 4) / values[-1]


def _work(meshes: Sequence[Mesh]) -> float:
    sizes = {mesh: mesh.size() for mesh in set(meshes)}
    *values, closing = (sizes[mesh][0] for mesh in meshes)
    inner = max((before * after for before, after in pairwise(values)), default=0.0)
    couplings = (size for mesh, size in sizes.items() if len(mesh.joint) > 1)
    return max(
        closing * max(values),
        inner * max(1, closing * _WORK_OF_A_PRODUCT),
        *(max(side**2, combinations * _WORK_OF_A_COMBINATION) for side, combinations in couplings),
    )
