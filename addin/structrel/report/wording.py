"""Small turns of phrase."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from structrel.cells.scalars import text_of
from structrel.cells.values import Cell
from structrel.report import numbers
from structrel_core.classes import Target
from structrel_core.expressions.tree import Formula

_QUOTED_OR_COMMA = re.compile(r"""("[^"]*"|'[^']*')|, *""")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str], most: int = 12) -> str:
    """a, b and c."""
    shown = [*words[: most - 1], f"{len(words) - most + 1} more"] if len(words) > most else words
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def numbered(noun: str, members: Iterable[int]) -> str:
    """checks 1–4 and 7."""
    ordered = sorted(set(members))
    spans: list[str] = []
    for _, pairs in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        run = [member for _, member in pairs]
        spans += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else map(str, run)
    return f"{noun}{'s' * (len(ordered) > 1)}\u00a0{listed(spans, most=40)}" if ordered else ""


def period(years: float | None) -> str:
    return "not stated" if years is None else f"{numbers.typed(years)}\u00a0year{'' if years == 1 else 's'}"


def target_text(target: Target, printed: str = "") -> str:
    """3.80 (RC2, 50 years). `printed` is the index, where it needs more decimals."""
    origin = ", ".join(filter(None, (target.name, period(target.years) if target.years else "")))
    printed = printed or (numbers.required_index(target.index) if target.name else numbers.typed(target.index))
    return f"{printed} ({origin})" if origin else printed


def cell_text(cell: Cell) -> str:
    return numbers.typed(cell) if isinstance(cell, float) else text_of(cell)


def as_cell(value: object) -> Cell:
    """An input as one cell of a table; None if it is omitted, or more than one cell can state."""
    if isinstance(value, Target):
        return target_text(value)
    if isinstance(value, Formula):
        return value.text
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, tuple | list):
        parts = [as_cell(each) for each in value]
        return "; ".join(map(text_of, parts)) if parts and None not in parts else None
    return value if isinstance(value, str) else None


def bare_unit(unit: str) -> str:
    """Without brackets, and nothing for the dash of a pure number."""
    bare = unit.strip("[] ")
    return "" if bare in ("-", "–", "—", "1") else bare


def spaced_formula(formula: str) -> str:
    """With a space after each comma between arguments, where a line can break."""
    return _QUOTED_OR_COMMA.sub(lambda match: match[1] or ", ", formula)


def shortened_text(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1].rstrip()}…"
