"""Evaluating the tree of one formula."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from structrel.cells.values import CellError
from structrel.workbook.addresses import At, Box
from structrel.workbook.engine import ranges
from structrel.workbook.engine.arrays import Array, elementwise
from structrel.workbook.engine.cells import Cells, Reference
from structrel.workbook.engine.operators import LAST_OPERATORS, OPERATORS, Operator, combine_ranges
from structrel.workbook.engine.signals import NAME, REF, VALUE, Failure, UnavailableLink, Uncalculable, vouch
from structrel.workbook.engine.traces import Trace, Trail
from structrel.workbook.engine.values import Areas, Lambda, Value, first
from structrel.workbook.formulas import tree
from structrel.workbook.formulas.parser import parse
from structrel.workbook.formulas.spelling import OUR_NAMES, likely_meant
from structrel.workbook.formulas.tree import Node
from structrel.workbook.model import Book, CellFormula, Kind, Scalar, Sheet

Implementation = Callable[["Evaluator", tree.FunctionCall], Value]
"""A function, which evaluates those of its arguments that it needs."""

Bound = tuple[Value, Sequence[Trace]]
"""The value of a variable or a name, and the traces that each use of it leaves."""

LEFT_OUT: Bound = (None, ())
"""What a LAMBDA's parameter is bound to where the call gives no argument for it."""

NEEDS_ARRAY_FORMULA = "Excel needs it entered as an array formula (Ctrl+Shift+Enter)"


class Mode(Enum):
    """What becomes of a range that stands where one value belongs."""

    PLAIN = "the cell in line with the formula (implicit intersection)"
    ARRAY = "an array, as in an array formula"
    LENT = "an array, because a function such as SUMPRODUCT asks for one in a plain formula"
    DISPUTED = "one cell in Excel and an array in LibreOffice, so it is refused"


@dataclass
class Surroundings:
    """All that a formula can see. `filled` has the cells of each array formula that has been calculated."""

    book: Book
    functions: Mapping[str, Implementation]
    trail: Trail = field(default_factory=Trail, kw_only=True)
    cells: dict[Sheet, Cells] = field(default_factory=dict, kw_only=True)
    filled: dict[CellFormula, Box] = field(default_factory=dict, kw_only=True)
    operators: Mapping[str, Operator] = field(default_factory=lambda: OPERATORS, kw_only=True)
    last_operators: Mapping[str, Operator] = field(default_factory=lambda: LAST_OPERATORS, kw_only=True)
    combine: Callable[[str, Value, Value], Value] = field(default_factory=lambda: combine_ranges, kw_only=True)


@dataclass(slots=True)
class Evaluator:
    """Where and how an expression is evaluated.

    `names` keeps the defined names already evaluated for this cell; None marks one under way.
    """

    calculation: Surroundings
    formula: CellFormula
    shift: At
    mode: Mode
    variables: Mapping[str, Bound] = field(default_factory=dict)
    names: dict[tuple[str, str], Bound | None] = field(default_factory=dict)

    @property
    def sheet(self) -> Sheet:
        return self.formula.sheet.home or self.formula.sheet

    def result(self) -> Scalar | Array:
        """The value of the whole formula."""
        node = parse(self.formula.text)
        value = self._operations(node, is_last=True) if isinstance(node, tree.Operations) else self.evaluate(node)
        return self.operand(value)

    def evaluate(self, node: Node) -> Value:
        return _EVALUATORS[type(node)](self, node)

    def single(self, node: Node) -> Scalar | Array:
        """`node` where one value is expected."""
        if type(node) is tree.Constant:
            return node.value
        if type(node) is tree.Range and node.is_own_cell:
            return self.calculation.cells[self.sheet].value(node.corner(self.shift))
        return self.operand(_EVALUATORS[type(node)](self, node))

    def with_arrays(self) -> "Evaluator":
        return self if self.mode in (Mode.ARRAY, Mode.LENT) else self._in_mode(Mode.LENT)

    def disputed_in(self, mode: Mode) -> "Evaluator":
        """For an argument that, coming from `mode`, is an array in Excel only after Ctrl+Shift+Enter."""
        return self._in_mode(Mode.DISPUTED) if self.mode is mode else self

    def _in_mode(self, mode: Mode) -> "Evaluator":
        return Evaluator(self.calculation, self.formula, self.shift, mode, self.variables, self.names)

    def operand(self, value: Value) -> Scalar | Array:
        """`value` where one value is expected. An array that comes back is to be taken element by element."""
        if type(value) is float:
            return value
        if isinstance(value, Reference):
            if value.box.size == 1:
                return value.cells.value(value.box[:2])
            if self.mode is Mode.PLAIN:
                return first(self.intersected(value))
            vouch(self.mode is not Mode.DISPUTED, NEEDS_ARRAY_FORMULA)
            return value.array()
        if isinstance(value, Array) and value.height * value.width > 1:
            return value
        return first(value)

    def intersected(self, reference: Reference) -> Reference | CellError:
        """The one cell of a range that is in line with the formula."""
        row = self.formula.box.top - reference.box.top if reference.height > 1 else 0
        column = self.formula.box.left - reference.box.left if reference.width > 1 else 0
        inside = 0 <= row < reference.height and 0 <= column < reference.width
        return reference.part(row, column) if inside else VALUE

    def condition(self, node: Node) -> Scalar | Array:
        """An operand that only chooses between other values."""
        trail = self.calculation.trail
        start = len(trail)
        value = self.single(node)
        trail.only_steers(start)
        return value

    def bind(self, node: Node) -> Bound:
        start = len(self.calculation.trail)
        value = self.evaluate(node)
        return value, self.calculation.trail.cut(start)

    def _use(self, bound: Bound) -> Value:
        self.calculation.trail.extend(bound[1])
        return bound[0]

    def _range(self, node: tree.Range) -> Value:
        calculation, box = self.calculation, node.box(self.shift)
        if node.scope.sheet or node.scope.link:
            return ranges.on_sheets(calculation.book, calculation.cells, node.scope, box)
        return Reference(calculation.cells[self.sheet], box)

    def _table_range(self, node: tree.TableRange) -> Value:
        return ranges.in_table(self.calculation.book, self.calculation.cells, node, self.formula.sheet, self.formula.at)

    def _name(self, node: tree.Identifier) -> Value:
        book = self.calculation.book
        if node.scope.link:
            return self._linked_name(node)
        if node.name in self.variables and not node.scope.sheet:
            return self._use(self.variables[node.name])
        if node.scope.sheet and node.scope.sheet not in book.sheets:
            raise UnavailableLink(node.scope.sheet)
        if key := self._key_of(node):
            return self._defined_name(key)
        if node.name in book.tables:
            return self._table_range(tree.TableRange(node.scope, node.name, frozenset(), ()))
        if node.name.startswith("_xleta."):
            return self._as_lambda(node.name.removeprefix("_xleta.").upper())
        return NAME

    def _as_lambda(self, function: str) -> Lambda:
        """A function passed by its name alone, as in `BYROW(A1:C9, SUM)`."""

        def apply(values: Sequence[Value], left_out: Collection[int]) -> Value:
            variables = {f"value{number}": (value, ()) for number, value in enumerate(values)}
            arguments = tuple(tree.Identifier(tree.Scope(), name) for name in variables)
            evaluator = replace(self, mode=Mode.ARRAY, variables=variables)
            return evaluator.evaluate(tree.FunctionCall(function, arguments, tuple(variables)))

        return Lambda(apply)

    def _key_of(self, node: tree.Identifier) -> tuple[str, str] | None:
        """A sheet's own name hides the workbook's."""
        keys = (node.scope.sheet or self.sheet.name.lower(), node.name), ("", node.name)
        return next((key for key in keys if key in self.calculation.book.names), None)

    def _defined_name(self, key: tuple[str, str]) -> Value:
        """A name is an array formula, stored as it would read in A1."""
        if key not in self.names:
            self.names[key] = None
            shift = self.formula.box.top - 1, self.formula.box.left - 1
            evaluator = Evaluator(self.calculation, self.formula, shift, Mode.ARRAY, {}, self.names)
            self.names[key] = evaluator.bind(parse(self.calculation.book.names[key].removeprefix("=") or "#REF!"))
        bound = self.names[key]
        if bound is None:
            raise Uncalculable(f"of a circular reference: the name {key[1]} is defined by itself")
        return self._use(bound)

    def _linked_name(self, node: tree.Identifier) -> Value:
        link = ranges.link_of(self.calculation.book, node.scope)
        target = parse(link.names.get(node.name) or "#REF!")
        if node.scope.sheet or not isinstance(target, tree.Range):
            raise UnavailableLink(link.name)
        return self._range(replace(target, scope=target.scope._replace(link=node.scope.link)))

    def _operations(self, node: tree.Operations, is_last: bool = False) -> Value:
        operators = self.calculation.operators
        last = self.calculation.last_operators if is_last else operators
        value = self.single(node.first) if node.steps and node.steps[0][0] in OPERATORS else self.evaluate(node.first)
        for count, (sign, operand) in enumerate(node.steps, 1):
            if sign not in OPERATORS:
                value = self.calculation.combine(sign, value, self.evaluate(operand))
                continue
            operator = (last if count == len(node.steps) else operators)[sign]
            left, right = value if type(value) is float else self.operand(value), self.single(operand)
            if isinstance(left, Array) or isinstance(right, Array):
                value = elementwise(operator, (left, right))
            else:
                value = operator(left, right)
        if not node.steps and self.mode is not Mode.PLAIN and isinstance(value, Reference) and value.box.size > 1:
            return value.array()
        return value

    def _bracket(self, node: tree.Bracket) -> Value:
        if len(node.items) == 1:
            return self.evaluate(node.items[0])
        references: list[Reference] = []
        for value in map(self.evaluate, node.items):
            if not isinstance(value, Reference | Areas):
                return value if value == REF else VALUE
            references += value.references if isinstance(value, Areas) else [value]
        return Areas(tuple(references))

    def _call(self, node: tree.FunctionCall) -> Value:
        function = self.calculation.functions.get(node.name)
        if function and (node.name in OUR_NAMES or not node.foreign):
            try:
                return function(self, node)
            except Failure as failure:
                return failure.error
        name = tree.Identifier(tree.Scope(), node.name.lower())
        if not node.foreign and (name.name in self.variables or self._key_of(name)):
            return self._application(tree.LambdaCall(name, node.arguments))
        for argument in node.arguments:  # Our calls among them still belong in the journal.
            self.evaluate(argument)
        raise _unknown_function(node.name)

    def _application(self, node: tree.LambdaCall) -> Value:
        function = self.evaluate(node.function)
        if not isinstance(function, Lambda):
            return function if isinstance(function, CellError) else VALUE
        left_out = [at for at, argument in enumerate(node.arguments) if self.is_left_out(argument)]
        return function.apply([self.evaluate(argument) for argument in node.arguments], left_out)

    def is_left_out(self, node: Node) -> bool:
        return node is tree.OMITTED or (isinstance(node, tree.Identifier) and self.variables.get(node.name) is LEFT_OUT)


def evaluator_of(calculation: Surroundings, formula: CellFormula) -> Evaluator:
    return Evaluator(calculation, formula, formula.shift, Mode.PLAIN if formula.kind is Kind.PLAIN else Mode.ARRAY)


def _unknown_function(name: str) -> Uncalculable:
    guess = f" (is {meant} meant?)" if (meant := likely_meant(name)) else ""
    return Uncalculable(f"Structrel does not know the function {name}{guess}", NAME)


_EVALUATORS: dict[type, Callable[[Evaluator, Any], Value]] = {
    tree.Constant: lambda _, node: node.value,
    tree.ArrayConstant: lambda _, node: Array(node.rows),
    tree.Range: Evaluator._range,
    tree.TableRange: Evaluator._table_range,
    tree.Identifier: Evaluator._name,
    tree.Operations: Evaluator._operations,
    tree.Bracket: Evaluator._bracket,
    tree.FunctionCall: Evaluator._call,
    tree.LambdaCall: Evaluator._application,
}
