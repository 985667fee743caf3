"""Formulas as arguments: the margins of a limit state, a design rule, and the names of dominant variables."""

import re

from structrel.cells.accounting import account_for
from structrel.cells.headers import Column, Holds, read_header
from structrel.cells.recognition import filled_lines, is_marked_note
from structrel.cells.scalars import is_nothing, read_name, text_of
from structrel.cells.table import Table
from structrel.cells.values import Cell, CellInputError, Grid, Position, is_blank
from structrel_core.errors import InputError
from structrel_core.expressions.parser import parse
from structrel_core.limit_states.limit_state import parse_margin
from structrel_core.variables.model import Model
from structrel_core.variables.variable import Variables

_MARGIN = Column(
    "Margin",
    ("margins", "safety margin", "limit state", "limit states", "formula"),
    (
        "limit state function",
        "zapas",
        "zapas bezpieczeństwa",
        "stan graniczny",
        "grenzzustand",
        "grenzzustandsfunktion",
    ),
    required=True,
    holds=Holds.WORDS,
)


def read_margins(grid: Grid, variables: Variables) -> tuple[str, ...]:
    """One formula, a range of them, or a table with the column Margin."""
    model, margins = Model(variables), []
    for position, cell in _margin_cells(grid, model):
        try:
            margins.append(read_formula(cell, "the margin"))
            model.compile([parse_margin(margins[-1])])
        except CellInputError:
            raise
        except InputError as error:
            raise CellInputError(str(error), position) from error
    return tuple(margins)


def read_formula(cell: Cell, what: str) -> str:
    remedy = "Type it as text, without = in front, such as R - G - Q."
    if is_blank(cell) or not isinstance(cell, str):
        raise InputError(f"{what} is {text_of(cell) or 'blank'}, not a formula. {remedy}")
    formula = parse(text_of(cell))
    if not formula.names:
        raise InputError(f"{what} is {formula.text}, which names no variable. {remedy}")
    return formula.text


def read_dominant(grid: Grid) -> tuple[str, ...]:
    """Names with commas between them, in one cell or several."""
    texts = (read_name(cell, "dominant") for cells in grid for cell in cells if not is_blank(cell))
    return tuple(name.strip() for text in texts for name in re.split("[,;]", text) if name.strip())


def _margin_cells(grid: Grid, model: Model) -> list[tuple[Position, Cell]]:
    if all(is_blank(cell) for cells in grid for cell in cells):
        raise InputError("margins is blank. Give a formula as text, such as R - G - Q, or a range of them.")
    lines = filled_lines(grid, "margins")
    headers = (read_header(cell) for _, cells in lines[:-1] for cell in cells)
    if any(_MARGIN.is_named_by(header) and not _is_margin(header.text, model) for header in headers):
        table = Table(grid, "margins", [_MARGIN], open_ended=True, totals=False)
        found = [(row.position("Margin"), row.take("Margin")) for row in table.rows]
        account_for(table, model.names)
        return found
    found = [((row, at), cell) for row, cells in lines for at, cell in enumerate(cells) if not is_nothing(cell)]
    return [(position, cell) for position, cell in found if not is_marked_note(text_of(cell))] or found


def _is_margin(text: str, model: Model) -> bool:
    """`Margin - S` is a formula if there is a variable Margin."""
    return re.split(r"\W", text)[0] in model.names
