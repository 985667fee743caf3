"""The pieces of a formula with MIN, MAX, ABS, IF or comparisons.

A search on the whole formula sees only the piece that is active where it stands. Each branch here has one such
function replaced by one of its outcomes, so that a search on it leads to failure which the others hide.
"""

from collections.abc import Iterator

from structrel_core.expressions.parser import parse
from structrel_core.expressions.tree import (
    COMPARISONS,
    Application,
    Formula,
    Infix,
    Name,
    Negation,
    Node,
    Number,
    children_of,
    nodes_in,
)
from structrel_core.variables.model import Model
from structrel_core.variables.variable import Derived

_SWITCHES = ("MIN", "MAX", "ABS", "IF")
_MOST_NODES = 5000
"""The size of all branches of a calculation together, beyond which the rest are left out."""


class _TooLargeError(Exception):
    pass


def branches_of(model: Model, formulas: list[Formula]) -> list[Formula]:
    """The branches of all `formulas`, outermost first, and then the surfaces at which they jump."""
    room = _MOST_NODES // len(formulas)
    found: dict[Node, Formula] = {}
    for formula in formulas:
        try:
            whole = _Inliner(model).inline(formula.tree)
        except (_TooLargeError, RecursionError):
            whole = formula.tree
        jumps = filter(None, map(_negative_where, filter(_is_comparison, nodes_in(whole))))
        for tree in (*_within(room, _variants(whole)), *_within(room, jumps)):
            if names := tuple({node.name: None for node in nodes_in(tree) if isinstance(node, Name)}):
                found.setdefault(tree, Formula(formula.text, tree, names))
    return list(found.values())


def _within(room: int, trees: Iterator[Node]) -> Iterator[Node]:
    for tree in trees:
        yield tree
        room -= sum(1 for _ in nodes_in(tree))
        if room < 0:
            return


class _Inliner:
    """Writes out the derived quantities that hold a switch."""

    def __init__(self, model: Model) -> None:
        self.model, self.room = model, 4 * _MOST_NODES

    def inline(self, node: Node) -> Node:
        self.room -= 1
        if self.room < 0:
            raise _TooLargeError
        if isinstance(node, Name) and isinstance(meaning := self.model.meaning(node.name), Derived):
            tree = self.inline(parse(meaning.formula).tree)
            return tree if any(map(_is_switch, nodes_in(tree))) else node
        return _rebuilt(node, [self.inline(child) for child in children_of(node)])


def _variants(whole: Node) -> Iterator[Node]:
    """Level by level: each switch replaced by each outcome, held to the condition under which that applies."""
    pending: list[tuple[Node, tuple[int, ...], tuple[Node, ...]]] = [(whole, (), ())]
    for tree, path, conditions in pending:
        node = tree
        for place in path:
            node = children_of(node)[place]
        if not _is_switch(node):
            pending += [(tree, (*path, place), conditions) for place in range(len(children_of(node)))]
            continue
        for outcome, condition in _outcomes(node):
            variant, held = _replaced(tree, path, outcome), (*conditions, *condition)
            yield Application("MAX", (*held, variant)) if held else variant
            pending.append((variant, path, held))


def _is_switch(node: Node) -> bool:
    return (isinstance(node, Application) and node.function in _SWITCHES) or _is_comparison(node)


def _is_comparison(node: Node) -> bool:
    return isinstance(node, Infix) and node.rest[0][0] in COMPARISONS


def _outcomes(switch: Node) -> list[tuple[Node, tuple[Node, ...]]]:
    """What a switch can be, each with a margin that is negative where it is that, if the formula jumps there."""
    match switch:
        case Application("ABS", (operand,)):
            return [(operand, ()), (Negation(operand), ())]
        case Application("IF", (condition, then, otherwise)):
            pass
        case Application(_, arguments):
            return [(argument, ()) for argument in arguments]
        case _:
            condition, then, otherwise = switch, Number(1), Number(0)
    holds = _negative_where(condition)
    return [(then, (holds,)), (otherwise, (Negation(holds),))] if holds else [(then, ()), (otherwise, ())]


def _negative_where(condition: Node) -> Node | None:
    """A continuous formula that is negative where `condition` holds. Products stand for "and", sums for "or"."""
    match condition:
        case Infix(left, (("<" | "<=", right),)) | Infix(right, ((">" | ">=", left),)):
            return Infix(left, (("-", right),))
        case Infix(_, rest) if {sign for sign, _ in rest} in ({"*"}, {"+"}):
            parts = tuple(filter(None, map(_negative_where, children_of(condition))))
            if len(parts) == len(rest) + 1:
                return Application("MAX" if rest[0][0] == "*" else "MIN", parts)
    return None


def _rebuilt(node: Node, children: list[Node]) -> Node:
    match node:
        case Negation():
            return Negation(children[0])
        case Infix(_, rest):
            return Infix(children[0], tuple((sign, child) for (sign, _), child in zip(rest, children[1:], strict=True)))
        case Application(function, _):
            return Application(function, tuple(children))
    return node


def _replaced(node: Node, path: tuple[int, ...], new: Node) -> Node:
    if not path:
        return new
    children = children_of(node)
    children[path[0]] = _replaced(children[path[0]], path[1:], new)
    return _rebuilt(node, children)
