"""The one step that finds a table in a range: its title, its header rows, its rows of data, and what is none of these.

Every filled row ends up as one of these four. What becomes of the cells in the rows of data is `accounting`'s job.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from structrel.cells.headers import Column, Header, match_columns, missing_from, read_header, stacked
from structrel.cells.scalars import fold, is_nothing, plain_number, text_of
from structrel.cells.units import is_per_cent, is_unit
from structrel.cells.values import Cell, CellInputError, Grid, is_blank
from structrel_core.errors import InputError

MOST_ROWS = 50_000
MOST_CELLS = 5_000_000
MOST_TITLE_ROWS = 10
SELECT_THE_HEADER = "Select it too (of an Excel Table: Table1[#All])"

_MOST_HEADER_ROWS = 3
_BRACKETED = re.compile(r"\[.*\]|\(\D.*\)")
_DECIMAL_COMMA = re.compile(r"\W*[0-9][0-9. ]*,[0-9]+\W*")
_THOUSANDS_POINT = re.compile(r"[-−+\s]*[1-9][0-9]{0,2}\.[0-9]{3}\s*")
_MARKED_NOTE = re.compile(
    r"\*+\)? ?[^\W\d_]{2,} |"
    r"(?:notes?|nb|n\.b\.|sources?|remarks?|uwag[ai]|źródło|quelle|hinweise?|anmerkung(?:en)?)\b ?[0-9]? ?[:.)]",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{2,}")
_WORDS_OF_A_SENTENCE = 4
_TOTALS = frozenset({"total", "totals", "sum", "σ", "subtotal", "suma", "razem", "ogolem", "summe", "gesamt"})

Line = tuple[int, tuple[Cell, ...]]
"""A row that is not blank, after its number in the range, from 0."""


class Corner(NamedTuple):
    """For a matrix, whose headers are names: the header's place among the filled lines, and the column of names."""

    top: int
    edge: int


@dataclass(frozen=True)
class Layout:
    """`key` is the column that names the rows. From the row `foreign` on, they stand under another table's header."""

    titles: Sequence[Line]
    header: Line
    headers: Sequence[Header]
    key: int | None
    body: Sequence[Line]
    notes: Sequence[Line]
    foreign: int | None


def filled_lines(grid: Grid, what: str) -> list[Line]:
    lines = [(number, cells) for number, cells in enumerate(grid) if not all(map(is_blank, cells))]
    if len(lines) > MOST_ROWS or len(lines) * len(grid[0]) > MOST_CELLS:
        raise InputError(f"{what} has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. Select the table alone.")
    if not lines:
        raise InputError(f"{what} is empty. Select the table, with its header row.")
    _refuse_points_among_decimal_commas(lines, what)
    return lines


def _refuse_points_among_decimal_commas(lines: Sequence[Line], what: str) -> None:
    """Where some text reads 0,1 the text 2.543 may well be in the thousands."""
    texts = {cell for _, cells in lines for cell in cells if isinstance(cell, str)}
    if not any("," in text and _DECIMAL_COMMA.fullmatch(text) for text in texts):
        return
    for number, cells in lines:
        for at, cell in enumerate(cells):
            if isinstance(cell, str) and _THOUSANDS_POINT.fullmatch(cell):
                message = f'{what}: the point in "{cell}" may mark thousands, since other cells have decimal commas.'
                raise CellInputError(f"{message} Use one decimal mark, and none for thousands.", (number, at), what)


def text_in(lines: Sequence[Line]) -> str:
    return " ".join(text_of(cell) for _, cells in lines for cell in cells if not is_blank(cell))


def recognise(lines: Sequence[Line], what: str, columns: Sequence[Column], corner: Corner | None = None) -> Layout:
    found = (corner.top, 1) if corner else find_header(lines, columns)
    if found is None:
        raise _no_header(lines, what, columns)
    top, count = found
    headers = _headers(lines[top : top + count], columns)
    key = corner.edge if corner else match_columns(headers, columns).get(columns[0].name, [None])[0]
    while (
        count < _MOST_HEADER_ROWS
        and top + count < len(lines)
        and _continues(lines[top + count][1], headers, key, columns)
    ):
        count += 1
        headers = _headers(lines[top : top + count], columns)
    body, notes, foreign = _sort_rows(lines[top + count :], headers, key, columns)
    return Layout(lines[:top], lines[top], headers, key, body, notes, foreign)


def find_header(lines: Sequence[Line], columns: Sequence[Column]) -> tuple[int, int] | None:
    """Where the header starts among the lines, and whether it takes one row or two to name the columns."""
    if not missing_from((), columns):
        return _header_of_any_columns(lines, columns), 1

    def named(top: int, count: int) -> set[str]:
        rows = lines[top : top + count]
        if count > 1 and (len(rows) < count or any(map(_has_number, (cells for _, cells in rows)))):
            return set()
        return set(match_columns(_headers(rows, columns), columns))

    for top in range(min(len(lines), MOST_TITLE_ROWS + 1)):
        if not missing_from(named(top, 1), columns):
            return top, 1
        both, lower = named(top, 2), named(top + 1, 1) if top + 1 < len(lines) else set()
        if not missing_from(both, columns) and (both > lower or missing_from(lower, columns)):
            return top, 2
    return None


def _header_of_any_columns(lines: Sequence[Line], columns: Sequence[Column]) -> int:
    """The first row of several cells, if possible with a known header. In one column, the last word above a value."""
    first = [cells for _, cells in lines[: MOST_TITLE_ROWS + 1]]
    known = [
        top for top, cells in enumerate(first) if any(c.is_named_by(read_header(x)) for x in cells for c in columns)
    ]
    wide = [top for top, cells in enumerate(first) if sum(not is_blank(cell) for cell in cells) > 1]
    if wide:
        above_values = (top for top in wide if top in known and not any(map(_has_number, first[wide[0] : top + 1])))
        return next(above_values, wide[0])
    values = (top for top, (_, cells) in enumerate(lines) if top and not _is_all_words(cells))
    return next(values, max(known, default=0) + 1) - 1


def _is_all_words(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and text_of(cell)[:1].isalpha() for cell in cells if not is_blank(cell))


def _has_number(cells: Sequence[Cell]) -> bool:
    return float in map(type, cells) or any(plain_number(cell) is not None for cell in cells)


def _headers(rows: Sequence[Line], columns: Sequence[Column]) -> list[Header]:
    headers = [read_header(cell) for cell in rows[0][1]]
    for _, cells in rows[1:]:
        headers = [
            upper if _labels_units(cell) and upper.text else stacked(upper, read_header(cell), columns)
            for upper, cell in zip(headers, cells, strict=True)
        ]
    return headers


def _labels_units(cell: Cell) -> bool:
    return read_header(cell).is_units


def _continues(cells: Sequence[Cell], headers: Sequence[Header], key: int | None, columns: Sequence[Column]) -> bool:
    """Whether a row under the header is part of it: not if it has a number, or a name where the rows are named."""
    if _has_number(cells):
        return False
    texts = [text_of(cell) for cell in cells]
    units = [bool(_BRACKETED.fullmatch(text)) or is_unit(text) or _labels_units(text) for text in texts]
    if key is not None and not is_nothing(cells[key]):
        name = texts[key]
        if (
            columns
            and columns[0].is_named_by(read_header(name))
            and len(match_columns(_as_headers(cells), columns)) > 1
        ):
            return True
        return all(units) and (_labels_units(name) or (name[0] in "[(" and (name[0] == "[" or not fold(name))))
    if all(units):
        return True
    both = [stacked(upper, lower, columns) for upper, lower in zip(headers, _as_headers(cells), strict=True)]
    below = match_columns(
        [header if text else read_header("") for header, text in zip(both, texts, strict=True)], columns
    )
    return any(both[at].unit != texts[at] for places in below.values() for at in places)


def _as_headers(cells: Sequence[Cell]) -> list[Header]:
    return [read_header(cell) for cell in cells]


def _sort_rows(
    lines: Sequence[Line], headers: Sequence[Header], key: int | None, columns: Sequence[Column]
) -> tuple[list[Line], list[Line], int | None]:
    """The rows of data; the notes; and the first header that is unlike the table's own. A like one is skipped."""
    wordy = [line for line in lines if not _has_number(line[1])]
    if not wordy:
        return list(lines), [], None
    own, required = _meanings(headers, columns), {column.name for column in columns if column.required}
    last = next((number for number, cells in reversed(lines) if sum(not is_nothing(c) for c in cells) > 1), math.inf)
    notes, skipped, foreign = [], set(), None
    for number, cells in wordy:
        filled = [text_of(cell) for cell in cells if not is_nothing(cell)]
        meanings = _meanings(_as_headers(cells), columns) if len(required) > 1 and len(filled) > 1 else {}
        if not filled or (meanings and meanings == own):
            skipped.add(number)
        elif meanings and not missing_from(meanings, columns):
            foreign = number if foreign is None else foreign
            notes.append((number, cells))
        elif is_marked_note(filled[0]) or (number > last and len(required) != 1 and _is_sentence(filled[0])):
            notes.append((number, cells))
    skipped.update(number for number, _ in notes)
    return [line for line in lines if line[0] not in skipped], notes, foreign


def _meanings(headers: Sequence[Header], columns: Sequence[Column]) -> dict[str, tuple[int, bool]]:
    found = match_columns(headers, columns)
    return {name: (places[0], is_per_cent(headers[places[0]].text)) for name, places in found.items()}


def is_marked_note(text: str) -> bool:
    return bool(_MARKED_NOTE.match(text))


def _is_sentence(text: str) -> bool:
    """Anything shorter may be the name of a row that was never filled in."""
    unit = text.rpartition(" in ")[2]
    return len(_WORD.findall(text)) >= _WORDS_OF_A_SENTENCE or text.endswith(".") or (unit != text and is_unit(unit))


def is_named_total(cell: Cell) -> bool:
    return isinstance(cell, str) and fold(cell.split(maxsplit=1)[0] if cell.strip() else "") in _TOTALS


def is_sum_of(total: Sequence[Cell], parts: Sequence[Sequence[Cell]]) -> bool:
    """Whether each number in `total` is that of the same cells of `parts` added up, as far as it is typed."""
    sums = [
        (value, sum(plain_number(part[at]) or 0.0 for part in parts))
        for at, cell in enumerate(total)
        if (value := plain_number(cell)) is not None
    ]
    return len(parts) > 1 and bool(sums) and all(math.isclose(*pair, rel_tol=5e-3) for pair in sums)


def _no_header(lines: Sequence[Line], what: str, columns: Sequence[Column]) -> InputError:
    required = [column.name for column in columns if column.required]
    matches = [(match_columns(_as_headers(cells), columns), cells) for _, cells in lines[:MOST_TITLE_ROWS]]
    best, cells = max(matches, key=lambda match: (not _has_number(match[1])) * len(match[0]))
    if not best or _has_number(cells):
        return InputError(f"{what} has no header row. {SELECT_THE_HEADER}; it names {', '.join(required)}.")
    missing = " or ".join(missing_from(best, columns))
    known = {at for places in best.values() for at in places}
    unknown = [f'"{text_of(cell)}"' for at, cell in enumerate(cells) if at not in known and not is_blank(cell)]
    seen = f" (it has {', '.join(unknown[:6])})" if unknown else ""
    return InputError(f"{what} has no column {missing}{seen}. Add it, or correct its header.")
