"""Calculation for a live spreadsheet, which asks the same questions again and again."""

import hashlib
import sys
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from structrel.cells.values import VALUE_ERROR, Grid
from structrel.functions.calling import call
from structrel.functions.registry import FUNCTIONS

CACHE_BYTES = 64 * 2**20
_BYTES_AN_ENTRY = 400  # The key, the Reply and their place in the dictionary, rounded up.


@dataclass(frozen=True, slots=True)
class Reply:
    """What the cells show, the reasons for any errors among them, and the warnings on the others."""

    value: Grid
    errors: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Calculator:
    """Calls functions by name, and keeps the replies last used, up to `capacity` bytes of them."""

    def __init__(self, capacity: int = CACHE_BYTES) -> None:
        self._free = capacity
        self._replies: OrderedDict[bytes, Reply] = OrderedDict()

    def calculate(self, name: str, grids: Sequence[Grid | None]) -> Reply:
        # Grids themselves would be large keys, and would take TRUE for 1.
        key = hashlib.blake2b(ascii((name, *grids)).encode(), digest_size=24).digest()
        if key in self._replies:
            self._replies.move_to_end(key)
            return self._replies[key]
        reply = self._replies[key] = _calculate(name, grids)
        self._free -= _size(reply)
        while self._free < 0:
            self._free += _size(self._replies.popitem(last=False)[1])
        return reply


def _calculate(name: str, grids: Sequence[Grid | None]) -> Reply:
    if name not in FUNCTIONS:
        message = f"{name}: the installed Structrel has no such function. Run: structrel addin install"
        return Reply(((VALUE_ERROR,),), (message,))
    outcome = call(FUNCTIONS[name], grids)
    warnings = dict.fromkeys(f"{name}: {warning.message}" for warning in outcome.warnings)
    return Reply(outcome.value, tuple(fault.message for fault in outcome.faults), tuple(warnings))


def _size(reply: Reply) -> int:
    rows = (*reply.value, reply.errors, reply.warnings)
    parts = (reply.value, *rows, *(cell for row in rows for cell in row))
    return _BYTES_AN_ENTRY + sum(map(sys.getsizeof, parts))
