"""Cells and rectangles of a sheet, and their A1 addresses. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

At = tuple[int, int]
"""The row and column of a cell."""

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


@cache
def column_number(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(f"{letters[:20]!r} is not a column")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def column_letters(number: int) -> str:
    letters = ""
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def address_of(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


class Box(NamedTuple):
    """A rectangle of cells, both corners included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, row: int, column: int, height: int = 1, width: int = 1) -> "Box":
        return cls(row, column, row + height - 1, column + width - 1)

    @classmethod
    def parse(cls, text: str) -> "Box":
        """From `B4` or `B4:E12`; anything else is a ValueError."""
        corners = [_ADDRESS.fullmatch(corner) for corner in text.split(":")]
        if all(corners):
            rows = [int(corner[2]) for corner in corners if corner]
            columns = [column_number(corner[1]) for corner in corners if corner]
            box = cls(min(rows), min(columns), max(rows), max(columns))
            if box.on_sheet:
                return box
        raise ValueError(f"{text[:20]!r} is not a range")

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self[2] - self[0] + 1) * (self[3] - self[1] + 1)

    @property
    def on_sheet(self) -> bool:
        return 1 <= self.top <= self.bottom <= LAST_ROW and 1 <= self.left <= self.right <= LAST_COLUMN

    def cells(self) -> Iterator[At]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlap(self, other: "Box") -> "Box | None":
        box = Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return box if box.on_sheet else None

    def span(self, other: "Box") -> "Box":
        """The smallest rectangle around both."""
        return Box(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def __str__(self) -> str:
        first = address_of(self.top, self.left)
        return first if self.size == 1 else f"{first}:{address_of(self.bottom, self.right)}"
