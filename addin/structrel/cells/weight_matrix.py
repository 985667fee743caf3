"""Weights typed as a matrix: a row a mechanism with the variables in the header, or the other way round."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from structrel.cells.accounting import account_for
from structrel.cells.headers import Column, Holds, read_header
from structrel.cells.recognition import MOST_TITLE_ROWS, SELECT_THE_HEADER, Corner, Line, is_named_total, is_sum_of
from structrel.cells.scalars import is_nothing, read_name, read_quantity, text_of
from structrel.cells.table import Table
from structrel.cells.units import is_per_cent, is_unit
from structrel.cells.values import Cell, CellInputError, Grid, Listing, Position, is_blank
from structrel_core.errors import InputError
from structrel_core.expressions.tree import Formula
from structrel_core.variables.model import Model

WHAT = "mechanisms"
MECHANISM = Column(
    "Mechanism",
    ("mechanisms", "critical set", "set", "mode", "failure mode", "MKZ"),
    ("mechanizm", "mechanizmy", "mechanismus", "mechanismen", "versagensmechanismus"),
    ("name", "nazwa"),
    required=True,
    holds=Holds.WORDS,
    carried=True,
)
ELEMENT = Column(
    "Element",
    ("elements", "variable", "variables", "hinge"),
    ("elementy", "zmienna", "przegub", "elemente", "gelenk", "fließgelenk"),
    ("section", "member", "przekrój", "querschnitt"),
    required=True,
    holds=Holds.WORDS,
)


class TypedWeight(NamedTuple):
    """One weight as typed, where its element is named, where it stands itself, and its row among the table's rows."""

    mechanism: str
    element: str
    weight: Cell
    named_at: Position
    position: Position
    row: int


class _Orientation(NamedTuple):
    """Unless `transposed`, a row is a mechanism."""

    corner: Corner
    transposed: bool


def error_at(position: Position, message: str) -> CellInputError:
    return CellInputError(f"{WHAT}: {message}", position)


def variable_named(cell: Cell, model: Model) -> str:
    """The variable that a label names, with or without a unit after it, or nothing."""
    text = text_of(cell)
    if not text or text in model.names:
        return text
    return name if (name := read_header(text).name) in model.names else ""


def read_matrix(grid: Grid, lines: Sequence[Line], model: Model) -> tuple[list[TypedWeight], Listing]:
    """The entries, mechanism by mechanism, and the table as typed."""
    corner, transposed = _orientation(lines, model)
    table = Table(grid, WHAT, corner=corner)
    number, labels = table.layout.header
    weights = [at for at in table.others if _holds_weights(table, at, transposed, model)]
    totals = [at for at in weights if _adds_up(table, at, weights, model)]
    columns = {at: _label(labels[at], (number, at)) for at in weights if at not in totals}
    rows = {row.number: _label(row.cells[corner.edge], (row.number, corner.edge)) for row in table.rows}
    _refuse_weights_above(table, list(columns), model)
    if not columns:
        raise InputError(f"{WHAT} has a header but no weights. Fill it in, or select the whole table.")
    if transposed:
        _refuse_twins({(number, at): name for at, name in columns.items()})
    else:
        _refuse_twins({(row, corner.edge): name for row, name in rows.items()})
    for at in columns:
        _check_header(table, at, transposed)
    table.left_out += [(number, (labels[at],)) for at in totals]
    return list(_entries(table, rows, columns, transposed)), account_for(table, model.names, used=weights)


def _entries(table: Table, rows: dict[int, str], columns: dict[int, str], transposed: bool) -> Iterator[TypedWeight]:
    """A mechanism with no weights still gives an entry, so that it can be refused."""
    top, edge, numbered = table.layout.header[0], table.layout.key or 0, list(enumerate(table.rows))
    if transposed:
        for at, mechanism in columns.items():
            for order, row in [each for each in numbered if not is_blank(each[1].cells[at])] or numbered[:1]:
                yield TypedWeight(
                    mechanism, rows[row.number], row.cells[at], (row.number, edge), (row.number, at), order
                )
        return
    for order, row in numbered:
        for at in [at for at in columns if not is_blank(row.cells[at])] or [next(iter(columns))]:
            yield TypedWeight(rows[row.number], columns[at], row.cells[at], (top, at), (row.number, at), order)


def _holds_weights(table: Table, at: int, transposed: bool, model: Model) -> bool:
    """In a transposed matrix any named column is a mechanism, unless it holds remarks."""
    label = table.layout.header[1][at]
    if not transposed and variable_named(label, model):
        return True
    if read_header(label).is_remark:
        return False
    return (transposed and not is_blank(label)) or any(_may_be_weight(row.cells[at], model) for row in table.rows)


def _adds_up(table: Table, at: int, weights: Sequence[int], model: Model) -> bool:
    label = table.layout.header[1][at]
    if not is_named_total(label) or variable_named(label, model):
        return False
    columns = {other: [row.cells[other] for row in table.rows] for other in weights}
    if is_sum_of(columns.pop(at), list(columns.values())):
        return True
    table.warn_of_header(
        at, "total", "is read as data, since it does not add up the others. Leave it out, or rename it."
    )
    return False


def _check_header(table: Table, at: int, transposed: bool) -> None:
    """A mechanism's name may say anything, but after a variable's only a unit can be ignored."""
    unit = table.headers[at].unit
    if is_per_cent(unit) and is_unit(unit):
        table.check_per_cent(at)
    elif not (transposed or is_unit(unit)):
        table.warn_of_header(
            at,
            "header-suffix",
            'is read as plain {name}, and "{suffix}" is ignored.',
            name=table.headers[at].name,
            suffix=unit,
        )


def _may_be_weight(cell: Cell, model: Model) -> bool:
    if not isinstance(cell, str) or is_nothing(cell):
        return isinstance(cell, float | int | datetime)
    try:
        quantity = read_quantity(cell, "a weight")
    except InputError:
        return any(map(str.isdigit, cell)) and not any(map(str.isalpha, cell))
    if isinstance(quantity, Formula) and quantity.text[0].isalpha():
        return all(name in model.names for name in quantity.names)
    return True


def _refuse_weights_above(table: Table, columns: Sequence[int], model: Model) -> None:
    """A row sorted above the header must not vanish as a title."""
    for number, cells in table.layout.titles:
        for at in columns:
            if _may_be_weight(cells[at], model) and not is_blank(cells[table.layout.key or 0]):
                raise error_at((number, at), "weights stand above the header row. Move them below it.")


def _label(cell: Cell, position: Position) -> str:
    try:
        return read_name(cell, "the name of a row or column of weights")
    except InputError as error:
        raise error_at(position, str(error)) from error


def _refuse_twins(names: dict[Position, str]) -> None:
    seen = set()
    for position, name in names.items():
        if name in seen:
            raise error_at(position, f"the mechanism {name} is given twice. Remove or rename one of them.")
        seen.add(name)


def _orientation(lines: Sequence[Line], model: Model) -> _Orientation:
    """The matrix lies the way round in which its labels name variables."""
    corner_row, edge, corner = _corner(lines)
    upright, transposed = _upright(lines, edge, model), _transposed(lines, edge, model)
    if upright and transposed and upright.corner.top <= transposed.corner.top:
        if corner is None:
            raise InputError(f"{WHAT} has variables' names on both edges. Head its first column Mechanism or Element.")
        return transposed if corner is ELEMENT else upright
    if upright and not transposed and corner is None and variable_named(lines[upright.corner.top][1][edge], model):
        raise InputError(f"{WHAT} has no names for the mechanisms. Add a first column headed Mechanism, and select it.")
    if found := transposed or upright:
        return found
    if corner:
        return _Orientation(Corner(corner_row, edge), corner is ELEMENT)
    raise InputError(
        f"{WHAT} has no header row that names variables of the variables table. {SELECT_THE_HEADER}. Give a row for "
        "each mechanism, with the variables' names above, or the columns Mechanism, Element and Weight."
    )


def _corner(lines: Sequence[Line]) -> tuple[int, int, Column | None]:
    """The line and column of the header of the names, and what it says that they are; else just the first column."""
    first_columns = []
    for top, (_, cells) in enumerate(lines[: 2 * MOST_TITLE_ROWS]):
        filled = [at for at, cell in enumerate(cells) if not is_blank(cell)]
        if len(filled) < 2:
            continue
        first_columns.append(filled[0])
        for at in filled:
            header = read_header(cells[at])
            if corner := next((column for column in (MECHANISM, ELEMENT) if column.is_named_by(header)), None):
                return top, at, corner
    return 0, min(first_columns, default=0), None


def _upright(lines: Sequence[Line], edge: int, model: Model) -> _Orientation | None:
    """The header is the first row that names a variable."""
    for top, (_, cells) in enumerate(lines[: MOST_TITLE_ROWS + 1]):
        if any(variable_named(cell, model) for at, cell in enumerate(cells) if at != edge):
            return _Orientation(Corner(top, edge), False) if _may_be_header(cells) else None
    return None


def _transposed(lines: Sequence[Line], edge: int, model: Model) -> _Orientation | None:
    """The header is the widest row above the first variable's."""
    first = next((top for top, (_, cells) in enumerate(lines) if variable_named(cells[edge], model)), 0)
    widths = [sum(not is_blank(cell) for at, cell in enumerate(cells) if at != edge) for _, cells in lines[:first]]
    if not any(widths):
        return None
    top = widths.index(max(widths))
    return _Orientation(Corner(top, edge), True) if _may_be_header(lines[top][1]) else None


def _may_be_header(cells: Sequence[Cell]) -> bool:
    """Names may be whole numbers, but a fraction is a weight."""
    return not any(isinstance(cell, float) and cell % 1 for cell in cells)
