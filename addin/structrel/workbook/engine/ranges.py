"""Finding the cells that a written range means."""

from collections.abc import Mapping

from structrel.workbook.addresses import At, Box
from structrel.workbook.engine.cells import Cells, Reference
from structrel.workbook.engine.signals import REF, VALUE, UnavailableLink, Uncalculable
from structrel.workbook.engine.values import Areas, Value
from structrel.workbook.formulas.tree import Scope, TableRange
from structrel.workbook.model import Book, ExcelTable, LinkedBook, Sheet


def link_of(book: Book, scope: Scope) -> LinkedBook:
    if scope.link not in book.links:
        raise UnavailableLink("another workbook" if scope.link.isdigit() else scope.link)
    return book.links[scope.link]


def on_sheets(book: Book, cells: Mapping[Sheet, Cells], scope: Scope, box: Box) -> Value:
    """`box` on the sheet, or the run of sheets, that `scope` names."""
    if scope.link:
        link = link_of(book, scope)
        if scope.last_sheet or scope.sheet not in link.sheets:
            raise UnavailableLink(link.name)
        return Reference(cells[link.sheets[scope.sheet]], box)
    if scope.sheet not in book.sheets or (scope.last_sheet and scope.last_sheet not in book.sheets):
        return REF
    if not scope.last_sheet:
        return Reference(cells[book.sheets[scope.sheet]], box)
    names = list(book.sheets)
    start, end = sorted((names.index(scope.sheet), names.index(scope.last_sheet)))
    return Areas(tuple(Reference(cells[book.sheets[name]], box) for name in names[start : end + 1]))


def in_table(book: Book, cells: Mapping[Sheet, Cells], node: TableRange, sheet: Sheet, at: At) -> Value:
    """A structured reference, as seen from the cell `at` of `sheet`."""
    if node.scope.link:
        raise UnavailableLink(link_of(book, node.scope).name)
    around = (table for table in book.tables.values() if table.sheet is sheet and table.box.holds(*at))
    table = book.tables.get(node.table) if node.table else next(around, None)
    if table is None:
        return REF
    if unknown := [name for name in node.columns if name not in table.columns]:
        raise Uncalculable(f"the table has no column {unknown[0]!r}", REF)
    columns = [table.box.left + table.columns.index(name) for name in node.columns] or [table.box.left, table.box.right]
    rows = _table_rows(table, node.rows, at[0])
    if not rows:
        return VALUE if "#this row" in node.rows else REF
    return Reference(cells[table.sheet], Box(min(rows), min(columns), max(rows), max(columns)))


def _table_rows(table: ExcelTable, items: frozenset[str], this_row: int) -> list[int]:
    """The first and last rows of the parts of the table that `items` name."""
    top, bottom = table.box.top + table.header_rows, table.box.bottom - table.totals_rows
    parts = {
        "#all": [table.box.top, table.box.bottom],
        "#data": [top, bottom],
        "#headers": [table.box.top] if table.header_rows else [],
        "#totals": [table.box.bottom] if table.totals_rows else [],
        "#this row": [this_row] if top <= this_row <= bottom else [],
    }
    return [row for item in items or ["#data"] for row in parts.get(item, [])]
