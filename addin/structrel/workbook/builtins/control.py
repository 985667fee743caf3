"""Logic. A branch that is not taken is not evaluated, so its calls do not reach the journal."""

from collections.abc import Callable, Sequence

from structrel.cells.values import CellError
from structrel.workbook.builtins.collecting import arrays_in, counted
from structrel.workbook.builtins.declaration import builtin, count_arguments, special_form
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.evaluator import Evaluator, Mode
from structrel.workbook.engine.signals import NA, VALUE, Failure, require
from structrel.workbook.engine.values import Value, checked, compare, first, to_integer, to_logical
from structrel.workbook.formulas import tree
from structrel.workbook.formulas.tree import Node
from structrel.workbook.model import Scalar

_FALSE, _NOT_AVAILABLE = tree.Constant(False), tree.Constant(NA)


def _branch(
    evaluator: Evaluator, selector: Scalar | Array, pick: Callable[[Scalar], int], branches: Sequence[Node]
) -> Value:
    """The branch whose number `pick` makes of the selector.

    For an array of selectors it goes element by element, and a blank becomes 0: `MIN(IF(…))` and its kin count it.
    """
    nodes = [tree.Constant(0.0) if node is tree.OMITTED else node for node in branches]
    if not isinstance(selector, Array):
        return evaluator.evaluate(nodes[pick(selector)])

    def choose(one: Scalar, *options: Scalar) -> Scalar:
        try:
            chosen = options[pick(one)]
        except Failure as failure:
            return failure.error
        return 0.0 if chosen is None else chosen

    arrays = evaluator.with_arrays()
    return elementwise(choose, [selector, *(arrays.operand(arrays.evaluate(node)) for node in nodes)])


@special_form("IF")
def if_then_else(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 2, 3)
    condition, *branches = (*node.arguments, _FALSE)[:3]
    selector = evaluator.disputed_in(Mode.LENT).condition(condition)
    return _branch(evaluator, selector, lambda one: int(not to_logical(one)), branches)


@special_form("IFS")
def first_that_holds(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    require(node.arguments and len(node.arguments) % 2 == 0, NA)
    for start in range(0, len(node.arguments), 2):
        condition, value, *rest = node.arguments[start:]
        selector = evaluator.condition(condition)
        if isinstance(selector, Array) or to_logical(selector):
            otherwise = tree.FunctionCall("IFS", tuple(rest), ())
            return _branch(evaluator, selector, lambda one: int(not to_logical(one)), [value, otherwise])
    return NA


@special_form("CHOOSE")
def choose(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 2)
    number, *branches = node.arguments

    def pick(one: Scalar) -> int:
        require(1 <= to_integer(one) <= len(branches), VALUE)
        return to_integer(one) - 1

    return _branch(evaluator, evaluator.disputed_in(Mode.LENT).condition(number), pick, branches)


@special_form("SWITCH")
def switch(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 3)
    expression, *rest = node.arguments
    otherwise = rest.pop() if len(rest) % 2 else _NOT_AVAILABLE
    cases = [evaluator.condition(case) for case in rest[::2]]

    def number_of_case(one: Scalar, *others: Scalar) -> Scalar:
        try:
            return float(next((number for number, case in enumerate(others) if compare(one, case) == 0), len(others)))
        except Failure as failure:
            return failure.error

    selector = evaluator.operand(elementwise(number_of_case, [evaluator.condition(expression), *cases]))
    return _branch(evaluator, selector, to_integer, [*rest[1::2], otherwise])


@special_form("IFERROR", "IFNA")
def if_error(evaluator: Evaluator, node: tree.FunctionCall) -> Value:
    count_arguments(node, 2, 2)

    def caught(value: Scalar) -> bool:
        return value == NA if node.name == "IFNA" else isinstance(value, CellError)

    tried = evaluator.disputed_in(Mode.LENT)
    value = tried.operand(tried.evaluate(node.arguments[0]))
    if not isinstance(value, Array):
        return evaluator.evaluate(node.arguments[1]) if caught(value) else value
    if not any(caught(cell) for cell, _ in value.counted()):
        return value
    otherwise = evaluator.operand(evaluator.evaluate(node.arguments[1]))
    return elementwise(lambda cell, other: other if caught(cell) else cell, [value, otherwise])


def _logicals(values: Sequence[Value]) -> list[bool]:
    """Text is skipped, unless it is given directly and spells TRUE or FALSE."""
    found = []
    for value in values:
        if arrays_in(value):
            cells = [checked(cell) for cell, times in counted([value]) for _ in range(2 - times % 2)]  # Odd or even.
            found += [bool(cell) for cell in cells if not isinstance(cell, str)]
        elif not isinstance(value, str) or value.upper() in ("TRUE", "FALSE"):
            found.append(to_logical(first(value)))
    require(found, VALUE)
    return found


@builtin("AND")
def all_hold(*values: Value) -> bool:
    return all(_logicals(values))


@builtin("OR")
def any_holds(*values: Value) -> bool:
    return any(_logicals(values))


@builtin("XOR")
def odd_number_hold(*values: Value) -> bool:
    return sum(_logicals(values)) % 2 == 1


@builtin("NOT")
def opposite(value: bool) -> bool:
    return not value


builtin("TRUE")(lambda: True)
builtin("FALSE")(lambda: False)
