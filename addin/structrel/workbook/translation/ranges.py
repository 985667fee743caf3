"""Functions of whole ranges with varying cells: sums and extremes, straight lines, and small matrices."""

import math
from collections.abc import Sequence
from functools import cache, partial, reduce
from typing import Any

from structrel.workbook.builtins.collecting import arrays_in
from structrel.workbook.builtins.declaration import to_area
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.signals import DIV0, NA, NUM, VALUE, require
from structrel.workbook.engine.values import checked, to_integer
from structrel.workbook.translation.operators import Arithmetic
from structrel.workbook.translation.values import (
    HOLD,
    Untranslatable,
    as_term,
    by_case,
    is_condition,
    is_number,
    varies,
)
from structrel_core.expressions.functions import NUMERIC_FUNCTIONS, in_order, total
from structrel_core.expressions.terms import Term

LARGEST_MATRIX, MOST_SORTED = 8, 40
_NEUTRAL = {"SUM": 0.0, "SUMSQ": 0.0, "PRODUCT": 1.0, "MIN": math.inf, "MAX": -math.inf}
_OF_CONDITIONS = ("AND", "OR", "XOR")


class Ranges:
    def __init__(self, like: Term, arithmetic: Arithmetic) -> None:
        self._like, self._times = like, partial(arithmetic.apply, "*")

    def aggregate(self, name: str, *values: Any) -> Any:
        items = self._items(name, values)
        if name == "PRODUCT" and all(map(is_number, items)):
            return reduce(self._times, items, 1.0)
        terms = [as_term(item, self._like, None if is_number(item) else _NEUTRAL.get(name)) for item in items]
        if not terms:
            return 0.0 if name in _NEUTRAL else VALUE
        result = NUMERIC_FUNCTIONS[name].write(*terms)
        if name in ("MIN", "MAX") and not any(map(is_number, items)):  # Of no numbers at all, it is 0.
            return result.step("=", _NEUTRAL[name]).step("IF", 0.0, result)
        return result

    def ranked(self, largest: bool, sample: Any, number: Any) -> Any:
        ordered = in_order([as_term(item, self._like) for item in self._items("MEDIAN", [sample])])
        if varies(number):
            raise Untranslatable(f"ranks by a varying number. Use a fixed one, or {HOLD}.")
        require(1 <= to_integer(number) <= len(ordered), NUM)
        return ordered[-to_integer(number) if largest else to_integer(number) - 1]

    def _items(self, name: str, values: Sequence[Any]) -> list[Any]:
        """In a range, text and blanks are skipped; and so are conditions, but by logic."""
        items: list[Any] = []
        for value in values:
            arrays = arrays_in(value)
            for cell, times in (pair for array in arrays for pair in array.counted()):
                counts = is_number(cell) or (name in _OF_CONDITIONS if is_condition(cell) else varies(cell))
                if counts and not is_number(cell) and name not in (*_NEUTRAL, *_OF_CONDITIONS):
                    raise Untranslatable(f"gives {name} a cell that is a number only at times. Make it one always.")
                items += [checked(cell)] * (min(times, 1) if cell == 0 and name in _NEUTRAL else times) * counts
            if not arrays:
                items.append(as_term(value, self._like) + 0.0 if not is_number(value) else checked(value))
        if name == "MEDIAN" and len(items) > MOST_SORTED:
            raise Untranslatable(f"sorts more than {MOST_SORTED} values that vary. Use MIN or MAX, or {HOLD}.")
        return items

    def sum_of_products(self, *values: Any) -> Any:
        arrays = [to_area(value).array() for value in values]
        require(len({(array.height, array.width) for array in arrays}) == 1, VALUE)

        def product(*cells: Any) -> Any:
            numbers = (by_case(lambda one: one if is_number(one) else 0.0, cell) for cell in cells)
            return reduce(self._times, numbers)

        return self.aggregate("SUM", elementwise(product, arrays))

    def on_line(self, what: str, known_y: Any, known_x: Any, at: Any = 0.0) -> Term:
        """The least-squares line's slope, or its value `at` a point."""
        ys, xs = (list(to_area(each).array().values()) for each in (known_y, known_x))
        require(len(xs) == len(ys), NA)
        pairs = [pair for pair in zip(xs, ys, strict=True) if all(is_number(each) or varies(each) for each in pair)]
        require(len(pairs) > 1, DIV0)
        x, y = ([as_term(pair[side], self._like) for pair in pairs] for side in (0, 1))
        centre, height = total(*x) / len(x), total(*y) / len(y)
        squares = total(*((each - centre) * (each - centre) for each in x))
        slope = total(*((a - centre) * (b - height) for a, b in zip(x, y, strict=True))) / squares
        return slope if what == "SLOPE" else height + slope * (as_term(at, self._like) - centre)

    def product_of_matrices(self, left: Any, right: Any) -> Array:
        rows, columns = self._matrix(left), list(zip(*self._matrix(right), strict=True))
        require(len(rows[0]) == len(columns[0]), VALUE)
        cells: Any = [[total(*(a * b for a, b in zip(r, c, strict=True))) for c in columns] for r in rows]
        return Array(cells)

    def of_square(self, inverse: bool, value: Any) -> Any:
        """The inverse or the determinant, by cofactors, which need no pivot that might vary."""
        matrix = self._matrix(value)
        require(len(matrix) == len(matrix[0]), VALUE)
        if len(matrix) > LARGEST_MATRIX:
            raise Untranslatable(f"solves a varying matrix of more than {LARGEST_MATRIX} rows. Condense it first.")
        every = tuple(range(len(matrix)))

        def without(numbers: tuple[int, ...], number: int) -> tuple[int, ...]:
            return tuple(each for each in numbers if each != number)

        @cache
        def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Term:
            terms = [matrix[rows[0]][column] * minor(rows[1:], without(columns, column)) for column in columns]
            return total(*(-term if at % 2 else term for at, term in enumerate(terms))) if rows else self._like.of(1)

        whole = minor(every, every)
        if not inverse:
            return whole
        cells: Any = [
            [minor(without(every, j), without(every, i)) * (-1) ** (i + j) / whole for j in every] for i in every
        ]
        return Array(cells)

    def _matrix(self, value: Any) -> list[list[Term]]:
        return [[as_term(cell, self._like, math.nan) for cell in row] for row in to_area(value).array().rows]
