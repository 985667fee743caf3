"""Finding the cell that each row of the variables table links, and the cells that it is a copy of."""

from collections.abc import Iterator, Sequence
from functools import cache

from structrel.cells.links import Link
from structrel.cells.scalars import text_of
from structrel.cells.values import CellInputError
from structrel.workbook.addresses import Box
from structrel.workbook.engine.calculation import Calculation
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.evaluator import evaluator_of
from structrel.workbook.engine.signals import Uncalculable
from structrel.workbook.formulas.parser import parse
from structrel.workbook.formulas.tokens import FormulaError
from structrel.workbook.journal import Place
from structrel.workbook.model import Kind, Sheet
from structrel.workbook.translation.calculation import SheetCell, once_calculated


def place_of(cell: SheetCell) -> Place:
    return Place(cell[0].name, *cell[1])


def link_error(link: Link, message: str) -> CellInputError:
    return CellInputError(f"variables: the Cell of {link.name} {message}", link.position, "variables")


def linked_cells(calculation: Calculation, table: SheetCell, links: Sequence[Link]) -> dict[SheetCell, Link]:
    """`table` is the first cell of the variables table."""
    (sheet, (top, left)), found = table, dict[SheetCell, Link]()
    arrays_of = cache(_arrays_of)
    for link in links:
        cell = _source_of(calculation, (sheet, (top + link.position[0], left + link.position[1])))
        if cell is None:
            raise link_error(link, f"is {text_of(link.present)}, and no plain link. Type = and click on the cell.")
        if cell in found:
            raise link_error(link, f"is {place_of(cell)}, which {found[cell].name} links too. Keep one of the rows.")
        if link.moves and not isinstance(link.present, float):
            raise link_error(link, f'is {place_of(cell)}, which holds "{text_of(link.present)}". Link a number.')
        if any(box.holds(*cell[1]) for box in arrays_of(cell[0])):
            raise link_error(link, f"is {place_of(cell)}, a part of an array. Link a cell that stands by itself.")
        found[cell] = link
    return found


def _arrays_of(sheet: Sheet) -> list[Box]:
    return [each.box for each in sheet.formulas.values() if each.kind is not Kind.PLAIN and each.box.size > 1]


def originals(calculation: Calculation, cell: SheetCell) -> Iterator[SheetCell]:
    """The cell that this one only repeats, and so on back."""
    seen = {cell}
    while (source := _source_of(calculation, cell)) and source not in seen:
        seen.add(cell := source)
        yield cell


def _source_of(calculation: Calculation, cell: SheetCell) -> SheetCell | None:
    formula = cell[0].formulas.get(cell[1])
    if formula is None:
        return None
    try:
        value = once_calculated(
            calculation, formula, lambda: evaluator_of(calculation, formula).evaluate(parse(formula.text))
        )
    except (Uncalculable, FormulaError):
        return None
    return (value.cells.sheet, value.box[:2]) if isinstance(value, Reference) and value.box.size == 1 else None
