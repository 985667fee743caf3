"""The load factor at which each sample fails, and its mechanism: by shakedown, or by collapse under one combination."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Flags, Integers
from structrel_core.errors import CalculationError, InputError
from structrel_core.frames.model.frame_model import FrameModel
from structrel_core.frames.model.load_cases import FREE
from structrel_core.frames.plastic.alternating_plasticity import Alternation
from structrel_core.frames.plastic.elastic_forces import Samples
from structrel_core.frames.plastic.mechanism import Mechanism
from structrel_core.frames.plastic.melan import Precision, Programme
from structrel_core.frames.plastic.yield_constraints import Problems

_MOST_BRANCHES = 3000
_NUMBERS_AT_ONCE = 2_000_000


class Limit(NamedTuple):
    """`factor` is 0 for a sample that is not valid, and infinite where the loads cannot fail it."""

    factor: float
    mechanism: Mechanism | None


def find_limits(samples: Samples, precision: Precision, allowed: Flags | None = None) -> list[Limit]:
    """With `allowed`, as in `Problems`, only those hinges may form."""
    valid = np.flatnonzero(samples.valid)
    chosen = np.full((len(samples), len(samples.structure.cases.option_counts)), FREE)
    problems = Problems(np.arange(len(samples)), chosen, allowed).only(valid)
    limits = [Limit(np.inf if is_valid else 0.0, None) for is_valid in samples.valid]
    search = _shakedown if samples.structure.shakedown else _collapse
    search(samples, problems, precision, limits)
    return limits


def no_failure(structure: FrameModel) -> InputError:
    remedy = ' Axial force is checked by the interaction "MN".' if structure.interaction == "M" else ""
    return InputError(
        f"no multiple of the mean loads makes the frame fail by {structure.analysis}. Check that they act on "
        f"members that can yield, and not only on supports.{remedy}"
    )


def batch_size(structure: FrameModel) -> int:
    """How many programmes can be set up together in modest memory."""
    rows = np.where(structure.curved[structure.checks.segment], 16, 4).sum()
    return max(1, _NUMBERS_AT_ONCE // int(rows * (len(structure.cases.all) + 4)))


def _shakedown(samples: Samples, problems: Problems, precision: Precision, limits: list[Limit]) -> None:
    for sample, solution in zip(problems.samples, Programme(samples, problems).solve(precision), strict=True):
        limits[sample] = Limit(solution.upper, solution.mechanism)
    if problems.allowed is None:
        alternation = Alternation(samples)
        for sample in problems.samples:
            worst = int(alternation.factors[sample].argmin())
            factor = alternation.factors[sample, worst]
            if factor < limits[sample].factor * (1 + 1e-9):
                limits[sample] = Limit(factor, alternation.mechanism(sample, worst))


def _collapse(samples: Samples, problems: Problems, precision: Precision, limits: list[Limit]) -> None:
    """Branch and bound over the combinations.

    The programme for the envelope of the groups still free is a lower bound on all their combinations. Its mechanism
    under the one combination that suits it best is an upper bound. Where they differ, a group is fixed each way.
    """
    structure, spent = samples.structure, np.zeros(len(samples))
    size = batch_size(structure)
    while len(problems.samples):
        waiting = np.arange(len(problems.samples))
        problems, later = problems.only(waiting[-size:]), problems.only(waiting[:-size])
        spent += np.bincount(problems.samples, minlength=len(samples))
        if spent.max() > _MOST_BRANCHES:
            raise CalculationError(
                'the load cases combine in too many ways to find the worst for "collapse". Join cases that act '
                'together, or use "shakedown", which is on the safe side.'
            )
        open_groups = {}
        solutions = Programme(samples, problems).solve(precision, [limits[each].factor for each in problems.samples])
        for number, (sample, (lower, _, mechanism)) in enumerate(zip(problems.samples, solutions, strict=True)):
            if mechanism is not None:
                limit, group = _under_one_combination(samples, sample, mechanism, problems.chosen[number])
                limits[sample] = min(limits[sample], limit, key=lambda each: each.factor)
                if group is not None:
                    open_groups[number] = (lower, group)
        branches = [
            (number, group, option)
            for number, (lower, group) in open_groups.items()
            if not precision.settles(lower, limits[problems.samples[number]].factor)
            for option in range(structure.cases.option_counts[group])
        ]
        problems = _followed_by(later, _branched(problems, np.array(branches, dtype=np.intp).reshape(-1, 3)))


def _under_one_combination(
    samples: Samples, sample: int, mechanism: Mechanism, chosen: Integers
) -> tuple[Limit, int | None]:
    """The mechanism's own worst combination, and the group on which its hinges disagree most, if they do."""
    cases = samples.structure.cases
    stations = samples.stations(np.array([sample]), mechanism.checks, mechanism.places)
    works = mechanism.flows[:, None] * stations.effects
    net = works.sum(axis=0)
    separately = cases.by_option(works, chosen).max(axis=0).sum(axis=0)
    disagreement = separately - cases.by_option(net, chosen).max(axis=0)
    group = int(disagreement.argmax()) if disagreement.max() > 1e-10 * separately.sum() else None
    combination = cases.worst(np.where(np.abs(net) > 1e-9 * separately.sum(), net, 0.0))
    if combination @ net <= 0:
        return Limit(np.inf, None), group
    factor = float(np.abs(mechanism.flows) @ stations.capacities / (combination @ net))
    return Limit(factor, replace(mechanism, combinations=np.tile(combination, (len(works), 1)))), group


def _branched(problems: Problems, branches: Integers) -> Problems:
    numbers, groups, options = branches.T
    children = problems.only(numbers)
    children.chosen[np.arange(len(numbers)), groups] = options
    return children


def _followed_by(first: Problems, second: Problems) -> Problems:
    allowed = (
        None if first.allowed is None or second.allowed is None else np.concatenate([first.allowed, second.allowed])
    )
    return Problems(np.r_[first.samples, second.samples], np.concatenate([first.chosen, second.chosen]), allowed)
