"""From an argument's value to the grid that one of our functions is given."""

from collections.abc import Sequence

from structrel.cells.values import Cell, Grid, SheetRange
from structrel.functions.calling import MOST_BROADCAST_CELLS
from structrel.workbook import limits
from structrel.workbook.addresses import Box
from structrel.workbook.engine.arrays import Array, Row
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.signals import VALUE, Uncalculable
from structrel.workbook.engine.values import Areas, Value, as_area
from structrel.workbook.model import Book, Scalar, Sheet


def grid_of(value: Value, book: Book) -> Grid:
    area = as_area(VALUE if isinstance(value, Areas) else value)
    if isinstance(area, Reference) and area.box.size > MOST_BROADCAST_CELLS:  # Such as A:D; the hosts do the same.
        area = area.used()
    height = len(area.head) if isinstance(area, Array) and set(area.tail) == {None} else area.height
    if height * area.width > limits.MOST_TABLE_CELLS:
        raise Uncalculable(f"one of its arguments has more than the limit of {limits.MOST_TABLE_CELLS:,} cells")
    array = area.array()
    rows = [array.row(index) for index in range(height)]
    return as_formatted(rows, area.cells.sheet, area.box, book) if isinstance(area, Reference) else _plain(rows)


def as_formatted(rows: Sequence[Row], sheet: Sheet, box: Box, book: Book) -> Grid:
    """The values of `box`, with what the formats add: typed dates, percentages and merged cells."""
    grid = _plain(rows)
    if sheet.dates and not sheet.dates.isdisjoint(box.cells()):
        grid = tuple(
            tuple(
                as_date(cell, book) if (row, column) in sheet.dates and (row, column) not in sheet.formulas else cell
                for column, cell in enumerate(cells, box.left)
            )
            for row, cells in enumerate(rows, box.top)
        )
    if box.size == 1:
        return grid
    inside = (part for other in sheet.merged if box.holds(other.top, other.left) and (part := box.overlap(other)))
    merged = [((a.top - box.top, a.left - box.left), (a.bottom - box.top, a.right - box.left)) for a in inside]
    shown = sheet.percentages.intersection(box.cells()) if sheet.percentages else ()
    per_cent = [(row - box.top, column - box.left) for row, column in shown]
    return SheetRange(grid, merged, per_cent) if merged or per_cent else grid


def _plain(rows: Sequence[Row]) -> Grid:
    return tuple(map(tuple, rows))


def as_date(value: Scalar, book: Book) -> Cell:
    """What a cell with a date format shows."""
    try:
        return book.moment(value) if isinstance(value, float) else value
    except OverflowError:
        return value
