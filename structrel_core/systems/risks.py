"""Each mechanism by itself: the mean and SD of its capacity, and its part in the risk."""

import math
from collections.abc import Mapping

import numpy as np

from structrel_core.results import bounded_pf
from structrel_core.systems.mechanisms import MechanismSystem
from structrel_core.systems.results import MechanismRisk
from structrel_core.systems.sampling import sampled_moments


def risks(structure: MechanismSystem, pfs: Mapping[str, float]) -> tuple[MechanismRisk, ...]:
    """In the input's order."""
    bounded = {name: bounded_pf(pf) for name, pf in pfs.items()}
    total = math.fsum(bounded.values())
    return tuple(
        MechanismRisk(name, mean, sd, bounded[name], bounded[name] / total)
        for name, (mean, sd) in capacity_moments(structure).items()
    )


def exact_risks(structure: MechanismSystem, load: float) -> tuple[MechanismRisk, ...]:
    return risks(structure, dict(zip(structure.names, structure.system.alone(load).tolist(), strict=True)))


def capacity_moments(structure: MechanismSystem) -> dict[str, tuple[float, float]]:
    """Each capacity's mean and SD (Dziubdziela et al. 1973, eq. 1.4 and 1.5), sampled where a Formula is not linear."""
    space = structure.space
    rows = {variable.name: row for row, variable in enumerate(space.variables)}
    moments, curved = {}, {}
    for name, weights in structure.capacities.items():
        form = structure.linear_part(weights)
        at = [rows[variable] for variable in form.weights]
        terms = [(space.variables[row], weight) for row, weight in zip(at, form.weights.values(), strict=True)]
        sds = [weight * variable.moments[1] for variable, weight in terms]
        mean = math.fsum([form.constant, *(weight * variable.moments[0] for variable, weight in terms)])
        if space.factor is None:
            moments[name] = mean, math.hypot(*sds)
        else:
            moments[name] = mean, math.sqrt(max(float(sds @ space.correlations[np.ix_(at, at)] @ sds), 0.0))
        if any(structure.forms[element] is None for element in weights):
            curved[name] = weights
    if curved:
        sampled = sampled_moments(structure, list(curved.values())).tolist()
        moments.update((name, (mean, sd)) for name, (mean, sd) in zip(curved, sampled, strict=True))
    return moments


def weakest_capacity(structure: MechanismSystem, index: float) -> tuple[float, float]:
    """The lowest of mean − `index` × SD among the capacities, and that SD: where a search for a load can start."""
    mean, sd = min(capacity_moments(structure).values(), key=lambda each: (each[0] - index * each[1], each[1]))
    return mean - index * sd, sd or abs(mean) or 1.0
