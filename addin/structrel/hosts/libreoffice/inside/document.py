"""What the worker is shown of a document. No formula's value is read, since that would calculate it."""

from __future__ import annotations

from typing import Any

from com.sun.star.sheet.CellFlags import DATETIME, FORMULA, STRING, VALUE


def contents(document: Any) -> dict[str, Any]:
    """Each sheet's blocks of values and of formulas, and the names, each after its row and column from 0."""
    sheets = [
        {
            "name": sheet.Name,
            "values": _blocks(sheet, VALUE | DATETIME | STRING, "getDataArray"),
            "formulas": _blocks(sheet, FORMULA, "getFormulaArray"),
            "names": _names(sheet),
        }
        for sheet in document.Sheets
    ]
    return {"sheets": sheets, "names": _names(document)}


def _blocks(sheet: Any, kinds: int, read: str) -> list[Any]:
    found = ((block.RangeAddress, getattr(block, read)()) for block in sheet.queryContentCells(kinds))
    return [[corner.StartRow, corner.StartColumn, rows] for corner, rows in found]


def _names(owner: Any) -> list[Any]:
    return [
        [at.Row, at.Column, each.Name, each.Content] for each in owner.NamedRanges for at in [each.ReferencePosition]
    ]
