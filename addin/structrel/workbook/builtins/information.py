"""What kind of value a value is."""

from collections.abc import Callable

from structrel.cells.values import CellError
from structrel.workbook.builtins.declaration import Strict, builtin
from structrel.workbook.engine.arrays import Array
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.signals import NA
from structrel.workbook.engine.values import Areas, Lambda, Value, checked, first
from structrel.workbook.model import Scalar

_TESTS: dict[str, Callable[[Scalar], bool]] = {
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": lambda value: isinstance(value, float),
    "ISTEXT": lambda value: isinstance(value, str),
    "ISNONTEXT": lambda value: not isinstance(value, str),
    "ISLOGICAL": lambda value: isinstance(value, bool),
    "ISERROR": lambda value: isinstance(value, CellError),
    "ISERR": lambda value: isinstance(value, CellError) and value != NA,
    "ISNA": lambda value: value == NA,
}
_ERROR_TYPES = {
    **{"#NULL!": 1, "#DIV/0!": 2, "#VALUE!": 3, "#REF!": 4, "#NAME?": 5, "#NUM!": 6, "#N/A": 7},
    **{"#SPILL!": 9, "#CALC!": 14},
}


def _declare(name: str) -> None:
    @builtin(name)
    def test(value: Scalar) -> bool:
        return _TESTS[name](value)


for _name in _TESTS:
    _declare(_name)

builtin("NA")(lambda: NA)


@builtin("ISREF")
def is_reference(value: Value) -> bool:
    return isinstance(value, Reference | Areas)


@builtin("ISEVEN")
def is_even(number: Strict) -> bool:
    return int(number) % 2 == 0


@builtin("ISODD")
def is_odd(number: Strict) -> bool:
    return int(number) % 2 == 1


@builtin("ERROR.TYPE")
def error_type(value: Scalar) -> float | CellError:
    return _ERROR_TYPES.get(value.code, NA) if isinstance(value, CellError) else NA


@builtin("TYPE")
def type_number(evaluator: Evaluator, value: Value) -> float:
    kind = type(value if isinstance(value, Lambda | Array) else evaluator.operand(value))
    return {str: 2, bool: 4, CellError: 16, Array: 64, Lambda: 128}.get(kind, 1)


@builtin("N")
def number_or_zero(value: Value) -> float | Array:
    """Of a range, only the first cell."""

    def convert(cell: Scalar) -> float:
        return 0.0 if isinstance(cell, str) else float(checked(cell) or 0)

    return Array([list(map(convert, row)) for row in value.rows]) if isinstance(value, Array) else convert(first(value))


@builtin("T")
def text_or_nothing(value: Value) -> str | Array:
    def convert(cell: Scalar) -> str:
        return cell if isinstance(cell := checked(cell), str) else ""

    return Array([list(map(convert, row)) for row in value.rows]) if isinstance(value, Array) else convert(first(value))
