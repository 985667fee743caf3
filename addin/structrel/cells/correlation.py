"""Correlations: a list `First | Second | Correlation`, or a square matrix with names on both edges."""

from collections.abc import Iterator, Sequence

from structrel.cells.accounting import account_for
from structrel.cells.headers import Column, Holds
from structrel.cells.recognition import MOST_TITLE_ROWS, SELECT_THE_HEADER, Corner, Line, filled_lines, find_header
from structrel.cells.scalars import plain_number, read_quantity, text_of
from structrel.cells.table import Table
from structrel.cells.values import Cell, CellInputError, Grid, Parsed, Position, is_blank
from structrel_core.errors import InputError
from structrel_core.variables.model import Model
from structrel_core.variables.nataf import Correlation
from structrel_core.variables.variable import Variables

_WHAT = "correlation"
_COLUMNS = (
    Column(
        "First",
        ("variable 1", "first variable", "var 1"),
        ("pierwsza", "zmienna 1", "erste"),
        required=True,
        holds=Holds.WORDS,
        carried=True,
    ),
    Column(
        "Second",
        ("variable 2", "second variable", "var 2"),
        ("druga", "zmienna 2", "zweite"),
        required=True,
        holds=Holds.WORDS,
    ),
    Column(
        "Correlation",
        ("ρ", "rho", "corr", "coefficient", "correlation coefficient"),
        ("korelacja", "współczynnik korelacji", "korrelation", "korrelationskoeffizient"),
        ("r", "value"),
        required=True,
        holds=Holds.FRACTION,
    ),
)

_Entry = tuple[str, str, Cell, Position]
"""Two names and their correlation as typed, and where that stands."""


def read_correlation(grid: Grid, variables: Variables) -> Parsed[Correlation]:
    model, lines = Model(variables), filled_lines(grid, _WHAT)
    if find_header(lines, _COLUMNS):
        table, used = Table(grid, _WHAT, _COLUMNS, totals=False), []
        entries = [
            (row.name("First"), row.name("Second"), row.take("Correlation"), row.position("Correlation"))
            for row in table.rows
        ]
    else:
        table = Table(grid, _WHAT, corner=_corner(lines, model), totals=False)
        used = [at for at in table.others if table.headers[at].text in model.names or not table.headers[at].is_remark]
        entries = list(_matrix_entries(table, used))
    pairs: dict[tuple[str, str], float] = {}
    for first, second, cell, position in entries:
        try:
            names = model.names.resolve(first), model.names.resolve(second)
            value = model.constant(read_quantity(cell, f"the value for {first} and {second}"))
            if pairs.setdefault(names, value) != value:
                raise InputError(f"{first} and {second} are given twice, differently. Keep one value.")
        except InputError as error:
            raise CellInputError(f"{_WHAT}: {error}", position) from error
    return Parsed(pairs, account_for(table, model.names, used))


def _corner(lines: Sequence[Line], model: Model) -> Corner:
    for top, (_, header) in enumerate(lines[: MOST_TITLE_ROWS + 1]):
        body = [cells for _, cells in lines[top + 1 :] if sum(not is_blank(cell) for cell in cells) > 1]
        edge = min((at for cells in body for at, cell in enumerate(cells) if not is_blank(cell)), default=0)
        if top + 1 < len(lines) and any(text_of(cell) in model.names for cell in header[edge + 1 :]):
            return Corner(top, edge)
    raise InputError(
        f"{_WHAT} has no header row. {SELECT_THE_HEADER}. Give a matrix with the variables' names on both edges, "
        "or the columns First, Second and Correlation."
    )


def _matrix_entries(table: Table, columns: Sequence[int]) -> Iterator[_Entry]:
    edge, header = table.layout.key or 0, table.layout.header[1]
    for number, cells in table.layout.titles:
        if not is_blank(cells[edge]) and any(abs(plain_number(cells[at]) or 2) <= 1 for at in columns):
            raise table.error((number, edge), "values stand above the header row. Move them below it.")
    for at in columns:
        for row in table.filled(at):
            if is_blank(row.cells[edge]) or is_blank(header[at]):
                raise table.error((row.number, at), "a value has no name beside or above it. Add the name.")
            yield text_of(row.cells[edge]), text_of(header[at]), row.cells[at], (row.number, at)
