"""The array operations that formulas compile to, each with its partial derivatives.

A value that is undefined is NaN, and stays NaN through every operation but the branch of an IF not taken.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special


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


def _whole(rounding: Callable[..., Any]) -> Operation:
    """A spreadsheet rounds the digits that it shows, so 0.3/0.1 counts as 3."""
    return Operation(lambda a: rounding(np.where(np.abs(a) < 1e5, np.round(a, 10), a)), (None,))


def _bell(a: Any) -> Any:
    return 2 / math.sqrt(math.pi) * np.exp(-a * a)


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
    "ASIN": Operation(np.arcsin, (lambda y, a: 1 / np.sqrt(1 - a * a),)),
    "ACOS": Operation(np.arccos, (lambda y, a: -1 / np.sqrt(1 - a * a),)),
    "ATAN2": Operation(
        lambda a, b: np.arctan2(b, a), (lambda y, a, b: -b / (a * a + b * b), lambda y, a, b: a / (a * a + b * b))
    ),
    "SINH": Operation(np.sinh, (lambda y, a: np.cosh(a),)),
    "COSH": Operation(np.cosh, (lambda y, a: np.sinh(a),)),
    "TANH": Operation(np.tanh, (lambda y, a: 1 - y * y,)),
    "ASINH": Operation(np.arcsinh, (lambda y, a: 1 / np.cosh(y),)),
    "ACOSH": Operation(np.arccosh, (lambda y, a: 1 / np.sinh(y),)),
    "ATANH": Operation(np.arctanh, (lambda y, a: 1 / (1 - a * a),)),
    "ERF": Operation(special.erf, (lambda y, a: _bell(a),)),
    "ERFC": Operation(special.erfc, (lambda y, a: -_bell(a),)),
    "GAMMA": Operation(special.gamma, (lambda y, a: y * special.digamma(a),)),
    "GAMMALN": Operation(lambda a: np.where(a > 0, special.gammaln(a), np.nan), (lambda y, a: special.digamma(a),)),
    "NORMSDIST": Operation(special.ndtr, (lambda y, a: np.exp(-a * a / 2) / math.sqrt(2 * math.pi),)),
    "NORMSINV": Operation(special.ndtri, (lambda y, a: np.exp(y * y / 2) * math.sqrt(2 * math.pi),)),
    "downwards": _whole(np.floor),
    "upwards": _whole(np.ceil),
    "towards zero": _whole(np.trunc),
    "away from zero": _whole(lambda a: np.copysign(np.ceil(np.abs(a)), a)),
    "to nearest": _whole(lambda a: np.copysign(np.floor(np.abs(a) + 0.5), a)),
    "rounded": Operation(lambda unrounded, value: value, (lambda y, a, b: 1.0, None)),
    "finite": Operation(lambda a: np.where(np.isinf(a), np.nan, a), (lambda y, a: 1.0,)),
    "AND": Operation(np.multiply, (None, None)),
    "OR": Operation(np.maximum, (None, None)),
    "NOT": Operation(lambda a: 1 - a, (None,)),
    "ISERROR": Operation(lambda a: 1.0 - np.isfinite(a), (None,)),
    "RADIANS": Operation(np.radians, (lambda y, a: math.pi / 180,)),
    "DEGREES": Operation(np.degrees, (lambda y, a: 180 / math.pi,)),
    "PI": Operation(lambda: math.pi, ()),
    "IF": Operation(_choose, (None, lambda y, c, a, b: c != 0, lambda y, c, a, b: c == 0)),
    "flagged": Operation(np.where, (None, lambda y, c, a, b: c, lambda y, c, a, b: 1 - c)),
}
