"""Formulas typed as text, as a tree. They are parsed, never executed."""

import math
import re
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple, NoReturn

from structrel_core.errors import InputError
from structrel_core.expressions.functions import NUMERIC_FUNCTIONS
from structrel_core.expressions.tree import COMPARISONS, Application, Formula, Infix, Name, Negation, Node, Number

LONGEST_FORMULA = 32_767
DEEPEST_NESTING = 64

_LOGICALS = {"TRUE": 1.0, "FALSE": 0.0}
_PRINTED_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "<>"}
    | {"½": "(1/2)", "¼": "(1/4)", "¾": "(3/4)"}  # AutoCorrect's spelling.
)
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?%?)|(?P<name>[^\W\d]\w*(?:(?:\.[A-Za-z]+)+(?=\())?)"
    r"|(?P<sign><=|>=|<>|\*\*|[-+*/^()<>=,;])|(?P<other>\S)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def excerpt(text: str, length: int = 60) -> str:
    """`text` in quotes, short enough for a message."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= length else f'"{text[: length - 1]}…"'


@lru_cache(maxsize=1024)
def parse(text: str) -> Formula:
    if len(text) > LONGEST_FORMULA:
        raise InputError(f"a formula is longer than {LONGEST_FORMULA:,} characters. Name its parts in Formula rows.")
    return _Parser(text.strip().removeprefix("=").strip().translate(_PRINTED_SIGNS)).formula()


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [_Token(str(match.lastgroup), match[0], *match.span()) for match in _TOKEN.finditer(text)]
        self.tokens.append(_Token("end", "", len(text), len(text)))
        self.at = self.depth = 0
        self.names: dict[str, None] = {}

    def formula(self) -> Formula:
        if not self.text:
            raise InputError("a formula is empty. Type it as text, such as R - S.")
        tree = self._comparison()
        if self._next.kind != "end":
            self._refuse_next()
        return Formula(self.text, tree, tuple(self.names))

    @property
    def _next(self) -> _Token:
        return self.tokens[self.at]

    @property
    def _takes_logicals(self) -> bool:
        """Elsewhere TRUE may be a variable's name."""
        return any(token.text.upper() in ("IFS", "NORM.S.DIST", "NORM.DIST", "NORMDIST") for token in self.tokens)

    def _take(self, *signs: str) -> str:
        token = self._next
        if token.text not in signs:
            return ""
        self.at += 1
        return token.text

    def _since(self, first: int) -> str:
        return self.text[self.tokens[first].start : self.tokens[self.at - 1].end]

    def _comparison(self) -> Node:
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            self._refuse(f"brackets are nested more than {DEEPEST_NESTING} deep. Name its parts in Formula rows.")
        node = self._sum()
        if sign := self._take(*COMPARISONS):
            node = Infix(node, ((sign, self._sum()),))
            if self._take(*COMPARISONS):
                self._refuse("comparisons cannot be chained. For a < b < c write (a < b)*(b < c).")
        self.depth -= 1
        return node

    def _sum(self) -> Node:
        first, rest = self._product(), []
        while sign := self._take("+", "-"):
            rest.append((sign, self._product()))
        return Infix(first, tuple(rest)) if rest else first

    def _product(self) -> Node:
        first, rest = self._power(), []
        while sign := self._take("*", "/"):
            rest.append((sign, self._power()))
        return Infix(first, tuple(rest)) if rest else first

    def _power(self) -> Node:
        minuses, base, a = self._signed_operand()
        if not self._take("^"):
            return Negation(base) if minuses % 2 else base
        exponent_minuses, exponent, b = self._signed_operand()
        b = "-" * exponent_minuses + b
        if self._take("^"):
            c = self._signed_operand()[2]
            self._refuse(
                f"{a}^{b}^{c} means ({a}^{b})^{c} in a spreadsheet and {a}^({b}^{c}) on paper. Write one of these."
            )
        if minuses:
            self._refuse(f"-{a}^{b} means (-{a})^{b} in a spreadsheet and -({a}^{b}) on paper. Write one of these.")
        return Infix(base, (("^", Negation(exponent) if exponent_minuses % 2 else exponent),))

    def _signed_operand(self) -> tuple[int, Node, str]:
        """The number of minus signs before an operand, the operand, and its text."""
        minuses = 0
        while sign := self._take("+", "-"):
            minuses += sign == "-"
        first = self.at
        return minuses, self._operand(), self._since(first)

    def _operand(self) -> Node:
        token = self._next
        if self._take("("):
            node = self._comparison()
            self._close_bracket()
            return node
        if token.kind not in ("number", "name"):
            if token.kind == "other" or token.text == "**":
                self._refuse_next()
            place = f"before {token.text}" if token.text else "at the end"
            self._refuse(f"a number, name or bracket is missing {place}. Complete the formula.")
        self.at += 1
        if token.kind == "number":
            value = float(token.text[:-1]) / 100 if token.text.endswith("%") else float(token.text)
            if not math.isfinite(value):
                self._refuse(f"{token.text} is too large a number. Use larger units.")
            return Number(value)
        if self._take("("):
            return self._application(token.text)
        if token.text in _LOGICALS and self.tokens[self.at - 2].text in (",", ";") and self._takes_logicals:
            return Number(_LOGICALS[token.text])
        self.names[token.text] = None
        return Name(token.text)

    def _application(self, typed: str) -> Node:
        function = typed.upper()
        if function not in NUMERIC_FUNCTIONS:
            close = "".join(f" (is {each} meant?)" for each in get_close_matches(function, NUMERIC_FUNCTIONS, 1, 0.8))
            self._refuse(f"{typed} is not a function{close}. To multiply, write {typed}*(…).")
        arguments = [] if self._next.text == ")" else [self._comparison()]
        separators = []
        while arguments and self._take(",", ";"):
            separators.append(self.at - 1)
            arguments.append(self._comparison())
        self._close_bracket()
        _, least, most = NUMERIC_FUNCTIONS[function]
        # A decimal comma would leave MIN or MAX one argument, or IF too few.
        if len(arguments) != (most or max(least, 2)) or any(self.tokens[at].text == ";" for at in separators):
            for at in separators:
                self._refuse_decimal_comma(at)
        if function == "LOG" and len(arguments) < 2:
            self._refuse("LOG means LOG10 in a spreadsheet and often LN on paper. Write LOG10(…) or LN(…).")
        if most is None and len(arguments) < least:
            self._refuse(f"{function} needs at least {'one argument' if least == 1 else f'{least} arguments'}.")
        if most is not None and not least <= len(arguments) <= most:
            count = most if least == most else f"{least} or {most}"
            self._refuse(f"{function} takes {count} argument{'s' * (most != 1)}, not {len(arguments)}.")
        if function == "IFS" and len(arguments) % 2:
            self._refuse("IFS takes pairs of a condition and a value. For all other cases, end with 1; value.")
        return Application(function, tuple(arguments))

    def _close_bracket(self) -> None:
        if not self._take(")"):
            self._refuse_next()

    def _refuse_decimal_comma(self, at: int) -> None:
        left, comma, right = self.tokens[at - 1 : at + 2]
        if comma.text == "," and left.kind == right.kind == "number" and left.end + 1 == right.start:
            a, b = left.text, right.text
            self._refuse(
                f"the comma in {a},{b} may be a decimal comma or separate two arguments. "
                f"Write a decimal point for one number, or {a}; {b} for two."
            )

    def _refuse_next(self) -> NoReturn:
        token = self._next
        if token.kind == "end":
            self._refuse("a bracket is not closed. Add the missing ).")
        if token.text == ")":
            self._refuse("a closing bracket has no opening one. Remove it, or add the missing (.")
        if token.text == "**":
            self._refuse("a power is written ^, not **.")
        if token.text in (",", ";"):
            self._refuse_decimal_comma(self.at)
            self._refuse(f"{token.text} stands outside a function's brackets. Give each formula a cell of its own.")
        if token.kind == "other":
            self._refuse(f"{token.text} has no meaning here. Use numbers, names, + - * / ^ and round brackets.")
        before = self.tokens[self.at - 1].text
        self._refuse(f"an operator is missing between {before} and {token.text}. To multiply, write * between them.")

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"in {excerpt(self.text)}, {reason}")
