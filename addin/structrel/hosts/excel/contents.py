"""An Excel workbook as its VBA shows it, a sheet at a time."""

from structrel.cells.values import Grid
from structrel.hosts.shown_book import Area
from structrel.workbook.addresses import Box
from structrel.workbook.formulas.parser import parse
from structrel.workbook.formulas.tree import Range
from structrel.workbook.model import Book, CellFormula, Kind, Sheet


def area_of(text: str) -> Area | None:
    """From a sheet's name, a tab, and an address."""
    sheet, _, address = text.partition("\t")
    return (sheet, _box(address)) if address else None


def book_with_names(lines: str) -> Book:
    """Each line has a name, which may follow its sheet and a !, a tab, and its formula."""
    book = Book()
    for name, _, formula in (line.partition("\t") for line in lines.splitlines()):
        sheet, _, bare = name.lower().rpartition("!")
        book.names[sheet.removeprefix("'").removesuffix("'").replace("''", "'"), bare] = formula
    return book


def add_sheet(book: Book, place: str, formulas: Grid, values: Grid, arrays: str, is_dynamic: bool) -> None:
    """`arrays` are the addresses of array formulas and spills. In a dynamic Excel each formula is one of arrays."""
    name, _, address = place.partition("\t")
    sheet = book.sheets[name.lower()] = Sheet(name)
    boxes = {box[:2]: box for box in map(_box, arrays.split())}
    within = {at for box in boxes.values() for at in box.cells()} - set(boxes)
    pairs = (pair for row in zip(formulas, values, strict=True) for pair in zip(*row, strict=True))
    for at, (text, value) in zip(_box(address).cells(), pairs, strict=True):
        if value is not None and (text is not None or at in within):
            sheet.values[at] = value  # type: ignore[assignment]  # Value2 has no dates.
        if isinstance(text, str) and text.startswith("=") and text != value and at not in within:
            kind = Kind.ARRAY if is_dynamic or at in boxes else Kind.PLAIN
            sheet.formulas[at] = CellFormula(sheet, boxes.get(at, Box.at(*at)), text[1:], kind)


def _box(address: str) -> Box:
    node = parse(address)
    assert isinstance(node, Range)
    return node.box((0, 0))
