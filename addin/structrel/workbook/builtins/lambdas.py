"""LET, LAMBDA, and the functions that apply a LAMBDA."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from structrel.workbook.builtins.declaration import Arrays, builtin, count_arguments, special_form, to_area
from structrel.workbook.engine.arrays import Array, check_size, elementwise
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.evaluator import LEFT_OUT, Evaluator, Mode
from structrel.workbook.engine.signals import CALC, VALUE, Uncalculable, require
from structrel.workbook.engine.values import Area, Lambda, Value, first
from structrel.workbook.formulas import tree
from structrel.workbook.model import Scalar


def _variable(node: tree.Node) -> str:
    if not isinstance(node, tree.Identifier):
        raise Uncalculable("a LET or LAMBDA in it has a parameter that is not a name")
    return node.name


@special_form("LET")
def let(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 3)
    require(len(node.arguments) % 2, VALUE)
    *definitions, result = node.arguments
    evaluator = replace(evaluator, mode=Mode.ARRAY)
    for name, definition in zip(definitions[::2], definitions[1::2], strict=True):
        evaluator = replace(evaluator, variables={**evaluator.variables, _variable(name): evaluator.bind(definition)})
    return evaluator.evaluate(result)


@special_form("LAMBDA")
def define_lambda(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 1)
    *parameters, body = node.arguments
    names = [_variable(parameter) for parameter in parameters]
    required = [
        at for at, each in enumerate(parameters, 1) if not (isinstance(each, tree.Identifier) and each.optional)
    ]

    def call(values: Sequence[Value], left_out: Collection[int]) -> Value:
        """Each parameter carries all that the formula has read so far, which includes the sources of its argument."""
        if not max(required, default=0) <= len(values) <= len(names):
            return VALUE
        sources = evaluator.calculation.trail.summed_up()
        bound = {
            name: (values[at], sources) if at < len(values) and at not in left_out else LEFT_OUT
            for at, name in enumerate(names)
        }
        return replace(evaluator, mode=Mode.ARRAY, variables={**evaluator.variables, **bound}).evaluate(body)

    return Lambda(call)


@special_form("ISOMITTED")
def is_omitted(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 1, 1)
    return evaluator.is_left_out(node.arguments[0])


def _single(value: Value) -> Scalar:
    """An array cannot hold arrays."""
    require(not isinstance(value, Reference | Array) or value.height * value.width == 1, CALC)
    return first(value)


def _last_lambda(values: Sequence[Value]) -> Lambda:
    function = values[-1] if values else None
    require(isinstance(function, Lambda), VALUE)
    assert isinstance(function, Lambda)
    return function


@builtin("MAP")
def map_elements(array: Array, *others: Arrays) -> Array:
    function = _last_lambda(others)
    arrays = [array, *(to_area(other).array() for other in others[:-1])]
    return elementwise(lambda *cells: _single(function.apply(cells)), arrays)


@builtin("BYROW")
def by_row(area: Area, function: Lambda) -> Array:
    return Array.column(_single(function.apply([area.part(row, 0, 1, area.width)])) for row in range(area.height))


@builtin("BYCOL")
def by_column(area: Area, function: Lambda) -> Array:
    return Array([[_single(function.apply([area.part(0, column, area.height, 1)])) for column in range(area.width)]])


@builtin("MAKEARRAY")
def make_array(height: int, width: int, function: Lambda) -> Array:
    require(height >= 1 and width >= 1, VALUE)
    check_size(height, width)
    return Array(
        [[_single(function.apply([row + 1.0, column + 1.0])) for column in range(width)] for row in range(height)]
    )


def _running(start: Value, array: Array, function: Lambda) -> list[Value]:
    """Without a starting value, the first element is one."""
    steps: list[Value] = [] if start is None else [start]
    for value in array.values():
        steps.append(function.apply([steps[-1], value]) if steps else value)
    return steps[-array.height * array.width :]


@builtin("REDUCE")
def reduce_array(start: Arrays, array: Array, function: Lambda) -> Value:
    return _running(start, array, function)[-1]


@builtin("SCAN")
def scan_array(start: Arrays, array: Array, function: Lambda) -> Array:
    steps = [_single(step) for step in _running(start, array, function)]
    return Array([steps[row : row + array.width] for row in range(0, len(steps), array.width)])
