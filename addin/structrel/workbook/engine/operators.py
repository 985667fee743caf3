"""The operators, on single values and on ranges."""

import math
from collections.abc import Callable

from structrel.cells.values import CellError
from structrel.workbook import limits
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.signals import DIV0, NULL, NUM, VALUE, Failure, require
from structrel.workbook.engine.values import Value, compare, finite, refuse_unions, to_number, to_text
from structrel.workbook.model import Scalar

Operator = Callable[[Scalar, Scalar], Scalar]


def divide(dividend: float, divisor: float) -> float:
    require(divisor, DIV0)
    return dividend / divisor


def power(base: float, exponent: float) -> float:
    """Excel takes odd roots of negative numbers, and has no 0 to the power 0."""
    if base == 0:
        require(exponent, NUM)
        require(exponent > 0, DIV0)
    if base < 0 and not exponent.is_integer():
        root = 1 / exponent
        require(abs(root - round(root)) < 1e-9 and round(root) % 2 == 1)
        return -power(-base, exponent)
    try:
        return math.pow(base, exponent)
    except OverflowError:
        raise Failure(NUM) from None


def snapped_sum(left: float, right: float) -> float:
    """When the last step of a formula cancels all but the last three bits, Excel makes the result 0."""
    total = left + right
    return 0.0 if abs(total) < 8 * math.ulp(left) else total


def _concatenate(left: Scalar, right: Scalar) -> Scalar:
    text = to_text(left) + to_text(right)
    return text if len(text) <= limits.LONGEST_TEXT else VALUE


def _giving_errors(operator: Operator) -> Operator:
    def apply(left: Scalar, right: Scalar) -> Scalar:
        try:
            return operator(left, right)
        except Failure as failure:
            return failure.error

    return apply


def _arithmetic(operator: Callable[[float, float], float]) -> Operator:
    def apply(left: Scalar, right: Scalar) -> Scalar:
        try:
            if type(left) is float and type(right) is float:  # Nearly always, and much quicker.
                return finite(operator(left, right))
            return finite(operator(to_number(left), to_number(right)))
        except Failure as failure:
            return failure.error

    return apply


def _comparison(*outcomes: int) -> Operator:
    return _giving_errors(lambda left, right: compare(left, right) in outcomes)


COMPARISONS = {"=": (0,), "<>": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
OPERATORS: dict[str, Operator] = {
    "+": _arithmetic(float.__add__),
    "-": _arithmetic(float.__sub__),
    "*": _arithmetic(float.__mul__),
    "/": _arithmetic(divide),
    "^": _arithmetic(power),
    "&": _giving_errors(_concatenate),
    **{sign: _comparison(*outcomes) for sign, outcomes in COMPARISONS.items()},
}
LAST_OPERATORS = {
    **OPERATORS,
    "+": _arithmetic(snapped_sum),
    "-": _arithmetic(lambda left, right: snapped_sum(left, -right)),
}


def combine_ranges(operator: str, left: Value, right: Value) -> Value:
    """`:` spans two ranges, and a space intersects them."""
    refuse_unions(left, right)
    if not (isinstance(left, Reference) and isinstance(right, Reference) and left.cells is right.cells):
        return next((side for side in (left, right) if isinstance(side, CellError)), VALUE)
    box = left.box.span(right.box) if operator == ":" else left.box.overlap(right.box)
    return Reference(left.cells, box) if box else NULL
