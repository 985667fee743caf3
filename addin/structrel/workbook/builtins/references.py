"""Functions that take ranges for their place rather than their values, or that return one."""

from structrel.cells.values import CellError
from structrel.workbook.addresses import LAST_COLUMN, LAST_ROW, column_letters
from structrel.workbook.builtins.declaration import Arrays, builtin, to_area
from structrel.workbook.engine.arrays import Array
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.evaluator import Evaluator, Mode
from structrel.workbook.engine.signals import NA, REF, VALUE, Uncalculable, require
from structrel.workbook.engine.values import Area, Areas, Value, first, refuse_unions, to_text
from structrel.workbook.formulas import tree
from structrel.workbook.formulas.parser import parse
from structrel.workbook.formulas.spelling import as_typed
from structrel.workbook.formulas.tokens import FormulaError
from structrel.workbook.model import Kind


@builtin("INDEX", single_unless_entered=[1, 2])
def index(source: Arrays, row: int, *others: int) -> Area:
    """With one number only, a range must be a single row or column; of an array, that is the whole row."""
    areas = source.references if isinstance(source, Areas) else [to_area(source)]
    column, number = (*others, 0, 0)[:2]
    require(min(row, column, number) >= 0, VALUE)
    require(number <= len(areas), REF)
    area = areas[max(number, 1) - 1]
    if not others:
        require(not row or min(area.height, area.width) == 1 or isinstance(area, Array), REF)
        row, column = (0, row) if area.height == 1 else (row, 0)
    require(row <= area.height and column <= area.width, REF)
    return area.part(max(row - 1, 0), max(column - 1, 0), 1 if row else area.height, 1 if column else area.width)


@builtin("OFFSET", takes_arrays=False)
def offset(start: Reference, rows: int, columns: int, height: int | None = None, width: int | None = None) -> Reference:
    """A negative height or width reaches up or to the left."""
    height, width = start.height if height is None else height, start.width if width is None else width
    moved = start.part(rows + min(height + 1, 0), columns + min(width + 1, 0), abs(height), abs(width))
    require(moved.box.on_sheet, REF)
    return moved


@builtin("INDIRECT", takes_arrays=False)
def indirect(evaluator: Evaluator, text: str, a1_style: bool = True) -> Value:
    if not a1_style:
        raise Uncalculable("its INDIRECT uses R1C1 addresses")
    try:
        node = parse(text)
    except FormulaError:
        return REF
    ends = [node.first, *(end for _, end in node.steps)] if isinstance(node, tree.Operations) else [node]
    require(all(isinstance(end, tree.Range | tree.Identifier | tree.TableRange) for end in ends), REF)
    value = Evaluator(evaluator.calculation, evaluator.formula, (0, 0), evaluator.mode, {}, evaluator.names).evaluate(
        node
    )
    refuse_unions(value)
    return value if isinstance(value, Reference) else REF


@builtin("ANCHORARRAY")
def spilled_range(evaluator: Evaluator, anchor: Reference) -> Reference:
    """`A1#`."""
    formula = anchor.cells.sheet.formulas.get((anchor.box.top, anchor.box.left))
    if anchor.cells.sheet.link:
        raise Uncalculable(f"it refers to a spill in {anchor.cells.sheet.link}")
    require(formula and formula.kind is not Kind.PLAIN and anchor.box.size == 1, REF)
    assert formula
    anchor.at(0, 0)  # Its size is known once it is calculated.
    return Reference(anchor.cells, evaluator.calculation.filled.get(formula, formula.box))


@builtin("SINGLE")
def implicit_intersection(evaluator: Evaluator, value: Arrays) -> Value:
    """`@A1:A9`."""
    return evaluator.intersected(value) if isinstance(value, Reference) else first(value)


@builtin("ROW")
def row_numbers(evaluator: Evaluator, cells: Reference | None = None) -> float | Array:
    box = cells.box if cells else _own_cells(evaluator).box
    return box.top if evaluator.mode is Mode.PLAIN else Array.column(map(float, range(box.top, box.bottom + 1)))


@builtin("COLUMN")
def column_numbers(evaluator: Evaluator, cells: Reference | None = None) -> float | Array:
    box = cells.box if cells else _own_cells(evaluator).box
    return box.left if evaluator.mode is Mode.PLAIN else Array([list(map(float, range(box.left, box.right + 1)))])


def _own_cells(evaluator: Evaluator) -> Reference:
    cells = Reference(evaluator.calculation.cells[evaluator.formula.sheet], evaluator.formula.box)
    return cells if evaluator.formula.kind is Kind.ARRAY else cells.part(0, 0)


@builtin("ROWS")
def count_rows(area: Area) -> float:
    return area.height


@builtin("COLUMNS")
def count_columns(area: Area) -> float:
    return area.width


@builtin("AREAS")
def count_areas(value: Value) -> float | CellError:
    if isinstance(value, Areas | Reference):
        return len(value.references) if isinstance(value, Areas) else 1
    return value if isinstance(value, CellError) else VALUE


@builtin("ADDRESS")
def address(
    row: int, column: int, fixing: int | None = None, a1_style: bool | None = None, sheet: str | None = None
) -> str:
    fixing = 1 if fixing is None else fixing
    if a1_style is False:
        raise Uncalculable("its ADDRESS is in R1C1 style")
    require(1 <= row <= LAST_ROW and 1 <= column <= LAST_COLUMN and 1 <= fixing <= 4, VALUE)
    cell = f"{'$' * (fixing in (1, 3))}{column_letters(column)}{'$' * (fixing in (1, 2))}{row}"
    if sheet is None:
        return cell
    plain = not sheet or (sheet.isidentifier() and isinstance(parse(sheet), tree.Identifier))
    return f"{sheet}!{cell}" if plain else "'{}'!{}".format(sheet.replace("'", "''"), cell)


@builtin("SHEET")
def sheet_number(evaluator: Evaluator, *value: Value) -> float | CellError:
    names = list(evaluator.calculation.book.sheets)
    target = value[0] if value else Reference(evaluator.calculation.cells[evaluator.sheet], evaluator.formula.box)
    target = target.references[0] if isinstance(target, Areas) else target
    name = (target.cells.sheet.name if isinstance(target, Reference) else to_text(first(target))).lower()
    return names.index(name) + 1 if name in names else NA


@builtin("SHEETS")
def count_sheets(evaluator: Evaluator, *value: Value) -> float | CellError:
    return count_areas(value[0]) if value else sum(map(bool, evaluator.calculation.book.sheets))


@builtin("ISFORMULA")
def is_formula(cell: Reference) -> bool:
    return (cell.box.top, cell.box.left) in cell.cells.sheet.formulas


@builtin("FORMULATEXT")
def formula_text(cell: Reference) -> str | CellError:
    formula = cell.cells.sheet.formulas.get((cell.box.top, cell.box.left))
    if formula is None:
        return NA
    text = "=" + as_typed(formula.text, formula.shift)
    if any(word in text for word in ("ANCHORARRAY(", "SINGLE(", "[")):
        raise Uncalculable("its FORMULATEXT shows a formula that Excel stores in another spelling")
    return f"{{{text}}}" if formula.kind is Kind.ARRAY else text


@builtin("HYPERLINK")
def hyperlink(target: str, *shown: Value) -> Value:
    """Only what the cell shows; the target is never opened."""
    return shown[0] if shown else target
