"""Storing results by splicing them into the sheet's XML, so that every byte around them stays."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import groupby

from structrel.cells.values import CellError
from structrel.workbook.addresses import At, Box, address_of
from structrel.workbook.limits import damaged
from structrel.workbook.model import Scalar, Sheet
from structrel.workbook.xlsx.package import is_on
from structrel.workbook.xlsx.reader import WorkbookFile
from structrel.workbook.xlsx.sheets import SheetPart, order_of

_CLASSIC_ERRORS = frozenset({"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"})

_ATTRIBUTES = rb"""(?P<attributes>(?:\s+[^\s=/>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*"""
_ATTRIBUTE = re.compile(rb"""\s+([^\s=/>]+)\s*=\s*("[^"]*"|'[^']*')""")
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_UNWRITABLE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _element(name: bytes) -> re.Pattern[bytes]:
    closing = rb"(?:/>|>(?P<content>(?>[^<]+|<!--.*?-->|<!\[CDATA\[.*?\]\]>|<)*?)</(?P=prefix)%s\s*>)" % name
    return re.compile(rb"<(?P<prefix>(?:[\w.-]+:)?)" + name + _ATTRIBUTES + closing, re.DOTALL)


_ROW, _CELL, _FORMULA, _VALUE = map(_element, (b"row", b"c", b"f", b"(?:v|is)"))
_COLUMN, _DIMENSION = map(_element, (b"col", b"dimension"))
_USUAL_CELL = re.compile(
    rb'(<c r="\w+"(?: s="\d+")?)(?: t="\w+")?>(<f(?: \w+="[\w:]*")*(?:/>|>[^<]*</f>))(?:<v ?/>|<v>[^<]*</v>)?</c>'
)
"""A formula cell as nearly all are written, which takes a tenth of the time to change."""

_Splice = tuple[int, int, bytes]
"""The bytes from one offset to another, and what replaces them."""


@dataclass
class Changes:
    """The new values of one sheet (None clears a cell), and the new extent of each spill that grew or shrank."""

    values: dict[At, Scalar] = field(default_factory=dict)
    extents: dict[At, Box] = field(default_factory=dict)


def _as_stored(value: Scalar) -> Scalar:
    """Excel itself stores its newer errors, such as #SPILL!, as #VALUE!, and works them out again on opening."""
    return CellError("#VALUE!") if isinstance(value, CellError) and value.code not in _CLASSIC_ERRORS else value


def differs(stored: Scalar, value: Scalar, tolerance: float = 1e-9) -> bool:
    """By default, by more than the last digits, in which two correct programs may disagree."""
    if isinstance(stored, float) and isinstance(value, float):
        return not math.isclose(stored, value, rel_tol=tolerance)
    return type(stored) is not type(value) or _as_stored(stored) != _as_stored(value)


def write_workbook(file: WorkbookFile, changes: Mapping[Sheet, Changes]) -> bytes:
    parts = ((file.parts[sheet], changed) for sheet, changed in changes.items() if changed.values)
    return file.package.with_parts({part.name: _changed_sheet(part, changed) for part, changed in parts})


def _changed_sheet(part: SheetPart, changes: Changes) -> bytes:
    splices = []
    missing: dict[At, Scalar] = {}
    for at, value in sorted(changes.values.items()):
        if value is not None and at not in changes.extents and (cell := _find(part, _USUAL_CELL, *at, required=False)):
            splices.append((*cell.span(), _changed_usual_cell(cell, value)))
        elif cell := _find(part, _CELL, *at):
            splices.append((*cell.span(), _changed_cell(cell, value, changes.extents.get(at))))
        elif value is not None:
            missing[at] = value
    if missing:
        splices += [*_new_cells(part, missing), *_wider_dimension(part, missing)]
    pieces, done = [], 0
    for start, end, replacement in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [part.xml[done:start], replacement]
        done = end
    xml = b"".join([*pieces, part.xml[done:]])
    return xml.decode().encode(part.wide) if part.wide else xml


def _find(
    part: SheetPart, pattern: re.Pattern[bytes], row: int, column: int, required: bool = True
) -> re.Match[bytes] | None:
    index = bisect_left(part.orders, order := order_of(row, column))
    if index == len(part.orders) or part.orders[index] != order:
        return None
    if not (element := pattern.match(part.xml, part.offsets[index])) and required:
        raise damaged(f"row {row} of {part.name} is not written as a spreadsheet program writes it")
    return element


def _changed_usual_cell(cell: re.Match[bytes], value: Scalar) -> bytes:
    kind, stored = _value_element(b"", value)
    return b"%s%s>%s%s</c>" % (cell[1], b' t="%s"' % kind.encode() if kind else b"", cell[2], stored)


def _changed_cell(cell: re.Match[bytes], value: Scalar, extent: Box | None) -> bytes:
    """`vm` goes with the old value: it points to a picture or to the details of an error."""
    content = b"" if value is None else _COMMENT.sub(b"", cell["content"] or b"")
    formula = _FORMULA.search(content)
    before, after = (content[: formula.end()], content[formula.end() :]) if formula else (b"", content)
    if formula and extent:
        start, end = formula.span("attributes")
        before = before[:start] + _with(formula["attributes"], ref=str(extent)) + before[end:]
    return _cell(cell["prefix"], _with(cell["attributes"], vm=None), value, before, _VALUE.sub(b"", after))


def _cell(prefix: bytes, attributes: bytes, value: Scalar, before: bytes = b"", after: bytes = b"") -> bytes:
    kind, stored = _value_element(prefix, value)
    return b"<%sc%s>%s</%sc>" % (prefix, _with(attributes, t=kind), before + stored + after, prefix)


def _value_element(prefix: bytes, value: Scalar) -> tuple[str | None, bytes]:
    """With the cell's attribute `t`."""
    kind, text = _encoded(_as_stored(value))
    stored = b"" if value is None else b"<%sv>%s</%sv>" % (prefix, text, prefix)
    if isinstance(value, str) and value != value.strip():
        stored = stored.replace(b">", b' xml:space="preserve">', 1)
    return kind, stored


def _encoded(value: Scalar) -> tuple[str | None, bytes]:
    if isinstance(value, bool):
        return "b", b"%d" % value
    if isinstance(value, CellError):
        return "e", value.code.encode()
    if isinstance(value, str):
        text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return "str", text.encode("ascii", "xmlcharrefreplace")
    return None, repr(value).removesuffix(".0").encode()


def _with(attributes: bytes, **changed: str | None) -> bytes:
    """The attributes with these set, or removed where None."""
    kept = b"".join(match[0] for match in _ATTRIBUTE.finditer(attributes) if match[1].decode() not in changed)
    return kept + "".join(f' {name}="{value}"' for name, value in changed.items() if value is not None).encode()


def _new_cells(part: SheetPart, values: Mapping[At, Scalar]) -> Iterator[_Splice]:
    """Cells that a spill reaches for the first time, in rows that may be new too."""
    first_row = _ROW.match(part.xml, part.offsets[0])
    prefix = first_row["prefix"] if first_row else b""
    columns = [_attributes_of(column) for column in _COLUMN.finditer(part.xml, 0, part.offsets[0])]
    for number, cells in groupby(values, key=lambda at: at[0]):
        row = _find(part, _ROW, number, 0)
        written = {
            at: _cell(prefix, _with(b"", r=address_of(*at), s=_style(row, columns, at[1])), values[at]) for at in cells
        }
        if row is None or row["content"] is None:
            attributes = _with(row["attributes"], spans=None) if row else _with(b"", r=str(number))
            start, end = row.span() if row else (_offset_after(part, number, 0),) * 2
            yield start, end, b"<%srow%s>%s</%srow>" % (prefix, attributes, b"".join(written.values()), prefix)
            continue
        yield *row.span("attributes"), _with(row["attributes"], spans=None)  # A hint that would now be too narrow.
        for at, cell in written.items():
            offset = min(_offset_after(part, *at), row.end("content"))
            yield offset, offset, cell


def _attributes_of(element: re.Match[bytes]) -> dict[str, str]:
    return {name.decode(): value[1:-1].decode() for name, value in _ATTRIBUTE.findall(element["attributes"])}


def _style(row: re.Match[bytes] | None, columns: Sequence[Mapping[str, str]], column: int) -> str | None:
    """The format that an empty cell shows: its row's, or else its column's."""
    if row and is_on(_attributes_of(row).get("customFormat")):
        return _attributes_of(row).get("s")
    return next((one.get("style") for one in columns if int(one["min"]) <= column <= int(one["max"])), None)


def _offset_after(part: SheetPart, row: int, column: int) -> int:
    index = bisect_left(part.orders, order_of(row, column))
    return part.offsets[index] if index < len(part.offsets) else part.end_of_rows


def _wider_dimension(part: SheetPart, cells: Mapping[At, Scalar]) -> Iterator[_Splice]:
    dimension = _DIMENSION.search(part.xml, 0, part.offsets[0])
    if dimension and (old := re.search(rb"[A-Z]+[0-9]+(?::[A-Z]+[0-9]+)?", dimension["attributes"])):
        box = reduce(Box.span, (Box.at(*at) for at in cells), Box.parse(old[0].decode()))
        yield *dimension.span("attributes"), _with(dimension["attributes"], ref=str(box))
