"""The engine's functions for values that vary. One that has no rule here refuses such a value, by its name."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from structrel.workbook.builtins import BUILTINS
from structrel.workbook.builtins.declaration import Builtin, Parameter, to_area
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.evaluator import Evaluator, Implementation
from structrel.workbook.engine.signals import NA, NUM, Failure
from structrel.workbook.engine.traces import Trail
from structrel.workbook.engine.values import first, to_integer
from structrel.workbook.formulas import tree
from structrel.workbook.journal import Place
from structrel.workbook.translation.branches import BRANCHES
from structrel.workbook.translation.lookups import Lookups
from structrel.workbook.translation.operators import Arithmetic
from structrel.workbook.translation.ranges import Ranges
from structrel.workbook.translation.values import (
    HOLD,
    Untranslatable,
    as_term,
    by_case,
    holds_varying,
    is_condition,
    merged,
    numbered,
    one_value,
    varies,
)
from structrel_core.expressions.functions import NUMERIC_FUNCTIONS, ROUNDINGS
from structrel_core.expressions.terms import Term

_BY_POSITION = ("INDEX", "OFFSET", "ROWS", "COLUMNS", "ROW", "COLUMN", "SINGLE", "ANCHORARRAY", "TRANSPOSE")
"""These move the cells of their first argument without looking at them."""
_PASSING = ("LET", "LAMBDA", "ISOMITTED")


def _refusal(name: str) -> Untranslatable:
    return Untranslatable(
        f"gives a varying value to {name}, which Structrel cannot follow. Write it with other functions, or {HOLD}."
    )


@dataclass(frozen=True)
class _Translating(Builtin):
    """`rule` is given the ordinary function, and the values of the arguments."""

    rule: Callable[..., Any] = field(kw_only=True)

    def _apply(self, evaluator: Evaluator, given: Sequence[tuple[tree.Node, Parameter]], values: list[Any]) -> Any:
        def plain(*fixed: Any) -> Any:
            return Builtin._apply(self, evaluator, given, list(fixed))

        singles = zip(values, given, strict=True)
        return self.rule(plain, *(one_value(value) if kind.single else value for value, (_, kind) in singles))


class Functions:
    """`following` are the cells that may round or look up exactly. `rounded` has each rounding to decimals, by slot."""

    def __init__(self, like: Term, trail: Trail, following: Collection[Place]) -> None:
        self.arithmetic, self.rounded = Arithmetic(trail), dict[int, Place]()
        self._like, self._trail, self._following = like, trail, following
        self._ranges = ranges = Ranges(like, self.arithmetic)
        self._lookups = lookups = Lookups(like, self._follows)
        self._searches: dict[str, Callable[..., Any]] = {
            "MATCH": lookups.match,
            "XMATCH": lookups.modern_match,
            "VLOOKUP": partial(lookups.in_table, True),
            "HLOOKUP": partial(lookups.in_table, False),
            "LOOKUP": lookups.lookup,
        }
        self._rules: dict[str, Callable[..., Any]] = {
            **{
                name: partial(self._numeric if function.most else ranges.aggregate, name)
                for name, function in NUMERIC_FUNCTIONS.items()
            },
            **dict.fromkeys(("FORECAST", "FORECAST.LINEAR"), lambda at, y, x: ranges.on_line("", y, x, at)),
            **{name: partial(ranges.on_line, name) for name in ("SLOPE", "INTERCEPT")},
            **dict.fromkeys(("ISERROR", "ISERR"), lambda value: value.step("ISERROR")),
            **dict.fromkeys(("ISTEXT", "ISBLANK"), lambda value: False),
            "ISNUMBER": lambda value: not is_condition(value) and value.step("ISERROR").step("NOT"),
            "TREND": self._trend,
            "SUMPRODUCT": ranges.sum_of_products,
            "SUMIF": lambda tested, criterion, cells=None: self._sum_if(cells or tested, tested, criterion),
            "SUMIFS": self._sum_if,
            "LARGE": partial(ranges.ranked, True),
            "SMALL": partial(ranges.ranked, False),
            "MMULT": ranges.product_of_matrices,
            "MINVERSE": partial(ranges.of_square, True),
            "MDETERM": partial(ranges.of_square, False),
        }

    def in_place_of(self, functions: Mapping[str, Implementation]) -> dict[str, Implementation]:
        made: dict[str, Implementation] = {}
        for name, function in functions.items():
            if isinstance(function, Builtin):
                made[name] = _Translating(**vars(function), rule=partial(self._apply, name))
            else:
                made[name] = function if name in _PASSING else partial(_if_fixed, function)
        return made | BRANCHES | {"XLOOKUP": self._modern_lookup}

    def _follows(self) -> bool:
        return self._trail.formula.place in self._following

    def _apply(self, name: str, plain: Callable[..., Any], *values: Any) -> Any:
        if name in NUMERIC_FUNCTIONS:
            values = tuple(merged(values))
        return by_case(partial(self._in_one_case, name, plain), *values)

    def _in_one_case(self, name: str, plain: Callable[..., Any], *values: Any) -> Any:
        try:
            if name == "INDEX" and any(map(varies, values[1:])):
                area = to_area(values[0])
                sizes = (area.height, area.width) if len(values) > 2 else (max(area.height, area.width),)
                return by_case(plain, values[0], *map(numbered, values[1:], sizes))
            if name in _BY_POSITION or name in self._searches:
                if any(map(varies, values[1:])):
                    raise _refusal(name)
                found = self._searches[name](*values) if name in self._searches else None
                return plain(*values) if found is None else found
            if not any(map(holds_varying, values)):
                return plain(*values)
            if name not in self._rules:
                raise _refusal(name)
            return _unless_constant(self._rules[name](*values))
        except Failure as failure:
            return failure.error

    def _numeric(self, name: str, *values: Any) -> Any:
        write, least, most = NUMERIC_FUNCTIONS[name]
        values = tuple(value.array() if isinstance(value, Reference) else value for value in values)
        if any(isinstance(value, Array) for value in values):
            array = elementwise(partial(self._numeric, name), values)
            return array if array.height * array.width > 1 else array.at(0, 0)
        if not least <= len(values) <= (most or 0):
            raise _refusal(f"{name} with {len(values)} arguments")
        result = write(*(as_term(value, self._like) for value in values))
        if name in ROUNDINGS and not self._follows():
            if result.operation != "rounded":
                raise Untranslatable(
                    f"rounds a varying value with {name}, so the sheet would choose anew for each sample. Hold it: "
                    "give that cell a row among the variables, with the Distribution constant. Or, if it is meant "
                    "to change, with the Distribution formula."
                )
            self.rounded[result.slot] = self._trail.formula.place
        return _unless_constant(result)

    def _trend(self, known_y: Any, known_x: Any = None, at: Any = None, *others: Any) -> Any:
        if known_x is None or at is None or others:
            raise _refusal("TREND without exactly three arguments")
        line: Any = partial(self._ranges.on_line, "", known_y, known_x)
        return elementwise(line, [to_area(at).array()])

    def _sum_if(self, cells: Any, *tests: Any) -> Any:
        if any(map(holds_varying, tests)):
            raise _refusal("the criteria of SUMIF")
        count: Any = BUILTINS["COUNTIFS"]
        box = cells.used().box
        positions = ((row - box.top, column - box.left) for row, column in box.cells())
        chosen = (
            cells.part(*at)
            for at in positions
            if count.function(*(each.part(*at) if isinstance(each, Reference) else each for each in tests))
        )
        return self._ranges.aggregate("SUM", *chosen)

    def _modern_lookup(self, evaluator: Evaluator, node: tree.FunctionCall) -> Any:
        key_node, keys_node, results_node, missing, mode = (*node.arguments, *[tree.OMITTED] * 5)[:5]
        keys, table = (to_area(evaluator.with_arrays().evaluate(each)) for each in (keys_node, results_node))
        how = evaluator.single(mode)
        if holds_varying(how) or varies(keys) or varies(table):
            raise _refusal("XLOOKUP")

        def result(at: int) -> Any:
            part = table.part(at, 0, 1, table.width) if keys.height > 1 else table.part(0, at, table.height, 1)
            return part if part.height * part.width > 1 else part.at(0, 0)

        def look_up(key: Any) -> Any:
            otherwise = NA if missing is tree.OMITTED else evaluator.single(missing)
            found = self._lookups.found(key, keys, to_integer(first(how)), result, any_order=True, missing=otherwise)
            if found is not None:
                return found
            fixed = tree.FunctionCall(node.name, (tree.Constant(key), *node.arguments[1:]), ())
            return BUILTINS[node.name](evaluator, fixed)

        wanted = one_value(evaluator.single(key_node))
        if isinstance(wanted, Array):
            return elementwise(lambda key: first(by_case(look_up, key)), [wanted])
        return by_case(look_up, wanted)


def _unless_constant(value: Any) -> Any:
    """Such as the sum of those cells of a range that do not vary."""
    if not isinstance(value, Term) or value.constant is None:
        return value
    return NUM if math.isnan(value.constant) else value.constant


def _if_fixed(function: Implementation, evaluator: Evaluator, node: tree.FunctionCall) -> Any:
    if any(holds_varying(evaluator.evaluate(argument)) for argument in node.arguments):
        raise _refusal(node.name)
    return function(evaluator, node)
