"""Matching the headers that people type to the columns of a table."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

from structrel.cells.scalars import Keywords, fold, keyword_in, spellings_of, text_of
from structrel.cells.units import is_per_cent, is_unit
from structrel.cells.values import Cell

_UNIT = re.compile(r"(.+?) ?(?:\[([^][]*)\]|\(([^()]*)\)|[,/] (\S+)|(?:in )?(%))")
_BRACKETS = re.compile(r"\[([^][]*)\]|\(([^()]*)\)")
_LONGEST_HEADER = 200
_NOTES = ("note", "comment", "remark", "uwag", "komentarz", "anmerkung", "bemerkung", "hinweis", "kommentar", "notiz")
_REMARKS = frozenset({"description", "meaning", "source", "reference", "ref", "label", "opis", "zrodlo", "quelle"})
_UNITS = frozenset({"unit", "units", "jednostka", "jednostki", "jedn", "einheit", "einheiten"})
_ROW_NUMBERS = frozenset({"id", "no", "nr", "lp", "number", "item", "row", "pos", "poz", "lfdnr"})
_FILLERS = frozenset({"name", "nazwa", "value", "wert", "wartosc", "type", "of", "the", "x", "xi"})
"""Words after a column's name that add nothing to it."""


class Holds(Enum):
    WORDS = "names or keywords"
    QUANTITY = "numbers in the user's units"
    FRACTION = "pure numbers, where a unit shows that something else is meant"


class Closeness(IntEnum):
    """A header stands for a column only where no closer one does."""

    EXACT = 0
    VARIED = 1
    LOOSE = 2


@dataclass(frozen=True)
class Header:
    """`Mean [kNm]` has the name `Mean` and the unit `kNm`."""

    text: str
    name: str
    unit: str

    @cached_property
    def folded(self) -> str:
        return fold(self.name)

    @property
    def is_note(self) -> bool:
        return self.folded.startswith(_NOTES)

    @property
    def is_units(self) -> bool:
        return self.folded in _UNITS

    @property
    def is_numbering(self) -> bool:
        return self.folded in _ROW_NUMBERS or self.text == "#"

    @property
    def is_remark(self) -> bool:
        """Whether the column is plainly the user's own."""
        return self.is_note or self.is_units or self.is_numbering or self.folded in _REMARKS


class Match(NamedTuple):
    """`suffix` is what the header says besides the column's name."""

    closeness: Closeness
    suffix: str


@dataclass(frozen=True, eq=False)
class Column:
    """A column that a table may have.

    `variants` are its Polish and German headers, and `loose_synonyms` such as Name could mean anything. `keywords` are
    the words that its cells hold, by which it is recognised under a wrong header. A word of `not_with` after its name
    makes it another quantity. `phrases` name it only as a whole header, as `σ / μ` does a CoV. A `carried` cell that
    is blank repeats the one above. `vague` keywords turn up under other headers too, so they give nothing away.
    A required column may be missing where one of `instead` is there. A `modest` one has a header that users have
    also given to columns of their own, so nothing about its header is refused.
    """

    name: str
    synonyms: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    loose_synonyms: tuple[str, ...] = ()
    required: bool = False
    holds: Holds = Holds.QUANTITY
    keywords: Keywords = field(default_factory=dict)
    not_with: tuple[str, ...] = ()
    phrases: tuple[str, ...] = ()
    carried: bool = False
    vague: tuple[str, ...] = ()
    instead: tuple[str, ...] = ()
    modest: bool = False

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset(map(fold, (self.name, *self.synonyms)))

    @cached_property
    def all_spellings(self) -> frozenset[str]:
        return self.spellings | frozenset(map(fold, self.variants))

    @cached_property
    def _keywords_by_spelling(self) -> dict[str, str]:
        return spellings_of(self.keywords)

    def keyword_in(self, cell: Cell) -> str | None:
        return keyword_in(cell, self._keywords_by_spelling)

    @cached_property
    def _phrases(self) -> frozenset[str]:
        return frozenset(map(fold, self.phrases))

    def is_phrase(self, header: Header) -> bool:
        return fold(header.text) in self._phrases or (header.folded in self._phrases and is_unit(header.unit))

    def is_named_by(self, header: Header) -> bool:
        match = match_of(header, self)
        return match is not None and match.closeness < Closeness.LOOSE


def read_header(cell: Cell) -> Header:
    return _header(text_of(cell))


@lru_cache(maxsize=4096)
def _header(text: str) -> Header:
    match = _UNIT.fullmatch(text) if len(text) < _LONGEST_HEADER else None
    if not match:
        return Header(text, text, "")
    name, *units = match.groups("")
    return Header(text, name, "".join(units).strip())


def stacked(upper: Header, lower: Header, columns: Sequence[Column]) -> Header:
    """One header from two rows: a name in two parts, a name under that of its group, or a name above its unit."""
    if not (upper.text and lower.text):
        return upper if upper.text else lower
    joined = _header(f"{upper.text} {lower.text}")
    if any(fold(joined.name) in column.all_spellings for column in columns) and not is_unit(lower.text):
        return joined
    named = next((column for column in columns if column.is_named_by(lower)), None)
    if named and not _BRACKETS.fullmatch(lower.text):
        if named.is_named_by(upper):
            return joined
        telling = is_unit(upper.unit) and upper.unit and not lower.unit
        group = upper.text if alters(upper.text, named) else upper.unit if telling else ""
        return _header(f"{lower.text} [{_unbracketed(group)}]") if group else lower
    unit = " ".join(filter(None, (upper.unit, _unbracketed(lower.text))))
    return Header(f"{upper.text} [{_unbracketed(lower.text)}]", upper.name, unit)


def _unbracketed(text: str) -> str:
    return " ".join(_BRACKETS.sub(r" \1\2 ", text).split())


def alters(suffix: str, column: Column) -> bool:
    """Whether these words beside the column's name make it another quantity, as ln does a mean."""
    words = re.split(r"[\W_]+", re.sub(r"(?i)log[- ]?normal", "", suffix))
    return any(fold(word) in map(fold, column.not_with) for word in words if word)


@lru_cache(maxsize=16_384)
def match_of(header: Header, column: Column) -> Match | None:
    if column.is_phrase(header):
        return Match(Closeness.VARIED, "%" if is_per_cent(header.text) else "")
    if header.folded in column.spellings:
        return Match(Closeness.EXACT, _without_repeats(header.unit, column))
    for name, bare, set_apart in _divisions(header.text) if len(header.text) < _LONGEST_HEADER else ():
        if fold(name) in column.all_spellings and is_unit(rest := _without_repeats(bare, column)):
            return Match(Closeness.VARIED, f"{rest} {_without_repeats(set_apart, column)}".strip())
    return Match(Closeness.LOOSE, "") if header.folded in map(fold, column.loose_synonyms) else None


def _divisions(text: str) -> Iterator[tuple[str, str, str]]:
    """Each way to read `text` as a name, the plain words after it, and what stands in brackets or after a slash."""
    plain, *after = re.split(r" / |, ", _BRACKETS.sub(" ", text))
    set_apart = " ".join([*after, *("".join(groups) for groups in _BRACKETS.findall(text))])
    words = plain.split()
    for length in range(len(words), 0, -1):
        name = " ".join(words[:length])
        yield name, " ".join(words[length:]) + " %" * ("%" in name), set_apart


def _without_repeats(suffix: str, column: Column) -> str:
    """`μ` after Mean, or a translation, only says the same again."""
    if fold(suffix) in column.all_spellings and "%" not in suffix:
        return ""
    words = (word for word in suffix.split() if "%" in word or fold(word) not in {*column.all_spellings, *_FILLERS})
    return " ".join(words).removeprefix("in ")


def match_columns(headers: Sequence[Header], columns: Sequence[Column]) -> dict[str, list[int]]:
    """For each column that is there, where its closest headers stand. `σ / μ` is a CoV before it is a σ."""
    matches = [
        (match.closeness, at, column.name)
        for at, header in enumerate(headers)
        if header.text
        for column in [each for each in columns if each.phrases and each.is_phrase(header)] or columns
        if (match := match_of(header, column))
    ]
    found: dict[str, list[int]] = {}
    closest: dict[str, Closeness] = {}
    taken = set()
    for closeness, at, name in sorted(matches):
        if at not in taken and closest.setdefault(name, closeness) == closeness:
            found.setdefault(name, []).append(at)
            taken.add(at)
    return {column.name: sorted(found[column.name]) for column in columns if column.name in found}


def missing_from(found: Collection[str], columns: Sequence[Column]) -> list[str]:
    """The required columns that are not among those `found`."""
    return [each.name for each in columns if each.required and not any(n in found for n in (each.name, *each.instead))]


def resembles(header: Header, column: Column, column_is_there: bool) -> bool:
    """Whether an unknown header is probably meant for `column`. Any doubt counts where that column is missing."""
    typed = header.folded
    if not typed or header.is_remark:
        return False
    if column_is_there:
        return any(len(known) >= 4 and _one_slip_apart(typed, known) for known in column.spellings)
    words = {fold(word) for word in re.split(r"[\W_]+", header.text)}
    return any(
        (len(known) >= 2 and (known in words or (len(typed) >= 2 and _one_slip_apart(typed, known))))
        or (len(known) >= 6 and (known in typed or (len(typed) >= 4 and known.startswith(typed))))
        or (len(known) >= 6 and _two_slips_apart(typed, known))
        for known in column.spellings
    )


def _shortened(word: str) -> set[str]:
    return {word, *(word[:at] + word[at + 1 :] for at in range(len(word)))}


def _one_slip_apart(first: str, second: str) -> bool:
    """A letter is missing, extra, wrong or out of place."""
    return abs(len(first) - len(second)) <= 1 and bool(_shortened(first) & _shortened(second))


def _two_slips_apart(first: str, second: str) -> bool:
    if abs(len(first) - len(second)) > 2:
        return False
    return any(_one_slip_apart(one, other) for one in _shortened(first) for other in _shortened(second))
