"""The functions of numbers that formulas know, in text and on a sheet alike, each in terms of the operations."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

from structrel_core.expressions.program import Program
from structrel_core.expressions.tape import Tape
from structrel_core.expressions.terms import Term
from structrel_core.expressions.tree import Application, Infix, Name, Negation, Node, Number


class NumericFunction(NamedTuple):
    """It takes from `least` to `most` arguments; None is any number."""

    write: Callable[..., Term]
    least: int = 1
    most: int | None = 1


def write_tree(tape: Tape, node: Node, slot_of: Callable[[str], int]) -> int:
    match node:
        case Number(value):
            return tape.constant(value)
        case Name(name):
            return slot_of(name)
        case Negation(operand):
            return tape.step("negate", write_tree(tape, operand, slot_of))
        case Infix(first, rest):
            slot = write_tree(tape, first, slot_of)
            for sign, operand in rest:
                slot = tape.step(sign, slot, write_tree(tape, operand, slot_of))
            return slot
        case Application(function, ()):
            return tape.step(function)
        case Application(function, arguments):
            terms = [Term(tape, write_tree(tape, argument, slot_of)) for argument in arguments]
            return NUMERIC_FUNCTIONS[function].write(*terms).slot


def smoothed(program: Program) -> Program:
    """Without its rounding to decimals, whose tiny steps would stop a search."""
    if not any(operation == "rounded" for operation, _ in program.steps.values()):
        return program
    tape = Tape()
    for name in program.inputs:
        tape.input(name)
    outputs = program.copy_to(
        tape, tape.input, lambda operation, *slots: slots[0] if operation == "rounded" else tape.step(operation, *slots)
    )
    return Program(tape, outputs, program.inputs)


def _operation(name: str) -> Callable[..., Term]:
    return lambda first, *others: first.step(name, *others)


def _chained(name: str) -> Callable[..., Term]:
    return lambda *terms: reduce(_operation(name), terms)


def _logic(name: str) -> Callable[..., Term]:
    return lambda *terms: _chained(name)(*(term.as_condition() for term in terms))


total = _chained("+")


def first_that_holds(tests: Sequence[Term], values: Sequence[Term]) -> Term:
    """A value beyond the number of tests is the one for all other cases; without it they are undefined."""
    chosen = values[-1] if len(values) > len(tests) else tests[0].of(math.nan)
    for test, value in reversed(list(zip(tests, values, strict=False))):
        chosen = test.step("IF", value, chosen)
    return chosen


def _choose(number: Term, *values: Term) -> Term:
    return first_that_holds([number.step("<", at) for at in range(1, len(values) + 2)], [number.of(math.nan), *values])


def _switch(key: Term, *rest: Term) -> Term:
    cases = rest[: len(rest) // 2 * 2 : 2]
    return first_that_holds([key.step("=", case) for case in cases], [*rest[1::2], *rest[2 * len(cases) :]])


def in_order(terms: Sequence[Term]) -> list[Term]:
    """From the smallest, by a network of exchanges."""
    ordered = list(terms)
    for end in range(1, len(ordered)):
        for at in range(end, 0, -1):
            low, high = ordered[at - 1 : at + 1]
            ordered[at - 1 : at + 1] = low.step("MIN", high), low.step("MAX", high)
    return ordered


def _median(*terms: Term) -> Term:
    ordered, middle = in_order(terms), len(terms) // 2
    return ordered[middle] if len(terms) % 2 else (ordered[middle - 1] + ordered[middle]) / 2


def _to_multiple(direction: str, number: Term, size: Term) -> Term:
    exact = (number / size).step(direction) * size
    return number.step("rounded", exact) if 0 < abs(size.constant or 0) < 1 else exact


def _to_digits(direction: str, number: Term, digits: Term | None = None) -> Term:
    return _to_multiple(direction, number, number.of(10).step("^", -number.of(digits or 0.0).step("towards zero")))


def _to_size(direction: str, number: Term, size: Term | None = None) -> Term:
    return _to_multiple(direction, number, number.of(size or 1.0).step("ABS"))


def _normal(number: Term, mean: Term | float, sd: Term | float, cumulative: Term | float = 1.0) -> Term:
    z = (number - mean) / sd
    below, density = z.step("NORMSDIST"), (z * z * -0.5).step("EXP") / sd / math.sqrt(2 * math.pi)
    kind = number.of(cumulative)
    return kind.step("IF", below, density) if kind.constant is None else below if kind.constant else density


_OF_ONE_NUMBER = (
    *("ABS", "SQRT", "EXP", "LN", "LOG10", "RADIANS", "DEGREES", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN"),
    *("SINH", "COSH", "TANH", "ASINH", "ACOSH", "ATANH", "ERF", "ERFC", "GAMMA", "GAMMALN", "NORMSDIST", "NORMSINV"),
)
_RECIPROCALS = {"SEC": "COS", "CSC": "SIN", "COT": "TAN", "SECH": "COSH", "CSCH": "SINH", "COTH": "TANH"}
_OTHER_NAMES = {
    **{f"{name}.PRECISE": name for name in ("ERF", "ERFC", "GAMMALN")},
    **{"NORM.S.INV": "NORMSINV", "NORM.DIST": "NORMDIST", "NORM.INV": "NORMINV"},
    **{"CEILING.PRECISE": "CEILING.MATH", "ISO.CEILING": "CEILING.MATH", "FLOOR.PRECISE": "FLOOR.MATH"},
}
_F = NumericFunction

ROUNDINGS = {
    "ROUND": _F(partial(_to_digits, "to nearest"), 2, 2),
    "ROUNDUP": _F(partial(_to_digits, "away from zero"), 2, 2),
    "ROUNDDOWN": _F(partial(_to_digits, "towards zero"), 2, 2),
    "TRUNC": _F(partial(_to_digits, "towards zero"), 1, 2),
    "MROUND": _F(partial(_to_multiple, "to nearest"), 2, 2),
    "CEILING": _F(partial(_to_multiple, "upwards"), 2, 2),
    "FLOOR": _F(partial(_to_multiple, "downwards"), 2, 2),
    "CEILING.MATH": _F(partial(_to_size, "upwards"), 1, 2),
    "FLOOR.MATH": _F(partial(_to_size, "downwards"), 1, 2),
    "INT": _F(_operation("downwards")),
    "EVEN": _F(lambda x: (x / 2).step("away from zero") * 2),
    "ODD": _F(lambda x: (((x.step("ABS") + 1) / 2).step("upwards") * 2 - 1) * x.step("<", 0).step("IF", -1, 1)),
    "QUOTIENT": _F(lambda a, b: (a / b).step("towards zero"), 2, 2),
}
NUMERIC_FUNCTIONS: dict[str, NumericFunction] = {
    **{name: _F(_operation(name)) for name in _OF_ONE_NUMBER},
    **{name: _F(partial(lambda of, x: 1 / x.step(of), of)) for name, of in _RECIPROCALS.items()},
    **ROUNDINGS,
    "PI": _F(_operation("PI"), 0, 0),
    "POWER": _F(_operation("^"), 2, 2),
    "LOG": _F(lambda x, base=None: x.step("LN") / base.step("LN") if base else x.step("LOG10"), 1, 2),
    "SQRTPI": _F(lambda x: (x * math.pi).step("SQRT")),
    "ATAN2": _F(_operation("ATAN2"), 2, 2),
    "ACOT": _F(lambda x: -x.step("ATAN") + math.pi / 2),
    "ACOTH": _F(lambda x: (1 / x).step("ATANH")),
    "SIGN": _F(lambda x: x.step(">", 0) - x.step("<", 0)),
    "MOD": _F(lambda a, b: a - b * (a / b).step("downwards"), 2, 2),
    "NORM.S.DIST": _F(lambda z, cumulative: _normal(z, 0.0, 1.0, cumulative), 2, 2),
    "NORMDIST": _F(_normal, 4, 4),
    "NORMINV": _F(lambda p, mean, sd: p.step("NORMSINV") * sd + mean, 3, 3),
    "MIN": _F(_chained("MIN"), 1, None),
    "MAX": _F(_chained("MAX"), 1, None),
    "SUM": _F(total, 1, None),
    "PRODUCT": _F(_chained("*"), 1, None),
    "SUMSQ": _F(lambda *terms: total(*(term * term for term in terms)), 1, None),
    "AVERAGE": _F(lambda *terms: total(*terms) / len(terms), 1, None),
    "MEDIAN": _F(_median, 1, None),
    "AND": _F(_logic("AND"), 1, None),
    "OR": _F(_logic("OR"), 1, None),
    "XOR": _F(_logic("<>"), 1, None),
    "NOT": _F(lambda x: x.as_condition().step("NOT")),
    "IF": _F(_operation("IF"), 3, 3),
    "IFS": _F(lambda *terms: first_that_holds(terms[::2], terms[1::2]), 2, None),
    "IFERROR": _F(lambda x, otherwise: x.step("ISERROR").step("IF", otherwise, x), 2, 2),
    "CHOOSE": _F(_choose, 2, None),
    "SWITCH": _F(_switch, 3, None),
}
NUMERIC_FUNCTIONS |= {name: NUMERIC_FUNCTIONS[usual] for name, usual in _OTHER_NAMES.items()}
ROUNDINGS |= {name: ROUNDINGS[usual] for name, usual in _OTHER_NAMES.items() if usual in ROUNDINGS}
