"""Formulas compiled once into a list of array operations, with exact gradients."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from structrel_core.arrays import Floats
from structrel_core.expressions.operations import OPERATIONS
from structrel_core.expressions.tree import Application, Infix, Name, Negation, Node, Number

Inputs = Floats | Sequence[ArrayLike]
"""One row of values for each input; the rows broadcast against each other."""

Step = tuple[str, tuple[int, ...]]
"""An operation, and the slots of its operands."""


class Linear(NamedTuple):
    """constant + Σ weight × input."""

    constant: float
    weights: dict[str, float]


class Tape:
    """A program being written. Values are numbered slots; equal parts share one, and constant parts are folded."""

    def __init__(self) -> None:
        self.slots: dict[object, int] = {}
        self.constants: dict[int, np.float64] = {}
        self.inputs: dict[str, int] = {}
        self.steps: dict[int, Step] = {}

    def constant(self, value: float) -> int:
        slot = self._slot(float(value))
        self.constants[slot] = np.float64(value)
        return slot

    def input(self, name: str) -> int:
        return self.inputs.setdefault(name, self._slot(name))

    def write(self, node: Node, slot_of: Callable[[str], int]) -> int:
        match node:
            case Number(value):
                return self.constant(value)
            case Name(name):
                return slot_of(name)
            case Negation(operand):
                return self._step("negate", self.write(operand, slot_of))
            case Infix(first, rest):
                slot = self.write(first, slot_of)
                for sign, operand in rest:
                    slot = self._step(sign, slot, self.write(operand, slot_of))
                return slot
            case Application(function, arguments):
                slots = [self.write(argument, slot_of) for argument in arguments]
                if function in ("MIN", "MAX"):
                    return reduce(lambda left, right: self._step(function, left, right), slots)
                return self._step(function, *slots)

    def _slot(self, key: object) -> int:
        return self.slots.setdefault(key, len(self.slots))

    def _step(self, operation: str, *operands: int) -> int:
        if all(slot in self.constants for slot in operands):
            with np.errstate(all="ignore"):
                return self.constant(OPERATIONS[operation].apply(*(self.constants[slot] for slot in operands)))
        slot = self._slot((operation, operands))
        self.steps[slot] = (operation, operands)
        return slot


class Program:
    """Formulas as a function of `inputs`. Where a formula is undefined it gives NaN, without a warning."""

    def __init__(self, tape: Tape, outputs: Sequence[int], inputs: Sequence[str]) -> None:
        self.inputs = tuple(inputs)
        self.outputs, self.steps, self._tape = tuple(outputs), tape.steps, tape
        last_uses = {operand: slot for slot, (_, operands) in tape.steps.items() for operand in operands}
        self._spent: dict[int, list[int]] = {}
        for operand in last_uses.keys() - set(outputs):
            self._spent.setdefault(last_uses[operand], []).append(operand)

    def __call__(self, x: Inputs) -> Floats:
        """The values, shaped (formulas, *points)."""
        values, shape = self._run(x, keep=False)
        return self._results(values, shape)

    def with_gradients(self, x: Inputs) -> tuple[Floats, Floats]:
        """The values, and their derivatives shaped (formulas, inputs, *points). At a kink, those of one side."""
        values, shape = self._run(x, keep=True)
        gradients = np.zeros((len(self.outputs), len(self.inputs), *shape))
        for row, output in enumerate(self.outputs):
            derivatives = self._sweep_back(values, output)
            for column, name in enumerate(self.inputs):
                gradients[row, column] = derivatives.get(self._tape.inputs[name], 0.0)
        return self._results(values, shape), gradients

    def linear_forms(self) -> list[Linear | None]:
        """Each formula as a weighted sum of the inputs, or None where it is not one."""
        forms: dict[int, Linear | None] = {slot: Linear(float(c), {}) for slot, c in self._tape.constants.items()}
        forms |= {slot: Linear(0.0, {name: 1.0}) for name, slot in self._tape.inputs.items()}
        for slot, (operation, operands) in self.steps.items():
            forms[slot] = _linear_step(operation, [forms[operand] for operand in operands])
        return [forms[slot] for slot in self.outputs]

    def slot_of(self, name: str) -> int:
        return self._tape.inputs[name]

    def slot_values(self, x: Inputs) -> dict[int, Any]:
        """The value of every input, constant and step."""
        return self._run(x, keep=True)[0]

    def sources(self, names: Collection[str]) -> dict[int, frozenset[str]]:
        """For each slot, those of the inputs `names` that it depends on."""
        sources = dict.fromkeys(self._tape.constants, frozenset[str]())
        sources |= {slot: frozenset([name] if name in names else ()) for name, slot in self._tape.inputs.items()}
        for slot, (_, operands) in self.steps.items():
            sources[slot] = frozenset[str]().union(*(sources[operand] for operand in operands))
        return sources

    def denominators(self, sources: Mapping[int, frozenset[str]]) -> list[int]:
        """The slots with `sources` by which something is divided, also through a negative power."""
        slots = (
            operands[operation == "/"]
            for operation, operands in self.steps.values()
            if operation == "/" or (operation == "^" and self._tape.constants.get(operands[1], 0) < 0)
        )
        return [slot for slot in dict.fromkeys(slots) if sources[slot]]

    def part(self, slot: int) -> "Program":
        """The program whose one result is the value of `slot`."""
        return Program(self._tape, [slot], self.inputs)

    def _run(self, x: Inputs, keep: bool) -> tuple[dict[int, Any], tuple[int, ...]]:
        rows = [np.asarray(row, dtype=np.float64) for row in x]
        shape = x.shape[1:] if isinstance(x, np.ndarray) else np.broadcast_shapes(*{row.shape for row in rows})
        values: dict[int, Any] = dict(self._tape.constants)
        values.update((self._tape.inputs[name], row) for name, row in zip(self.inputs, rows, strict=True))
        with np.errstate(all="ignore"):
            for slot, (operation, operands) in self.steps.items():
                values[slot] = OPERATIONS[operation].apply(*[values[operand] for operand in operands])
                if not keep:
                    for spent in self._spent.get(slot, ()):
                        del values[spent]
        return values, shape

    def _results(self, values: dict[int, Any], shape: tuple[int, ...]) -> Floats:
        results = np.empty((len(self.outputs), *shape))
        for row, slot in enumerate(self.outputs):
            results[row] = values[slot]
        return results

    def _sweep_back(self, values: dict[int, Any], output: int) -> dict[int, Any]:
        """Reverse-mode differentiation: the derivative of `output` by each input's slot."""
        derivatives: dict[int, Any] = {output: 1.0}
        with np.errstate(all="ignore"):
            for slot, (operation, operands) in reversed(self.steps.items()):
                if slot not in derivatives:
                    continue
                outer = derivatives.pop(slot)
                for operand, partial in zip(operands, OPERATIONS[operation].partials, strict=True):
                    if partial is None or operand in self._tape.constants:
                        continue
                    term = outer * partial(values[slot], *[values[each] for each in operands])
                    if operation not in ("+", "-") and np.isnan(term).any():
                        term = np.where(outer == 0, 0.0, term)  # A branch not taken may be undefined.
                    derivatives[operand] = derivatives[operand] + term if operand in derivatives else term
        return derivatives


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
