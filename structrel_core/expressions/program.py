"""Formulas compiled once into a list of array operations, with exact gradients."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from structrel_core.arrays import Floats
from structrel_core.expressions.operations import OPERATIONS, Operation
from structrel_core.expressions.tape import Tape
from structrel_core.expressions.tree import Formula

Inputs = Floats | Sequence[ArrayLike]
"""One row of values for each input; the rows broadcast against each other."""


class Linear(NamedTuple):
    """constant + Σ weight × input."""

    constant: float
    weights: dict[str, float]


class _Instruction(NamedTuple):
    slot: int
    operation: Operation
    operands: tuple[int, ...]
    last_used: set[int]


class Program:
    """Formulas as a function of `inputs`. Where a formula is undefined it gives NaN, without a warning."""

    def __init__(self, tape: Tape, outputs: Sequence[int], inputs: Sequence[str]) -> None:
        self.inputs, self.outputs, self.tape = tuple(inputs), tuple(outputs), tape
        needed, self._backwards = set(outputs), list[_Instruction]()
        for slot, (operation, operands) in reversed(tape.steps.items()):
            if slot in needed:
                self._backwards.append(_Instruction(slot, OPERATIONS[operation], operands, set(operands) - needed))
                needed.update(operands)
        self.steps = {each.slot: tape.steps[each.slot] for each in reversed(self._backwards)}

    def __call__(self, x: Inputs) -> Floats:
        """The values, shaped (formulas, *points)."""
        return self._results(*self._run(x, keep=False))

    def with_gradients(self, x: Inputs, weights: Sequence[Any] | Floats = (1.0,)) -> tuple[Floats, Floats]:
        """The values, and the derivatives of their weighted sum, shaped (inputs, *points). At a kink, of one side."""
        values, shape = self._run(x, keep=True)
        gradients = np.zeros((len(self.inputs), *shape))
        for careful in (False, True):
            derivatives = self._sweep_back(values, weights, careful)
            for row, name in enumerate(self.inputs):
                gradients[row] = derivatives.get(self.tape.inputs[name], 0.0)
            if not np.isnan(gradients).any():
                break
        return self._results(values, shape), gradients

    def linear_forms(self) -> list[Linear | None]:
        """Each formula as a weighted sum of the inputs, or None where it is not one."""
        forms: dict[int, Linear | None] = {slot: Linear(float(c), {}) for slot, c in self.tape.constants.items()}
        forms |= {slot: Linear(0.0, {name: 1.0}) for name, slot in self.tape.inputs.items()}
        for slot, (operation, operands) in self.steps.items():
            forms[slot] = _linear_step(operation, [forms[operand] for operand in operands])
        return [forms[slot] for slot in self.outputs]

    def slot_of(self, name: str) -> int:
        return self.tape.inputs[name]

    def slot_values(self, x: Inputs) -> dict[int, Any]:
        """The value of every input, constant and step."""
        return self._run(x, keep=True)[0]

    def sources(self, names: Collection[str]) -> dict[int, frozenset[str]]:
        """For each slot, those of the inputs `names` that it depends on."""
        sources = dict.fromkeys(self.tape.constants, frozenset[str]())
        sources |= {slot: frozenset([name] if name in names else ()) for name, slot in self.tape.inputs.items()}
        for slot, (_, operands) in self.steps.items():
            sources[slot] = frozenset[str]().union(*(sources[operand] for operand in operands))
        return sources

    def denominators(self, sources: Mapping[int, frozenset[str]]) -> list[int]:
        """The slots with `sources` by which something is divided, also through a negative power."""
        slots = (
            operands[operation == "/"]
            for operation, operands in self.steps.values()
            if operation == "/" or (operation == "^" and self.tape.constants.get(operands[1], 0) < 0)
        )
        return [slot for slot in dict.fromkeys(slots) if sources[slot]]

    def copy_to(self, tape: Tape, slot_of: Callable[[str], int], step: Callable[..., int] | None = None) -> list[int]:
        """Write the program to another tape, each step by `step`, and give the slots of its outputs there."""
        slots = {self.tape.inputs[name]: slot_of(name) for name in self.inputs}

        def copied(slot: int) -> int:
            return slots[slot] if slot in slots else tape.constant(float(self.tape.constants[slot]))

        for slot, (operation, operands) in self.steps.items():
            slots[slot] = (step or tape.step)(operation, *map(copied, operands))
        return list(map(copied, self.outputs))

    def part(self, slot: int) -> "Program":
        """The program whose one result is the value of `slot`."""
        return Program(self.tape, [slot], self.inputs)

    def _run(self, x: Inputs, keep: bool) -> tuple[dict[int, Any], tuple[int, ...]]:
        rows = [np.asarray(row, dtype=np.float64) for row in x]
        shapes = {x.shape[1:]} if isinstance(x, np.ndarray) else {row.shape for row in rows}
        shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        values: dict[int, Any] = dict(self.tape.constants)
        values.update((self.tape.inputs[name], row) for name, row in zip(self.inputs, rows, strict=True))
        with np.errstate(all="ignore"):
            for slot, operation, operands, last_used in reversed(self._backwards):
                values[slot] = operation.apply(*[values[operand] for operand in operands])
                for spent in () if keep else last_used:
                    del values[spent]
        return values, shape

    def _results(self, values: dict[int, Any], shape: tuple[int, ...]) -> Floats:
        results = np.empty((len(self.outputs), *shape))
        for row, slot in enumerate(self.outputs):
            results[row] = values[slot]
        return results

    def _sweep_back(self, values: dict[int, Any], weights: Sequence[Any] | Floats, careful: bool) -> dict[int, Any]:
        """Reverse-mode differentiation. A `careful` sweep allows for a branch that is undefined but not taken."""
        derivatives: dict[int, Any] = {}
        for output, weight in zip(self.outputs, weights, strict=False):
            derivatives[output] = derivatives.get(output, 0.0) + weight
        with np.errstate(all="ignore"):
            for slot, operation, operands, _ in self._backwards:
                if slot not in derivatives:
                    continue
                outer, given = derivatives.pop(slot), [values[each] for each in operands]
                for operand, partial in zip(operands, operation.partials, strict=True):
                    if partial is not None and operand not in self.tape.constants:
                        term = outer * partial(values[slot], *given)
                        term = np.where(outer == 0, 0.0, term) if careful else term
                        derivatives[operand] = derivatives[operand] + term if operand in derivatives else term
        return derivatives


@dataclass(frozen=True)
class CompiledFormula(Formula):
    """A formula that comes as a `program` of its names. Its text only says where it is from; `digest` what it does."""

    program: Program = field(compare=False, repr=False)
    digest: str


def _linear_step(operation: str, operands: list[Linear | None]) -> Linear | None:
    match operation, operands:
        case "negate", [Linear() as a]:
            return _combine((-1.0, a))
        case "+" | "-", [Linear() as a, Linear() as b]:
            return _combine((1.0, a), (1.0 if operation == "+" else -1.0, b))
        case "*", [Linear() as a, Linear() as b] if not (a.weights and b.weights):
            return _combine((b.constant, a) if a.weights else (a.constant, b))
        case "/", [Linear() as a, Linear() as b] if b.constant and not b.weights:
            return _combine((1 / b.constant, a))
    return None


def _combine(*terms: tuple[float, Linear]) -> Linear:
    weights: dict[str, float] = {}
    for factor, form in terms:
        for name, weight in form.weights.items():
            weights[name] = weights.get(name, 0.0) + factor * weight
    return Linear(sum(factor * form.constant for factor, form in terms), weights)
