"""Each evaluation in a journal, and the earlier ones that it rests on."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from structrel.cells.values import Cell
from structrel.functions.calling import Evaluation
from structrel.workbook.journal import Call, Place
from structrel_core.classes import Check, Index, Target
from structrel_core.results import index_of


@dataclass(frozen=True, eq=False)
class Entry:
    """One evaluation. Where a call fills a range, `place` and `label` are those of the element."""

    call: Call
    evaluation: Evaluation
    place: Place
    label: str

    @property
    def result(self) -> object:
        return self.evaluation.result

    @property
    def cells(self) -> Iterator[Cell]:
        value = self.evaluation.value
        return (cell for row in value for cell in row) if isinstance(value, tuple) else iter((value,))


class Entries:
    """The entries of a journal's calls, in reading order."""

    def __init__(self, calls: Sequence[Call]) -> None:
        self._by_call = {call: [_entry(call, each) for each in call.outcome.evaluations] for call in calls}
        self._by_value: dict[tuple[Call, Cell], list[Entry]] = defaultdict(list)
        for entry in self:
            for cell in dict.fromkeys(entry.cells):
                self._by_value[entry.call, cell].append(entry)

    def __iter__(self) -> Iterator[Entry]:
        return (entry for entries in self._by_call.values() for entry in entries)

    def of(self, call: Call) -> Sequence[Entry]:
        return self._by_call[call]

    def target_of(self, entry: Entry) -> Target | None:
        """The entry's target. One given as a number has the class and period of the call that gave the number."""
        target = entry.result.target if isinstance(entry.result, Check) else entry.evaluation.inputs.get("target")
        if not isinstance(target, Target):
            return None
        giver = None if target.name else self.giver(entry, "target", target.index)
        if giver and isinstance(giver.result, Target):
            return giver.result
        behind = self.target_of(giver) if giver and target.years is None else None
        return replace(target, years=behind.years) if behind else target

    def giver(self, entry: Entry, argument: str, value: float) -> Entry | None:
        """The entry whose result reaches `argument` unchanged, as `value`."""
        givers = (self._giving(call, value, entry) for call in entry.call.upstream.get(argument, ()))
        return next(filter(None, givers), None)

    def source(self, entry: Entry) -> Entry | None:
        """The entry that gave an index its probability, or a check its index, unchanged."""
        taken = _taken(entry)
        return self.giver(entry, *taken) if taken else None

    def grounds(self, entry: Entry) -> list[Entry]:
        """The nearest calculations behind an index or a check, also through the workbook's own formulas."""
        found: dict[Entry, None] = {}
        seen, pending = {entry}, [entry]
        while pending:
            current = pending.pop()
            if not (taken := _taken(current)):
                found[current] = None
                continue
            for call in current.call.upstream.get(taken[0], ()):
                giver = self._giving(call, taken[1], current)
                fresh = [each for each in ([giver] if giver else self._by_call.get(call, ())) if each not in seen]
                seen.update(fresh)
                pending += fresh
        return list(found)

    def _giving(self, call: Call, value: float, taker: Entry) -> Entry | None:
        equal = self._by_value.get((call, value), [])
        opposite = (each for each in equal if each.evaluation.position == taker.evaluation.position)
        return next(opposite, equal[0] if equal else None)


def rests_on_lower_bound(index: float, grounds: Sequence[Entry]) -> bool:
    """A result with both bounds is cleared only if the index is no higher than that of its other values."""
    for ground in grounds:
        if bounds := ground.evaluation.lower_bounds:
            others = [cell for cell in ground.cells if isinstance(cell, float) and 0 < cell < 1 and cell not in bounds]
            if not any(index < index_of(pf) or math.isclose(index, index_of(pf)) for pf in others):
                return True
    return False


def _entry(call: Call, evaluation: Evaluation) -> Entry:
    shown = call if isinstance(evaluation.value, tuple) else call.elements.get(evaluation.position, call)
    return Entry(call, evaluation, shown.place, shown.label)


def _taken(entry: Entry) -> tuple[str, float] | None:
    """The argument through which an index or a check takes another result, and its value."""
    if isinstance(entry.result, Check):
        return "index", entry.result.index
    if isinstance(entry.result, Index):
        return "class_or_pf", entry.result.pf
    return None
