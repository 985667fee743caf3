"""The tables of a plane frame: nodes, members and loads."""

from structrel.cells.accounting import account_for
from structrel.cells.frame_columns import LOAD_COLUMNS, MEMBER_COLUMNS, NODE_COLUMNS, PLATE_OPTIONS, PLATES
from structrel.cells.scalars import text_of
from structrel.cells.table import Row, Table
from structrel.cells.values import Grid, Parsed
from structrel_core.frames import ISection, Load, Member, Node
from structrel_core.frames.model.description import Quantity
from structrel_core.variables.model import Model
from structrel_core.variables.variable import Variables


def read_nodes(grid: Grid, variables: Variables) -> Parsed[tuple[Node, ...]]:
    table = Table(grid, "nodes", NODE_COLUMNS, totals=False)
    nodes = tuple(
        Node(row.name("Node"), row.quantity("X"), row.quantity("Y"), _word(row, "Support"), _optional(row, "Mp"))
        for row in table.rows
    )
    return Parsed(nodes, account_for(table, Model(variables).names))


def read_members(grid: Grid, variables: Variables) -> Parsed[tuple[Member, ...]]:
    table = Table(grid, "members", MEMBER_COLUMNS)
    return Parsed(tuple(map(_member, table.rows)), account_for(table, Model(variables).names))


def read_loads(grid: Grid, variables: Variables) -> Parsed[tuple[Load, ...]]:
    """A row that is off is not read further, so it may be unfinished."""
    table, loads = Table(grid, "loads", LOAD_COLUMNS), []
    for row in table.rows:
        if row.keyword("Kind") == "off":
            row.set_aside()
        else:
            loads.append(_load(row))
    return Parsed(tuple(loads), account_for(table, Model(variables).names))


def _member(row: Row) -> Member:
    section = _section(row)
    return Member(
        row.name("Member"),
        row.name("From"),
        row.name("To"),
        ei=_optional(row, "EI"),
        ea=_optional(row, "EA"),
        mp=_optional(row, "Mp"),
        me=_optional(row, "Me"),
        section=section,
        hinge=_word(row, "Hinge"),
        h=None if section else _optional(row, "h"),
        alpha=_optional(row, "Alpha"),
    )


def _section(row: Row) -> ISection | None:
    """Beside an EI, the columns E and fy alone are the user's own working, and make no section."""
    telling = (*PLATES[:3], *PLATE_OPTIONS) if row.has("EI") else (*PLATES, *PLATE_OPTIONS)
    if not any(map(row.has, telling)):
        return None
    for column in ("h", *PLATES):
        if not row.has(column):
            raise row.error(
                column, f"member {row.title} has no {column}. Give all of h, b, tw, tf, fy and E, or else EI and Mp."
            )
    options = {column.lower(): row.quantity(column) for column in PLATE_OPTIONS if row.has(column)}
    return ISection(*(row.quantity(column) for column in ("h", *PLATES)), **options)


def _load(row: Row) -> Load:
    return Load(
        row.name("Case"),
        row.keyword("Kind"),
        row.keyword("Type"),
        row.quantity("Value"),
        node=row.name("Node") if row.has("Node") else "",
        member=row.name("Member") if row.has("Member") else "",
        at=_optional(row, "At"),
        group=_group(row),
    )


def _group(row: Row) -> str:
    """A formula puts 0 for nothing, which as a Group would keep unrelated cases apart."""
    group = text_of(row.take("Group"))
    return group if row.has("Group") and group.lower() not in ("0", "none", "no", "n/a", "brak", "keine") else ""


def _optional(row: Row, column: str) -> Quantity | None:
    return row.quantity(column) if row.has(column) else None


def _word(row: Row, column: str) -> str:
    word = row.keyword(column) if row.has(column) else "none"
    return "" if word == "none" else word
