"""Finding a value in a row or a column. Of the table, only the keys and the cell found are read."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import Any

from structrel.workbook.builtins.criteria import wildcards
from structrel.workbook.builtins.declaration import Searched, builtin, count_arguments, special_form, to_area
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.signals import NA, REF, VALUE, Failure, require, vouch
from structrel.workbook.engine.values import Area, Key, Value, checked, first, sort_key, to_integer
from structrel.workbook.formulas import tree
from structrel.workbook.model import Scalar


class _Keys:
    """The filled cells of a row or column, by type, with their positions. Kept for all formulas that search it."""

    def __init__(self, line: Array) -> None:
        values = [value for row in line.head for value in row] + [*line.tail] * bool(line.rest)
        self.values = values
        self.by_type: dict[int, list[tuple[Key, int]]] = {}
        self.first: dict[Key, int] = {}
        self.last: dict[Key, int] = {}
        for position, key in enumerate(map(sort_key, values)):
            self.by_type.setdefault(key[0], []).append((key, position))
            self.first.setdefault(key, position)
            self.last[key] = position
        if line.rest:  # Of the equal cells at the end of a whole column, the search may want the last.
            key = sort_key(values[-1])
            self.by_type[key[0]].append((key, line.height - 1))
            self.last[key] = line.height - 1

    @classmethod
    def of(cls, area: Area) -> "_Keys":
        line = area.array()
        return line.remembered("keys", lambda: cls(line))

    def exact(self, wanted: Scalar, with_wildcards: bool, backwards: bool = False) -> int | None:
        if with_wildcards and isinstance(wanted, str) and any(sign in wanted for sign in "*?~"):
            pattern = wildcards(wanted)
            found = [at for at, value in enumerate(self.values) if isinstance(value, str) and pattern.match(value)]
            return found[-backwards] if found else None
        return (self.last if backwards else self.first).get(sort_key(wanted))

    def bisect(self, wanted: Scalar) -> int | None:
        """The last key that is not beyond `wanted`. Among unsorted keys, it goes astray as Excel's search does."""
        key: Any = sort_key(wanted)
        keys = self.by_type.get(key[0], [])
        low, high = 0, len(keys) - 1
        while low <= high:
            middle = (low + high) // 2
            if keys[middle][0] == key:
                while middle + 1 < len(keys) and keys[middle + 1][0] == key:
                    middle += 1
                return keys[middle][1]
            if keys[middle][0] < key:
                low = middle + 1
            else:
                high = middle - 1
        return keys[high][1] if high >= 0 else None

    def falling_to(self, wanted: Scalar) -> int | None:
        """The last key that is not below `wanted`, where every way of searching finds the same."""
        key = sort_key(wanted)
        keys = self.by_type.get(key[0], [])
        reached = [pair for pair in keys if pair[0] >= key]
        equal = [pair for pair in reached if pair[0] == key]
        vouch(reached == keys[: len(reached)] and equal in ([], reached[-1:]), "the keys of its MATCH do not fall")
        return reached[-1][1] if reached else None

    def nearest(self, wanted: Scalar, larger: bool, backwards: bool) -> int | None:
        """The next smaller or larger key, in whatever order they stand."""
        key, keys = sort_key(wanted), self._sorted
        index = bisect_left(keys, key) if larger else bisect_right(keys, key) - 1
        return (self.last if backwards else self.first)[keys[index]] if 0 <= index < len(keys) else None

    @cached_property
    def _sorted(self) -> list[Key]:
        return sorted(key for key, at in self.first.items() if isinstance(self.values[at], float | str | bool))

    @cached_property
    def directions(self) -> list[int]:
        """1 if the keys rise, and −1 if they fall."""
        keys = [sort_key(value) for value in self.values if value is not None]
        return [direction for direction in (1, -1) if keys == sorted(keys, reverse=direction < 0)]


def _found(position: int | None) -> int:
    if position is None:
        raise Failure(NA)
    return position


def _position(wanted: Scalar, line: Area, order: float) -> int:
    """A blank is looked up as 0."""
    wanted = 0.0 if checked(wanted) is None else wanted
    require(min(line.height, line.width) == 1, NA)
    keys = _Keys.of(line)
    if order < 0:
        return _found(keys.falling_to(wanted))
    return _found(keys.bisect(wanted) if order else keys.exact(wanted, with_wildcards=True))


def _table(wanted: Scalar, cells: Value) -> Area:
    checked(wanted)
    require(not isinstance(cells, str), VALUE)
    return to_area(cells)


@builtin("MATCH")
def match(wanted: Scalar, line: Searched, order: float = 1.0) -> float:
    return _position(wanted, _table(wanted, line), order) + 1


@builtin("VLOOKUP", single_unless_entered=[0])
def vertical_lookup(wanted: Scalar, cells: Searched, column: int, is_sorted: bool = True) -> Scalar:
    table = _table(wanted, cells)
    row = _position(wanted, table.part(0, 0, table.height, 1), is_sorted)
    require(column >= 1, VALUE)
    require(column <= table.width, REF)
    return table.at(row, column - 1)


@builtin("HLOOKUP", single_unless_entered=[0])
def horizontal_lookup(wanted: Scalar, cells: Searched, row: int, is_sorted: bool = True) -> Scalar:
    table = _table(wanted, cells)
    column = _position(wanted, table.part(0, 0, 1, table.width), is_sorted)
    require(row >= 1, VALUE)
    require(row <= table.height, REF)
    return table.at(row - 1, column)


@builtin("LOOKUP")
def lookup(wanted: Scalar, table: Area, *results: Area) -> Scalar:
    across = table.width > table.height
    height, width = (1, table.width) if across else (table.height, 1)
    position = _position(wanted, table.part(0, 0, height, width), 1)
    line = results[0] if results else table.part(table.height - height, table.width - width, height, width)
    require(min(line.height, line.width) == 1, NA)
    vouch(position < line.height * line.width, "the results of its LOOKUP are fewer than the keys")
    return line.at(0, position) if line.width > 1 else line.at(position, 0)


def _modern_position(wanted: Scalar, line: Area, match_mode: int, search_mode: int) -> int | None:
    vouch(match_mode != 3, "it searches with a regular expression")
    require(min(line.height, line.width) == 1 and match_mode in (-1, 0, 1, 2) and abs(search_mode) in (1, 2), VALUE)
    require(match_mode != 2 or abs(search_mode) == 1, VALUE)
    keys = _Keys.of(line)
    vouch(abs(search_mode) == 1 or search_mode // 2 in keys.directions, "its binary search has unsorted values")
    backwards = search_mode in (-1, -2)
    position = keys.exact(checked(wanted), match_mode == 2, backwards)
    if position is None and abs(match_mode) == 1:
        vouch(wanted is not None, "it searches for the value next to a blank")
        return keys.nearest(
            wanted, match_mode == 1, backwards if abs(search_mode) == 1 else match_mode * search_mode < 0
        )
    return position


@builtin("XMATCH")
def modern_match(wanted: Scalar, line: Area, match_mode: int = 0, search_mode: int | None = None) -> float:
    return _found(_modern_position(wanted, line, match_mode, 1 if search_mode is None else search_mode)) + 1


@special_form("XLOOKUP")
def modern_lookup(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    """What to give when nothing is found is evaluated only then."""
    count_arguments(node, 3, 6)
    wanted_node, line_node, results_node, otherwise, *mode_nodes = (*node.arguments, *[tree.OMITTED] * 3)[:6]
    wanted = evaluator.condition(wanted_node)
    keys, table = (to_area(evaluator.with_arrays().evaluate(argument)) for argument in (line_node, results_node))
    match_mode, search_mode = (
        default if argument is tree.OMITTED else to_integer(first(evaluator.condition(argument)))
        for argument, default in zip(mode_nodes, (0, 1), strict=True)
    )
    down = keys.height > 1 or (keys.width == 1 and table.height == 1)
    require(keys.height == table.height if down else keys.width == table.width, VALUE)

    def look_up(one: Scalar) -> Value:
        try:
            position = _modern_position(one, keys, match_mode, search_mode)
        except Failure as failure:
            return failure.error
        if position is None:
            return NA if otherwise is tree.OMITTED else evaluator.evaluate(otherwise)
        return table.part(position, 0, 1, table.width) if down else table.part(0, position, table.height, 1)

    return elementwise(lambda one: first(look_up(one)), [wanted]) if isinstance(wanted, Array) else look_up(wanted)
