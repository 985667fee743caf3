"""Look-ups whose key or keys vary: a case for each row of the table."""

from collections.abc import Callable
from typing import Any

from structrel.cells.values import CellError
from structrel.workbook.builtins.declaration import to_area
from structrel.workbook.engine.signals import NA, REF
from structrel.workbook.engine.values import Area, to_integer, to_logical, to_number
from structrel.workbook.translation.values import (
    HOLD,
    Untranslatable,
    as_term,
    cases_of,
    holds_varying,
    is_number,
    varies,
)
from structrel_core.expressions.terms import Term

EXACT, AT_MOST, AT_LEAST = 0, -1, 1
"""Which key is found: the one wanted, the nearest that is not larger, or the nearest that is not smaller."""


class Lookups:
    """Each method gives None where neither the key nor the keys vary. `follows` allows an exact look-up."""

    def __init__(self, like: Term, follows: Callable[[], bool]) -> None:
        self._like, self._follows = like, follows

    def match(self, wanted: Any, line: Any, order: Any = 1.0) -> Any:
        mode = -((to_number(order) > 0) - (to_number(order) < 0))
        return self.found(wanted, to_area(line), mode, lambda at: at + 1.0)

    def modern_match(self, wanted: Any, line: Any, mode: Any = 0.0, *_: Any) -> Any:
        return self.found(wanted, to_area(line), to_integer(mode), lambda at: at + 1.0, any_order=True)

    def in_table(self, down: bool, wanted: Any, cells: Any, number: Any, is_sorted: Any = True) -> Any:
        table, other = to_area(cells), to_integer(number) - 1
        keys = table.part(0, 0, table.height, 1) if down else table.part(0, 0, 1, table.width)

        def result(at: int) -> Any:
            inside = 0 <= other < (table.width if down else table.height)
            return (table.at(at, other) if down else table.at(other, at)) if inside else REF

        return self.found(wanted, keys, AT_MOST if to_logical(is_sorted) else EXACT, result)

    def lookup(self, wanted: Any, cells: Any, results: Any = None) -> Any:
        table = to_area(cells)
        down = table.width <= table.height
        if results is None:
            return self.in_table(down, wanted, table, float(table.width if down else table.height))
        keys, line = table.part(0, 0, table.height, 1) if down else table.part(0, 0, 1, table.width), to_area(results)
        return self.found(wanted, keys, AT_MOST, lambda at: line.at(0, at) if line.width > 1 else line.at(at, 0))

    def found(
        self,
        wanted: Any,
        line: Area,
        mode: int,
        result: Callable[[int], Any],
        any_order: bool = False,
        missing: Any = NA,
    ) -> Any:
        """`result` of the position found, from 0."""
        if not (varies(wanted) or holds_varying(line)):
            return None
        if mode not in (AT_MOST, AT_LEAST) and not self._follows():
            raise Untranslatable(
                f"looks up a varying value exactly, which no sample would match. Interpolate instead, or {HOLD}."
            )
        cells = enumerate(cell for row in line.array().head for cell in row)
        keys: list[tuple[Any, int]] = [
            (key, at) for at, key in cells if is_number(key) and not isinstance(key, CellError)
        ]
        if not (keys and is_number(wanted)):
            return missing
        if mode in (AT_MOST, AT_LEAST) and not any(varies(key) for key, _ in keys):
            ordered = sorted(keys, key=lambda pair: (-mode * pair[0], -pair[1] if any_order else pair[1]))
            if ordered != keys and not any_order:
                raise Untranslatable("looks up a varying value among keys that are not in order. Sort the table.")
            keys = ordered
        sign = {AT_MOST: "<", AT_LEAST: ">"}.get(mode, "=")
        tests = [as_term(wanted, self._like).step(sign, as_term(key, self._like)) for key, _ in keys]
        results = [result(at) for _, at in keys]
        return cases_of(tests, [*results, missing] if sign == "=" else [missing, *results])
