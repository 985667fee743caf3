"""From the way a file stores a formula to the way its author typed it."""

import re
from difflib import get_close_matches
from functools import lru_cache

from structrel.functions.lists import LISTS
from structrel.functions.registry import FUNCTIONS
from structrel.workbook.addresses import At, column_letters
from structrel.workbook.formulas.tokens import CORNER, FormulaError, Token, read_range, tokens
from structrel.workbook.formulas.tree import Scope
from structrel.workbook.model import CellFormula

OUR_NAMES = frozenset({*FUNCTIONS, *(each.name for each in LISTS)})

ADD_IN_PREFIX = re.compile(r"_xll\.|_xludf\.|_xldudf_", re.IGNORECASE)
_PREFIXES = re.compile(rf"^(?:_xlfn\.|_xlws\.|_xlpm\.|_xlop\.|{ADD_IN_PREFIX.pattern})+", re.IGNORECASE)
_FIXED = re.compile(r"(?:\$[A-Z]+\$[0-9]+:?)+")
_BY_LETTERS = {name.replace("_", ""): name for name in OUR_NAMES}


def without_prefixes(written: str) -> str:
    return _PREFIXES.sub("", written)


def is_optional(written: str) -> bool:
    """Whether a name is that of a LAMBDA's parameter which was typed in square brackets."""
    return written.lower().startswith("_xlop.")


@lru_cache(maxsize=1024)
def function_name(written: str) -> str:
    """The plain name, in capitals, of `[1]!FN`, `'C:\\…\\x.xlam'!FN`, `_xll.FN`, `_xludf.FN`, `_xldudf_STRUCTREL_FN`, …

    LibreOffice may store the programmatic name, which is the add-in's service and then the method.
    """
    name = without_prefixes(written.rpartition("!")[2]).upper()
    if name not in OUR_NAMES and "STRUCTREL" in name:
        letters = name.rpartition(".")[2].replace("_", "")
        return _BY_LETTERS.get(letters) or _BY_LETTERS.get(letters.removeprefix("STRUCTREL"), name)
    return name


def likely_meant(written: str) -> str:
    """The one of our functions that a name is, or may be a misspelling or a later relative of; else nothing."""
    name = function_name(written)
    relatives = [ours for ours in sorted(OUR_NAMES) if name.startswith(ours.partition("_")[0] + "_")]
    return next(iter(get_close_matches(name, OUR_NAMES, n=1, cutoff=0.75) or relatives), "")


def our_names_in(formula: str) -> list[str]:
    names = (function_name(token.text) for token in tokens(formula) if token.kind == "function")
    return [name for name in names if name in OUR_NAMES]


def as_typed(formula: str, shift: At = (0, 0)) -> str:
    """The formula without prefixes, and with its references moved by `shift`."""
    if shift == (0, 0) and not re.search("_xl|!|structrel", formula, re.IGNORECASE):
        return formula
    try:
        found = _tokens_of(formula)
    except FormulaError:
        return formula
    pieces, done = [], 0
    for token in found:
        if token.kind == "function":
            text = function_name(token.text) + "("
        elif token.kind == "name":
            name = without_prefixes(token.text)
            text = f"[{name}]" if is_optional(token.text) else token.scope + name
        elif token.kind == "range" and shift != (0, 0) and not _FIXED.fullmatch(token.text):
            text = token.scope + _shifted(token.text, shift)
        else:
            continue
        pieces += [formula[done : token.start], text]
        done = token.end
    return "".join([*pieces, formula[done:]])


def typed_formula(formula: CellFormula) -> str:
    return "=" + as_typed(formula.text, formula.shift)


@lru_cache(maxsize=256)
def _tokens_of(formula: str) -> list[Token]:
    return list(tokens(formula))


def _shifted(text: str, shift: At) -> str:
    node = read_range(Scope(), text)
    if node is None:
        return text
    edges = node.shifted(shift)
    corners = []
    for corner, row, column in zip(text.split(":"), edges[::2], edges[1::2], strict=False):
        match = CORNER.fullmatch(corner)
        assert match
        letters = match[1] + column_letters(column) if match[2] else ""
        corners.append(letters + (f"{match[3]}{row}" if match[4] else ""))
    return ":".join(corners)
