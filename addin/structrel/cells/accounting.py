"""Once a table has been read: each filled cell without effect is said to be unused, and warned of if it may matter."""

from collections.abc import Collection, Container, Sequence

from structrel.cells.recognition import text_in
from structrel.cells.scalars import fold, plain_number, text_of
from structrel.cells.table import Row, Table
from structrel.cells.values import Cell, Listing
from structrel_core.errors import InputError
from structrel_core.expressions.parser import parse

_SWITCHES = frozenset({"yes", "no", "true", "false", "on", "off", "x", "tak", "nie", "ja", "nein"})


def account_for(table: Table, names: Container[str], used: Collection[int] = ()) -> Listing:
    """The table as typed, without its blank rows and columns. `names` are the variables that a formula could name.

    `used` are the columns that were read although the table does not know their headers.
    """
    for row in table.rows:
        warn_of_unread_cells(row)
    unused = [at for at in table.others if at not in used]
    for at in unused:
        warn_of_unused_column(table, at, names)
    places = sorted({at for at in (*table.places.values(), *table.others, table.layout.key) if at is not None})
    return Listing(
        tuple(table.headers[at].text for at in places),
        tuple(
            row.cells if len(places) == len(row.cells) else tuple(row.cells[at] for at in places) for row in table.rows
        ),
        table.title,
        tuple(places.index(at) for at in unused),
        tuple(text_in([line]) for line in sorted(table.left_out, key=lambda line: line[0])),
    )


def relisted(listing: Listing, header: Sequence[str], rows: Sequence[Sequence[Cell]], extras: Sequence[int]) -> Listing:
    """What was understood in place of the used columns. `extras` has, for each of `rows`, its row of `listing`."""
    return Listing(
        (*header, *(listing.header[at] for at in listing.unused)),
        tuple(
            (*cells, *(listing.rows[row][at] for at in listing.unused)) for cells, row in zip(rows, extras, strict=True)
        ),
        listing.title,
        tuple(range(len(header), len(header) + len(listing.unused))),
        listing.left_out,
    )


def warn_of_unread_cells(row: Row) -> None:
    table = row.table
    for column in table.places:
        if column not in row.read and row.has(column):
            table.warn(
                row.position(column),
                "no-effect",
                "the {column} of {row} has no effect, given the rest of that row. Clear it, or complete the row.",
                column=column,
                row=row.title,
            )
    row.set_aside()


def warn_of_unused_column(table: Table, at: int, names: Container[str]) -> None:
    header, rows = table.headers[at], list(table.filled(at))
    if header.is_note or _numbers_the_rows(table, at, rows):
        return
    numbers = [plain_number(row.cells[at]) is not None for row in rows]
    if header.is_remark:
        matters = bool(rows) and all(numbers) and not header.is_units
    else:
        switches = bool(rows) and all(fold(text_of(row.cells[at])) in _SWITCHES for row in rows)
        matters = any(numbers) or switches or any(_is_formula(row, at, names) for row in rows)
    if matters:
        table.warn_of_header(
            at,
            "unused-column",
            "is not used. If it should count, correct its header or work it into another column; if it is only for "
            'the reader, start its header with "Note".',
        )


def _numbers_the_rows(table: Table, at: int, rows: Sequence[Row]) -> bool:
    numbers = [plain_number(row.cells[at]) for row in rows]
    if table.headers[at].is_numbering:
        return True
    leading = at < min(table.places.values(), default=table.layout.key or 0)
    return leading and numbers == list(range(1, len(table.rows) + 1))


def _is_formula(row: Row, at: int, names: Container[str]) -> bool:
    """A second spelling of the row's own name is none."""
    text, key = text_of(row.cells[at]), row.table.layout.key
    try:
        named = parse(text).names
    except InputError:
        return False
    return all(name in names for name in named) and (key is None or fold(text) != fold(text_of(row.cells[key])))
