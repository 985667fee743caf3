"""Recalculating a workbook, or one formula within it."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from structrel.cells.values import Cell, Grid
from structrel.workbook.addresses import Box
from structrel.workbook.batch import Product
from structrel.workbook.builtins import BUILTINS
from structrel.workbook.engine.calculation import Calculation
from structrel.workbook.engine.invocations import OurFunctions
from structrel.workbook.journal import Journal, Place
from structrel.workbook.journalling import lines_of, write_journal
from structrel.workbook.limits import WorkbookError
from structrel.workbook.model import Book, CellFormula, Kind, Sheet
from structrel.workbook.sources import read_file
from structrel.workbook.translation.margins import SheetBehind
from structrel.workbook.xlsx.reader import WorkbookFile, read_workbook
from structrel.workbook.xlsx.writer import Changes, differs, write_workbook

_MOST_PASSES = 20


@dataclass(frozen=True)
class Recalculation:
    """A workbook with all its formulas calculated, in memory."""

    journal: Journal
    _file: WorkbookFile
    _calculation: Calculation

    @property
    def values(self) -> Mapping[Place, Cell]:
        """The value of every formula cell, and of every cell of an array or a spill."""
        return {
            Place(formula.sheet.name, *at): self._calculation.value(formula.sheet, at)
            for formula, result in self._calculation.results.items()
            for at in result.box.cells()
        }

    def to_bytes(self) -> bytes:
        """The file with the fresh values stored, and nothing else changed."""
        changes = {sheet: Changes() for sheet in self._file.parts}
        for formula, result in self._calculation.results.items():
            if result.kept:
                continue
            sheet, changed = formula.sheet, changes[formula.sheet]
            cells = (formula.at,) if formula.kind is Kind.PLAIN else {*formula.box.cells(), *result.box.cells()}
            if result.box != formula.box:
                changed.extents[formula.at] = result.box
            for at in cells:
                value, stored = self._calculation.value(sheet, at), sheet.values.get(at)
                if differs(stored, value, tolerance=0) or at in changed.extents:
                    changed.values[at] = value
        return write_workbook(self._file, changes)


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A large workbook is millions of small objects that all stay, and Python would search them again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_collecting_rarely()
def recalculate(source: Path | bytes, name: str = "") -> Recalculation:
    """Calculate every formula of an .xlsx or .xlsm. Raises WorkbookError where the file cannot be read at all."""
    content = source if isinstance(source, bytes) else read_file(source)
    file = read_workbook(content)
    calculation = _calculate(file.book, list(_formulas(file.book)))
    name = name or ("workbook.xlsx" if isinstance(source, bytes) else source.name)
    return Recalculation(write_journal(calculation, name, content), file, calculation)


@_collecting_rarely()
def store_values(name: str, content: bytes) -> Product:
    """The work of `structrel recalc` on one workbook."""
    done = recalculate(content, name)
    return Product.of(done.journal, {"workbook": done.to_bytes()})


def evaluate(formula: str, source: Path | bytes | None = None) -> tuple[Grid, Journal]:
    """The value of a formula as if typed on the workbook's first sheet, and the journal of the cells that it needs.

    The formula stands on a nameless sheet of its own, so that it neither overwrites a cell nor is blocked by one.
    """
    content = b"" if source is None else source if isinstance(source, bytes) else read_file(source)
    book = Book({"sheet1": Sheet("Sheet1")}) if source is None else read_workbook(content).book
    scratch = Sheet("", home=next(iter(book.sheets.values()), None))
    typed = scratch.formulas[1, 1] = CellFormula(scratch, Box.at(1, 1), formula.strip().removeprefix("="), Kind.DYNAMIC)
    book.sheets[""] = scratch
    spills = [other for other in _formulas(book) if other.kind is Kind.DYNAMIC]  # They may grow into what it reads.
    settled = _calculate(book, [*spills, typed])
    calculation = Calculation(book, settled.functions, settled.extents)  # Again, with only what the formula needs.
    calculation.calculate([typed])
    box = calculation.results[typed].box
    rows, columns = range(1, box.bottom + 1), range(1, box.right + 1)
    grid = tuple(tuple(calculation.value(scratch, (row, column)) for column in columns) for row in rows)
    return grid, write_journal(calculation, source.name if isinstance(source, Path) else "structrel", content)


def not_yet_calculated(book: Book) -> Calculation:
    return Calculation(book, {**BUILTINS, **OurFunctions(SheetBehind).implementations()}, {})


def _formulas(book: Book) -> Iterator[CellFormula]:
    for sheet in book.sheets.values():
        yield from sheet.formulas.values()


def _calculate(book: Book, formulas: Sequence[CellFormula]) -> Calculation:
    """Calculate until no spill changes its size: a cell may have been read as empty before a spill grew over it."""
    ours = OurFunctions(SheetBehind)
    functions = {**BUILTINS, **ours.implementations()}
    extents: dict[CellFormula, Box] = {}
    for _ in range(_MOST_PASSES):
        calculation = Calculation(book, functions, extents)
        calculation.calculate(formulas)
        resized = {
            formula: result.box
            for formula, result in calculation.results.items()
            if formula.kind is Kind.DYNAMIC and not result.kept and result.box != calculation.expected(formula)
        }
        messages = {shown: lines_of(shown, calculation) for shown in ours.messages}
        if not resized and messages == ours.messages:
            return calculation
        extents, ours.messages = extents | resized, messages
    culprit = next((str(formula.place) for formula in resized), " or ".join(f"{each.name}()" for each in ours.messages))
    raise WorkbookError(
        f"the size of the result of {culprit} never settles, because it depends on the cells that it fills. "
        "Remove that circular reference."
    )
