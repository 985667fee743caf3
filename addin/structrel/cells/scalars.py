"""One cell as a number, a formula, a name or a keyword. `what` says in a message which cell it is."""

import math
import re
import unicodedata
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache

from structrel.cells.values import Cell, is_blank
from structrel_core.errors import InputError
from structrel_core.expressions.parser import excerpt, parse
from structrel_core.expressions.tree import Formula
from structrel_core.variables.model import Model

Keywords = Mapping[str, tuple[str, ...]]
"""Each keyword, with its other spellings."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_LONGEST_CODE = 3
_DASHES = frozenset({"", "-", "--", "–", "—", "−"})
_NUMBER = re.compile(r"([-+]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][-+]?[0-9]+)? ?(%?)")
_DIGITS = re.compile(r"(?P<whole>[0-9]*)(?:[.,](?P<fraction>[0-9]*))?")
_GROUPED_DIGITS = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<mark>[ ',.])[0-9]{3}(?:(?P=mark)[0-9]{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<fraction>[0-9]+))?"
)
_OF_TWO_MEANINGS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3}|\.[0-9]{2}0)")
"""A mark that may be decimal or stand for thousands. A point is decimal, unless a needless last 0 casts doubt."""
_DATE = re.compile(
    r"(19|20)[0-9]{2}([-/.])[0-9]{1,2}\2[0-9]{1,2}([ T][0-9:]+)?|[0-9]{1,2}([-/.])[0-9]{1,2}\4(19|20)[0-9]{2}"
)


def text_of(cell: Cell) -> str:
    """The cell as text without padding; a whole number has no decimals, so that nodes can be named 1, 2, 3."""
    if cell is None:
        return ""
    if isinstance(cell, str) and cell.isascii():
        return " ".join(cell.split())
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return " ".join(unicodedata.normalize("NFC", str(cell)).translate(_INVISIBLE).split())


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text as headers and keywords are compared: letters and digits only, in one case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold())).replace("ł", "l")


def is_nothing(cell: Cell) -> bool:
    """People put a dash for a blank."""
    return cell is None or (isinstance(cell, str) and cell.strip() in _DASHES)


def is_code(text: str) -> bool:
    """Such as LN."""
    return len(text) <= _LONGEST_CODE


def read_name(cell: Cell, what: str) -> str:
    if isinstance(cell, datetime):
        raise InputError(f"{what} is the date {text_of(cell)}. Format the cell as Text and type it again.")
    if is_blank(cell):
        raise InputError(f"{what} is blank. Fill it in.")
    return text_of(cell)


def spellings_of(keywords: Keywords) -> dict[str, str]:
    return {fold(spelling): word for word, others in keywords.items() for spelling in (word, *others)}


def keyword_in(cell: Cell, spellings: Mapping[str, str]) -> str | None:
    """A sign before a word is no padding: `-Fy` is not `Fy`. A word may come twice, as in `Normal (N)`."""
    text = text_of(cell)
    if text.startswith(("-", "−", "–")):
        return None
    if whole := spellings.get(fold(text)):
        return whole
    first, _, second = text.partition("(")
    return spellings.get(fold(first)) if spellings.get(fold(first)) == spellings.get(fold(second)) else None


def read_keyword(cell: Cell, what: str, keywords: Keywords) -> str:
    found = keyword_in(cell, spellings_of(keywords))
    if found is None:
        typed = "blank" if is_blank(cell) else excerpt(text_of(cell))
        raise InputError(f"{what} is {typed}. Write one of: {', '.join(keywords)}.")
    return found


def number_in_text(text: str, what: str) -> float | None:
    """The number that `text` spells (`5 400`, `0,1`, `10%`), or None."""
    match = _NUMBER.fullmatch(text_of(text).replace("−", "-").replace("–", "-").replace("’", "'"))
    if not match:
        return None
    sign, digits, exponent, per_cent = match.groups("")
    if _OF_TWO_MEANINGS.fullmatch(digits) and not exponent:
        raise InputError(
            f"{what} is the text {excerpt(text)}, which may mean {fold(digits)} or "
            f"{float(digits.replace(',', '.')):g}. Type the one that you mean."
        )
    parts = _DIGITS.fullmatch(digits) or _GROUPED_DIGITS.fullmatch(digits)
    if not parts or not (parts["whole"] or parts["fraction"]):
        return None
    value = float(f"{sign}0{fold(parts['whole'])}.{parts['fraction'] or 0}{exponent}")
    return value / 100 if per_cent else value


def plain_number(cell: Cell) -> float | None:
    """The number that a cell holds or spells, for telling what kind of cell it is. NaN if it may be one of two."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, float | int) and not isinstance(cell, bool) else None
    try:
        return number_in_text(cell, "")
    except InputError:
        return math.nan


def read_quantity(cell: Cell, what: str) -> float | Formula:
    """A number, or a formula typed as text. One that names nothing, such as `2/3`, comes back as its value."""
    if isinstance(cell, datetime) or (isinstance(cell, str) and _DATE.fullmatch(text_of(cell))):
        raise InputError(
            f"{what} is the date {text_of(cell)}; a fraction such as 2/3 turns into one when typed. "
            "Set the cell's format to General and type =2/3."
        )
    if is_blank(cell):
        raise InputError(f"{what} is blank. Give a number.")
    if isinstance(cell, bool) or not isinstance(cell, str | float | int):
        raise InputError(f"{what} is {text_of(cell)}. Give a number.")
    value = number_in_text(cell, what) if isinstance(cell, str) else float(cell)
    if value is None:
        return _read_formula(text_of(cell), what)
    if not math.isfinite(value):
        raise InputError(f"{what} is not a finite number. Give one.")
    return value


def _read_formula(text: str, what: str) -> float | Formula:
    try:
        formula = parse(text)
        return formula if formula.names else Model(()).constant(formula)
    except InputError as error:
        raise InputError(f"{what} is not a number or formula: {error}") from error


def read_number(cell: Cell, what: str) -> float:
    quantity = read_quantity(cell, what)
    if isinstance(quantity, Formula):
        raise InputError(f"{what} is the text {excerpt(quantity.text)}. Give a number.")
    return quantity
