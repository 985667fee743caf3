"""The operators on values that vary. They also notice a partial factor that is still applied."""

from functools import partial
from typing import Any

from structrel.cells.values import CellError
from structrel.workbook.engine.operators import COMPARISONS, OPERATORS, Operator
from structrel.workbook.engine.signals import DIV0, Failure
from structrel.workbook.engine.traces import Trail
from structrel.workbook.engine.values import to_number
from structrel.workbook.journal import Place
from structrel.workbook.translation.values import HOLD, Untranslatable, by_case, is_condition, merged, one_value, varies
from structrel_core.expressions.terms import Term

USUAL_FACTORS = (1.35, 1.5, 1.15)


class Arithmetic:
    """`factored` has, by slot, each usual factor that met a varying value, and where.

    A factor is the very object that its cell holds, so its cell can be told from others with the same number.
    """

    def __init__(self, trail: Trail) -> None:
        self.factored: dict[int, tuple[float, Place]] = {}
        self._trail = trail
        self._products: dict[int, tuple[float, float]] = {}

    def operators(self, plain: dict[str, Operator]) -> dict[str, Operator]:
        return {sign: partial(self.apply, sign, plain=operator) for sign, operator in plain.items()}

    def apply(self, sign: str, left: Any, right: Any, plain: Operator | None = None) -> Any:
        operate = partial(self._operate, sign, plain or OPERATORS[sign])
        return by_case(operate, *merged([one_value(left), one_value(right)]))

    def _operate(self, sign: str, plain: Operator, left: Any, right: Any) -> Any:
        result = _with_a_term(sign, plain, left, right) if varies(left) or varies(right) else plain(left, right)
        factor = (self._factor_in(left) or self._factor_in(right)) if sign in "*/" else None
        if factor and isinstance(result, Term):
            self.factored[result.slot] = factor, self._trail.formula.place
        elif factor and isinstance(result, float):
            self._products[id(result)] = result, factor
        return result

    def _factor_in(self, value: Any) -> float | None:
        if id(value) in self._products:
            return self._products[id(value)][1]
        return value if isinstance(value, float) and value in USUAL_FACTORS else None


def _with_a_term(sign: str, plain: Operator, left: Any, right: Any) -> Any:
    if error := next((side for side in (left, right) if isinstance(side, CellError)), None):
        return error
    if sign == "&":
        raise Untranslatable(f"makes text of a varying value. Use the number itself, or {HOLD}.")
    if sign in COMPARISONS and None not in (left, right) and type(_kind(left)) is not type(_kind(right)):
        return plain(_kind(left), _kind(right))
    try:
        first, second = (side if isinstance(side, Term) else to_number(side) for side in (left, right))
    except Failure as failure:
        return failure.error
    if sign == "/" and second == 0:
        return DIV0
    return (left if isinstance(left, Term) else right.of(first)).step(sign, second)


def _kind(value: Any) -> Any:
    """A value of the same kind: a number, a text and a condition compare by their kinds alone."""
    return (True if is_condition(value) else 0.0) if isinstance(value, Term) else value
