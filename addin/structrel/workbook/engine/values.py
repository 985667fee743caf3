"""What an expression can be worth, and Excel's rules for turning one kind of value into another."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from structrel.cells.values import CellError
from structrel.workbook.engine.arrays import Array
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.signals import CALC, NUM, VALUE, Failure, Uncalculable, vouch
from structrel.workbook.model import Book, Scalar


@dataclass(frozen=True)
class Areas:
    """Several ranges: `(A1:A3,C1:C3)` or `First:Last!A1`."""

    references: tuple[Reference, ...]


@dataclass(frozen=True)
class Lambda:
    body: Callable[[Sequence["Value"], Collection[int]], "Value"]

    def apply(self, values: Sequence["Value"], left_out: Collection[int] = ()) -> "Value":
        """`left_out` are the positions of the arguments that the call skips."""
        return self.body(values, left_out)


Area = Reference | Array
Value = Scalar | Reference | Array | Areas | Lambda

EPOCH = ContextVar("EPOCH", default=Book().epoch)
"""That of the workbook at hand, for dates that are written as text."""

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?) *(%?)")
_ISO_DATE = re.compile(r"[2-9][0-9]{3}-[0-9]{2}-[0-9]{2}")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-5]?[0-9])(?::([0-5]?[0-9]))?")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_REGIONAL = re.compile(rf"(?=.*[0-9])(?:[-+0-9\s.,'/:()%$€£¥]|zł|[0-9]e|[ap]m|(?:{_MONTHS})[a-z]*+)++", re.IGNORECASE)
_PUNCTUATION = {ord(sign): rank for rank, sign in enumerate(' !"#$%&()*,./:;?@[\\]^_`{|}~+<=>', 1)}
_FOR_SORTING = {**_PUNCTUATION, ord("-"): None, ord("'"): None, ord("ł"): "l", ord("ø"): "o", ord("đ"): "d"}


def as_area(value: Value) -> Area:
    if isinstance(value, Reference | Array):
        return value
    refuse_unions(value)
    return Array([[first(value)]])


def refuse_unions(*values: Value) -> None:
    """Some of Excel's functions take several ranges as one, and others give an error. We do not guess which."""
    vouch(not any(isinstance(value, Areas) for value in values), "it gives several ranges where Structrel takes one")


def first(value: Value) -> Scalar:
    """The value itself, or its top left one."""
    if isinstance(value, Reference | Array):
        return value.at(0, 0)
    if isinstance(value, Areas):
        return VALUE
    return CALC if isinstance(value, Lambda) else value


def checked(value: Scalar) -> float | str | bool | None:
    if isinstance(value, CellError):
        raise Failure(value)
    return value


def finite(number: float) -> float | CellError:
    """Excel has no infinity, no negative zero and no subnormal numbers."""
    if not math.isfinite(number):
        return NUM
    return number if abs(number) >= 2.2250738585072014e-308 else 0.0


def to_number(value: Scalar) -> float:
    if type(value) is float:
        return value
    if not isinstance(value, str):
        return float(checked(value) or 0)
    number = number_in(value)
    if number is not None:
        return number
    if _REGIONAL.fullmatch(value):
        raise Uncalculable(f"the text {value[:30]!r} is used as a number, which depends on Excel's regional settings")
    raise Failure(VALUE)


def number_in(text: str) -> float | None:
    """The number that a text spells in a way that needs no regional settings beyond the decimal point."""
    text = text.strip(" ")
    if match := _NUMBER.fullmatch(text):
        number = float(match[1]) / (100 if match[2] else 1)
        return number if math.isfinite(number) else None
    if match := _CLOCK.fullmatch(text):
        return (3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)) / 86_400
    try:
        return float((datetime.fromisoformat(text) - EPOCH.get()).days) if _ISO_DATE.fullmatch(text) else None
    except ValueError:
        return None


def to_integer(value: Scalar) -> int:
    number = to_number(value)
    if number.is_integer():
        return int(number)
    vouch(not -1 < number < 0, f"it gives {number:g} where a whole number belongs")
    return int(to_15_digits(number))


def to_logical(value: Scalar) -> bool:
    if not isinstance(value, str):
        return bool(checked(value))
    if value.upper() not in ("TRUE", "FALSE"):
        raise Failure(VALUE)
    return value.upper() == "TRUE"


def to_text(value: Scalar) -> str:
    value = checked(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        plain = f"{as_decimal(value):f}"
        return plain if len(plain.lstrip("-")) <= 20 else f"{value:.15G}"
    return value or ""


def as_decimal(number: float) -> Decimal:
    """The 15 significant digits that Excel shows, rounds and compares."""
    return Decimal(f"{number:.15g}")


def to_15_digits(number: float) -> float:
    rounded = float(f"{number:.15g}")
    return rounded if math.isfinite(rounded) else number


Key = tuple[int, float | tuple[str, str]]


def sort_key(value: Scalar) -> Key:
    """Excel's order: numbers, text whatever its case, FALSE, TRUE, and in a sort errors and then blanks."""
    if isinstance(value, bool):
        return 2, float(value)
    if isinstance(value, float):
        return 0, value
    if isinstance(value, str):
        return 1, _collation(value)
    return (4, 0.0) if value is None else (3, ("", value.code))


@lru_cache(maxsize=4096)
def _collation(text: str) -> tuple[str, str]:
    """Signs come before digits and letters; accents, hyphens and apostrophes only break ties."""
    lower = text.lower()
    letters = "".join(sign for sign in unicodedata.normalize("NFD", lower) if not unicodedata.combining(sign))
    return letters.translate(_FOR_SORTING), lower


def compare_numbers(left: float, right: float) -> int:
    if left != right and abs(left - right) < 1e-13 * abs(left):
        left, right = to_15_digits(left), to_15_digits(right)
    return (left > right) - (left < right)


def compare(left: Scalar, right: Scalar) -> int:
    """−1, 0 or 1, as the comparison operators see it: a blank is 0, "" or FALSE, and numbers have 15 digits."""
    left, right = checked(left), checked(right)
    if left is None:
        left = None if right is None else type(right)()
    if right is None and left is not None:
        right = type(left)()
    if isinstance(left, float) and isinstance(right, float):
        return compare_numbers(left, right)
    first_key, second_key = sort_key(left), sort_key(right)
    return (first_key > second_key) - (first_key < second_key)
