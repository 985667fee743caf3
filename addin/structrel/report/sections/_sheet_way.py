"""The sheet's own way from its inputs to a margin, so that a checker can follow it and try the design point."""

from collections.abc import Mapping, Sequence

from structrel.cells.links import Role, SheetMargin, WayCell
from structrel.cells.values import Cell
from structrel.report import numbers
from structrel.report.blocks import PrintedTable
from structrel.report.wording import bare_unit, cell_text, spaced_formula

_MOST_CELLS = 300
_DIGITS = 6


def way_tables(
    margin: SheetMargin, point: Mapping[str, float] | None, set_to: Mapping[str, float]
) -> list[PrintedTable]:
    """`point` has the linked variables' values at the design point, and `set_to` those of the constants."""
    cells = margin.way.cells({**set_to, **(point or {})})
    columns = ("Present value", "At the design point")[: 2 if point else 1]
    linked = [
        (*_named(cell), link.name, _role(link.role, set_to.get(link.name)), *_values(cell)[: len(columns)])
        for cell in cells
        if (link := cell.link)
    ]
    on_the_way = [
        cell for cell in cells if cell.present is not None and (not cell.link or cell.link.role is Role.FOLLOWS)
    ]
    shown = on_the_way[-_MOST_CELLS:]
    worked = [
        (*_named(cell), spaced_formula(cell.formula) or "typed", *_values(cell)[: len(columns)]) for cell in shown
    ]
    trial = f"Type the last column into a copy of the sheet, and {margin.text} becomes 0, but for rounding."
    part = f" These are the last {len(shown)} of {len(on_the_way):,}." if len(shown) < len(on_the_way) else ""
    return [
        PrintedTable("Linked cells", ("Cell", "Label", "Variable", "Role", *columns), linked, trial if point else ""),
        PrintedTable(
            "From the linked cells to the margin",
            ("Cell", "Label", "Formula", *columns),
            worked,
            f"Cells that depend on no linked cell keep their values.{part}",
            strong=[at for at, cell in enumerate(shown) if cell.place == margin.text],
        ),
    ][: 2 if worked else 1]


def _role(role: Role, value: float | None) -> str:
    return f"replaced by {numbers.typed(value)}" if role is Role.REPLACED and value is not None else role.value


def _named(cell: WayCell) -> tuple[str, str]:
    unit = bare_unit(cell.unit)
    return cell.place, f"{cell.label} [{unit}]" if unit else cell.label


def _values(cell: WayCell) -> Sequence[str]:
    def printed(value: Cell) -> str:
        return numbers.number(value, _DIGITS) if isinstance(value, float) else cell_text(value)

    sizes = [abs(each) for each in (cell.present, cell.chosen) if isinstance(each, float)]
    is_zero = len(sizes) == 2 and sizes[1] < 1e-5 * sizes[0]
    return printed(cell.present), "0" if is_zero else printed(cell.chosen)
