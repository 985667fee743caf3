"""The cells of a sheet during a calculation, and references to them. Every read leaves its trace on the trail."""

from dataclasses import dataclass
from itertools import chain, repeat
from typing import cast

from structrel.workbook import limits
from structrel.workbook.addresses import At, Box
from structrel.workbook.engine.arrays import Array, Row, check_size
from structrel.workbook.engine.signals import Pending, UnavailableLink
from structrel.workbook.engine.traces import Trace, Trail, joined
from structrel.workbook.model import CellFormula, Scalar, Sheet

_MOST_CELLS_FOLLOWED = 8
"""The cells of a range up to this size count as single cells among the steps to a call."""


class Cells:
    """A cell that is still to be calculated holds the formula that will fill it."""

    def __init__(self, sheet: Sheet, trail: Trail) -> None:
        self.sheet, self.trail = sheet, trail
        self.values: dict[At, Scalar | CellFormula] = dict(sheet.values)
        self.traces: dict[At, Trace] = {}
        self._last_rows: dict[int, int] = {}
        self._ranges: dict[Box, tuple[Array, Trace | None]] = {}
        self._cells_in_ranges = 0
        for at in sheet.values:
            self._reach(at)

    def _reach(self, at: At) -> None:
        if at[0] > self._last_rows.get(at[1], 0):
            self._last_rows[at[1]] = at[0]

    def put(self, at: At, value: Scalar | CellFormula, trace: Trace | None = None) -> None:
        if at not in self.values:
            self._reach(at)
        self.values[at] = value
        if trace:
            self.traces[at] = trace

    def value(self, at: At) -> Scalar:
        value = self.values.get(at)
        if isinstance(value, CellFormula):
            raise Pending([value])
        self.trail.cells.append((self.sheet, at))
        if at in self.traces:
            self.trail.append(self.traces[at])
        if self.sheet.link:
            self._read_link(at in self.values)
        return value

    def _read_link(self, copied: bool) -> None:
        if not copied:
            raise UnavailableLink(self.sheet.link)
        self.trail.read_link(self.sheet.link)

    def used(self, box: Box) -> Box:
        """`box` without the empty rows below and the empty columns to the right, but one cell at least."""
        columns = range(box.left, box.right + 1)
        candidates = columns if len(columns) < len(self._last_rows) else self._last_rows
        filled = [column for column in candidates if column in columns and self._last_rows.get(column, 0) >= box.top]
        bottom = max((self._last_rows[column] for column in filled), default=box.top)
        return Box(box.top, box.left, min(bottom, box.bottom), max(filled, default=box.left))

    def array(self, box: Box) -> Array:
        if box not in self._ranges:
            array, trace = self._read(box)
            self._cells_in_ranges += len(array.head) * array.width
            if self._cells_in_ranges > limits.MOST_ARRAY_CELLS:
                self._ranges.clear()
                self._cells_in_ranges = 0
            self._ranges[box] = array, trace
        array, trace = self._ranges[box]
        if trace:
            self.trail.append(trace)
        if box.size <= _MOST_CELLS_FOLLOWED:
            self.trail.cells += [(self.sheet, at) for at in box.cells()]
        if self.sheet.link:
            self._read_link(any(value is not None for value, _ in array.counted()))
        return array

    def _read(self, box: Box) -> tuple[Array, Trace | None]:
        filled = box._replace(bottom=self.used(box).bottom)
        check_size(filled.height, filled.width)
        above, trace = self._ranges.get(filled._replace(bottom=filled.bottom - 1), (None, None))
        known = above.head if above else ()  # A running total reads one row more than the cell above it did.
        filled = filled._replace(top=filled.top + len(known))
        numbers = range(filled.top, filled.bottom + 1)
        columns = (map(self.values.get, zip(numbers, repeat(column))) for column in range(box.left, box.right + 1))
        rows = list(zip(*columns, strict=True))
        if CellFormula in map(type, chain.from_iterable(rows)):
            raise Pending(list(dict.fromkeys(cell for row in rows for cell in row if isinstance(cell, CellFormula))))
        traces = [self.traces[at] for at in filled.cells() if at in self.traces] if self.traces else []
        traces = [trace, *traces] if trace else traces
        return Array([*known, *cast(list[Row], rows)], box.height, [None] * box.width), joined(
            traces
        ) if traces else None


@dataclass(unsafe_hash=True, slots=True)  # Never changed, but a frozen one takes longer to make.
class Reference:
    """A range, of which nothing is read until it is needed. Positions within it count from 0."""

    cells: Cells
    box: Box

    @property
    def height(self) -> int:
        return self.box.height

    @property
    def width(self) -> int:
        return self.box.width

    def at(self, row: int, column: int) -> Scalar:
        return self.cells.value((self.box.top + row, self.box.left + column))

    def part(self, row: int, column: int, height: int = 1, width: int = 1) -> "Reference":
        top, left = self.box.top + row, self.box.left + column
        return Reference(self.cells, Box(top, left, top + height - 1, left + width - 1))

    def used(self) -> "Reference":
        return Reference(self.cells, self.cells.used(self.box))

    def array(self) -> Array:
        return Array([[self.at(0, 0)]]) if self.box.size == 1 else self.cells.array(self.box)
