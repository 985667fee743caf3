"""One pass over all formulas of a workbook, each calculated after those that it turns out to need."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from structrel.cells.values import CellError
from structrel.workbook import limits
from structrel.workbook.addresses import At, Box
from structrel.workbook.engine.arrays import Array
from structrel.workbook.engine.cells import Cells
from structrel.workbook.engine.evaluator import Surroundings, evaluator_of
from structrel.workbook.engine.invocations import Invocation
from structrel.workbook.engine.signals import SPILL, Pending, UnavailableLink, Uncalculable
from structrel.workbook.engine.traces import Trace, first_void, joined
from structrel.workbook.engine.values import EPOCH
from structrel.workbook.formulas.spelling import our_names_in
from structrel.workbook.formulas.tokens import FormulaError, read_scope, tokens
from structrel.workbook.journal import Problem
from structrel.workbook.model import CellFormula, Kind, Scalar, Sheet

_LONGEST_CIRCLE_SHOWN = 8


@dataclass(slots=True)
class FormulaResult:
    """How one formula ended. `box` is what it fills, and `shape` the size of its value, which may be another.

    A formula that was not calculated has the reason in `kept`.
    """

    box: Box
    shape: At = (1, 1)
    invocations: Sequence[Invocation] = ()
    links: Sequence[Problem] = ()
    cells: Sequence[tuple[Sheet, At]] = ()
    """The single cells that it read."""
    kept: Problem | None = None
    trouble: str = ""
    """Why the workbook is incomplete because of this cell, if it is."""


@dataclass
class Calculation(Surroundings):
    """`extents` are the cells that each spill is expected to fill, where that is not what the file says."""

    extents: Mapping[CellFormula, Box]
    results: dict[CellFormula, FormulaResult] = field(default_factory=dict)
    """In the order in which they were reached, so that each comes after all that it rests on."""

    def __post_init__(self) -> None:
        for sheet in self.book.sheets.values():
            self.cells[sheet] = Cells(sheet, self.trail)
            self._await_formulas(self.cells[sheet])
        for sheet in chain.from_iterable(link.sheets.values() for link in self.book.links.values()):
            self.cells[sheet] = Cells(sheet, self.trail)

    def _await_formulas(self, cells: Cells) -> None:
        formulas = cells.sheet.formulas
        arrays = [formula for formula in formulas.values() if formula.kind is not Kind.PLAIN]
        for at in chain.from_iterable(formula.box.cells() for formula in arrays):
            cells.values.pop(at, None)
        for formula in arrays:
            for at in self.expected(formula).cells():
                cells.put(at, formula)
        for at, formula in formulas.items():
            cells.put(at, formula)

    def value(self, sheet: Sheet, at: At) -> Scalar:
        """What a cell holds now, without leaving a trace."""
        value = self.cells[sheet].values.get(at)
        return None if isinstance(value, CellFormula) else value

    def expected(self, formula: CellFormula) -> Box:
        return self.extents.get(formula, formula.box)

    def calculate(self, formulas: Iterable[CellFormula]) -> None:
        """Depth first, on a stack of our own: a chain of cells may be far longer than Python's."""
        EPOCH.set(self.book.epoch)
        for wanted in formulas:
            stack = [] if wanted in self.results or not self._attempt(wanted) else [wanted]
            waiting: dict[CellFormula, None] = {}
            while stack:
                formula = stack[-1]
                needed = () if formula in self.results else self._attempt(formula)
                if not needed:
                    waiting.pop(stack.pop(), None)
                    continue
                waiting[formula] = None
                if start := next((other for other in needed if other in waiting), None):
                    path = list(waiting)
                    self._break_circle(path[path.index(start) :])
                else:
                    stack += reversed(needed)

    def _attempt(self, formula: CellFormula) -> Sequence[CellFormula]:
        """Calculate `formula`, or return those that must come first."""
        self.trail.begin(formula)
        try:
            self._fill(formula, self._evaluate(formula))
        except Pending as pending:
            return pending.formulas
        except Uncalculable as refusal:
            self._keep(formula, refusal)
        except FormulaError as error:
            self._keep(formula, Uncalculable(str(error)))
        except (RecursionError, MemoryError):
            self._keep(formula, Uncalculable("its names or functions call one another too deeply, or fill the memory"))
        except Exception as error:  # A defect of ours must cost one cell, and be seen.
            self._keep(formula, Uncalculable(f"of an unexpected fault ({error!r}); please report it with the workbook"))
        return ()

    def _evaluate(self, formula: CellFormula) -> Scalar | Array:
        if formula.kind is Kind.DATA_TABLE:
            raise Uncalculable("it is a what-if data table")
        value = evaluator_of(self, formula).result()
        if self.trail and (void := first_void(self.trail)):
            raise Uncalculable(f"it needs {void}, which has no value")
        return value

    def _fill(self, formula: CellFormula, value: Scalar | Array) -> None:
        cells, trace = self.cells[formula.sheet], joined(self.trail) if self.trail else None
        result = FormulaResult(formula.box, (1, 1), self.trail.calls or (), tuple(self.trail.links), self.trail.cells)
        if formula.kind is Kind.PLAIN and not isinstance(value, Array):
            cells.put(formula.at, 0.0 if value is None else value, trace)
            self.results[formula] = result
            return
        array = value if isinstance(value, Array) else Array([[value]])
        result.shape = array.height, array.width
        if formula.kind is Kind.DYNAMIC:
            result.box = Box.at(*formula.at, *result.shape)
            if obstacle := self._obstacle(formula, result.box):
                result.trouble = f"#SPILL!: the result needs {array.height:,} × {array.width:,} cells, but {obstacle}."
                result.box, array = Box.at(*formula.at), Array([[SPILL]])
        box = self.filled[formula] = result.box
        values = chain.from_iterable(array.stretched_rows(box.width))
        self._release(formula, trace)
        for at, element in zip(box.cells(), values, strict=False):
            if at == formula.at or at not in formula.sheet.formulas:
                cells.put(at, 0.0 if element is None else element, trace)
        self.results[formula] = result

    def _obstacle(self, formula: CellFormula, box: Box) -> str:
        """What keeps a spill from filling `box`, if anything does."""
        if box.size == 1:
            return ""
        if not box.on_sheet:
            return "the sheet ends before that. Use a smaller range"
        if box.size + sum(len(cells.values) for cells in self.cells.values()) > limits.MOST_CELLS:
            raise Uncalculable(f"its result would take the workbook past the limit of {limits.MOST_CELLS:,} cells")
        tables = [table.box for table in self.book.tables.values() if table.sheet is formula.sheet]
        if other := next((other for other in (*formula.sheet.merged, *tables) if other.overlap(box)), None):
            return f"{other} is merged or a table. Move the formula"
        values = self.cells[formula.sheet].values
        taken = next((at for at in box.cells() if values.get(at) not in (None, formula)), None)
        return f"{Box.at(*taken)} is not empty. Clear it, or move the formula" if taken else ""

    def _release(self, formula: CellFormula, trace: Trace | None) -> None:
        """Empty the cells that were waiting for `formula`."""
        cells = self.cells[formula.sheet]
        for at in self.expected(formula).cells():
            if cells.values.get(at) is formula:
                cells.put(at, None, trace)

    def _keep(self, formula: CellFormula, refusal: Uncalculable) -> None:
        """Let the stored value stand, and mark all that uses it."""
        sheet, place = formula.sheet, formula.place
        stored = formula.at in sheet.values
        ending = " Its stored value is kept, and may be out of date." if stored else ""
        doubt = Problem(place, f"not calculated, because {refusal.reason}.{ending}")
        trace = Trace(tuple(self.trail), doubt=doubt, doubtful=True, void=None if stored else place)
        missing: CellError | None = None if stored else refusal.error
        self._release(formula, trace)
        for at in formula.box.cells():
            if at == formula.at or at not in sheet.formulas:
                self.cells[sheet].put(at, sheet.values.get(at, missing), trace)
        harmless = stored and isinstance(refusal, UnavailableLink) and _reads_only_links(formula)
        trouble = "" if harmless else doubt.message
        self.results[formula] = FormulaResult(formula.box, invocations=self.trail.calls, kept=doubt, trouble=trouble)

    def _break_circle(self, circle: Sequence[CellFormula]) -> None:
        places = [str(formula.place) for formula in circle[:_LONGEST_CIRCLE_SHOWN]]
        if len(circle) > _LONGEST_CIRCLE_SHOWN:
            places.append(f"{len(circle) - _LONGEST_CIRCLE_SHOWN:,} more cells")
        for formula in circle:
            self.trail.begin(formula)
            self._keep(formula, Uncalculable(f"of a circular reference: {' → '.join([*places, places[0]])}"))


def _reads_only_links(formula: CellFormula) -> bool:
    """Then no change within this workbook can have made its stored value wrong."""
    scopes = (token.scope for token in tokens(formula.text) if token.kind in ("range", "name", "table"))
    return all(read_scope(scope).link for scope in scopes) and not our_names_in(formula.text)
