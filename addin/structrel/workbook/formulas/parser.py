"""Formula text to a tree, with Excel's order of operators: a sign binds before a power, and powers go left to right."""

import math
from functools import lru_cache

from structrel.cells.values import CellError
from structrel.workbook import limits
from structrel.workbook.formulas import tree
from structrel.workbook.formulas.spelling import ADD_IN_PREFIX, function_name, is_optional, without_prefixes
from structrel.workbook.formulas.tokens import (
    FormulaError,
    Token,
    read_range,
    read_scope,
    read_table_range,
    tokens,
    unreadable,
)
from structrel.workbook.formulas.tree import Node
from structrel.workbook.model import Scalar

_SIGN_BINDING = 7
_BINDING = {
    **dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 1),
    **{"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, "%": 6, " ": 8, ":": 9},
}
_STARTS_A_RANGE = frozenset({"range", "name", "table", "function", "("})
_LOGICALS = {"TRUE": True, "FALSE": False}


@lru_cache(maxsize=32_768)  # A margin that is a cell goes through its formulas several times.
def parse(formula: str) -> Node:
    """`formula` has no leading `=`. Raises FormulaError."""
    if len(formula) > limits.LONGEST_FORMULA:
        raise FormulaError(f"the formula is longer than the limit of {limits.LONGEST_FORMULA:,} characters; split it")
    parser = _CellParser(formula)
    node = parser.expression()
    parser.expect("end")
    return node


class _CellParser:
    def __init__(self, formula: str) -> None:
        self._formula = formula
        self._tokens = [Token("end", "", "", len(formula), len(formula), False), *reversed(list(tokens(formula)))]
        self._depth = 0

    def _take(self, kind: str) -> bool:
        found = self._tokens[-1].kind == kind
        if found:
            self._tokens.pop()
        return found

    def expect(self, kind: str) -> None:
        if not self._take(kind):
            raise unreadable(self._formula, self._tokens[-1].start)

    def expression(self, weakest: int = 0) -> Node:
        """Everything up to the first operator that binds no tighter than `weakest`."""
        first = self._operand()
        steps: list[tuple[str, Node]] = []
        while True:
            token = self._tokens[-1]
            operator = " " if token.after_space and token.kind in _STARTS_A_RANGE else token.kind
            binding = _BINDING.get(operator, 0)
            if binding <= weakest:
                return tree.Operations(first, tuple(steps)) if steps else first
            self._take(operator)
            steps.append(("/", tree.Constant(100.0)) if operator == "%" else (operator, self.expression(binding)))

    def _operand(self) -> Node:
        self._depth += 1
        if self._depth > limits.DEEPEST_FORMULA:
            raise FormulaError(f"the formula nests deeper than the limit of {limits.DEEPEST_FORMULA} levels; split it")
        node = self._primary(self._tokens.pop())
        if self._take("#"):
            node = tree.FunctionCall("ANCHORARRAY", (node,), ("",))
        self._depth -= 1
        return node

    def _primary(self, token: Token) -> Node:
        match token.kind:
            case "range" | "name" | "table":
                return _reference(token)
            case "function":
                return self._call(token)
            case "(":
                return self._bracket()
            case "{":
                return self._array()
            case "+":
                return tree.Operations(self.expression(_SIGN_BINDING), ())
            case "-":
                return tree.Operations(self.expression(_SIGN_BINDING), (("*", tree.Constant(-1.0)),))
            case "@":
                return tree.FunctionCall("SINGLE", (self.expression(_SIGN_BINDING),), ("",))
        return tree.Constant(self._constant(token))

    def _constant(self, token: Token) -> Scalar:
        if token.kind == "number" and math.isfinite(float(token.text)):
            return float(token.text)
        if token.kind == "text":
            return token.text[1:-1].replace('""', '"')
        if token.kind == "error":
            return CellError("#REF!" if token.text.upper().startswith("#REF!") else token.text.upper())
        if token.kind == "name" and token.text.upper() in _LOGICALS:
            return _LOGICALS[token.text.upper()]
        raise unreadable(self._formula, token.start)

    def _call(self, token: Token) -> Node:
        foreign = bool(token.scope or ADD_IN_PREFIX.match(token.text))
        node: Node = tree.FunctionCall(function_name(token.text), *self._arguments(), foreign)
        while not self._tokens[-1].after_space and self._take("("):
            node = tree.LambdaCall(node, self._arguments()[0])
        return node

    def _arguments(self) -> tuple[tuple[Node, ...], tuple[str, ...]]:
        if self._take(")"):
            return (), ()
        arguments, written = [], []
        while True:
            first = self._tokens[-1]
            arguments.append(tree.OMITTED if first.kind in (",", ")") else self.expression())
            written.append(self._formula[first.start : self._tokens[-1].start].strip())
            if not self._take(","):
                self.expect(")")
                return tuple(arguments), tuple(written)

    def _bracket(self) -> Node:
        items = [self.expression()]
        while self._take(","):
            items.append(self.expression())
        self.expect(")")
        return tree.Bracket(tuple(items))

    def _array(self) -> Node:
        rows: list[list[Scalar]] = [[]]
        while True:
            rows[-1].append(self._array_item())
            if self._take(";"):
                rows.append([])
            elif not self._take(","):
                break
        self.expect("}")
        if any(len(row) != len(rows[0]) for row in rows):
            raise FormulaError("the rows of its array differ in length")
        return tree.ArrayConstant(tuple(map(tuple, rows)))

    def _array_item(self) -> Scalar:
        negative = self._take("-")
        self._take("+")
        token = self._tokens.pop()
        value = self._constant(token)
        if not negative:
            return value
        if not isinstance(value, float):
            raise unreadable(self._formula, token.start)
        return 0.0 - value


def _reference(token: Token) -> Node:
    scope = read_scope(token.scope) if token.scope else tree.Scope()
    if token.kind == "table":
        return read_table_range(scope, token.text)
    if token.kind == "range" and (cells := read_range(scope, token.text)):
        return cells
    if token.text.upper() in _LOGICALS and not token.scope:
        return tree.Constant(_LOGICALS[token.text.upper()])
    return tree.Identifier(scope, without_prefixes(token.text).lower(), is_optional(token.text))
