"""A LibreOffice document's contents as a workbook, with its formulas in Excel's spelling."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from structrel.workbook.addresses import At, Box
from structrel.workbook.formulas.spelling import as_typed
from structrel.workbook.model import Book, CellFormula, Kind, Sheet

_SHEET = r"\$?('(?:[^']|'')+'|[^\W\d]\w*|(?<=\$)\d\w*)\."
_CORNER = r"(\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}(?=:)|\$?\d+(?=:))"
_PIECE = re.compile(
    rf'("(?:[^"]|"")*")|(?<![\w.]){_SHEET}{_CORNER}(?::(?:{_SHEET})?(\$?[A-Z]{{0,3}}\$?\d*))?(?![\w.(])|([;|~!])'
)
_SIGNS = {";": ",", "|": ";", "~": ",", "!": " "}


def in_excels_spelling(formula: str) -> str:
    """`$Beam.A1:$Beam.B2;3` becomes `Beam!A1:B2,3`."""

    def respelt(match: re.Match[str]) -> str:
        text, sheet, corner, last_sheet, end, sign = match.groups()
        if text or sign:
            return text or _SIGNS[sign]
        sheets = ":".join(
            dict.fromkeys(each.removeprefix("'").removesuffix("'") for each in (sheet, last_sheet) if each)
        )
        scope = sheets if re.fullmatch(r"[^\W\d]\w*", sheets) else f"'{sheets}'"
        return f"{scope}!{corner}{f':{end}' if end else ':' * (end is not None)}"

    return _PIECE.sub(respelt, formula)


def book_of(contents: dict[str, Any]) -> Book:
    book = Book()
    for shown in contents["sheets"]:
        sheet = book.sheets[shown["name"].lower()] = Sheet(shown["name"], values=dict(_cells(shown["values"])))
        texts = dict(_cells(shown["formulas"]))
        for at in sorted(texts):
            if at in texts:
                sheet.formulas[at] = _formula(sheet, at, texts)
    for owner, names in [("", contents["names"]), *((each["name"], each["names"]) for each in contents["sheets"])]:
        for row, column, name, text in names:  # The engine takes a name as it reads in A1.
            book.names[owner.lower(), name.lower()] = as_typed(in_excels_spelling(text), (-row, -column))
    return book


def _cells(blocks: Sequence[Any]) -> Iterator[tuple[At, Any]]:
    for top, left, rows in blocks:
        for row, cells in enumerate(rows, top + 1):
            yield from (((row, column), cell) for column, cell in enumerate(cells, left + 1))


def _formula(sheet: Sheet, at: At, texts: dict[At, str]) -> CellFormula:
    """Each cell of an array formula shows it in braces. They are taken out of `texts`."""
    text, (bottom, right) = texts[at], at
    if not text.startswith("{"):
        return CellFormula(sheet, Box.at(*at), in_excels_spelling(text[1:]))
    while texts.get((at[0], right + 1)) == text:
        right += 1
    while texts.get((bottom + 1, at[1])) == text:
        bottom += 1
    box = Box(*at, bottom, right)
    for inside in box.cells():
        texts.pop(inside, None)
    return CellFormula(sheet, box, in_excels_spelling(text[2:-1]), Kind.ARRAY)
