"""Text formulas, numbers and users' names as LaTeX."""

import re
from collections.abc import Mapping, Sequence

from structrel.report import numbers
from structrel.report.blocks import Equation
from structrel_core.expressions.parser import parse
from structrel_core.expressions.tree import Application, Formula, Infix, Name, Negation, Node, Number

_LONGEST_TYPESET = 800
"""In letters. A piece cannot break across pages, so it must be shorter than one."""
_DIGITS = 12

_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega".split(),  # noqa: SIM905
        "αβγδεζηθκλμνξρστφχψω",
        strict=True,
    )
)
_BASE_AND_SUBSCRIPT = re.compile(r"([^\W\d_]+)_?(\d\w*|(?<=_)[^\W_]\w*)?")
_UNSAFE = re.compile(r"[^\w.,()+/-]+")
_SIGNS = {"*": r"\cdot", "<=": r"\le", ">=": r"\ge", "<>": r"\ne", "<": r"\lt", ">": r"\gt"}
_OPERATORS = {"LOG10": r"\log_{10}", "ATAN": r"\arctan", "IF": r"\operatorname{if}"}
_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_LEVELS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


def tex(value: float | str) -> str:
    """An input, or a number already formatted by `numbers`."""
    text = value if isinstance(value, str) else numbers.typed(value)
    mantissa, _, power = text.partition(numbers.TIMES_TEN)
    scale = rf"\times 10^{{{power.translate(numbers.FROM_SUPERSCRIPT)}}}" if power else ""
    return (mantissa.replace(numbers.GROUP_SPACE, r"\,").replace("%", r"\%") + scale).replace("−", "-")


def symbol(name: str) -> str:
    """A user's name: `gamma_G` becomes γ with the subscript G. Signs that LaTeX might obey become spaces."""
    match = _BASE_AND_SUBSCRIPT.fullmatch(name)
    if not match:
        return rf"\text{{{_UNSAFE.sub(' ', name).strip() or '?'}}}"
    base = _GREEK.get(match[1], match[1])
    written = base if len(base) == 1 else rf"\text{{{base}}}"
    return rf"{written}_{{\text{{{match[2].replace('_', ',')}}}}}" if match[2] else written


def typeset(
    formula: str | Formula, left: str = "", values: Mapping[str, float] | None = None, result: str = ""
) -> Equation:
    """`left` = the formula in symbols, = in numbers if there are `values`, = `result`.

    A formula that is very long, or of which two names would look alike as symbols, is given as typed.
    """
    parsed = parse(formula) if isinstance(formula, str) else formula
    symbols = {name: symbol(name) for name in parsed.names}
    text = " = ".join(filter(None, (re.sub(r"\\text|[\\{}]", "", left), parsed.text, result)))
    if len(parsed.text) > _LONGEST_TYPESET or len(set(symbols.values())) < len(symbols):
        return Equation((), text=text)
    sides = [_Typesetter(symbols).write(parsed.tree)]
    if values and parsed.names and not isinstance(parsed.tree, Name):
        figures = {name: _bracketed_number(values[name]) for name in parsed.names if name in values}
        sides.append(_Typesetter(symbols | figures).write(parsed.tree))
    if result:
        sides.append(tex(result))
    first = f"{left} = {sides[0]}" if left else sides[0]
    return Equation([first, *(f"= {side}" for side in sides[1:])], text=text)


def _bracketed_number(value: float) -> str:
    written = tex(value)
    return f"({written})" if value < 0 or r"\times" in written else written


def _level(node: Node) -> int:
    if isinstance(node, Infix):
        return _LEVELS.get(node.rest[0][0], _COMPARISON)
    if isinstance(node, Number) and numbers.TIMES_TEN in numbers.number(node.value, _DIGITS):
        return _PRODUCT
    return _SUM if isinstance(node, Negation) else _ATOM


class _Typesetter:
    """Writes a tree, with `names` in place of its names."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names

    def write(self, node: Node, above: int = -1) -> str:
        """In brackets, unless the node binds more tightly than the level `above`."""
        if isinstance(node, Number):
            written = tex(numbers.number(node.value, _DIGITS))
        elif isinstance(node, Name):
            written = self.names[node.name]
        elif isinstance(node, Negation):
            written = f"-{self.write(node.operand, _SUM)}"
        elif isinstance(node, Application):
            written = self._application(node)
        else:
            written = self._chain(node)
        return written if _level(node) > above else rf"\left({written}\right)"

    def _application(self, node: Application) -> str:
        inside = ";".join(map(self.write, node.arguments))
        special = {"PI": r"\pi", "SQRT": rf"\sqrt{{{inside}}}", "ABS": rf"\left|{inside}\right|"}
        return special.get(node.function, rf"{_operator(node.function)}\left({inside}\right)")

    def _chain(self, node: Infix) -> str:
        level = _level(node)
        if level == _POWER:
            return f"{{{self.write(node.first, _POWER)}}}^{{{self.write(node.rest[0][1])}}}"
        if divisors := [operand for sign, operand in node.rest if sign == "/"]:
            factors = [node.first, *(operand for sign, operand in node.rest if sign == "*")]
            return rf"\frac{{{self._product(factors)}}}{{{self._product(divisors)}}}"
        rest = (f"{_SIGNS.get(sign, sign)} {self.write(operand, _above_rest(node))}" for sign, operand in node.rest)
        return " ".join((self.write(node.first, _above_first(node)), *rest))

    def _product(self, factors: Sequence[Node]) -> str:
        return r" \cdot ".join(self.write(factor, _SUM if len(factors) > 1 else -1) for factor in factors)


def _above_first(chain: Infix) -> int:
    """A minus at the start of a sum needs no brackets."""
    return -1 if isinstance(chain.first, Negation) and _level(chain) <= _SUM else _above_rest(chain)


def _above_rest(chain: Infix) -> int:
    return _SUM if _level(chain) == _PRODUCT else _level(chain)


def _operator(function: str) -> str:
    return _OPERATORS.get(function, rf"\operatorname{{{function.lower()}}}")
