"""A value on a tape, with the operators of arithmetic, so that a function can be written as ordinary algebra."""

from dataclasses import dataclass

from structrel_core.expressions.tape import Tape
from structrel_core.expressions.tree import CONDITIONS


@dataclass(frozen=True, eq=False, slots=True)
class Term:
    tape: Tape
    slot: int

    @property
    def operation(self) -> str:
        """The last one that made it; nothing for an input or a constant."""
        return self.tape.steps.get(self.slot, ("",))[0]

    @property
    def constant(self) -> float | None:
        return float(self.tape.constants[self.slot]) if self.slot in self.tape.constants else None

    def of(self, value: "Term | float") -> "Term":
        """`value` on the same tape."""
        return value if isinstance(value, Term) else Term(self.tape, self.tape.constant(value))

    def step(self, operation: str, *others: "Term | float") -> "Term":
        """The operation, with this term as its first operand."""
        return Term(self.tape, self.tape.step(operation, self.slot, *(self.of(other).slot for other in others)))

    def as_condition(self) -> "Term":
        """1 unless it is 0."""
        return self if self.operation in CONDITIONS else self.step("<>", 0.0)

    def __neg__(self) -> "Term":
        return self.step("negate")

    def __add__(self, other: "Term | float") -> "Term":
        return self.step("+", other)

    def __sub__(self, other: "Term | float") -> "Term":
        return self.step("-", other)

    def __mul__(self, other: "Term | float") -> "Term":
        return self.step("*", other)

    def __truediv__(self, other: "Term | float") -> "Term":
        return self.step("/", other)

    def __rtruediv__(self, other: float) -> "Term":
        return self.of(other) / self
