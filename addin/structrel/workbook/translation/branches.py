"""IF and its kin, where the choice varies: all branches are then translated."""

from typing import Any

from structrel.cells.values import CellError
from structrel.workbook.builtins import BUILTINS
from structrel.workbook.builtins.declaration import count_arguments
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.evaluator import Evaluator, Implementation
from structrel.workbook.engine.signals import NA, VALUE, Failure
from structrel.workbook.engine.values import to_integer, to_logical
from structrel.workbook.formulas import tree
from structrel.workbook.translation.values import (
    Cases,
    as_term,
    by_case,
    cases_of,
    holds_varying,
    numbered,
    one_value,
    varies,
)
from structrel_core.expressions.functions import first_that_holds
from structrel_core.expressions.terms import Term


def _branch(evaluator: Evaluator, node: tree.Node) -> Any:
    """A single cell is read at once, so that a choice of two numbers is a number."""
    value: Any = 0.0 if node is tree.OMITTED else evaluator.evaluate(node)
    return value.at(0, 0) if getattr(value, "height", 0) == getattr(value, "width", 0) == 1 else value


def _picked(test: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(test, Cases):
        test = as_term(one_value(test), test.tests[0])
    if isinstance(test, Term):
        return cases_of([test.as_condition()], [then, otherwise])
    try:
        return then if to_logical(test) else otherwise
    except Failure as failure:
        return failure.error


def _if(evaluator: Evaluator, node: tree.FunctionCall) -> Any:
    count_arguments(node, 2, 3)
    condition, *branches = (*node.arguments, tree.Constant(False))[:3]
    test = evaluator.condition(condition)
    if not holds_varying(test):
        return BUILTINS["IF"](evaluator, node)
    if not isinstance(test, Array):
        return _picked(test, *(_branch(evaluator, each) for each in branches))
    arrays = evaluator.with_arrays()
    options = (arrays.operand(_branch(arrays, each)) for each in branches)
    return elementwise(lambda one, *both: _picked(one, *(0.0 if x is None else x for x in both)), [test, *options])


def _as_ifs(evaluator: Evaluator, pairs: list[tuple[tree.Node, tree.Node]], otherwise: tree.Node) -> Any:
    for test, value in reversed(pairs):
        otherwise = tree.FunctionCall("IF", (test, value, otherwise), ())
    return evaluator.evaluate(otherwise)


def _ifs(evaluator: Evaluator, node: tree.FunctionCall) -> Any:
    return _as_ifs(evaluator, list(zip(node.arguments[::2], node.arguments[1::2], strict=False)), tree.Constant(NA))


def _switch(evaluator: Evaluator, node: tree.FunctionCall) -> Any:
    count_arguments(node, 3)
    key, *rest = node.arguments
    otherwise = rest.pop() if len(rest) % 2 else tree.Constant(NA)
    tests = (tree.Operations(key, (("=", case),)) for case in rest[::2])
    return _as_ifs(evaluator, list(zip(tests, rest[1::2], strict=True)), otherwise)


def _choose(evaluator: Evaluator, node: tree.FunctionCall) -> Any:
    count_arguments(node, 2)
    number, *branches = node.arguments
    position = evaluator.condition(number)
    if not varies(position):
        return BUILTINS["CHOOSE"](evaluator, node)

    def chosen(one: Any) -> Any:
        if isinstance(one, Term):
            return by_case(chosen, numbered(one, len(branches)))
        at = 0 if isinstance(one, CellError) else to_integer(one)
        return _branch(evaluator, branches[at - 1]) if 1 <= at <= len(branches) else VALUE

    return by_case(chosen, one_value(position))


def _if_error(evaluator: Evaluator, node: tree.FunctionCall) -> Any:
    count_arguments(node, 2, 2)
    tried = one_value(evaluator.single(node.arguments[0]))
    if not holds_varying(tried):
        return BUILTINS[node.name](evaluator, node)
    otherwise = evaluator.single(node.arguments[1])

    def guarded(value: Any, instead: Any) -> Any:
        if isinstance(value, Term):
            return cases_of([value.step("ISERROR")], [instead, value])
        if not isinstance(value, Cases):
            return instead if value == NA or (node.name == "IFERROR" and isinstance(value, CellError)) else value
        cases = cases_of(value.tests, [guarded(option, instead) for option in value.options])
        undecided = first_that_holds(value.tests, [value.tests[0].of(0.0)] * len(value.options))
        return cases_of([undecided.step("ISERROR")], [instead, cases])

    return elementwise(guarded, [tried, otherwise]) if isinstance(tried, Array) else guarded(tried, otherwise)


BRANCHES: dict[str, Implementation] = {
    "IF": _if,
    "IFS": _ifs,
    "SWITCH": _switch,
    "CHOOSE": _choose,
    "IFERROR": _if_error,
    "IFNA": _if_error,
}
