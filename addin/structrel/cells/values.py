"""What a cell and a range hold, whichever way they came in."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Generic, Self, TypeVar

from structrel_core.errors import InputError
from structrel_core.warnings import ResultWarning

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class CellError:
    """A spreadsheet's error value, such as #VALUE! or #DIV/0!."""

    code: str

    def __str__(self) -> str:
        return self.code


VALUE_ERROR = CellError("#VALUE!")

Cell = float | str | bool | datetime | CellError | None
"""None is a blank. A datetime comes only from a way in that can tell a date from a number."""

Grid = tuple[tuple[Cell, ...], ...]
"""A rectangle of cells, row by row. A single value is a 1×1 grid."""

Position = tuple[int, int]
"""Row and column within a grid, from 0."""


class SheetRange(tuple[tuple[Cell, ...], ...]):
    """A grid with what only a file tells: the corners of merged cells, and the cells formatted as percentages."""

    merged: tuple[tuple[Position, Position], ...]
    per_cent: frozenset[Position]

    def __new__(
        cls, grid: Grid, merged: Iterable[tuple[Position, Position]] = (), per_cent: Iterable[Position] = ()
    ) -> Self:
        made = super().__new__(cls, grid)
        made.merged, made.per_cent = tuple(merged), frozenset(per_cent)
        return made

    def __repr__(self) -> str:
        return f"SheetRange({tuple(self)}, {self.merged}, {sorted(self.per_cent)})"


@dataclass(frozen=True)
class CellWarning(ResultWarning):
    """A warning that can point at one cell of the range of `argument`."""

    argument: str
    position: Position


class CellInputError(InputError):
    """A refusal that can point at one cell of a range: that of `argument`, or else of the argument being read."""

    def __init__(self, message: str, position: Position | None = None, argument: str = "") -> None:
        super().__init__(message)
        self.position = position
        self.argument = argument


@dataclass(frozen=True)
class Listing:
    """A table as it was understood, with the user's own extra columns, for the note to print.

    `unused` are the numbers of the columns that had no effect, and `left_out` has the text of each such row.
    `source` says where numbers come from that the user did not type.
    """

    header: tuple[str, ...]
    rows: Grid
    title: str = ""
    unused: tuple[int, ...] = ()
    left_out: tuple[str, ...] = ()
    source: str = field(default="", repr=False)


@dataclass(frozen=True)
class Parsed(Generic[T]):
    """What a table reader returns: the input for the core, and its listing.

    A table whose columns are named by formulas is `settle`d once it is known which names those have used.
    """

    value: T
    listing: Listing
    settle: Callable[[Collection[str]], Listing] | None = None


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
