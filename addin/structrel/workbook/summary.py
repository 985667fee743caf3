"""The summary of a batch: a row for each check, each changed value, each problem, remark and warning."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from structrel.cells.values import Cell
from structrel.workbook.addresses import LAST_ROW, column_letters
from structrel.workbook.checks import list_checks
from structrel.workbook.journal import Journal, Problem
from structrel.workbook.limits import WorkbookError
from structrel.workbook.sources import read_file
from structrel.workbook.xlsx.reader import read_workbook

Field = str | float | bool | None


class SummaryRow(NamedTuple):
    """`changed` says that the cell had another value stored, or none."""

    file: str
    cell: str
    label: str = ""
    index: float | None = None  # type: ignore[assignment]
    target: float | None = None
    verdict: str = ""
    changed: bool | None = None
    kind: str = "check"
    stored: Field = None
    value: Field = None
    message: str = ""
    key: str = ""
    """That of a warning."""


_CSV_COLUMNS = SummaryRow._fields[: SummaryRow._fields.index("key")]
_GROUPS = {
    "check": ("checks", ("file", "cell", "label", "index", "target", "verdict", "changed", "message")),
    "difference": ("differences", ("file", "cell", "stored", "value")),
    "problem": ("problems", ("file", "cell", "message")),
    "remark": ("remarks", ("file", "cell", "message")),
    "warning": ("warnings", ("file", "cell", "key", "message")),
}
_WIDTHS = {"file": 36, "cell": 22, "key": 20, "label": 44, "message": 100, "stored": 24, "value": 24}
_STARTS_A_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[\s\"]*[=+\-@＝＋－＠])")
"""Also after each sign at which a spreadsheet with other regional settings would begin a new cell."""
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def rows_of(journal: Journal) -> Iterator[SummaryRow]:
    for entry in list_checks(journal):
        index, target = (entry.check.index, entry.check.target.index) if entry.check else (None, None)
        doubts = [f"Rests on {doubt}" for doubt in entry.call.doubts[:3]]
        message = " ".join([entry.message, *doubts]).strip()
        yield SummaryRow(
            journal.name, str(entry.place), entry.label, index, target, entry.verdict, entry.changed, message=message
        )
    for item in journal.differences:
        yield SummaryRow(
            journal.name, str(item.place), kind="difference", stored=_field(item.stored), value=_field(item.value)
        )
    yield from (message_row(journal.name, problem, "problem") for problem in journal.problems)
    yield from (message_row(journal.name, remark, "remark") for remark in journal.remarks)
    for each in journal.cautions:
        yield SummaryRow(journal.name, str(each.call.place), kind="warning", message=each.message, key=each.warning.key)


def message_row(name: str, problem: Problem, kind: str) -> SummaryRow:
    return SummaryRow(name, str(problem.place or ""), kind=kind, message=problem.message)


def _field(value: Cell) -> Field:
    return value if value is None or isinstance(value, str | float | bool) else str(value)


def _as_csv(rows: Iterable[SummaryRow]) -> bytes:
    """One table, marked as UTF-8 for Excel. An apostrophe keeps text from becoming a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_CSV_COLUMNS)
    for row in rows:
        fields = row[: len(_CSV_COLUMNS)]
        writer.writerow([_STARTS_A_FORMULA.sub("'", one) if isinstance(one, str) else one for one in fields])
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_json(rows: Iterable[SummaryRow]) -> bytes:
    lines: dict[str, list[str]] = {kind: [] for kind in _GROUPS}
    for row in rows:
        record = {column: getattr(row, column) for column in _GROUPS[row.kind][1]}
        lines[row.kind].append("\n    " + json.dumps(record, ensure_ascii=False))
    groups = (f'  "{_GROUPS[kind][0]}": [{",".join(records)}\n  ]' for kind, records in lines.items())
    return ("{\n" + ",\n".join(groups) + "\n}\n").encode("utf-8", "replace")


def _as_xlsx(rows: Iterable[SummaryRow]) -> bytes:
    """A sheet for each kind of row, and a further one whenever that is full."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book = Workbook(write_only=True)

    def cell(sheet: Any, value: Field, font: Font | None = None) -> Any:
        written = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value)
        if isinstance(value, str):
            written.data_type = "s"  # Whatever it begins with.
            written.quotePrefix = bool(_STARTS_A_FORMULA.match(value))
        if font:
            written.font = font
        return written

    def new_sheet(kind: str) -> Any:
        title, columns = _GROUPS[kind]
        sheet: Any = book.create_sheet(title.capitalize())
        sheet.freeze_panes = "A2"
        for number, column in enumerate(columns, 1):
            sheet.column_dimensions[column_letters(number)].width = _WIDTHS.get(column, 11)
        sheet.append([cell(sheet, column.capitalize(), Font(bold=True)) for column in columns])
        return sheet

    sheets, counts = {kind: new_sheet(kind) for kind in _GROUPS}, Counter[str]()
    alarm = Font(bold=True, color="B00020")
    for row in rows:
        counts[row.kind] += 1
        if counts[row.kind] % (LAST_ROW - 1) == 0:
            sheets[row.kind] = new_sheet(row.kind)
        sheet, font = sheets[row.kind], alarm if row.verdict in ("FAIL", "ERROR") else None
        sheet.append([cell(sheet, getattr(row, column), font) for column in _GROUPS[row.kind][1]])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def is_summary(path: Path) -> bool:
    """Whether an .xlsx is one that `_as_xlsx` wrote, and so may be replaced by the next."""
    try:
        sheets = read_workbook(read_file(path)).book.sheets
    except WorkbookError:
        return path.is_file() and not path.stat().st_size
    titles = {name.rstrip("0123456789") for name in sheets} | {"warnings"}  # One of release 1.0 has no such sheet.
    return titles == {title for title, _ in _GROUPS.values()}


FORMATS: dict[str, Callable[[Iterable[SummaryRow]], bytes]] = {".xlsx": _as_xlsx, ".csv": _as_csv, ".json": _as_json}
