"""Many like calls as one table: a grid if the workbook has them as one, and else a row a call."""

from collections.abc import Mapping, Sequence

from structrel.cells.values import Cell
from structrel.report import numbers
from structrel.report.blocks import PrintedTable
from structrel.report.checks import CheckLine
from structrel.report.grouping import Section
from structrel.report.presenters import summary_of
from structrel.report.wording import as_cell, cell_text
from structrel.workbook.entries import Entry
from structrel_core.classes import Index, Target


def stated(entry: Entry, argument: str) -> Cell:
    """An argument in one cell: a scalar, or a table of one row."""
    listing = entry.evaluation.listings.get(argument)
    if listing is None:
        return as_cell(entry.evaluation.inputs[argument])
    return "; ".join(filter(None, map(cell_text, listing.rows[0]))) if len(listing.rows) == 1 else None


def varying_arguments(entries: Sequence[Entry]) -> list[str]:
    return [name for name in entries[0].evaluation.inputs if len({stated(entry, name) for entry in entries}) > 1]


def case_of(entries: Sequence[Entry]) -> str:
    """The target and keywords that all the calls share, which tell one such table from the next."""
    inputs, varying = entries[0].evaluation.inputs, varying_arguments(entries)
    shared = [name for name in ("target", "basis", "method", "analysis") if name in inputs and name not in varying]
    return ", ".join(_brief(entries[0], name) for name in shared)


def table_of(section: Section, checks: Mapping[Entry, CheckLine]) -> PrintedTable:
    checked = any(entry in checks for entry in section.all_entries)
    return (None if checked or section.followers else _grid(section.entries)) or _list(section, checks)


def _grid(entries: Sequence[Entry]) -> PrintedTable | None:
    """None unless each argument changes only from row to row, or only from column to column."""
    cells = {_position(entry): entry for entry in entries}
    rows = {row: cells[row, column] for row, column in sorted(cells)}
    columns = {column: cells[row, column] for row, column in sorted(cells, key=lambda at: at[1])}
    varying = varying_arguments(entries)
    down = [name for name in varying if all(stated(e, name) == stated(rows[r], name) for (r, _), e in cells.items())]
    across = [name for name in varying if name not in down]
    regular = all(stated(e, name) == stated(columns[c], name) for name in across for (_, c), e in cells.items())
    if not (regular and down and across and len(cells) == len(entries) and all(summary_of(e).results for e in entries)):
        return None

    def result(row: int, column: int) -> str:
        return next(iter(summary_of(cells[row, column]).results.values())) if (row, column) in cells else "–"

    heads = [", ".join(_brief(entry, name) for name in across) for entry in columns.values()]
    heads[0] = f"{', '.join(across)}\u00a0=\u00a0{heads[0]}"
    body = [
        [*(stated(entry, name) for name in down), *(result(row, column) for column in columns)]
        for row, entry in rows.items()
    ]
    return PrintedTable(f"Values of {entries[0].call.function.name}", [*down, *heads], body)


def _list(section: Section, checks: Mapping[Entry, CheckLine]) -> PrintedTable:
    entries = section.entries
    labelled, varying = len({entry.label for entry in entries}) > 1, varying_arguments(entries)

    def row(entry: Entry) -> dict[str, Cell]:
        chain = [entry, *section.followers.get(entry, ())]
        indices = [numbers.index(each.result.index) for each in chain if isinstance(each.result, Index)]
        verdicts = (f"{checks[each].number}:\u00a0{checks[each].verdict}" for each in chain if each in checks)
        return {
            "Cell": entry.place.address,
            "Label": entry.label if labelled else None,
            **{name: stated(entry, name) for name in varying},
            **summary_of(entry).results,
            "β": indices[0] if indices else summary_of(entry).results.get("β"),
            "Check": ", ".join(verdicts) or None,
        }

    rows = [row(entry) for entry in entries]
    keys = dict.fromkeys(key for each in rows for key in each)
    header = [key for key in keys if any(each.get(key) is not None for each in rows)]
    caption = f"Values of {entries[0].call.function.name}"
    return PrintedTable(caption, header, [[each.get(key) for key in header] for each in rows])


def _position(entry: Entry) -> tuple[int, int]:
    """A call inside another formula has all its elements in one cell."""
    offset = (0, 0) if entry.call.elements else entry.evaluation.position
    return entry.place.row + offset[0], entry.place.column + offset[1]


def _brief(entry: Entry, argument: str) -> str:
    value = entry.evaluation.inputs[argument]
    return value.name if isinstance(value, Target) and value.name else cell_text(stated(entry, argument))
