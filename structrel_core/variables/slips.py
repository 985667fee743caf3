"""Formulas that can be calculated, but not as they were meant."""

import re
from collections.abc import Callable, Collection

from structrel_core.errors import InputError
from structrel_core.expressions.parser import excerpt
from structrel_core.expressions.tree import Application, Formula, Infix, Name, Negation, Node, Number, nodes_in
from structrel_core.variables.names import Names
from structrel_core.warnings import warn

Definition = Callable[[str], Node | None]
"""The formula of a derived quantity, by its name."""

_FIRST_NAME = re.compile(r"[^\W\d]\w*")
_LEAST_UNCONVERTED = 0.1
"""An angle that keeps this much of its size on the way into SIN was not multiplied by π/180."""


def refuse_e_as_a_base(formula: Formula, names: Names) -> None:
    """Letter case is ignored where one name fits, so e^x would raise Young's modulus to the power x."""
    if "e" not in formula.names or "e" in names.alike("e"):
        return
    if any(isinstance(n, Infix) and n.first == Name("e") and n.rest[0][0] == "^" for n in nodes_in(formula.tree)):
        other = " For a power of the variable E, write it as a capital." if "e" in names else ""
        raise InputError(f"in {excerpt(formula.text)}, e is not Euler's number. Write EXP(x) for e^x.{other}")


def warn_of_autocorrect(formula: Formula, names: Names) -> None:
    """LibreOffice gives a text's first word a capital, and takes the second capital out of a word such as MEd."""
    first = _FIRST_NAME.match(formula.text)
    for typed in formula.names if len(formula.text) > (first.end() if first else 0) else ():
        for other in names.alike(typed):
            capitalised = bool(first and first[0] == typed) and other[0].upper() + other[1:] == typed
            lowered = other[:2].isupper() and other[2:3].islower() and other[0] + other[1].lower() + other[2:] == typed
            if other != typed and typed in names.alike(typed) and (capitalised or lowered):
                warn(
                    "autocorrect",
                    "{formula} has {typed}, and there is also a variable {other}, which a spreadsheet's AutoCorrect "
                    "turns into {typed}. Check which is meant, and give the two unlike names.",
                    formula=excerpt(formula.text),
                    typed=typed,
                    other=other,
                )


def refuse_degrees(formula: Formula, names: Names, in_degrees: Collection[str], definition: Definition) -> None:
    """SIN, COS and TAN take radians."""

    def unconverted(node: Node, factor: float, within: tuple[str, ...] = ()) -> str:
        """An angle in degrees that `node` holds as a term, times plain numbers at most."""
        match node:
            case Name(typed):
                name = alike[0] if len(alike := names.alike(typed)) == 1 else typed
                if name in in_degrees:
                    return name if abs(factor) >= _LEAST_UNCONVERTED else ""
                tree = None if name in within else definition(name)
                return unconverted(tree, factor, (*within, name)) if tree else ""
            case Negation(operand):
                return unconverted(operand, factor, within)
            case Application("ABS" | "MIN" | "MAX", terms):
                return next(filter(None, (unconverted(term, factor, within) for term in terms)), "")
            case Infix(first, (("+" | "-", _), *_) as rest):
                terms = (first, *(term for _, term in rest))
                return next(filter(None, (unconverted(term, factor, within) for term in terms)), "")
            case Infix(first, (("*" | "/", _), *_) as rest):
                others = []
                for sign, operand in (("*", first), *rest):
                    if isinstance(operand, Number) and operand.value:
                        factor *= operand.value if sign == "*" else 1 / operand.value
                    else:
                        others.append((sign, operand))
                if len(others) == 1 and others[0][0] == "*":
                    return unconverted(others[0][1], factor, within)
        return ""

    for node in nodes_in(formula.tree):
        match node:
            case Application("SIN" | "COS" | "TAN" as function, (argument,)) if angle := unconverted(argument, 1.0):
                raise InputError(
                    f"in {excerpt(formula.text)}, {angle} is in degrees, but {function} takes radians. "
                    f"Write {function}(RADIANS(…))."
                )
