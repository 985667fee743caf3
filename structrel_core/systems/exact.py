"""The exact failure probability of a system of chains: its layout, turned into solvers."""

import math
from collections.abc import Sequence

import numpy as np

from structrel_core.distributions.families import Normal
from structrel_core.distributions.sums import STANDARD, Terms, law_of
from structrel_core.errors import CalculationError
from structrel_core.results import SMALLEST_PF
from structrel_core.systems.conditioning import Conditioned, InSeries, Moments, PartSolver, Separate
from structrel_core.systems.joints import Joint, Strand
from structrel_core.systems.layout import Bundle, Loaded, NotAChainError, Part, Run, find_layout, runs_of
from structrel_core.systems.linear_system import LinearSystem
from structrel_core.systems.recurrence import Recurrence
from structrel_core.systems.sweeps import Budget

MOST_STRANDS = 3
PROMISED_DOWN_TO = 1e-30
_PROMISE = 1e-6
_KINKED_PROMISE = 1e-4
_ROUGH_ACCURACY = 1e-2
_BARE = 0.05
_TABLE_ERROR = 0.01
"""The part of the promised error that is set aside for the tabulated distributions of sums."""


class ExactSystem:
    """Chains under common loads. Raises NotAChainError for any other system.

    The relative error `promise` holds down to PROMISED_DOWN_TO. A `rough` one is quicker, and will do for a figure.
    """

    def __init__(self, system: LinearSystem, rough: bool = False) -> None:
        self.system, self.layout, self._budget = system, find_layout(system), Budget()
        self.promise = _ROUGH_ACCURACY if rough else _KINKED_PROMISE if system.is_kinked else _PROMISE
        moments = Moments(np.array([law.mean for law in system.laws]), np.array([law.sd**2 for law in system.laws]))
        self._solver = self._series(self.layout, range(len(system.rows)), moments)

    def probability(self, load: float) -> tuple[float, float]:
        """The failure probability under a fixed load, and its estimated relative error."""
        alone, self._budget.spent = self.system.alone(load), 0.0
        least, most = float(alone.max()), min(float(alone.sum()), 1.0)
        error = 1e-14 if self.system.is_normal else _TABLE_ERROR * self.promise
        if most <= SMALLEST_PF or least == most:
            return most, error
        relative = (self.promise if most > PROMISED_DOWN_TO / 10 else _ROUGH_ACCURACY) / 10
        thresholds = load - self.system.constants[None]
        values, errors = self._solver.probabilities(thresholds, relative, np.array([relative * least / 2]))
        pf = min(max(float(values[0]), least), most)
        error += min(float(errors[0]), most - least) / pf
        if not error <= self.promise * 0.6 and not most < PROMISED_DOWN_TO:
            raise CalculationError(
                f"the integration did not reach its relative error of {self.promise:.0e}, because mechanisms have "
                "too little scatter of their own or distributions are too skewed. Use SYSTEM_PF."
            )
        return pf, error

    def _series(self, parts: Sequence[Part], mechanisms: Sequence[int], moments: Moments) -> PartSolver:
        """A solver of `parts`, whose thresholds and `moments` come in the order of `mechanisms`."""
        column = {mechanism: at for at, mechanism in enumerate(mechanisms)}
        solvers: list[tuple[PartSolver, list[int]]] = []
        separate = []
        for part in parts:
            members = [mechanism for run in runs_of([part]) for mechanism in run.mechanisms]
            if len(members) == 1:
                separate += members
                continue
            at = [column[member] for member in members]
            if isinstance(part, Loaded):
                solvers.append((self._loaded(part, members, moments.of(at)), at))
            else:
                solvers.append((self._chain(part, moments.of(at)), at))
        if separate:
            laws = [law_of(self._private(mechanism)) for mechanism in separate]
            solvers.append((Separate(laws), [column[mechanism] for mechanism in separate]))
        return InSeries(solvers)

    def _loaded(self, part: Loaded, members: Sequence[int], moments: Moments) -> PartSolver:
        law, weights = law_of(part.load.terms), np.array([part.load.weights.get(member, 0.0) for member in members])
        rest = moments.without(law, weights)
        return Conditioned(law, weights, self._series(part.parts, members, rest), rest, self.system.is_kinked)

    def _chain(self, run: Run, moments: Moments) -> PartSolver:
        count = len(run.mechanisms)
        privates = [self._private(mechanism) for mechanism in run.mechanisms]
        joints = []
        for i, bundles in enumerate(run.shared):
            following = (i + 1) % count
            joint, (before, after) = _joint(bundles, run.mechanisms[i], run.mechanisms[following])
            if len(joint) > MOST_STRANDS * (2 if count == 2 else 1):
                raise self._too_many_strands(bundles)
            joints.append(joint)
            privates[i] += ((STANDARD, before),)
            privates[following] += ((STANDARD, after),)
        if count == 2:
            if solver := _pair(joints[0], privates, moments, self.system.is_kinked):
                return solver
            joints = list(_as_ring(joints[0]))
        return Recurrence(privates, joints, self._budget)

    def _private(self, mechanism: int) -> Terms:
        columns, elements = self.system.columns, self.system.elements
        return tuple((elements[e].law, w) for e, w in self.system.rows[mechanism].items() if len(columns[e]) == 1)

    def _too_many_strands(self, bundles: Sequence[Bundle]) -> NotAChainError:
        first, second = (self.system.names[mechanism] for mechanism in bundles[0].weights)
        return NotAChainError(
            f"{first} and {second} share {', '.join(bundle.title for bundle in bundles)}, whose weights are not in "
            f"proportion, and a joint can have {MOST_STRANDS} such elements (all the normal ones count as one)"
        )


def _joint(bundles: Sequence[Bundle], before: int, after: int) -> tuple[Joint, tuple[float, float]]:
    """The strands that two mechanisms share, and the normal scatter that is left over for each to have as its own.

    All normal bundles become one strand: two normal sums are a common variable plus an independent one each.
    """
    strands = [Strand(law_of(bundle.terms), bundle.weights[before], bundle.weights[after]) for bundle in bundles]
    normal = [strand for strand in strands if isinstance(strand.law, Normal)]
    if len(normal) < 2:
        return tuple(strands), (0.0, 0.0)
    sides = np.array([(law.sd * first, law.sd * second) for law, first, second in normal]).T
    first, second = np.linalg.norm(sides, axis=1).tolist()
    correlation = float(np.clip(sides[0] @ sides[1] / (first * second), -1, 1))
    common, own = math.sqrt(abs(correlation)), math.sqrt(1 - abs(correlation))
    merged = Strand(STANDARD, common * first, math.copysign(common, correlation) * second)
    return (merged, *(strand for strand in strands if strand not in normal)), (own * first, own * second)


def _pair(joint: Joint, privates: Sequence[Terms], moments: Moments, kinked: bool) -> PartSolver | None:
    """Two mechanisms. Adaptive integration over the strands minds no step, but is too slow for more than two."""
    laws = [law_of(terms) for terms in privates]
    are_bare = all(law.sd**2 < _BARE**2 * variance for law, variance in zip(laws, moments.variances, strict=True))
    if len(joint) > (2 if are_bare else 1):
        return None
    solver: PartSolver = Separate(laws)
    rest = Moments(np.array([law.mean for law in laws]), np.array([law.sd**2 for law in laws]))
    for law, before, after in joint:
        weights = np.array([before, after])
        solver = Conditioned(law, weights, solver, rest, kinked)
        rest = Moments(rest.means + weights * law.mean, rest.variances + (weights * law.sd) ** 2)
    return solver


def _as_ring(joint: Joint) -> tuple[Joint, Joint]:
    """Two mechanisms with several strands between them are a closed chain, with half of the strands in each joint."""
    half = len(joint) // 2
    return joint[:half], tuple(Strand(law, after, before) for law, before, after in joint[half:])
