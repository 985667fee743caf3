"""The index of a system against its load, for a figure."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np

from structrel_core.errors import StructrelError
from structrel_core.reliability.inverse import load_at_index
from structrel_core.systems.assessment import EXACT, Assessment
from structrel_core.systems.mechanisms import Mechanisms, MechanismSystem
from structrel_core.systems.results import IndexCurve
from structrel_core.systems.risks import weakest_capacity
from structrel_core.variables.nataf import Correlation
from structrel_core.variables.variable import Variables

_INDICES = (5.5, 2.0)
_POINTS = 9
_LIGHTEST = 0.02
_MOST_MECHANISMS = 500
_MOST_HARD_MECHANISMS = 30


def index_curve(
    variables: Variables,
    mechanisms: Mechanisms,
    load: float | str,
    method: str = EXACT,
    correlation: Correlation | None = None,
) -> IndexCurve | None:
    """The index, to two decimals, from about 5.5 to 2 and through `load`. None where that would take long.

    `method` is "exact", "sampled" or the name of a bound. A random load is scaled, so that it keeps its CoV.
    """
    kind = EXACT if method == "sampled" else method

    @cache
    def assessment(by: str, factor: float) -> Assessment:
        return Assessment(MechanismSystem(variables, mechanisms, load, correlation, factor), by, True, rough=True)

    with suppress(StructrelError):
        given = assessment(kind, 1.0)
        mean = given.structure.mean_load

        def index_by(by: str) -> Callable[[float], float]:
            if isinstance(load, str):
                return lambda level: assessment(by, level / mean).probability(0.0).index
            return lambda level: assessment(by, 1.0).probability(level).index

        if _is_quick(given) and (mean > 0 or not isinstance(load, str)):
            loads = _loads(given.structure, index_by("sum"), mean)
            return IndexCurve(loads, tuple(map(index_by(kind), loads)))
    return None


def _is_quick(assessment: Assessment) -> bool:
    structure = assessment.structure
    if structure.obstacle or (assessment.samples and not structure.system.is_normal):
        return False
    is_easy = structure.system.is_normal and not structure.load_weights and not assessment.samples
    return len(structure.names) <= (_MOST_MECHANISMS if is_easy else _MOST_HARD_MECHANISMS)


def _loads(structure: MechanismSystem, index_at: Callable[[float], float], mean: float) -> tuple[float, ...]:
    """Evenly spaced loads, of which the nearest gives way to the mean load."""
    _, scale = weakest_capacity(structure, 4)
    ends = [mean]
    for index in _INDICES:
        out_of_reach = mean > 0 and index_at(_LIGHTEST * mean) < index
        ends.append(_LIGHTEST * mean if out_of_reach else load_at_index(index_at, index, mean, scale, 0.1))
    loads = np.linspace(min(ends), max(ends), _POINTS)
    loads[np.argmin(np.abs(loads - mean))] = mean
    return tuple(loads.tolist())
