"""Fitting a table to the page: a wide one is split, a long and narrow one is folded, and nothing is clipped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeGuard

from markupsafe import Markup

from structrel.cells.scalars import text_of
from structrel.cells.values import Cell
from structrel.report import numbers
from structrel.report.blocks import PrintedTable
from structrel.report.canvas import FULL, text_width

MOST_CELLS = 20_000
"""More would take minutes to set, and nobody would read them. The JSON has every row."""

_SIZE = 8.5
_PADDING = 12.0
_WIDEST_UNBROKEN = 110.0
"""Text that is wider may wrap."""
_MOST_SLACK = 45.0
"""The most that a column is widened to fill the line."""
_FEWEST_ROWS_TO_FOLD = 24
_LINES_KEPT_TOGETHER = 6


@dataclass(frozen=True)
class PrintedColumn:
    """`natural` is the width that needs no wrapping, and `least` the narrowest that still reads well."""

    header: str
    texts: Sequence[str]
    strong: frozenset[int]
    numeric: bool
    natural: float
    least: float
    unused: bool


@dataclass(frozen=True)
class Part:
    """Columns that fit side by side, and their widths in points. The columns repeat after `fold` of them."""

    columns: Sequence[PrintedColumn]
    widths: Sequence[float]
    fold: int

    @property
    def height(self) -> int:
        return len(self.columns[0].texts)

    @property
    def width(self) -> float:
        return sum(self.widths)

    @property
    def short(self) -> bool:
        """Whether to keep it on one page."""
        lines = max(column.natural / width for column, width in zip(self.columns, self.widths, strict=True))
        return self.height * math.ceil(lines) <= _LINES_KEPT_TOGETHER


def rows_shown(table: PrintedTable) -> int:
    return min(len(table.rows), max(MOST_CELLS // len(table.header), 1))


def lay_out(table: PrintedTable) -> list[Part]:
    rows = table.rows[: rows_shown(table)]
    strong = frozenset(table.strong)
    columns = [
        _column(header, [row[at] for row in rows], strong, unused=at >= len(table.header) - table.unused)
        for at, header in enumerate(table.header)
    ]
    folds = min(int(FULL / sum(column.natural + 4 for column in columns)), len(rows) * 2 // _FEWEST_ROWS_TO_FOLD, 4)
    if folds > 1:
        folded = _folded(columns, folds)
        return [Part(folded, _widths(folded), len(columns))]
    return [Part(part, _widths(part), len(part)) for part in _split(columns)]


def _column(header: str, cells: Sequence[Cell], strong: frozenset[int], unused: bool) -> PrintedColumn:
    figures = iter(numbers.column([cell for cell in cells if _is_number(cell)]))
    texts = [next(figures) if _is_number(cell) else _text(cell) for cell in cells]
    filled = [_visible(text) for text in texts if text and text != "–"]
    numeric = 2 * sum(map(numbers.is_numeric, filled)) > len(filled)
    widths = sorted(text_width(text, _SIZE) for text in filled) or [0]
    usual = widths[-1 - len(cells) // 20] if len(widths) > len(cells) // 20 else 0  # A few long texts may wrap.
    body = min(widths[-1], max(1.2 * usual, _WIDEST_UNBROKEN))
    head_word = max((text_width(word, _SIZE) for word in _visible(header).split(" ")), default=0)
    head_word = max(head_word, text_width("not used", _SIZE) * unused)
    head = max(text_width(_visible(header), _SIZE), head_word)
    natural = max(body, min(head, max(head_word, _WIDEST_UNBROKEN)))
    least = min(max(body, head_word), _WIDEST_UNBROKEN)
    return PrintedColumn(header, texts, strong, numeric, natural + _PADDING, least + _PADDING, unused)


def _is_number(cell: object) -> TypeGuard[float]:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else text_of(cell)


def _visible(text: str) -> str:
    return text.striptags() if isinstance(text, Markup) else text


def _folded(columns: Sequence[PrintedColumn], folds: int) -> list[PrintedColumn]:
    height = math.ceil(len(columns[0].texts) / folds)
    return [_only(column, range(top, top + height)) for top in range(0, height * folds, height) for column in columns]


def _split(columns: Sequence[PrintedColumn]) -> list[list[PrintedColumn]]:
    """As few parts as fit, of about equal width. Each starts with the first column."""
    first, *others = columns
    parts = _filled(others, FULL - first.least)
    if len(parts) == 1:
        return [list(columns)]
    narrower = (_filled(others, room) for room in range(int(_WIDEST_UNBROKEN), int(FULL - first.least), 10))
    parts = next((each for each in narrower if len(each) == len(parts)), parts)
    return [_without_blank_rows([first, *part]) for part in parts]


def _filled(columns: Sequence[PrintedColumn], room: float) -> list[list[PrintedColumn]]:
    parts: list[list[PrintedColumn]] = [[]]
    for column in columns:
        if parts[-1] and sum(each.least for each in (*parts[-1], column)) > room:
            parts.append([])
        parts[-1].append(column)
    return parts


def _without_blank_rows(columns: Sequence[PrintedColumn]) -> list[PrintedColumn]:
    """Half of a triangular matrix is blank."""
    kept = [row for row in range(len(columns[0].texts)) if any(column.texts[row] for column in columns[1:])]
    return [_only(column, kept or [0]) for column in columns]


def _only(column: PrintedColumn, rows: Sequence[int]) -> PrintedColumn:
    """A row past the end is blank."""
    texts = [column.texts[row] if row < len(column.texts) else "" for row in rows]
    return replace(column, texts=texts, strong=frozenset(at for at, row in enumerate(rows) if row in column.strong))


def _widths(columns: Sequence[PrintedColumn]) -> list[float]:
    """Natural widths if they fit. If not, the spare room goes to the columns that wrap, more to the longer."""
    natural = sum(column.natural for column in columns)
    if natural <= FULL:
        slack = (FULL - natural) / len(columns)
        return [column.natural + (slack if slack < 1.5 * _MOST_SLACK else _MOST_SLACK) for column in columns]
    wants = [min(column.natural, 2 * FULL) - column.least for column in columns]
    spare = FULL - sum(column.least for column in columns)
    return [column.least + spare * want / sum(wants) for column, want in zip(columns, wants, strict=True)]
