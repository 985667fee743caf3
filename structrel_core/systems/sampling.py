"""Sampling, for the systems that have no exact answer."""

from collections.abc import Mapping, Sequence

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.errors import CalculationError
from structrel_core.expressions.tree import Formula, Infix, Name, Number
from structrel_core.limit_states import limit_pf
from structrel_core.reliability.tuning import SEED
from structrel_core.reliability.union import union_probability
from structrel_core.results import Probability, pf_of
from structrel_core.systems import methods
from structrel_core.systems.mechanisms import MechanismSystem

_MOMENT_BATCHES = 50
_MOMENT_DRAWS = 10_000


def sampled_probability(structure: MechanismSystem, load: float) -> Probability:
    """The failure probability under a fixed `load`, besides any random one."""
    if structure.obstacle or not structure.system.is_normal:
        margins = [_formula(structure.margin(name), -load) for name in structure.names]
        return limit_pf(structure.variables, margins, correlation=structure.correlation)
    directions, indices = structure.system.half_spaces(load)
    if directions.shape[1] > len(indices):
        directions = _spanned(directions)
    union = union_probability(directions, indices)
    pf, method = max(union.pf, pf_of(indices.min())), methods.half_spaces(union.error, union.draws)
    return Probability(pf=pf, method=method, error=union.error, sampled=True, evaluations=union.draws)


def sampled_moments(structure: MechanismSystem, sums: Sequence[Mapping[str, float]]) -> Floats:
    """A row for each weighted sum: its mean and its SD, to about 0.1% of the SD."""
    space, program = structure.space, structure.model.compile(_formula(weights, 0.0) for weights in sums)
    rows = {variable.name: row for row, variable in enumerate(space.variables)}
    generator = np.random.default_rng(SEED)
    means, variances = [], []
    for _ in range(_MOMENT_BATCHES):
        u = generator.standard_normal((space.dimension, _MOMENT_DRAWS))
        values = program(space.physical(np.hstack([u, -u]))[[rows[name] for name in program.inputs]])
        if not np.isfinite(values).all():
            raise CalculationError(
                "a Formula in the mechanisms is undefined for some values of its variables. Look for the root or "
                "logarithm of a normal variable, and make that lognormal."
            )
        means.append(values.mean(axis=1))
        variances.append(values.var(axis=1))
    return np.column_stack([np.mean(means, axis=0), np.sqrt(np.mean(variances, axis=0) + np.var(means, axis=0))])


def _formula(weights: Mapping[str, float], constant: float) -> Formula:
    """Built as a tree, because an element's name may hold spaces and signs."""
    weights = dict(sorted(weights.items()))
    text = " + ".join([*(f"{weight!r}*{name}" for name, weight in weights.items()), repr(constant)])
    terms = tuple(("+", Infix(Number(weight), (("*", Name(name)),))) for name, weight in weights.items())
    return Formula(text, Infix(Number(constant), terms) if terms else Number(constant), tuple(weights))


def _spanned(directions: Floats) -> Floats:
    """The same angles in only as many dimensions as there are directions. The symmetric root is unique."""
    values, vectors = np.linalg.eigh(directions @ directions.T)
    return np.asarray(vectors * np.sqrt(np.where(values > 1e-13, values, 0)) @ vectors.T)
