"""The mechanisms, as a list `Mechanism | Element | Weight` or as a matrix; and their load."""

from collections.abc import Sequence

from structrel.cells.accounting import account_for, relisted
from structrel.cells.headers import Column, match_columns, read_header
from structrel.cells.recognition import MOST_TITLE_ROWS, Line, filled_lines
from structrel.cells.scalars import is_nothing, number_in_text, read_quantity, text_of
from structrel.cells.table import Table
from structrel.cells.values import Cell, Grid, Listing, Parsed, is_blank
from structrel.cells.weight_matrix import ELEMENT, MECHANISM, WHAT, TypedWeight, error_at, read_matrix, variable_named
from structrel_core.errors import InputError
from structrel_core.expressions.parser import excerpt
from structrel_core.expressions.tree import Formula
from structrel_core.systems.mechanisms import Mechanisms
from structrel_core.variables.model import Model
from structrel_core.variables.variable import Variables

_WEIGHT = Column(
    "Weight",
    ("weights", "coefficient", "factor", "multiplier"),
    ("waga", "współczynnik", "mnożnik", "gewicht", "koeffizient", "faktor"),
    ("value",),
    required=True,
)
_COLUMNS = (MECHANISM, ELEMENT, _WEIGHT)
DATES = range(36_000, 60_001)
"""A host passes a date as its day number, and these are the years 1998 to 2064."""


def read_mechanisms(grid: Grid, variables: Variables) -> Parsed[Mechanisms]:
    """The weights by mechanism, in the input's order. The listing is a list, however they were typed."""
    model, lines = Model(variables), filled_lines(grid, WHAT)
    entries, listing = _read_list(grid, model) if _is_list(lines, model) else read_matrix(grid, lines, model)
    mechanisms: dict[str, dict[str, float]] = {entry.mechanism: {} for entry in entries}
    rows, origins = [], []
    for entry in entries:
        if weight := _weight(entry, model):
            element, weights = _element(entry, model), mechanisms[entry.mechanism]
            if element in weights:
                raise error_at(
                    entry.named_at, f"{entry.mechanism} has {element} twice. Give it once, with its whole weight."
                )
            weights[element] = weight
            rows.append((entry.mechanism, element, weight))
            origins.append(entry.row)
    for entry in entries:
        if not mechanisms[entry.mechanism]:
            raise error_at(entry.position, f"{entry.mechanism} has no weights. Fill them in, or remove it.")
    return Parsed(mechanisms, relisted(listing, [column.name for column in _COLUMNS], rows, origins))


def read_load(cell: Cell, variables: Variables) -> float | str:
    """A number, or the name of a variable. A blank is 0, as it is when a host passes it."""
    if is_blank(cell):
        return 0.0
    if isinstance(cell, float):
        return cell
    model = Model(variables)
    if isinstance(cell, str) and number_in_text(cell, "load") is None and text_of(cell) in model.names:
        return model.names.resolve(text_of(cell))
    load = read_quantity(cell, "load")
    try:
        if isinstance(load, Formula) and model.compile([load]).inputs:
            raise InputError(f"{excerpt(load.text)} varies. Make it a Formula in the variables table, and name that.")
        return model.constant(load)
    except InputError as error:
        raise InputError(f"load: {error}") from error


def _is_list(lines: Sequence[Line], model: Model) -> bool:
    """Whether a list's header comes before any variable's name. Two of its three columns give it away."""
    for _, cells in lines[: MOST_TITLE_ROWS + 1]:
        headers = [read_header(cell) for cell in cells if isinstance(cell, str)]
        if any(header.text in model.names for header in headers):
            return False
        found = match_columns(headers, _COLUMNS)
        certain = (sum(map(column.is_named_by, headers)) == 1 for column in _COLUMNS)
        if len(found) == len(_COLUMNS) or sum(certain) >= 2:
            return True
    return False


def _read_list(grid: Grid, model: Model) -> tuple[list[TypedWeight], Listing]:
    table = Table(grid, WHAT, _COLUMNS)
    entries, spellings = [], dict[str, str]()
    for number, row in enumerate(table.rows):
        name, element = row.name("Mechanism"), row.name("Element")
        if (first := spellings.setdefault(name.casefold().replace(" ", ""), name)) != name:
            raise row.error(
                "Mechanism", f"{first} and {name} may be one mechanism or two. Spell them alike, or unlike."
            )
        if is_blank(row["Weight"]):
            raise row.error("Weight", f"the weight of {element} in {name} is blank. Give it, or remove the row.")
        entries.append(
            TypedWeight(name, element, row.take("Weight"), row.position("Element"), row.position("Weight"), number)
        )
    return entries, account_for(table, model.names)


def _weight(entry: TypedWeight, model: Model) -> float:
    cell, what = entry.weight, f"the weight of {entry.element} in {entry.mechanism}"
    if is_nothing(cell):
        return 0.0
    if isinstance(cell, float | int) and cell % 1 == 0 and int(cell) in DATES:
        raise error_at(
            entry.position,
            f"{what} is {text_of(cell)}, which is probably a date: a fraction such as 2/3 turns into one when typed. "
            "Set the cell's format to General and type =2/3. If it is a weight, change the units.",
        )
    try:
        quantity = read_quantity(cell, what)
    except InputError as error:
        raise error_at(entry.position, str(error)) from error
    try:
        return model.constant(quantity)
    except InputError as error:
        raise error_at(entry.position, f"{what}: {error}") from error


def _element(entry: TypedWeight, model: Model) -> str:
    try:
        return model.names.resolve(variable_named(entry.element, model) or entry.element)
    except InputError as error:
        raise error_at(entry.named_at, str(error)) from error
