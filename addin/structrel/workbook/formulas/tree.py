"""A parsed formula."""

from dataclasses import dataclass
from typing import NamedTuple

from structrel.workbook.addresses import LAST_COLUMN, LAST_ROW, At, Box
from structrel.workbook.model import Scalar


class Scope(NamedTuple):
    """What stands before the `!`: the number of a link, a sheet, and the last sheet of `First:Last!`."""

    link: str = ""
    sheet: str = ""
    last_sheet: str = ""


@dataclass(frozen=True, slots=True)
class Constant:
    """None is an argument left out between two commas."""

    value: Scalar


@dataclass(frozen=True, slots=True)
class ArrayConstant:
    rows: tuple[tuple[Scalar, ...], ...]


@dataclass(frozen=True, slots=True)
class Range:
    """`edges` are top, left, bottom and right as written; `moves` says which of them have no `$`."""

    scope: Scope
    edges: Box
    moves: tuple[bool, ...]
    is_own_cell: bool = False
    """Whether it is written as one cell, with no sheet."""

    def corner(self, shift: At) -> At:
        """The first cell as written, after copying the formula by `shift`."""
        (row, column, _, _), moves = self.edges, self.moves
        return (
            (row + shift[0] - 1) % LAST_ROW + 1 if moves[0] else row,
            (column + shift[1] - 1) % LAST_COLUMN + 1 if moves[1] else column,
        )

    def shifted(self, shift: At) -> tuple[int, ...]:
        """The edges after copying the formula by `shift`. They wrap round the sheet, as those of a name do."""
        (_, _, bottom, right), moves = self.edges, self.moves
        return (
            *self.corner(shift),
            (bottom + shift[0] - 1) % LAST_ROW + 1 if moves[2] else bottom,
            (right + shift[1] - 1) % LAST_COLUMN + 1 if moves[3] else right,
        )

    def box(self, shift: At) -> Box:
        top, left, bottom, right = self.shifted(shift) if True in self.moves else self.edges
        if top <= bottom and left <= right:
            return Box(top, left, bottom, right)
        return Box(min(top, bottom), min(left, right), max(top, bottom), max(left, right))


@dataclass(frozen=True, slots=True)
class Identifier:
    scope: Scope
    name: str
    optional: bool = False
    """As a parameter of a LAMBDA."""


@dataclass(frozen=True, slots=True)
class TableRange:
    """`Table[[#Headers],[First]:[Last]]`, all in lower case. Without a table's name, it is the one around the cell."""

    scope: Scope
    table: str
    rows: frozenset[str]
    columns: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class FunctionCall:
    """`name` is in capitals and without prefixes; `written` has the text of each argument."""

    name: str
    arguments: tuple["Node", ...]
    written: tuple[str, ...]
    foreign: bool = False
    """Whether the call names an add-in or another workbook, so that it cannot mean one of Excel's own functions."""


@dataclass(frozen=True, slots=True)
class LambdaCall:
    """`LAMBDA(x, x+1)(2)`."""

    function: "Node"
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Operations:
    """Binary operators, applied from left to right. A long sum is thus flat, not deep.

    Without steps it is a leading plus, which in an array formula makes an array of a range.
    """

    first: "Node"
    steps: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True, slots=True)
class Bracket:
    """Several items make a union of ranges."""

    items: tuple["Node", ...]


Node = Constant | ArrayConstant | Range | Identifier | TableRange | FunctionCall | LambdaCall | Operations | Bracket

OMITTED = Constant(None)
