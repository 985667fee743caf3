"""A calculation of the sheet in which some cells hold other values: numbers, or unknowns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from structrel.workbook.addresses import At
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.calculation import Calculation, FormulaResult
from structrel.workbook.engine.evaluator import evaluator_of
from structrel.workbook.engine.operators import LAST_OPERATORS, OPERATORS, combine_ranges
from structrel.workbook.engine.signals import NA, Pending, Uncalculable
from structrel.workbook.engine.traces import Trace, first_void
from structrel.workbook.formulas.parser import parse
from structrel.workbook.formulas.tokens import tokens
from structrel.workbook.journal import Place
from structrel.workbook.model import CellFormula, Sheet
from structrel.workbook.translation.functions import Functions
from structrel.workbook.translation.values import HOLD, Untranslatable, by_case, holds_varying, one_value, varies
from structrel_core.errors import InputError
from structrel_core.expressions.terms import Term

MOST_VARYING_CELLS = 25_000

SheetCell = tuple[Sheet, At]
T = TypeVar("T")


def replacing(calculation: Calculation, values: Mapping[SheetCell, Any]) -> Calculation:
    for (sheet, at), value in values.items():
        calculation.cells[sheet].put(at, value)
    return calculation


def once_calculated(calculation: Calculation, formula: CellFormula, read: Callable[[], T]) -> T:
    """What `read` gives in the cell of `formula`, after the formulas that it needs."""
    while True:
        calculation.trail.begin(formula)
        try:
            return read()
        except Pending as pending:
            calculation.calculate(pending.formulas)


def value_of(calculation: Calculation, cell: SheetCell) -> Any:
    waiting = calculation.cells[cell[0]].values.get(cell[1])
    if isinstance(waiting, CellFormula):
        calculation.calculate([waiting])
    return calculation.value(*cell)


class _Unaffected(Uncalculable):
    """The formula cannot be calculated, but reads nothing that varies, so its stored value stands."""


@dataclass
class Translation(Calculation):
    """A cell that cannot be translated is void, like all that reads it; `refusals` says why, by the first such cell."""

    varying: list[CellFormula] = field(default_factory=list)
    refusals: dict[Place, str] = field(default_factory=dict)

    def prepare(self, like: Term, following: Sequence[Place]) -> Functions:
        functions = Functions(like, self.trail, following)
        self.functions = functions.in_place_of(self.functions)
        self.operators, self.last_operators = map(functions.arithmetic.operators, (OPERATORS, LAST_OPERATORS))
        self.combine = lambda sign, left, right: by_case(partial(combine_ranges, sign), left, right)
        return functions

    def refusal_of(self, cell: SheetCell) -> str:
        trace = self.cells[cell[0]].traces.get(cell[1])
        return self.refusals[trace.void] if trace and trace.void else ""

    def _attempt(self, formula: CellFormula) -> Sequence[CellFormula]:
        if len(self.varying) > MOST_VARYING_CELLS:
            raise InputError(f"more than {MOST_VARYING_CELLS:,} cells vary on the way to the margin. Link fewer.")
        return super()._attempt(formula)

    def _evaluate(self, formula: CellFormula) -> Any:
        try:
            value = super()._evaluate(formula)
        except Untranslatable:
            raise
        except Uncalculable as refusal:
            if formula.at in formula.sheet.values and not any(map(holds_varying, self._read_by(formula))):
                raise _Unaffected(refusal.reason) from refusal
            raise
        value = elementwise(_in_a_cell, [value]) if isinstance(value, Array) else _in_a_cell(value)
        if holds_varying(value):
            self.varying.append(formula)
        return value

    def _read_by(self, formula: CellFormula) -> Iterator[Any]:
        evaluator = evaluator_of(self, formula)
        for token in tokens(formula.text):
            if token.kind in ("range", "name", "table") and "[" not in token.scope:
                yield evaluator.evaluate(parse(token.scope + token.text))

    def _keep(self, formula: CellFormula, refusal: Uncalculable) -> None:
        void = first_void(self.trail)
        if isinstance(refusal, _Unaffected) and not void:
            super()._keep(formula, refusal)
            return
        if not void:
            void, why = formula.place, f"cannot be followed, because {refusal.reason}. Mend it, or {HOLD}."
            self.refusals[void] = f"{void} {refusal.reason if isinstance(refusal, Untranslatable) else why}"
        for at in {*formula.box.cells(), *self.expected(formula).cells()}:
            self.cells[formula.sheet].put(at, NA, Trace(void=void))
        self.results[formula] = FormulaResult(formula.box)


def _in_a_cell(value: Any) -> Any:
    return by_case(lambda option: 0.0 if option is None else option, one_value(value)) if varies(value) else value
