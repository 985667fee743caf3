"""The failure probability of one chain, to a given tolerance."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtri

from structrel_core.arrays import Floats
from structrel_core.distributions.distribution import Distribution
from structrel_core.distributions.families import Normal
from structrel_core.distributions.sums import STANDARD, Terms, law_of, probabilities_below
from structrel_core.results import LARGEST_INDEX, SMALLEST_PF
from structrel_core.systems.graded_mesh import Dominance
from structrel_core.systems.joints import Joint, terms_after, terms_before
from structrel_core.systems.sweeps import MODEST_WORK, MOST_WORK, Budget, Refined, Rung, Sweeper, Task, error_of

_FIRST_BLUR = 0.3
_MOST_BLURS = 26
_POWERS_OF_THE_BLUR = ((2, 4, 6, 8), (2, 3, 4, 5, 6))
"""Odd powers arise where more mechanisms meet in a point than they have variables, as in a ring of like hinges."""
_NARROW = 0.3
_DOMINATED = 0.02
_NEGLIGIBLE = 1e-9
_ROUNDING = 1e-12
_NEAR_BOUND = 3.5
_FAR_BELOW, _ROUGHEST = 100, 0.1


class Recurrence:
    """A chain of two or more mechanisms. `joints[i]` follows mechanism i, and the last leads back to the first.

    A mechanism is sharp if its probability, given its joints, has a step or a kink: its private part is narrow, or
    ends near its mean.
    """

    def __init__(self, privates: Sequence[Terms], joints: Sequence[Joint], budget: Budget) -> None:
        self._privates = privates
        self._sweeper = Sweeper(joints, budget)
        self._margins = [
            law_of((*terms_after(joints[i - 1]), *terms, *terms_before(joints[i]))) for i, terms in enumerate(privates)
        ]
        self._agreeing = 2 if all(isinstance(law, Normal) for law in self._margins) else 3
        self._rungs, self._scales, self._sharp = list[Rung](), list[float](), list[bool]()
        for i, (terms, margin) in enumerate(zip(privates, self._margins, strict=True)):
            law = law_of(terms)
            dominance = _dominance(i, law, joints, margin) if law.sd < _DOMINATED * margin.sd else None
            self._rungs.append(Rung(law, law.sd, dominance))
            self._scales.append(dominance.rest_sd if dominance else margin.sd)
            self._sharp.append(law.sd < _NARROW * self._scales[i] or any(_ends_near_its_mean(x) for x, _ in terms))
        self._blurred_laws: dict[tuple[int, float], Distribution] = {}

    def probabilities(self, thresholds: Floats, relative: float, absolute: Floats) -> tuple[Floats, Floats]:
        alone = probabilities_below(self._margins, thresholds)
        least, totals = alone.max(axis=1), alone.sum(axis=1)
        values = np.minimum(totals, 1)
        errors, allowed = values - least, relative * least + absolute
        rows = np.flatnonzero(errors > absolute / _FAR_BELOW).tolist()
        reaches = np.minimum(np.ceil(-ndtri(np.clip(allowed / _FAR_BELOW, SMALLEST_PF, _NEGLIGIBLE))), LARGEST_INDEX)
        tasks = [
            Task(
                thresholds[at].tolist(), float(totals[at]), float(reaches[at]), min(allowed[at] / least[at], _ROUGHEST)
            )
            for at in rows
        ]
        for at, found in zip(rows, self._refined(tasks, alone[rows]), strict=True):
            if found.error * least[at] <= errors[at]:
                values[at] = min(max(found.value, least[at]), values[at])
                errors[at] = found.error * values[at]
        return values, errors

    def _refined(self, tasks: Sequence[Task], alone: Floats) -> Iterator[Refined]:
        is_sharp = any(self._sharp)
        if tasks and not (is_sharp or any(rung.dominance for rung in self._rungs)):
            yield from self._sweeper.refine(tasks, self._rungs, self._agreeing, MOST_WORK)
            return
        for task, pfs in zip(tasks, alone, strict=True):
            (found,) = self._sweeper.refine([task], self._rungs, self._agreeing, MODEST_WORK if is_sharp else MOST_WORK)
            if found.error > task.goal and is_sharp:
                found = min(found, self._blurred(task, pfs), key=lambda each: each.error)
            yield found

    def _blurred(self, task: Task, alone: Floats) -> Refined:
        """The limit, by Richardson's extrapolation, of chains whose sharp mechanisms have some normal scatter added.

        The trapezoid rule needs a smooth integrand, which a sharp mechanism does not give. The probability itself is
        smooth in the added variance, so a few halvings of that find the limit.
        """
        widths = [
            _local_sd(margin, pf, task.reach) if sharp else 0.0
            for margin, pf, sharp in zip(self._margins, alone, self._sharp, strict=True)
        ]
        level, tables = 0, [_Richardson(powers) for powers in _POWERS_OF_THE_BLUR]
        for halvings in range(_MOST_BLURS):
            blur = _FIRST_BLUR * 2 ** (-halvings / 2)
            rungs = [self._blurred_rung(i, blur, width) for i, width in enumerate(widths)]
            ((value, error, level),) = self._sweeper.refine([task], rungs, 2, MOST_WORK, level)
            if error > task.goal:
                break
            for table in tables:
                table.add(value)
            if any(table.error <= task.goal for table in tables):
                break
        best = min(tables, key=lambda table: table.error)
        return Refined(best.limits[-1] if best.limits else 0.0, best.error, level)

    def _blurred_rung(self, i: int, blur: float, width: float) -> Rung:
        rung = self._rungs[i]
        if not width:
            return rung
        added = blur * (min(width, self._scales[i]) if rung.dominance else width)
        if (i, added) not in self._blurred_laws:
            self._blurred_laws[i, added] = law_of((*self._privates[i], (STANDARD, added)))
        return Rung(self._blurred_laws[i, added], math.hypot(rung.scatter, blur * self._scales[i]), rung.dominance)


def _dominance(i: int, private: Distribution, joints: Sequence[Joint], margin: Distribution) -> Dominance | None:
    """The joint of one strand, if there is one, that holds nearly all of the scatter of mechanism i."""
    sides = ((i - 1) % len(joints), terms_after(joints[i - 1])), (i, terms_before(joints[i]))
    for (number, terms), (_, others) in (sides, sides[::-1]):
        rest = law_of(((private, 1.0), *others))
        if len(terms) == 1 and rest.sd < _DOMINATED * margin.sd:
            return Dominance(number, *terms[0], rest.mean, max(rest.sd, _NEGLIGIBLE * margin.sd))
    return None


class _Richardson:
    """The limit of probabilities whose logarithms are a series in these powers of a blur that shrinks by √2."""

    def __init__(self, powers: Sequence[int]) -> None:
        self._powers = powers
        self._row: list[float] = []
        self.limits: list[float] = []

    @property
    def error(self) -> float:
        return error_of(self.limits, 3)

    def add(self, probability: float) -> None:
        row = [math.log(probability)]
        for power, earlier in zip(self._powers, self._row, strict=False):
            row.append(row[-1] + (row[-1] - earlier) / (2 ** (power / 2) - 1))
        self._row = row
        self.limits.append(math.exp(row[-1]))


def _ends_near_its_mean(law: Distribution) -> bool:
    return bool(min(law.mean - law.lower, law.upper - law.mean) < _NEAR_BOUND * law.sd)


def _local_sd(margin: Distribution, pf: float, reach: float) -> float:
    """The SD of the normal variable that behaves as `margin` does around its pf-fractile.

    It is rounded to a power of √2 times the true SD, so that different loads can use the same tables.
    """
    below, above = margin.from_standard(np.clip(ndtri(pf), -reach, 3) + np.array([-0.25, 0.25]))
    ratio = max(2 * (above - below), _ROUNDING * abs(above), 1e-100 * margin.sd) / margin.sd
    return float(margin.sd * 2 ** (round(2 * math.log2(ratio)) / 2))
