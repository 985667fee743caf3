"""Splitting a formula into tokens, and reading those that name cells."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from structrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Box, column_number
from structrel.workbook.formulas.tree import Range, Scope, TableRange

_WORD = r"(?:[^\W\d]|[\\°§])[\w.\\?°§]*"
_COLUMN = r"\$?(?:[A-W][A-Z]{2}|X[A-E][A-Z]|XF[A-D]|[A-Z]{1,2})"
_ROW = r"\$?[1-9][0-9]{0,6}"
_CELL = _COLUMN + _ROW
_SCOPE = rf"'(?:[^']|'')+'!|\[[^\[\]]+\]!|(?:\[[^\[\]]+\])?(?!{_CELL}:)[\w.]+(?::[\w.]+)?!"
_IN_BRACKETS = r"(?:'.|[^\[\]'])"
_TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:
        (?P<text>"(?:[^"]|"")*")
      | (?P<scope>{_SCOPE})?(?:
            (?P<error>\#REF!(?:{_CELL}(?::{_CELL})?|\#REF!)?|\#N/A|\#DIV/0!|\#NAME\?|\#[A-Z]+!)
          | (?P<function>{_WORD})\(
          | (?P<range>{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[!])
          | (?P<table>(?:{_WORD})?\[(?:{_IN_BRACKETS}|\[{_IN_BRACKETS}*\])*\])
          | (?P<name>{_WORD})
        )
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[+-]?[0-9]+)?)
      | (?P<sign><=|>=|<>|[-+*/^&=<>%:,;(){{}}\#@])
    )""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
_TABLE_ITEM = re.compile(rf"\[({_IN_BRACKETS}*)\]", re.DOTALL)


class FormulaError(Exception):
    """A formula that cannot be read. The message completes "not calculated, because …"."""


class Token(NamedTuple):
    """`kind` is the sign itself for a sign. `start` and `end` take in the scope, and a function's bracket."""

    kind: str
    text: str
    scope: str
    start: int
    end: int
    after_space: bool


def tokens(formula: str) -> Iterator[Token]:
    position, end = 0, len(formula.rstrip())
    while position < end:
        match = _TOKEN.match(formula, position)
        if match is None or match.lastgroup is None:
            raise unreadable(formula, position)
        kind, text, position = match.lastgroup, match[match.lastgroup], match.end()
        scope = match["scope"] or ""
        yield Token(text if kind == "sign" else kind, text, scope, match.end("space"), position, bool(match["space"]))


def unreadable(formula: str, position: int) -> FormulaError:
    rest = formula[position:].strip()
    if not rest:
        return FormulaError("the formula ends too early; look for a missing bracket or value")
    advice = "; separate arguments with commas" if rest.startswith(";") else ""
    return FormulaError(f"the formula cannot be read from {rest[:20]!r} on{advice}")


def read_scope(written: str) -> Scope:
    """From `'[1]First:Last'!`. A file's name, where Excel would store a link's number, is a link too."""
    text = written.removesuffix("!")
    if text.startswith("'"):
        text = text[1:-1].replace("''", "'")
    book, _, sheets = text.rpartition("]")
    link = book.rpartition("[")[2]
    if not link and re.search(r"[\\/]", sheets):
        return Scope(re.split(r"[\\/]", sheets)[-1])
    first, _, last = sheets.lower().partition(":")
    return Scope("" if link == "0" else link, first, last)


def read_range(scope: Scope, text: str) -> Range | None:
    """None for what only looks like a cell, because its row is beyond the sheet."""
    corners = text.split(":")
    edges, moves = [], []
    for corner, whole_row, whole_column in ((corners[0], 1, 1), (corners[-1], LAST_ROW, LAST_COLUMN)):
        match = CORNER.fullmatch(corner)
        assert match
        column_fixed, letters, row_fixed, digits = match.groups()
        edges += [int(digits) if digits else whole_row, column_number(letters) if letters else whole_column]
        moves += [row_fixed == "", column_fixed == ""]
    return (
        Range(scope, Box(*edges), tuple(moves), len(corners) == 1 and not any(scope))
        if max(edges) <= LAST_ROW
        else None
    )


def read_table_range(scope: Scope, text: str) -> TableRange:
    table, _, inside = text[:-1].lower().partition("[")
    rows, columns = set(), []
    if inside.startswith("@"):
        rows.add("#this row")
        inside = inside[1:]
    for item in _TABLE_ITEM.findall(inside) if inside.lstrip().startswith("[") else [inside]:
        if item.startswith("#"):
            rows.add(item)
        elif item:
            columns.append(re.sub("'(.)", r"\1", item))
    return TableRange(scope, table, frozenset(rows), tuple(columns))
