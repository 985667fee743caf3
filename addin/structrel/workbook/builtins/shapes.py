"""The dynamic-array functions: making, sorting, filtering, cutting and joining arrays."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from structrel.cells.values import CellError
from structrel.workbook.builtins.declaration import Arrays, builtin, to_area
from structrel.workbook.engine.arrays import Array, Row, check_size
from structrel.workbook.engine.evaluator import NEEDS_ARRAY_FORMULA, Evaluator, Mode
from structrel.workbook.engine.signals import CALC, NA, NUM, REF, VALUE, require, vouch
from structrel.workbook.engine.values import Area, Value, as_area, finite, first, sort_key, to_integer, to_logical
from structrel.workbook.model import Scalar


def _turned(array: Array, turn: bool) -> Array:
    return array.transposed() if turn else array


@builtin("TRANSPOSE")
def transpose(evaluator: Evaluator, area: Area) -> Array:
    vouch(evaluator.mode is not Mode.LENT or isinstance(area, Array), NEEDS_ARRAY_FORMULA)
    return area.array().transposed()


@builtin("SEQUENCE")
def sequence(
    rows: int | None, columns: int | None = None, start: float | None = None, step: float | None = None
) -> Array:
    height, width = (1 if count is None else count for count in (rows, columns))
    start, step = 1.0 if start is None else start, 1.0 if step is None else step
    require(height >= 0 and width >= 0, VALUE)
    require(height and width, CALC)
    check_size(height, width)
    return Array([[finite(start + step * (row * width + column)) for column in range(width)] for row in range(height)])


@builtin("FILTER")
def filter_array(array: Array, include: Array, *if_empty: Arrays) -> Value:
    across = not (include.width == 1 and include.height == array.height)
    require(not across or (include.height == 1 and include.width == array.width), VALUE)
    array, include = _turned(array, across), _turned(include, across)
    distinct = array.height if include.rest and to_logical(include.tail[0]) else len(include.head)
    rows = [array.row(index) for index in range(distinct) if to_logical(include.at(index, 0))]
    if not rows:
        return if_empty[0] if if_empty and if_empty[0] is not None else CALC
    return _turned(Array(rows), across)


def _sorted(rows: Sequence[Row], keys: Sequence[tuple[Row, int]]) -> Array:
    """By each column of keys in its direction, 1 or −1. Ties keep their order, and blanks come last either way."""
    order = list(range(len(rows)))
    for values, direction in reversed(keys):
        require(direction in (1, -1), VALUE)
        ranks = [sort_key(value) for value in values]
        order.sort(key=ranks.__getitem__, reverse=direction < 0)
        order.sort(key=[value is None for value in values].__getitem__)
    return Array([rows[index] for index in order])


@builtin("SORT")
def sort(array: Array, by: Array | None = None, directions: Array | None = None, across: bool = False) -> Array:
    array = _turned(array, across)
    columns, signs = ([to_integer(value) for value in given.values()] if given else [1] for given in (by, directions))
    require(all(1 <= column <= array.width for column in columns) and len(signs) in (1, len(columns)), VALUE)
    keys = [([row[column - 1] for row in array.rows], signs[at % len(signs)]) for at, column in enumerate(columns)]
    return _turned(_sorted(array.rows, keys), across)


@builtin("SORTBY")
def sort_by(array: Array, by: Array, *others: Arrays) -> Array:
    lines = [by, *(to_area(line).array() for line in others[1::2])]
    signs = [1 if sign is None else to_integer(first(sign)) for sign in (*others, None)[::2]]
    across = by.width > 1
    shape = (1, array.width) if across else (array.height, 1)
    require(all((line.height, line.width) == shape for line in lines), VALUE)
    keys = [(list(line.values()), sign) for line, sign in zip(lines, signs, strict=False)]
    return _turned(_sorted(_turned(array, across).rows, keys), across)


@builtin("UNIQUE")
def unique(array: Array, across: bool = False, only_once: bool = False) -> Array:
    array = _turned(array, across)
    rows = [*array.head, *[array.tail] * min(array.rest, 2)]
    keys = [tuple(map(sort_key, row)) for row in rows]
    counts, firsts = Counter(keys), dict(zip(reversed(keys), reversed(rows), strict=True))
    return _turned(Array([firsts[key] for key, count in counts.items() if count == 1 or not only_once]), across)


@builtin("TAKE")
def take(area: Area, rows: int | None, columns: int | None = None) -> Area:
    require(rows != 0 and columns != 0, CALC)
    height, width = min(abs(rows or area.height), area.height), min(abs(columns or area.width), area.width)
    return area.part(
        area.height - height if (rows or 0) < 0 else 0, area.width - width if (columns or 0) < 0 else 0, height, width
    )


@builtin("DROP")
def drop(area: Area, rows: int, columns: int = 0) -> Area:
    require(abs(rows) < area.height and abs(columns) < area.width, CALC)
    return area.part(max(rows, 0), max(columns, 0), area.height - abs(rows), area.width - abs(columns))


def _indices(numbers: Sequence[Array], count: int) -> list[int]:
    """Positions from 1, or from −1 at the end, as Python counts them."""
    wanted = [to_integer(value) for array in numbers for value in array.values()]
    require(wanted and all(1 <= abs(number) <= count for number in wanted), VALUE)
    return [number - 1 if number > 0 else count + number for number in wanted]


@builtin("CHOOSEROWS")
def choose_rows(array: Array, *numbers: Array) -> Array:
    return Array([array.row(index) for index in _indices(numbers, array.height)])


@builtin("CHOOSECOLS")
def choose_columns(array: Array, *numbers: Array) -> Array:
    indices = _indices(numbers, array.width)
    check_size(len(array.head), len(indices))
    *head, tail = ([row[index] for index in indices] if row else [] for row in (*array.head, array.tail))
    return Array(head, array.height, tail)


def _padded(rows: Sequence[Row], height: int, width: int, pad: Scalar) -> Array:
    check_size(height, width)
    return Array([[*row, *[pad] * (width - len(row))] for row in (*rows, *[()] * (height - len(rows)))])


def _stacked(arrays: Sequence[Array]) -> Array:
    height, width = sum(array.height for array in arrays), max(array.width for array in arrays)
    check_size(height, width)
    return _padded([row for array in arrays for row in array.rows], height, width, NA)


@builtin("VSTACK")
def stack_down(value: Arrays, *others: Arrays) -> Array:
    return _stacked([as_area(one).array() for one in (value, *others)])


@builtin("HSTACK")
def stack_across(value: Arrays, *others: Arrays) -> Array:
    return _stacked([as_area(one).array().transposed() for one in (value, *others)]).transposed()


@builtin("EXPAND")
def expand(array: Array, rows: int | None, columns: int | None = None, pad: Scalar = NA) -> Array:
    height, width = array.height if rows is None else rows, array.width if columns is None else columns
    require(height >= array.height and width >= array.width, VALUE)
    return _padded(array.rows, height, width, pad)


@builtin("TOCOL")
def to_column(array: Array, ignore: int = 0, by_column: bool = False) -> Array:
    """`ignore` is 1 for blanks, 2 for errors, 3 for both."""
    require(0 <= ignore <= 3, VALUE)
    values = chain.from_iterable(zip(*array.rows, strict=True) if by_column else array.rows)
    return Array.column(
        value
        for value in values
        if not (ignore & 1 and value is None) and not (ignore & 2 and isinstance(value, CellError))
    )


@builtin("TOROW")
def to_row(array: Array, ignore: int = 0, by_column: bool = False) -> Array:
    return to_column(array, ignore, by_column).transposed()


@builtin("WRAPROWS")
def wrap_rows(line: Array, width: int, pad: Scalar = NA) -> Array:
    require(min(line.height, line.width) == 1, VALUE)
    require(width >= 1, NUM)
    values = list(line.values())
    rows = [values[start : start + width] for start in range(0, len(values), width)]
    return _padded(rows, len(rows), width, pad)


@builtin("WRAPCOLS")
def wrap_columns(line: Array, height: int, pad: Scalar = NA) -> Array:
    return wrap_rows(line, height, pad).transposed()


@builtin("TRIMRANGE")
def trim_range(area: Area, rows: int | None = None, columns: int | None = None) -> Area:
    """Without the blank rows and columns before the values (1), after them (2), or both (3)."""
    rows, columns = (3 if mode is None else mode for mode in (rows, columns))
    require(0 <= rows <= 3 and 0 <= columns <= 3, VALUE)
    array = area.array()
    vouch(not array.rest or set(array.tail) == {None}, "its TRIMRANGE has a calculated whole column")
    filled = [(row, at) for row, cells in enumerate(array.head) for at, cell in enumerate(cells) if cell is not None]
    require(filled, REF)
    (top, bottom), (left, right) = (
        (min(places) if mode & 1 else 0, max(places) + 1 if mode & 2 else size)
        for places, mode, size in zip(
            zip(*filled, strict=True), (rows, columns), (area.height, area.width), strict=True
        )
    )
    return area.part(top, left, bottom - top, right - left)


def _declare_trimming_dots(name: str, mode: int) -> None:
    """`A.:.A` and its kin, as files store them."""

    @builtin(name)
    def trim(area: Area) -> Area:
        return trim_range(area, mode, mode)


for _mode, _name in enumerate(("_TRO_LEADING", "_TRO_TRAILING", "_TRO_ALL"), 1):
    _declare_trimming_dots(_name, _mode)
