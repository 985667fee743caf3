"""The three ways in which the evaluation of a formula breaks off."""

from collections.abc import Sequence

from structrel.cells.values import VALUE_ERROR, CellError
from structrel.workbook.model import CellFormula

VALUE = VALUE_ERROR
CALC = CellError("#CALC!")
DIV0 = CellError("#DIV/0!")
NA = CellError("#N/A")
NAME = CellError("#NAME?")
NULL = CellError("#NULL!")
NUM = CellError("#NUM!")
REF = CellError("#REF!")
SPILL = CellError("#SPILL!")


class Failure(Exception):
    """The function or operator at hand gives an error value, as it would in Excel."""

    def __init__(self, error: CellError) -> None:
        self.error = error


class Uncalculable(Exception):
    """We cannot tell what Excel would give. No IFERROR catches this: the cell keeps its stored value and is reported.

    `reason` completes "not calculated, because …". Without a stored value, other cells see `error`.
    """

    def __init__(self, reason: str, error: CellError = NA) -> None:
        self.reason = reason
        self.error = error


class UnavailableLink(Uncalculable):
    """The value would have to come from another workbook."""

    def __init__(self, book: str) -> None:
        super().__init__(f"it links to {book}, and links are never followed", REF)


class Pending(Exception):
    """These formulas must be calculated first; then the evaluation starts again."""

    def __init__(self, formulas: Sequence[CellFormula]) -> None:
        self.formulas = formulas


def require(condition: object, error: CellError = NUM) -> None:
    if not condition:
        raise Failure(error)


def vouch(condition: object, reason: str) -> None:
    """Unless `condition` holds, we cannot tell what Excel gives."""
    if not condition:
        raise Uncalculable(reason)
