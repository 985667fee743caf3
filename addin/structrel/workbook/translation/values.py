"""The values that depend on linked cells. A number or a condition is a `Term`; a choice of anything else is `Cases`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

from structrel.cells.values import CellError
from structrel.workbook.builtins.collecting import arrays_in
from structrel.workbook.engine.arrays import Array
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.signals import Failure, Uncalculable
from structrel.workbook.engine.values import to_number
from structrel_core.expressions.functions import first_that_holds
from structrel_core.expressions.terms import Term
from structrel_core.expressions.tree import CONDITIONS

MOST_CASES = 5000
HOLD = "give that cell a row of its own among the variables"


class Untranslatable(Uncalculable):
    """`reason` follows the address of the cell, and ends with the remedy."""


@dataclass(frozen=True, eq=False)
class Cases:
    """The option of the first test that holds, or else the last option. They may be text, ranges or errors too."""

    tests: tuple[Term, ...]
    options: tuple[Any, ...]

    @cached_property
    def key(self) -> tuple[int, ...]:
        return tuple(test.slot for test in self.tests)

    @cached_property
    def size(self) -> int:
        return sum(option.size if isinstance(option, Cases) else 1 for option in self.options)


def varies(value: Any) -> bool:
    return isinstance(value, Term | Cases)


def holds_varying(value: Any) -> bool:
    """Whether a value varies, or any cell of it."""

    def search(array: Array) -> bool:
        return array.remembered("varies", lambda: any(map(varies, chain(*array.head, array.tail))))

    return varies(value) or any(map(search, arrays_in(value)))


def is_condition(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, Term) and value.operation in CONDITIONS)


def is_number(value: Any) -> bool:
    """An error counts: it is a number that is undefined."""
    if isinstance(value, Cases):
        return all(map(is_number, value.options))
    return isinstance(value, float | CellError | Term) and not is_condition(value)


def cases_of(tests: Sequence[Term], options: Sequence[Any]) -> Any:
    """Plain numbers stay apart, since they may yet be the rows of a table."""
    cases = Cases(tuple(tests), tuple(options))
    if cases.size > MOST_CASES:
        raise Untranslatable(f"chooses among more than {MOST_CASES:,} cases. Use a smaller table, or {HOLD}.")
    return as_term(cases, tests[0]) if any(map(varies, options)) and is_number(cases) else cases


def by_case(function: Callable[..., Any], *values: Any) -> Any:
    """`function` of the values, in each of their cases."""
    cases = next((value for value in values if isinstance(value, Cases)), None)
    if cases is None:
        return function(*values)
    alike = [isinstance(value, Cases) and value.key == cases.key for value in values]
    chosen = (
        [value.options[at] if is_alike else value for value, is_alike in zip(values, alike, strict=True)]
        for at in range(len(cases.options))
    )
    return cases_of(cases.tests, [by_case(function, *each) for each in chosen])


def merged(values: Sequence[Any]) -> list[Any]:
    """Cases of numbers become terms, unless they are all that varies and go by the same tests."""
    if len({value.key if isinstance(value, Cases) else () for value in values if varies(value)}) < 2:
        return list(values)
    return [as_term(each, each.tests[0]) if isinstance(each, Cases) and is_number(each) else each for each in values]


def one_value(value: Any) -> Any:
    """With the cells that its cases refer to read."""

    def read(option: Any) -> Any:
        if not isinstance(option, Reference | Array):
            return option
        if option.height * option.width > 1:
            raise Untranslatable("picks one of several ranges where one value belongs. Pick a single cell.")
        return option.at(0, 0)

    return by_case(read, value) if isinstance(value, Cases) else value


def as_term(value: Any, like: Term, skipped: float | None = None) -> Term:
    """`skipped` stands for what is no number, if that is not to be converted."""
    if isinstance(value, Cases):
        return first_that_holds(value.tests, [as_term(option, like, skipped) for option in value.options])
    if isinstance(value, Reference | Array):
        return as_term(value.at(0, 0), like, skipped)
    if skipped is not None and not is_number(value):
        return like.of(skipped)
    try:
        return value if isinstance(value, Term) else like.of(to_number(value))
    except Failure:
        return like.of(math.nan)


def numbered(number: Any, count: int) -> Any:
    """A term that stands for a position from 1 to `count`, as cases. Beyond them it is −1."""
    if not isinstance(number, Term):
        return number
    if count > MOST_CASES:
        raise Untranslatable(f"picks from more than {MOST_CASES:,} cells by a varying number. Use a smaller range.")
    tests = [number.step("<", at) for at in range(1, count + 2)]
    return cases_of(tests, [-1.0, *map(float, range(1, count + 1)), -1.0])
