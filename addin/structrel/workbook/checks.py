"""The checks of a workbook: each verdict of RC_CHECK, and the exit code that they make."""

from collections.abc import Iterator
from dataclasses import dataclass

from structrel.cells.values import CellError, Position
from structrel.workbook.journal import ArrayElement, Call, Journal, Place
from structrel_core.classes import Check


@dataclass(frozen=True)
class CheckEntry:
    """One verdict of RC_CHECK. Where it ended in an error, `check` is None and `message` says why."""

    call: Call
    position: Position
    place: Place
    label: str
    check: Check | None
    message: str = ""
    changed: bool = False

    @property
    def verdict(self) -> str:
        if self.check is None:
            return "ERROR"
        return "PASS" if self.check.passed else "FAIL"


def list_checks(journal: Journal) -> tuple[CheckEntry, ...]:
    """Every check in reading order; a call on a range gives one for each element."""
    return tuple(entry for call in journal.calls if call.function.name == "RC_CHECK" for entry in _checks_of(call))


def _checks_of(call: Call) -> Iterator[CheckEntry]:
    results = {evaluation.position: evaluation.result for evaluation in call.outcome.evaluations}
    reasons = " ".join(fault.message for fault in call.outcome.faults[:3])
    own_reasons = {fault.position: fault.message for fault in call.outcome.faults}
    for row, cells in enumerate(call.outcome.value):
        for column, cell in enumerate(cells):
            shown = call.elements.get((row, column)) or ArrayElement(call.place, call.label, call.changed)
            result = results.get((row, column))
            message = own_reasons.get((row, column), reasons) if isinstance(cell, CellError) else ""
            check = result if isinstance(result, Check) else None
            yield CheckEntry(call, (row, column), shown.place, shown.label, check, message, shown.changed)


def exit_code(journal: Journal) -> int:
    """0: done, and no check fails. 1: a check fails. 2: something could not be calculated."""
    if journal.problems:
        return 2
    return int(any(entry.verdict != "PASS" for entry in list_checks(journal)))
