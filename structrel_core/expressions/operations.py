"""The array operations that formulas compile to, each with its partial derivatives.

A value that is undefined is NaN, and stays NaN through every operation but the branch of an IF not taken.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    """There is a partial derivative for each operand, a function of the result and the operands; None stands for 0."""

    apply: Callable[..., Any]
    partials: tuple[Callable[..., Any] | None, ...]


def _comparison(compare: Callable[..., Any]) -> Operation:
    return Operation(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b)), (None, None))


def _power(base: Any, exponent: Any) -> Any:
    """Multiplying is several times quicker."""
    if not np.ndim(exponent) and exponent in (3, 4, 5):
        return base * base * base ** (exponent - 2) if exponent < 5 else (base * base) ** 2 * base
    return base**exponent


def _choose(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise))


OPERATIONS = {
    "+": Operation(np.add, (lambda y, a, b: 1.0, lambda y, a, b: 1.0)),
    "-": Operation(np.subtract, (lambda y, a, b: 1.0, lambda y, a, b: -1.0)),
    "*": Operation(np.multiply, (lambda y, a, b: b, lambda y, a, b: a)),
    "/": Operation(np.divide, (lambda y, a, b: 1 / b, lambda y, a, b: -y / b)),
    "^": Operation(_power, (lambda y, a, b: b * _power(a, b - 1), lambda y, a, b: y * np.log(a))),
    "negate": Operation(np.negative, (lambda y, a: -1.0,)),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "=": _comparison(np.equal),
    "<>": _comparison(np.not_equal),
    "MIN": Operation(np.minimum, (lambda y, a, b: a <= b, lambda y, a, b: a > b)),
    "MAX": Operation(np.maximum, (lambda y, a, b: a >= b, lambda y, a, b: a < b)),
    "ABS": Operation(np.abs, (lambda y, a: np.where(a < 0, -1.0, 1.0),)),
    "SQRT": Operation(np.sqrt, (lambda y, a: 0.5 / y,)),
    "EXP": Operation(np.exp, (lambda y, a: y,)),
    "LN": Operation(np.log, (lambda y, a: 1 / a,)),
    "LOG10": Operation(np.log10, (lambda y, a: 1 / (a * math.log(10)),)),
    "SIN": Operation(np.sin, (lambda y, a: np.cos(a),)),
    "COS": Operation(np.cos, (lambda y, a: -np.sin(a),)),
    "TAN": Operation(np.tan, (lambda y, a: 1 + y * y,)),
    "ATAN": Operation(np.arctan, (lambda y, a: 1 / (1 + a * a),)),
    "RADIANS": Operation(np.radians, (lambda y, a: math.pi / 180,)),
    "DEGREES": Operation(np.degrees, (lambda y, a: 180 / math.pi,)),
    "PI": Operation(lambda: math.pi, ()),
    "IF": Operation(_choose, (None, lambda y, c, a, b: c != 0, lambda y, c, a, b: c == 0)),
    "flagged": Operation(np.where, (None, lambda y, c, a, b: c, lambda y, c, a, b: 1 - c)),
}
