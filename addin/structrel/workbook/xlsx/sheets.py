"""Reading one worksheet part: its cells, and where each stands in the XML, so that the writer can splice."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from xml.parsers import expat

from structrel.cells.values import CellError
from structrel.workbook import limits
from structrel.workbook.addresses import LAST_COLUMN, LAST_ROW, At, Box, address_of, column_number
from structrel.workbook.formulas.copies import Copies
from structrel.workbook.limits import too_large
from structrel.workbook.model import Book, CellFormula, Kind, Scalar, Sheet
from structrel.workbook.xlsx.package import is_on, local, scan, unescape

_DIGITS = "0123456789"


def order_of(row: int, column: int) -> int:
    """A number that rises in the order of the XML. Column 0 stands for the row's own tag."""
    return row * (LAST_COLUMN + 1) + column


@dataclass
class SheetPart:
    """For each row and cell, in step: its `order_of`, and the offset of its tag in `xml`."""

    name: str
    xml: bytes
    orders: "array[int]" = field(default_factory=lambda: array("q"))
    offsets: "array[int]" = field(default_factory=lambda: array("q"))
    end_of_rows: int = 0
    wide: str = ""
    """The file's encoding where that is UTF-16. `xml` is then in UTF-8."""


@dataclass
class Common:
    """What the sheets of a workbook share, and the count of their cells so far."""

    book: Book
    strings: Sequence[str]
    date_styles: frozenset[str]
    per_cent_styles: frozenset[str]
    cells: int = 0

    def count(self, cells: int) -> None:
        self.cells += cells
        if self.cells > limits.MOST_CELLS:
            raise too_large(f"it has more than {limits.MOST_CELLS:,} cells")


def read_sheet(sheet: Sheet, part: SheetPart, common: Common) -> None:
    """Fill in `sheet` and the offsets of `part`."""
    if b"\0" in part.xml[:4]:
        part.wide = "utf-16-le" if part.xml[0] in b"<\xff" else "utf-16-be"
        part.xml = part.xml.decode(part.wide).encode()
    if part.xml.count(b"<c ") + part.xml.count(b"<c>") > limits.MOST_CELLS:
        common.count(limits.MOST_CELLS + 1)  # At once, rather than after reading that many.
    reader = _Reader(sheet, part, common)
    scan(reader.parser, part.name, part.xml, reader.start, reader.end, reader.text)
    reader.share_formulas()


def stored_value(kind: str, text: str | None, common: Common) -> Scalar:
    """A cell's value from its attribute `t` and its text."""
    if text is None:
        return None
    if kind in ("str", "inlineStr"):
        return unescape(text)
    if not text.strip():
        return None
    if kind == "s":
        return common.strings[int(text)]
    if kind == "b":
        return is_on(text.strip())
    if kind == "e":
        return CellError(text)
    if kind == "d":
        return common.book.serial(_iso_moment(text, common.book))
    number = float(text)
    return number if math.isfinite(number) else CellError("#NUM!")


def _iso_moment(text: str, book: Book) -> datetime:
    return datetime.fromisoformat(text) if "-" in text[:5] else datetime.combine(book.epoch, time.fromisoformat(text))


class _Reader:
    def __init__(self, sheet: Sheet, part: SheetPart, common: Common) -> None:
        self.parser = expat.ParserCreate("utf-8" if part.wide else None)
        self._sheet, self._part, self._common = sheet, part, common
        self._depth = self._row = self._column = 0
        self._in_rows = self._in_phonetics = False
        self._cell: dict[str, str] = {}
        self._formula: dict[str, str] | None = None
        self._formula_text: list[str] = []
        self._value_text: list[str] | None = None
        self._collecting: list[str] | None = None
        self._filter, self._copies = "", Copies()
        self._shared: dict[str, CellFormula] = {}
        self._sharing: list[tuple[At, str]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.MOST_XML_DEPTH:
            raise too_large(f"its XML nests deeper than {limits.MOST_XML_DEPTH} levels")
        tag = local(tag) if ":" in tag else tag
        if not self._in_rows:
            self._start_other(tag, attributes)
        elif tag == "c":
            self._start_cell(attributes)
        elif tag == "v" or (tag == "t" and not self._in_phonetics):
            self._collecting = self._value_text = self._value_text or []
        elif tag == "f":
            self._formula = attributes
            self._collecting = self._formula_text = []
        elif tag == "row":
            self._start_row(attributes)
        elif tag == "rPh":
            self._in_phonetics = True

    def text(self, text: str) -> None:
        if self._collecting is not None:
            self._collecting.append(text)

    def end(self, tag: str) -> None:
        self._depth -= 1
        self._collecting = None
        tag = local(tag) if ":" in tag else tag
        if tag == "c" and self._in_rows:
            self._end_cell()
        elif tag == "rPh":
            self._in_phonetics = False
        elif tag == "sheetData":
            self._in_rows = False
            self._part.end_of_rows = self.parser.CurrentByteIndex

    def _start_other(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "sheetData":
            self._in_rows = True
        elif tag == "mergeCell":
            self._common.count(1)
            self._sheet.merged.append(Box.parse(attributes["ref"]))
        elif tag == "autoFilter":
            self._filter = attributes.get("ref", "") if self._depth == 2 else ""
        elif tag == "filterColumn" and self._filter:
            self._sheet.filters.append(Box.parse(self._filter))
            self._filter = ""

    def _start_row(self, attributes: dict[str, str]) -> None:
        self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        if is_on(attributes.get("hidden")):
            self._sheet.hidden_rows.add(self._row)
        self._note_offset()

    def _start_cell(self, attributes: dict[str, str]) -> None:
        address = attributes.get("r")
        if address:
            letters = address.rstrip(_DIGITS)
            self._column = column_number(letters)
            if int(address[len(letters) :]) != self._row:
                raise ValueError(f"{address} stands in row {self._row}")
        else:
            self._column += 1
        self._cell, self._formula, self._value_text = attributes, None, None
        self._common.count(1)
        self._note_offset()

    def _note_offset(self) -> None:
        orders, order = self._part.orders, order_of(self._row, self._column)
        if not 1 <= self._row <= LAST_ROW or self._column > LAST_COLUMN or (orders and order <= orders[-1]):
            raise ValueError(f"{address_of(self._row, self._column or 1)} is out of order or outside the sheet")
        orders.append(order)
        self._part.offsets.append(self.parser.CurrentByteIndex)

    def _end_cell(self) -> None:
        at = self._row, self._column
        if self._value_text is not None:
            value = stored_value(self._cell.get("t", "n"), "".join(self._value_text), self._common)
            if value is not None:
                self._sheet.values[at] = value
        if (style := self._cell.get("s")) in self._common.date_styles:
            self._sheet.dates.add(at)
        elif style in self._common.per_cent_styles:
            self._sheet.percentages.add(at)
        if self._formula is not None:
            self._add_formula(at, self._formula, unescape("".join(self._formula_text)))

    def _add_formula(self, at: At, attributes: dict[str, str], text: str) -> None:
        form, box, kind = attributes.get("t"), Box(*at, *at), Kind.PLAIN
        if form == "shared" and not text:
            self._sharing.append((at, attributes.get("si", "")))
        if not text and form != "dataTable":  # Excel also marks the cells of a spill with an empty formula.
            return
        if form in ("array", "dataTable"):
            kind = Kind.DATA_TABLE if form == "dataTable" else Kind.DYNAMIC if "cm" in self._cell else Kind.ARRAY
            box = Box.parse(attributes["ref"]) if "ref" in attributes else box
            if box[:2] != at:
                raise ValueError(f"the array formula in {address_of(*at)} claims {box}")
            self._common.count(box.size - 1)
        text, down = (text, 0) if form else self._copies.original(text, *at)
        formula = self._sheet.formulas[at] = CellFormula(self._sheet, box, text, kind, (down, 0))
        if form == "shared":
            self._shared[attributes.get("si", "")] = formula

    def share_formulas(self) -> None:
        """Give each cell of a shared formula its own; one whose first cell is lost gets no text, and is reported."""
        for at, number in self._sharing:
            first = self._shared.get(number) or CellFormula(self._sheet, Box.at(*at), "")
            shift = at[0] - first.box.top, at[1] - first.box.left
            self._sheet.formulas[at] = CellFormula(self._sheet, Box.at(*at), first.text, shift=shift)
