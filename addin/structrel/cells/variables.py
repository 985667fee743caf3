"""The table `Variable | Distribution | Mean | SD | CoV | Fractile | Formula`."""

import math
from dataclasses import dataclass, replace

from structrel.cells.accounting import account_for, relisted, warn_of_unread_cells
from structrel.cells.scalars import fold, is_code, read_name, text_of
from structrel.cells.table import Row, Table
from structrel.cells.units import is_dimensionless, is_per_cent, is_unit
from structrel.cells.values import Cell, CellInputError, Grid, Listing, Parsed
from structrel.cells.variable_columns import COLUMNS, DISTRIBUTION, NAMES_OF_DISTRIBUTIONS
from structrel_core.distributions.families import FAMILIES
from structrel_core.errors import InputError
from structrel_core.expressions.parser import excerpt, parse
from structrel_core.expressions.tree import Formula
from structrel_core.variables.model import Model
from structrel_core.variables.names import Names
from structrel_core.variables.variable import SCATTER_AGREEMENT, Derived, Faulty, Variable, doubt_negative_maximum
from structrel_core.warnings import ResultWarning, collecting

_USUAL_COVS = (0.02, 0.6)
_LEAST_USUAL_COV = 0.003
"""An SD that is a usual CoV, and gives a smaller CoV than this, was probably typed in the wrong column."""


@dataclass(frozen=True)
class TypedVariable:
    """A row whose numbers may still be formulas. A random one has `sd`, `cov` or both."""

    name: str
    distribution: str
    mean: float | Formula
    sd: float | Formula | None
    cov: float | Formula | None
    fractile: float | Formula | None
    row: Row
    unit: str = ""
    warnings: tuple[ResultWarning, ...] = ()


def read_variables(grid: Grid) -> Parsed[tuple[Variable | Derived | Faulty, ...]]:
    """The variables. Their numbers may be formulas of the table's constants."""
    table = variables_table(grid)
    typed = read_typed_variables(table)
    variables = _settle(typed.value)
    return Parsed(variables, _listing(typed.listing, table, variables))


def variables_table(grid: Grid) -> Table:
    return Table(grid, "variables", COLUMNS, scaling=("Mean", "SD", "CoV", "Fractile"), totals=False)


def read_typed_variables(table: Table) -> Parsed[list[TypedVariable | Derived | Faulty]]:
    """One entry a row, before any formula is given a value. A row's faults and warnings wait until it is used."""
    _refuse_mixed_units(table)
    _warn_of_hidden_distributions(table)
    entries: dict[str, TypedVariable | Derived | Faulty] = {}
    law_above = "normal"
    for row in table.rows:
        name = _name(row)
        if name in entries:
            raise row.error("Variable", f"{name} is given twice. Remove or rename one of the rows.")
        try:
            with collecting() as doubts:
                entry = _derived(row, name) if row.has("Formula") else _typed(row, name, law_above)
                warn_of_unread_cells(row)
            unit = _unit(row)
            entries[name] = replace(entry, unit=unit, warnings=tuple(doubts)) if unit or doubts else entry
        except InputError as error:
            entries[name] = Faulty(name, error)
            row.set_aside()
        law_above = DISTRIBUTION.keyword_in(row["Distribution"]) or law_above
    return Parsed(list(entries.values()), account_for(table, Names(entries)))


def _name(row: Row) -> str:
    """A row that cannot be read has a name all the same, so that it is refused only if it is used."""
    row.read.add("Variable")
    with row.blaming("Variable"):
        return read_name(row["Variable"], f"the Variable of {row.title}")


def _unit(row: Row) -> str:
    own = (text_of(row.cells[at]) for at in row.table.others if row.table.headers[at].is_units)
    return next(filter(None, own), row.table.unit("Mean"))


def _refuse_mixed_units(table: Table) -> None:
    mean, sd = (unit if is_unit(unit) else "" for unit in (table.unit("Mean"), table.unit("SD")))
    relative = is_per_cent(table.unit("SD")) or (sd and is_dimensionless(sd) and not is_dimensionless(mean))
    if (relative and not is_per_cent(mean)) or (fold(mean) and fold(sd) and fold(mean) != fold(sd)):
        at = table.places["SD"]
        if any(table.filled(at)):
            raise table.header_error(
                at, f"the SD is in [{table.unit('SD')}]. Give it in the Mean's unit, or head it CoV."
            )
    if _in_per_cent(table, "CoV"):
        plain = (row["CoV"] for row in table.rows if not row.is_per_cent("CoV"))
        numbers = [cell for cell in plain if isinstance(cell, float)]
        if 0 < max(numbers, default=0) < 0.5:
            raise table.header_error(
                table.places["CoV"],
                f"the CoV header says per cent, but the largest CoV is {max(numbers):g}, as in cells formatted as "
                "percentages. Take the % out of the header and give fractions, or type 10 for 10%.",
            )


def _warn_of_hidden_distributions(table: Table) -> None:
    """Without a Distribution all variables are normal, which must not happen beside a column of unknown codes."""
    for at in () if table.has("Distribution") else table.others:
        header, texts = table.headers[at], [text_of(row.cells[at]) for row in table.filled(at)]
        codes = all(is_code(text) and text.isalpha() for text in texts) and not header.is_units
        typelike = header.folded in map(fold, DISTRIBUTION.loose_synonyms)
        harmless = all(DISTRIBUTION.keyword_in(text) in ("normal", "constant") for text in texts)
        own_names = all(fold(text_of(row.cells[at])) == fold(row.title) for row in table.filled(at))
        mentions = any(name in fold(text) for text in texts for name in NAMES_OF_DISTRIBUTIONS)
        if mentions or ((codes or typelike) and not harmless and not own_names):
            table.warn_of_header(
                at,
                "all-normal",
                "is not used, and every variable is taken as normal. Give the distributions in a column Distribution.",
            )


def _in_per_cent(table: Table, column: str) -> bool:
    return table.has(column) and is_per_cent(table.headers[table.places[column]].text)


def _derived(row: Row, name: str) -> Derived:
    if not isinstance(row["Formula"], str):
        raise row.error(
            "Formula", f"the Formula of {name} is {text_of(row['Formula'])}. Format the cell as Text, and type no =."
        )
    for column in ("Mean", "SD", "CoV"):
        if row.has(column):
            raise row.error(column, f"{name} has both a Formula and a {column}. Clear one of them.")
    if DISTRIBUTION.keyword_in(row["Distribution"]) in (None, "constant"):  # Such as "derived".
        row.take("Distribution")
    row.quantity("Formula")
    with row.blaming("Formula"):
        return Derived(name, parse(text_of(row["Formula"])).text)


def _typed(row: Row, name: str, law_above: str) -> TypedVariable:
    mean = row.quantity("Mean")
    sd = row.quantity("SD") if row.has("SD") else None
    cov = _fraction(row, "CoV")
    if row.has("Distribution"):
        distribution = row.keyword("Distribution")
    elif law_above in ("normal", "constant") or 0 in (sd, cov):
        distribution = "normal"
    else:
        raise row.error("Distribution", f"the Distribution of {name} is blank. Write normal, or {law_above} as above.")
    fractile = None if distribution == "constant" else _fraction(row, "Fractile")
    if sd is None and cov is None and distribution != "constant":
        column = "SD" if row.table.has("SD") else "CoV"
        raise row.error(column, f"{name} has no SD or CoV. Give one, or an SD of 0 if it is a constant.")
    said_per_cent = _in_per_cent(row.table, "CoV") or row.is_per_cent("CoV")
    if sd is None and isinstance(cov, float) and cov > 1 and not said_per_cent:
        raise row.error("CoV", f"the CoV of {name} is {cov:g}. For {cov:g}% write {cov / 100:g}; else give the SD.")
    if isinstance(sd, float) and sd and cov is None:
        _doubt_relative_sd(row, name, mean, sd, distribution)
    return TypedVariable(name, distribution, mean, sd, cov, fractile, row)


def _doubt_relative_sd(row: Row, name: str, mean: float | Formula, sd: float, distribution: str) -> None:
    """25% in the column SD is a CoV, unless the variable is itself a fraction. A live function gets it as 0.25."""
    size = abs(mean) if isinstance(mean, float) else math.nan
    is_fraction = size <= 1 or row.is_per_cent("Mean")
    if row.is_per_cent("SD"):
        if not is_fraction:
            raise row.error("SD", f"the SD of {name} is {100 * sd:g}%, which is a CoV. Put it in a column CoV.")
        doubtful = size != 1 and not (row.is_per_cent("Mean") and sd < size)
    else:
        like_a_dimension = distribution in FAMILIES and FAMILIES[distribution].symmetric
        least = _LEAST_USUAL_COV if like_a_dimension else _USUAL_COVS[0] / 2
        doubtful = _USUAL_COVS[0] <= sd <= _USUAL_COVS[1] and sd < least * size
    if doubtful:
        row.table.warn(
            row.position("SD"),
            "sd-like-a-cov",
            "the SD of {name} is read as {sd:g}, in the unit of its mean, {mean:g}, and not as {percent:g}% of that. "
            "To leave no doubt, give the scatter in a column CoV.",
            name=name,
            sd=sd,
            mean=size,
            percent=100 * sd,
        )


def _fraction(row: Row, column: str) -> float | Formula | None:
    if not row.has(column):
        return None
    quantity = row.quantity(column)
    if not _in_per_cent(row.table, column) or row.is_per_cent(column):
        return quantity
    if isinstance(quantity, Formula):
        return parse(f"({quantity.text})/100")
    if 0 < quantity < 1:
        row.table.warn(
            row.position(column),
            "small-per-cent",
            "the {column} of {name} is read as {value:g}%, as its header says. If that is meant, type it with its %.",
            column=column,
            name=row.title,
            value=quantity,
        )
    return quantity / 100


def _settle(entries: list[TypedVariable | Derived | Faulty]) -> tuple[Variable | Derived | Faulty, ...]:
    """Give the formulas their values, in rounds, because a row may name constants in any other."""
    unsettled = CellInputError("variables: some rows name each other in a circle. Give one of them plain numbers.")
    settled: dict[str, Variable | Derived | Faulty] = {
        entry.name: Faulty(entry.name, unsettled) if isinstance(entry, TypedVariable) else entry for entry in entries
    }
    pending = [entry for entry in entries if isinstance(entry, TypedVariable)]
    while pending:
        model, waiting = Model(list(settled.values())), []
        for entry in pending:
            try:
                with collecting() as doubts:
                    variable = _variable(entry, model)
                settled[entry.name] = replace(variable, warnings=(*entry.warnings, *doubts)) if doubts else variable
            except CellInputError as error:
                settled[entry.name] = Faulty(entry.name, error)
                if error is unsettled:
                    waiting.append(entry)
        pending = waiting if len(waiting) < len(pending) else []
    return tuple(settled.values())


def _variable(typed: TypedVariable, model: Model) -> Variable:
    row, name = typed.row, typed.name

    def value(column: str, quantity: float | Formula) -> float:
        if not isinstance(quantity, Formula):
            return quantity
        with row.blaming(column, f"the {column} of {name} is {excerpt(quantity.text)}: "):
            return model.constant(quantity)

    mean = value("Mean", typed.mean)
    sd = None if typed.sd is None else value("SD", typed.sd)
    if typed.cov is not None:
        cov = value("CoV", typed.cov)
        if cov and not mean:
            raise row.error("CoV", f"{name} has a mean of 0, so a CoV says nothing. Give its SD instead.")
        if sd is not None and not math.isclose(sd, cov * abs(mean), rel_tol=SCATTER_AGREEMENT):
            raise row.error("CoV", f"{name} has an SD of {sd:g}, but its CoV gives {cov * abs(mean):g}. Keep one.")
        sd = cov * abs(mean) if sd is None else sd
    fractile = None if typed.fractile is None else value("Fractile", typed.fractile)
    with row.blaming("Variable"):
        if mean < 0 and sd and typed.sd is None and typed.distribution in FAMILIES:
            doubt_negative_maximum(name, typed.distribution, by_cov=True)
        return Variable(
            name, mean, sd or 0.0, typed.distribution, fractile=fractile, unit=typed.unit, warnings=typed.warnings
        )


def _listing(typed: Listing, table: Table, variables: tuple[Variable | Derived | Faulty, ...]) -> Listing:
    """Each variable as it was understood, with both its SD and its CoV."""
    optional = [column for column in ("Fractile", "Formula") if any(row.has(column) for row in table.rows)]
    columns = ["Variable", "Distribution", "Mean", "SD", "CoV", *optional]
    unit = table.unit("Mean") or table.unit("SD")
    header = [f"{column} [{unit}]" if unit and column in ("Mean", "SD") else column for column in columns]
    rows = [[*map(_understood(variable).get, columns)] for variable in variables]
    return relisted(typed, header, rows, range(len(rows)))


def _understood(variable: Variable | Derived | Faulty) -> dict[str, Cell]:
    if isinstance(variable, Faulty):
        return {"Variable": variable.name, "Distribution": "not used"}
    if isinstance(variable, Derived):
        return {"Variable": variable.name, "Distribution": "derived", "Formula": variable.formula}
    cells: dict[str, Cell] = {"Variable": variable.name, "Distribution": "constant", "Mean": variable.mean}
    if variable.is_random:
        cov = variable.sd / abs(variable.mean) if variable.mean else None
        cells |= {"Distribution": variable.distribution, "SD": variable.sd, "CoV": cov, "Fractile": variable.fractile}
    return cells
