"""Declaring one of Excel's functions. The annotation of each parameter says how its argument is read.

| Annotation | The function receives |
|---|---|
| float, int, str, bool | One value, converted by Excel's rules; of an array, each element in turn. |
| Strict | A float as the former Analysis ToolPak reads it: not TRUE or FALSE, not a range, and not left out. |
| Scalar | One value as it is, even an error. Arrays as above. |
| Area, Array | A range or an array, evaluated as in an array formula. An Area's cells are not read yet. |
| Searched | The table of a look-up, which a plain formula does not evaluate as an array. |
| Reference, Lambda | Just that; anything else is #VALUE!. |
| Value | Whatever the argument is. |
| … or None | None where the argument is left out. Otherwise that is a blank. |
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, cycle
from typing import Annotated, Any, TypeVar

from structrel.cells.values import CellError
from structrel.workbook import limits
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.evaluator import NEEDS_ARRAY_FORMULA, Evaluator, Implementation, Mode
from structrel.workbook.engine.signals import DIV0, NA, NUM, VALUE, Failure, Uncalculable, require, vouch
from structrel.workbook.engine.values import (
    Area,
    Lambda,
    Value,
    as_area,
    finite,
    first,
    refuse_unions,
    to_integer,
    to_logical,
    to_number,
    to_text,
)
from structrel.workbook.formulas import tree
from structrel.workbook.model import Scalar

F = TypeVar("F", bound=Callable[..., Any])

Strict = Annotated[float, "strict"]
Arrays = Annotated[Value, "evaluated as in an array formula"]
Searched = Annotated[Value, "the table of a look-up"]
RangesAndCriteria = Annotated[Any, "a Reference and a Scalar, by turns"]

BUILTINS: dict[str, Implementation] = {}


def to_strict_number(value: Scalar) -> float:
    require(not isinstance(value, bool), VALUE)
    return to_number(value)


def _only(kind: type) -> Callable[[Value], Value]:
    def read(value: Value) -> Value:
        refuse_unions(value)
        require(isinstance(value, kind), value if isinstance(value, CellError) else VALUE)
        return value

    return read


def to_area(value: Value) -> Area:
    if isinstance(value, CellError):
        raise Failure(value)
    return as_area(value)


@dataclass(frozen=True)
class Parameter:
    read: Callable[[Any], Any]
    single: bool = False
    arrays: bool = False
    optional: bool = False
    strict: bool = False
    searched: bool = False

    def evaluate(self, evaluator: Evaluator, argument: tree.Node) -> Value:
        if self.single and not self.strict:
            return evaluator.single(argument)
        if self.arrays or self.searched:
            return (evaluator.with_arrays() if self.arrays else evaluator.disputed_in(Mode.PLAIN)).evaluate(argument)
        value = evaluator.evaluate(argument)
        if self.strict and isinstance(value, Reference) and value.box.size > 1:
            vouch(evaluator.mode is not Mode.PLAIN, "it gives a range to a function that takes only one cell")
            return VALUE
        if self.strict and argument is tree.OMITTED:
            return None if self.optional else NA
        return evaluator.operand(value) if self.single else value


_SINGLE = {float: to_number, int: to_integer, str: to_text, bool: to_logical, Strict: to_strict_number}
PARAMETERS: dict[Any, Parameter] = {
    **{kind: Parameter(read, single=True, strict=kind is Strict) for kind, read in _SINGLE.items()},
    **{
        kind | None: Parameter(read, single=True, optional=True, strict=kind is Strict)
        for kind, read in _SINGLE.items()
    },
    Scalar: Parameter(lambda value: value, single=True),
    Value: Parameter(lambda value: value),
    Arrays: Parameter(lambda value: value, arrays=True),
    Searched: Parameter(lambda value: value, searched=True),
    Area: Parameter(to_area, arrays=True),
    Array: Parameter(lambda value: to_area(value).array(), arrays=True),
    Array | None: Parameter(lambda value: to_area(value).array(), arrays=True, optional=True),
    Reference: Parameter(_only(Reference)),
    Reference | None: Parameter(_only(Reference), optional=True),
    Lambda: Parameter(_only(Lambda)),
}


@dataclass(frozen=True)
class Builtin:
    """After `parameters`, those in `repeated` follow by turns. `least` arguments are needed."""

    function: Callable[..., Any]
    parameters: Sequence[Parameter]
    least: int
    repeated: Sequence[Parameter] = ()
    takes_evaluator: bool = False
    takes_arrays: bool = True
    single_unless_entered: Sequence[int] = ()

    def __call__(self, evaluator: Evaluator, node: tree.FunctionCall) -> Value:
        count_arguments(node, self.least, 255 if self.repeated else len(self.parameters))
        given = list(zip(node.arguments, chain(self.parameters, cycle(self.repeated)), strict=False))
        values = [kind.evaluate(evaluator, argument) for argument, kind in given]
        if Array not in map(type, values):
            return self._apply(evaluator, given, values)
        arrays = {at: value for at, value in enumerate(values) if isinstance(value, Array) and given[at][1].single}
        if arrays and not self.takes_arrays:
            raise Uncalculable(f"its {node.name} gives an array of ranges")
        if arrays and evaluator.mode is not Mode.ARRAY:
            vouch(arrays.keys().isdisjoint(self.single_unless_entered), NEEDS_ARRAY_FORMULA)

        def of_elements(*elements: Scalar) -> Scalar:
            for index, element in zip(arrays, elements, strict=True):
                values[index] = element
            return first(self._apply(evaluator, given, values))

        return elementwise(of_elements, [*arrays.values()]) if arrays else self._apply(evaluator, given, values)

    def _apply(self, evaluator: Evaluator, given: Sequence[tuple[tree.Node, Parameter]], values: list[Value]) -> Value:
        try:
            arguments = [
                None if kind.optional and argument is tree.OMITTED else kind.read(value)
                for (argument, kind), value in zip(given, values, strict=True)
            ]
            return as_value(self.function(evaluator, *arguments) if self.takes_evaluator else self.function(*arguments))
        except Failure as failure:
            return failure.error
        except ZeroDivisionError:
            return DIV0
        except OverflowError:
            return NUM


def as_value(result: Value | int) -> Value:
    if isinstance(result, (int, float)) and not isinstance(result, bool):
        return finite(float(result))
    return VALUE if isinstance(result, str) and len(result) > limits.LONGEST_TEXT else result


def count_arguments(node: tree.FunctionCall, least: int, most: int = 255) -> None:
    if not least <= len(node.arguments) <= most:
        raise Uncalculable(f"Structrel has no {node.name} with {len(node.arguments)} arguments", VALUE)


def builtin(*names: str, takes_arrays: bool = True, single_unless_entered: Sequence[int] = ()) -> Callable[[F], F]:
    """Declare a function under these names. A first parameter of type Frame receives the frame.

    Without `takes_arrays`, it is not applied to each element of an array. The arguments at the positions
    `single_unless_entered` take an array only in an array formula, and not within SUMPRODUCT alone.
    """

    def declare(function: F) -> F:
        declared = list(inspect.signature(function).parameters.values())
        takes_evaluator = bool(declared) and declared[0].annotation is Evaluator
        declared = declared[takes_evaluator:]
        repeated = []
        if declared and declared[-1].kind is inspect.Parameter.VAR_POSITIONAL:
            kind = declared.pop().annotation
            repeated = [PARAMETERS[one] for one in ((Reference, Scalar) if kind is RangesAndCriteria else (kind,))]
        least = sum(one.default is inspect.Parameter.empty for one in declared)
        parameters = [PARAMETERS[one.annotation] for one in declared]
        made = Builtin(function, parameters, least, repeated, takes_evaluator, takes_arrays, single_unless_entered)
        BUILTINS.update(dict.fromkeys(names, made))
        return function

    return declare


def special_form(*names: str) -> Callable[[Implementation], Implementation]:
    """Declare a function that evaluates its own arguments, and only those that it needs."""

    def declare(function: Implementation) -> Implementation:
        BUILTINS.update(dict.fromkeys(names, function))
        return function

    return declare
