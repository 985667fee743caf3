"""Bounds on a formula over all values that its variables can take, by interval arithmetic (Moore 1966).

They may be too wide, but never too narrow, so they can prove that a margin cannot fail.
"""

from collections.abc import Sequence

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.expressions.operations import OPERATIONS
from structrel_core.expressions.program import Program
from structrel_core.expressions.tree import COMPARISONS

_UNKNOWN = np.full(2, np.nan)


def extremes(program: Program, ranges: Sequence[Floats]) -> Floats:
    """The (lowest, highest) of each formula, from those of each input. NaN where it may be undefined."""
    found = {slot: np.full(2, value) for slot, value in program.tape.constants.items()}
    found.update(zip(map(program.slot_of, program.inputs), ranges, strict=True))
    with np.errstate(all="ignore"):
        for slot, (operation, operands) in program.steps.items():
            found[slot] = _apply(operation, *(found[operand] for operand in operands))
    return np.array([found[slot] for slot in program.outputs])


def _apply(operation: str, *operands: Floats) -> Floats:
    """Each operation takes its extremes at the ends of its operands' ranges or at 0, but for those dealt with first."""
    if operation == "IF":
        condition, then, otherwise = operands
        if condition[0] == condition[1]:
            return then if condition[0] else otherwise
        return _hull(np.concatenate([then, otherwise, 0 * condition + then]))
    if np.isnan(operands).any():
        return _UNKNOWN
    if any(low < high for low, high in operands):
        if operation in ("SIN", "COS"):
            return np.array([-1.0, 1.0])
        if operation in COMPARISONS[4:]:
            return np.array([0.0, 1.0])
        if operation in ("TAN", "ATAN2", "GAMMA", "GAMMALN", "ISERROR", "finite") or _has_pole(operation, operands):
            return _UNKNOWN
    corners = np.ix_(*([low, high, min(max(0.0, low), high)] for low, high in operands))
    return _hull(np.asarray(OPERATIONS[operation].apply(*corners), dtype=float))


def _has_pole(operation: str, operands: tuple[Floats, ...]) -> bool:
    if operation == "/":
        return bool(operands[1][0] <= 0 <= operands[1][1])
    if operation == "^":
        base, power = operands
        return bool(base[0] <= 0 and (power[0] < 0 or power[0] < power[1]))
    return False


def _hull(values: Floats) -> Floats:
    return np.array([values.min(), values.max()])
