"""The steps of a program, as it is being written."""

import numpy as np

from structrel_core.expressions.operations import OPERATIONS

Step = tuple[str, tuple[int, ...]]
"""An operation, and the slots of its operands."""


class Tape:
    """A program being written. Values are numbered slots; equal parts share one, and constant parts are folded."""

    def __init__(self) -> None:
        self.slots: dict[object, int] = {}
        self.constants: dict[int, np.float64] = {}
        self.inputs: dict[str, int] = {}
        self.steps: dict[int, Step] = {}

    def copy(self) -> "Tape":
        tape = Tape()
        vars(tape).update({name: dict(table) for name, table in vars(self).items()})
        return tape

    def constant(self, value: float) -> int:
        slot = self._slot(float(value))
        self.constants[slot] = np.float64(value)
        return slot

    def input(self, name: str) -> int:
        return self.inputs.setdefault(name, self._slot(name))

    def _slot(self, key: object) -> int:
        return self.slots.setdefault(key, len(self.slots))

    def step(self, operation: str, *operands: int) -> int:
        if all(slot in self.constants for slot in operands):
            with np.errstate(all="ignore"):
                return self.constant(OPERATIONS[operation].apply(*(self.constants[slot] for slot in operands)))
        slot = self._slot((operation, operands))
        self.steps[slot] = (operation, operands)
        return slot
