"""A formula of named quantities, as a tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Negation:
    operand: "Node"


@dataclass(frozen=True)
class Infix:
    """`first`, then each (operator, operand) from left to right: a sum, a product, one power or one comparison."""

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True)
class Application:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Name | Negation | Infix | Application


@dataclass(frozen=True)
class Formula:
    """`names` are as typed, in order of first use."""

    text: str
    tree: Node = field(compare=False, repr=False)
    names: tuple[str, ...] = field(compare=False, repr=False)


COMPARISONS = ("<", "<=", ">", ">=", "=", "<>")
CONDITIONS = (*COMPARISONS, "AND", "OR", "NOT", "ISERROR")
"""The operations that give 1 or 0."""


def children_of(node: Node) -> list[Node]:
    match node:
        case Negation(operand):
            return [operand]
        case Infix(first, rest):
            return [first, *(operand for _, operand in rest)]
        case Application(_, arguments):
            return list(arguments)
    return []


def nodes_in(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += children_of(node)


def formula_of(name: str) -> Formula:
    """The formula that is just this variable, whatever characters its name has."""
    return Formula(name, Name(name), (name,))
