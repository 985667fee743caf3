"""Bounds on the failure probability of a system, from its mechanisms one or two at a time."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.errors import InputError
from structrel_core.systems.conditioning import any_of
from structrel_core.systems.layout import NotAChainError, find_layout, runs_of
from structrel_core.systems.linear_system import LinearSystem
from structrel_core.systems.pairs import overlaps

MOST_PAIRED = 1000
"""Ditlevsen's bounds pair up only so many of the likeliest mechanisms."""

_NEGATIVE = -1e-12


def sum_bound(system: LinearSystem, load: float) -> float:
    """Σ pᵢ, which holds for any system (Dziubdziela et al. 1973, eq. 3.1 and 4.4)."""
    return float(system.alone(load).sum())


def independent_bound(system: LinearSystem, load: float) -> float:
    """1 − Π(1 − pᵢ), which holds for associated mechanisms (Esary, Proschan and Walkup 1967)."""
    _require_association(system, "independent")
    return float(any_of(system.alone(load)))


def alternating_bound(system: LinearSystem, load: float) -> float:
    """The independent bounds of the odd and the even mechanisms, added (Dziubdziela et al. 1973, eq. 3.5 and 3.6).

    In the paper the mechanisms of a group are independent. Association is enough, which covers a random load, an odd
    ring and any other system in which no variable helps one mechanism of a group and harms another.
    """
    alone, groups = system.alone(load), alternate_groups(system)
    for group in groups:
        _require_association(system.only(group), "alternating")
    return float(sum(any_of(alone[group]) for group in groups))


def ditlevsen_upper_bound(system: LinearSystem, load: float) -> float:
    """Σ pᵢ − Σ max pᵢⱼ (Ditlevsen 1979), in the order that makes it least: along the heaviest tree (Hunter 1976)."""
    alone = system.alone(load)
    low, _ = overlaps(system.only(_likeliest(alone)), load)
    bound, waiting, nearest = alone.sum(), np.ones(len(low), dtype=bool), np.zeros(len(low))
    for _ in range(len(low)):
        joined = np.argmax(np.where(waiting, nearest, -1))
        bound -= nearest[joined]
        waiting[joined], nearest = False, np.maximum(nearest, low[joined])
    return float(max(bound, alone.max()))


def ditlevsen_lower_bound(system: LinearSystem, load: float) -> float:
    """p₁ + Σ max(0, pᵢ − Σ pᵢⱼ) (Ditlevsen 1979), likeliest mechanism first."""
    alone = system.alone(load)
    order = _likeliest(alone)
    _, high = overlaps(system.only(order), load)
    return float(np.maximum(alone[order] - np.tril(high, -1).sum(axis=1), 0).sum())


BOUNDS: dict[str, Callable[[LinearSystem, float], float]] = {
    "sum": sum_bound,
    "alternating": alternating_bound,
    "independent": independent_bound,
    "ditlevsen": ditlevsen_upper_bound,
    "lower": ditlevsen_lower_bound,
}


def alternate_groups(system: LinearSystem) -> tuple[list[int], list[int]]:
    """Every other mechanism, along the chains if there are any."""
    order = list(range(len(system.rows)))
    with suppress(NotAChainError):
        order = [mechanism for run in runs_of(find_layout(system)) for mechanism in run.mechanisms]
    return order[::2], order[1::2]


def _likeliest(alone: Floats) -> list[int]:
    """Probabilities that differ only by rounding keep their order, so that units do not change it."""
    return sorted(range(len(alone)), key=lambda mechanism: -float(f"{alone[mechanism]:.6e}"))[:MOST_PAIRED]


def _require_association(system: LinearSystem, method: str) -> None:
    """Each variable must work one way in all mechanisms; or, if all are normal, no correlation be negative."""
    for element, column in system.columns.items():
        if min(column.values()) < 0 < max(column.values()):
            pair: Sequence[int] = min(column, key=column.__getitem__), max(column, key=column.__getitem__)
            reason = f"{system.elements[element].name} has weights of both signs in"
            if system.is_normal:
                directions, _ = system.half_spaces(0.0)
                opposed = np.argwhere(directions @ directions.T < _NEGATIVE)
                if not opposed.size:
                    return
                pair, reason = opposed[0].tolist(), "weights or correlations of both signs oppose"
            first, second = sorted(system.names[mechanism] for mechanism in pair)
            raise InputError(
                f'"{method}" would not be a bound here, because {reason} the mechanisms {first} and {second}. '
                'Use "sum" or "ditlevsen", which always hold.'
            )
