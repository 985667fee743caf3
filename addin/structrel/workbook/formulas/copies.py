"""Noticing that a formula was filled down from an earlier one, so that a long column is parsed only once."""

from structrel.workbook.formulas.tokens import CORNER, FormulaError, read_range, tokens
from structrel.workbook.formulas.tree import Scope

_NO_DIGITS = str.maketrans("", "", "0123456789")


class Copies:
    """The formulas of one sheet, from the top down."""

    def __init__(self) -> None:
        self._firsts: dict[tuple[int, str], tuple[str, int]] = {}
        self._patterns: dict[str, tuple[str, list[int]]] = {}

    def original(self, text: str, row: int, column: int) -> tuple[str, int]:
        """The text of the formula that this one is a copy of, and how far below that it stands; or its own, and 0."""
        first, first_row = self._firsts.setdefault((column, text.translate(_NO_DIGITS)), (text, row))
        if first_row < row:
            if first not in self._patterns:
                self._patterns[first] = _pattern(first)
            (pattern, rows), down = self._patterns[first], row - first_row
            if pattern % tuple([each + down for each in rows]) == text:
                return first, down
        return text, 0


def _pattern(formula: str) -> tuple[str, list[int]]:
    """The formula with %d for each row that has no $, and those rows."""
    try:
        ranges = [token for token in tokens(formula) if token.kind == "range" and read_range(Scope(), token.text)]
    except FormulaError:
        return "", []
    pieces, rows, done = [], [], 0
    for token in ranges:
        for corner in CORNER.finditer(formula, token.end - len(token.text), token.end):
            if corner[4] and not corner[3]:
                pieces.append(formula[done : corner.start(4)].replace("%", "%%"))
                rows.append(int(corner[4]))
                done = corner.end()
    return "%d".join([*pieces, formula[done:].replace("%", "%%")]), rows
