"""The smooth pieces of formulas with MIN, MAX, ABS, IF or comparisons.

A search on the whole formula sees only the piece that is active where it stands. A branch has one such switch forced
to one outcome, and so the switches that lead to it. All branches are one program, with a flag for each outcome.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Floats, Integers
from structrel_core.expressions.program import Inputs, Program
from structrel_core.expressions.tape import Tape
from structrel_core.expressions.tree import COMPARISONS

_SWITCHES = ("MIN", "MAX", "ABS", "IF", *COMPARISONS)
_MOST_BRANCHES = 300
_DEEPEST_CONDITION = 50


class Branches:
    """Formulas, of which each point asks for one by its row: an output of `program`, with some flags raised."""

    def __init__(self, program: Program, outputs: Sequence[int] = (), flags: Floats | None = None) -> None:
        self._program, self._outputs = program, np.array(outputs or range(len(program.outputs)))
        self.count = len(self._outputs)
        self._flags = np.empty((0, self.count)) if flags is None else flags
        self.inputs = program.inputs[: len(program.inputs) - len(self._flags)]

    def values(self, x: Inputs, rows: Integers) -> Floats:
        return self._chosen(self._program([*x, *self._flags[:, rows]]), rows)

    def with_gradients(self, x: Inputs, rows: Integers) -> tuple[Floats, Floats]:
        """The values, and their derivatives shaped (inputs, points)."""
        weights = self._outputs[rows] == np.arange(len(self._program.outputs))[:, None]
        values, gradients = self._program.with_gradients([*x, *self._flags[:, rows]], list(weights))
        return self._chosen(values, rows), gradients[: len(self.inputs)]

    def _chosen(self, values: Floats, rows: Integers) -> Floats:
        if values.shape == (1, len(rows)):
            return np.asarray(values[0])
        return np.asarray(values[self._outputs[rows], np.arange(len(rows))])


class _Outcome(NamedTuple):
    """The slot of a switch, of what it can be, and of a margin that is negative where it is that, if it jumps."""

    switch: int
    value: int
    condition: int | None


def has_switches(program: Program) -> bool:
    """Whether the formulas may have corners or jumps."""
    return any(operation in _SWITCHES for operation, _ in program.steps.values())


def branches_of(program: Program, varying: Collection[str], surfaces: Sequence[int] = ()) -> Branches | None:
    """The branches that depend on the inputs `varying`, outermost first. Then come the margins that are 0 where a
    formula jumps, and the further slots `surfaces`."""
    if not (surfaces or has_switches(program)):
        return None
    tape, sources = program.tape.copy(), program.sources(varying)
    paths: list[tuple[int, tuple[_Outcome, ...]]] = []
    pending = [(output, slot, tuple[_Outcome, ...]()) for output, slot in enumerate(program.outputs)]
    seen = set()
    for output, slot, path in pending:
        if slot in program.steps and sources[slot] and (output, slot) not in seen and len(paths) < _MOST_BRANCHES:
            seen.add((output, slot))
            outcomes = _outcomes(tape, slot)
            paths += [(output, (*path, each)) for each in outcomes]
            pending += [(output, each.value, (*path, each)) for each in outcomes]
            pending += [(output, operand, path) for operand in (() if outcomes else program.steps[slot][1])]
    comparisons = [slot for slot, step in program.steps.items() if step[0] in COMPARISONS and sources[slot]]
    jumps = [found for slot in comparisons[:_MOST_BRANCHES] if (found := _negative_where(tape, slot)) is not None]
    return _flagged(program, tape, paths, list(dict.fromkeys([*jumps, *surfaces])))


def _flagged(
    program: Program, tape: Tape, paths: list[tuple[int, tuple[_Outcome, ...]]], surfaces: list[int]
) -> Branches | None:
    """The program written anew, with each switch overruled where the flag of one of its outcomes is raised."""
    if not (paths or surfaces):
        return None
    flags = {outcome: f"flag {number}" for number, outcome in enumerate(dict.fromkeys(path[-1] for _, path in paths))}
    of_switch: dict[int, list[_Outcome]] = {}
    for outcome in flags:
        of_switch.setdefault(outcome.switch, []).append(outcome)
    anew = {slot: slot for slot in (*tape.constants, *tape.inputs.values())}

    def forced(slot: int) -> int:
        """An outcome that is no step of the program is the opposite of one."""
        return anew[slot] if slot in anew else tape.step("negate", anew[tape.steps[slot][1][0]])

    for slot, (operation, operands) in program.steps.items():
        anew[slot] = tape.step(operation, *map(anew.__getitem__, operands))
        for outcome in of_switch.get(slot, ()):
            anew[slot] = tape.step("flagged", tape.input(flags[outcome]), forced(outcome.value), anew[slot])
    outputs = [anew[slot] for slot in program.outputs]
    for output, last in ((output, path[-1]) for output, path in paths):
        if last.condition is not None:
            held = tape.step("MAX", last.condition, outputs[output])
            outputs[output] = tape.step("flagged", tape.input(flags[last]), held, outputs[output])
    raised = np.zeros((len(flags), len(paths) + len(surfaces)))
    numbers = {outcome: number for number, outcome in enumerate(flags)}
    for row, (_, path) in enumerate(paths):
        raised[[numbers[outcome] for outcome in path], row] = 1
    rows = [*(output for output, _ in paths), *range(len(outputs), len(outputs) + len(surfaces))]
    return Branches(Program(tape, [*outputs, *surfaces], [*program.inputs, *flags.values()]), rows, raised)


def _outcomes(tape: Tape, slot: int) -> list[_Outcome]:
    operation, operands = tape.steps[slot]
    if operation == "ABS":
        return [_Outcome(slot, value, None) for value in (*operands, tape.step("negate", *operands))]
    if operation in ("MIN", "MAX"):
        arguments = list(operands)
        while tape.steps.get(arguments[0], ("",))[0] == operation:
            arguments[:1] = tape.steps[arguments[0]][1]
        return [_Outcome(slot, argument, None) for argument in arguments]
    if operation not in _SWITCHES:
        return []
    condition, then, otherwise = operands if operation == "IF" else (slot, tape.constant(1), tape.constant(0))
    holds = _negative_where(tape, condition)
    return [
        _Outcome(slot, then, holds),
        _Outcome(slot, otherwise, None if holds is None else tape.step("negate", holds)),
    ]


def _negative_where(tape: Tape, condition: int, depth: int = 0) -> int | None:
    """A continuous margin that is negative where `condition` holds. Products stand for "and", sums for "or"."""
    operation, operands = tape.steps.get(condition, ("", ()))
    if operation in ("<", "<=", ">", ">="):
        return tape.step("-", *(operands if "<" in operation else operands[::-1]))
    if operation == "NOT" and depth < _DEEPEST_CONDITION:
        holds = _negative_where(tape, operands[0], depth + 1)
        return None if holds is None else tape.step("negate", holds)
    if operation in ("*", "+", "AND", "OR") and depth < _DEEPEST_CONDITION:
        first = _negative_where(tape, operands[0], depth + 1)
        second = None if first is None else _negative_where(tape, operands[1], depth + 1)
        if first is not None and second is not None:
            return tape.step("MAX" if operation in ("*", "AND") else "MIN", first, second)
    return None
