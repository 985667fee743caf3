"""The text that names a cell: the nearest to its left or above; and the unit to its right."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from structrel.cells.units import UNIT
from structrel.workbook.addresses import At, Box
from structrel.workbook.engine.cells import Cells

_NO_LABEL = re.compile(r"[\W\d_]*|[RC]C ?[123]|PASS|FAIL", re.IGNORECASE)
"""Signs and numbers, classes and verdicts."""
_UNIT = re.compile(rf"\[(.{{1,16}})\]|({UNIT})")


class Labels:
    def __init__(self, cells: Cells) -> None:
        self._values = cells.values
        self._columns: defaultdict[int, list[int]] = defaultdict(list)
        self._rows: defaultdict[int, list[int]] = defaultdict(list)
        texts = (at for at, value in cells.values.items() if isinstance(value, str) and _is_label(value.strip()))
        for row, column in sorted(texts):
            self._columns[row].append(column)
            self._rows[column].append(row)

    def near(self, at: At, inputs: Sequence[Box] = ()) -> str:
        """A text in the same unbroken row of cells comes first, and else the nearer. `inputs` are never labels."""
        row, column = at
        left = self._nearest([(row, other) for other in _before(self._columns[row], column)], inputs)
        above = self._nearest([(other, column) for other in _before(self._rows[column], row)], inputs)
        if left and above:
            unbroken = all(self._values.get((row, between)) is not None for between in range(left[1], column))
            left = left if unbroken or column - left[1] <= row - above[0] else None
        label = left or above
        return " ".join(str(self._values[label]).split()) if label else ""

    def unit(self, at: At) -> str:
        """The text just to the right, if it spells a unit or stands in square brackets."""
        beside = self._values.get((at[0], at[1] + 1))
        match = _UNIT.fullmatch(beside.strip()) if isinstance(beside, str) else None
        return (match[1] or match[2]).strip("-–") if match else ""

    @staticmethod
    def _nearest(candidates: Sequence[At], inputs: Sequence[Box]) -> At | None:
        return next((at for at in reversed(candidates) if not any(box.holds(*at) for box in inputs)), None)


def _is_label(text: str) -> bool:
    """A single letter that could be a unit is more often a symbol, as m and t are."""
    return not (_NO_LABEL.fullmatch(text) or (len(text) > 1 and _UNIT.fullmatch(text)))


def _before(ordered: Sequence[int], limit: int, most: int = 8) -> Sequence[int]:
    end = bisect_left(ordered, limit)
    return ordered[max(0, end - most) : end]
