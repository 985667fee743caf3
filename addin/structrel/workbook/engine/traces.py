"""Where a value comes from: the calls of our functions and the doubtful stored values behind it.

Traces point to one another instead of copying sets, so a long chain of cells costs no more than its length.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from structrel.workbook.addresses import At
from structrel.workbook.journal import Place, Problem
from structrel.workbook.model import CellFormula, Sheet


@dataclass(frozen=True, eq=False, slots=True)
class Trace:
    """`call` is the invocation that gave the value. A trace that `steers` only chose between other values.

    `doubtful` says that there is a `doubt` here or further up; `void` is a cell up there with no value at all.
    """

    parts: tuple["Trace", ...] = ()
    call: object = None
    doubt: Problem | None = None
    steers: bool = False
    doubtful: bool = False
    void: Place | None = None

    def calls(self) -> list[object]:
        """The nearest calls whose results flow into the value."""
        return [trace.call for trace in self._walk(lambda trace: not (trace.call or trace.steers)) if trace.call]

    def doubts(self) -> tuple[Problem, ...]:
        return tuple(dict.fromkeys(trace.doubt for trace in self._walk(lambda trace: trace.doubtful) if trace.doubt))

    def _walk(self, enter: Callable[["Trace"], bool]) -> Iterator["Trace"]:
        stack, seen = [self], set()
        while stack:
            trace = stack.pop()
            if trace not in seen:
                seen.add(trace)
                yield trace
                if enter(trace):
                    stack.extend(reversed(trace.parts))


def first_void(traces: Iterable[Trace]) -> Place | None:
    return next((trace.void for trace in traces if trace.void), None)


def joined(traces: Iterable[Trace], steers: bool = False) -> Trace:
    parts = tuple(dict.fromkeys(traces))
    if len(parts) == 1 and not steers:
        return parts[0]
    return Trace(parts, steers=steers, doubtful=any(part.doubtful for part in parts), void=first_void(parts))


class Trail(list[Trace]):
    """The traces of all that the formula at hand has read so far."""

    formula: CellFormula
    cells: list[tuple[Sheet, At]]
    """The single cells among that."""
    links: dict[Problem, Trace]
    calls: list[Any]
    """The invocations of our functions that it has made."""
    draws: int
    """How many random numbers it has asked for."""

    def begin(self, formula: CellFormula) -> None:
        self.clear()
        self.formula, self.cells, self.links, self.calls, self.draws = formula, [], {}, [], 0

    def read_link(self, book: str) -> None:
        message = f"uses the values stored for its link to {book}, which may be out of date; links are never followed."
        doubt = Problem(self.formula.place, message)
        self.append(self.links.setdefault(doubt, Trace(doubt=doubt, doubtful=True)))

    def cut(self, start: int) -> list[Trace]:
        """Take off what was read since the trail had the length `start`."""
        read = self[start:]
        del self[start:]
        return read

    def summed_up(self) -> list[Trace]:
        return [joined(self)] if self else []

    def only_steers(self, start: int) -> None:
        """What was read since `start` is a condition or a key: its doubts count, but it is no source of the value."""
        if len(self) > start:
            self.append(joined(self.cut(start), steers=True))
