"""Bounds on a formula over all values that its variables can take, by interval arithmetic (Moore 1966).

They may be too wide, but never too narrow, so they can prove that a margin cannot fail.
"""

from functools import reduce

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.expressions.operations import OPERATIONS
from structrel_core.expressions.parser import parse
from structrel_core.expressions.tree import COMPARISONS, Application, Infix, Name, Negation, Node, Number
from structrel_core.reliability.hlrf import REACH
from structrel_core.variables.model import Model
from structrel_core.variables.variable import Derived, Variable

_UNKNOWN = np.full(2, np.nan)


class Extremes:
    """A range is the array (lowest, highest), and NaN where the formula may be undefined."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._named: dict[str, Floats] = {}

    def of(self, node: Node) -> Floats:
        try:
            with np.errstate(all="ignore"):
                return self._range(node)
        except RecursionError:
            return _UNKNOWN

    def _range(self, node: Node) -> Floats:
        match node:
            case Number(value):
                return np.full(2, value)
            case Name(name):
                if name not in self._named:
                    self._named[name] = self._range_of_name(name)
                return self._named[name]
            case Negation(operand):
                return -self._range(operand)[::-1]
            case Infix(first, rest):
                found = self._range(first)
                for sign, operand in rest:
                    found = _apply(sign, found, self._range(operand))
                return found
            case Application("MIN" | "MAX" as function, arguments):
                return reduce(lambda left, right: _apply(function, left, right), map(self._range, arguments))
            case Application(function, arguments):
                return _apply(function, *map(self._range, arguments))

    def _range_of_name(self, name: str) -> Floats:
        meaning = self.model.meaning(name)
        if isinstance(meaning, Derived):
            return self._range(parse(meaning.formula).tree)
        if isinstance(meaning, str):
            variable = self.model[meaning]
            return variable.law.from_standard([-REACH, REACH]) if isinstance(variable, Variable) else _UNKNOWN
        return np.full(2, meaning)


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
        if operation == "TAN" or _has_pole(operation, operands):
            return _UNKNOWN
    corners = np.meshgrid(*([low, high, np.clip(0, low, high)] for low, high in operands))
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
