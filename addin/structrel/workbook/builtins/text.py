"""Text."""

import re
from collections.abc import Sequence
from contextlib import suppress

from structrel.cells.values import CellError
from structrel.workbook import limits
from structrel.workbook.builtins.arithmetic import rounded
from structrel.workbook.builtins.collecting import counted
from structrel.workbook.builtins.criteria import wildcards
from structrel.workbook.builtins.declaration import Arrays, builtin
from structrel.workbook.builtins.number_formats import formatted
from structrel.workbook.engine.arrays import Array, check_size
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.signals import CALC, NA, VALUE, Failure, Uncalculable, require, vouch
from structrel.workbook.engine.values import Areas, as_area, checked, number_in, to_number, to_text
from structrel.workbook.model import Scalar


def _narrow(text: str) -> str:
    """Whether Excel counts an emoji as one character or two depends on its version."""
    if not text.isascii() and max(text) > "\uffff":
        raise Uncalculable("it counts characters in a text with emoji or the like")
    return text


@builtin("LEN")
def length(text: str) -> float:
    return len(_narrow(text))


@builtin("LEFT")
def left(text: str, count: float = 1.0) -> str:
    return middle(text, 1, count)


@builtin("RIGHT")
def right(text: str, count: float = 1.0) -> str:
    return middle(text, max(len(text) - int(count), 0) + 1, count)


@builtin("MID")
def middle(text: str, start: int, count: float) -> str:
    require(start >= 1 and count >= 0, VALUE)
    return _narrow(text)[start - 1 : start - 1 + int(count)]


@builtin("REPLACE")
def replace(text: str, start: int, count: int, new: str) -> str:
    require(start >= 1 and count >= 0, VALUE)
    return _narrow(text)[: start - 1] + new + text[start - 1 + count :]


@builtin("UPPER")
def upper(text: str) -> str:
    return "".join(sign.upper() if len(sign.upper()) == 1 else sign for sign in text)


@builtin("LOWER")
def lower(text: str) -> str:
    return text.lower()


@builtin("PROPER")
def proper(text: str) -> str:
    return text.title()


@builtin("TRIM")
def trim(text: str) -> str:
    return re.sub(" +", " ", text.strip(" "))


@builtin("CLEAN")
def clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f]", "", text)


@builtin("EXACT")
def exact(one: str, other: str) -> bool:
    return one == other


@builtin("REPT")
def repeat(text: str, times: float) -> str:
    require(times >= 0 and len(text) * int(times) <= limits.LONGEST_TEXT, VALUE)
    return text * int(times) if text else ""


@builtin("FIND")
def find(wanted: str, text: str, start: int = 1) -> float:
    require(1 <= start <= len(text) + 1 and wanted in text[start - 1 :], VALUE)
    return _narrow(text).index(wanted, start - 1) + 1


@builtin("SEARCH")
def search(wanted: str, text: str, start: int = 1) -> float | CellError:
    require(1 <= start <= len(text) + 1, VALUE)
    match = wildcards(wanted, to_the_end=False).search(_narrow(text), start - 1)
    return match.start() + 1 if match else VALUE


@builtin("SUBSTITUTE")
def substitute(text: str, old: str, new: str, *instance: int) -> str:
    require(not instance or instance[0] >= 1, VALUE)
    pieces = text.split(old) if old else [text]
    if not instance:
        require(len(new) * (len(pieces) - 1) <= limits.LONGEST_TEXT, VALUE)
        return new.join(pieces)
    return (
        old.join(pieces[: instance[0]]) + new + old.join(pieces[instance[0] :]) if instance[0] < len(pieces) else text
    )


def _join(delimiters: Sequence[str], texts: Sequence[str]) -> str:
    require(sum(map(len, texts)) + (len(texts) - 1) * min(map(len, delimiters)) <= limits.LONGEST_TEXT, VALUE)
    return "".join(delimiters[(at - 1) % len(delimiters)] * bool(at) + text for at, text in enumerate(texts))


@builtin("CONCATENATE")
def concatenate(*texts: str) -> str:
    return "".join(texts)


@builtin("CONCAT")
def concat(*values: Arrays) -> str:
    return join(Array([[""]]), True, *values)


@builtin("TEXTJOIN")
def join(delimiters: Array, skip_empty: bool | None, *values: Arrays) -> str:
    if skip_empty is False:
        cells = [cell for value in values for cell in _every_cell(value)]
    else:
        cells = [cell for cell, times in counted(values) if cell not in ("", None) for _ in range(times)]
    return _join([to_text(value) for value in delimiters.values()], [to_text(cell) for cell in cells])


def _every_cell(value: Arrays) -> list[Scalar]:
    areas = value.references if isinstance(value, Areas) else [as_area(value)]
    return [cell for area in areas for cell in area.array().values()]


def _any_of(delimiters: Array, ignore_case: bool) -> re.Pattern[str]:
    return re.compile("|".join(re.escape(to_text(value)) for value in delimiters.values()), re.I if ignore_case else 0)


@builtin("TEXTSPLIT")
def split(
    text: str,
    between_columns: Array | None,
    between_rows: Array | None = None,
    skip_empty: bool = False,
    ignore_case: bool = False,
    pad: Scalar = NA,
) -> Array:
    def cut(whole: str, delimiters: Array | None) -> list[str]:
        require(not delimiters or all(map(to_text, delimiters.values())), VALUE)
        pieces = _any_of(delimiters, ignore_case).split(whole) if delimiters else [whole]
        return [piece for piece in pieces if piece or not skip_empty]

    require(text and (between_columns or between_rows), VALUE)
    rows = [row for line in cut(text, between_rows) if (row := cut(line, between_columns))]
    require(rows, CALC)
    width = max(map(len, rows))
    check_size(len(rows), width)
    return Array([[*row, *[pad] * (width - len(row))] for row in rows])


def _declare_text_beside(name: str, before: bool) -> None:
    @builtin(name)
    def text_beside(
        text: str,
        delimiters: Array,
        instance: int | None = None,
        ignore_case: bool = False,
        match_end: bool = False,
        otherwise: Scalar = NA,
    ) -> Scalar:
        instance = 1 if instance is None else instance
        require(instance and (abs(instance) <= len(text) or abs(instance) == 1), VALUE)
        spans = [match.span() for match in _any_of(delimiters, ignore_case).finditer(text)]
        spans = spans if instance > 0 else spans[::-1]
        spans += [(len(text), len(text)) if instance > 0 else (0, 0)] * match_end
        if abs(instance) > len(spans):
            return otherwise
        start, end = spans[abs(instance) - 1]
        return text[:start] if before else text[end:]


_declare_text_beside("TEXTBEFORE", before=True)
_declare_text_beside("TEXTAFTER", before=False)


_SHARED_CHARACTERS = {
    code: sign
    for code in range(1, 256)
    if (sign := bytes([code]).decode("cp1252", "ignore")) and sign == bytes([code]).decode("cp1250", "ignore")
}
"""Those that have one code in the Windows of western and of central Europe, as ° and ± do."""
_SHARED_CODES = {sign: code for code, sign in _SHARED_CHARACTERS.items()}
_BY_CODE_PAGE = "its CHAR or CODE depends on the computer's code page; use UNICHAR and UNICODE"


@builtin("CHAR")
def character(code: int) -> str:
    require(1 <= code <= 255, VALUE)
    vouch(code in _SHARED_CHARACTERS, _BY_CODE_PAGE)
    return _SHARED_CHARACTERS[code]


@builtin("CODE")
def code_of(text: str) -> float:
    require(text, VALUE)
    vouch(text[0] in _SHARED_CODES, _BY_CODE_PAGE)
    return _SHARED_CODES[text[0]]


@builtin("UNICHAR")
def unicode_character(code: int) -> str:
    require(1 <= code <= 0x10FFFF, VALUE)
    require(not 0xD800 <= code <= 0xDFFF, NA)
    return chr(code)


@builtin("UNICODE")
def unicode_of(text: str) -> int:
    require(text, VALUE)
    return ord(text[0])


@builtin("VALUE")
def value_of(value: Scalar) -> float:
    require(not isinstance(value, bool), VALUE)
    return to_number(value)


@builtin("NUMBERVALUE")
def number_value(text: str, point: str | None = None, group: str | None = None) -> float | CellError:
    if point is None and "," in text:
        raise Uncalculable("its NUMBERVALUE names no decimal separator, so it depends on Excel's regional settings")
    require(point != "" and group != "", VALUE)
    point = (point or ".")[0]
    group = (group or ("." if point == "," else ","))[0]
    whole, found, fraction = "".join(text.split()).partition(point)
    require(point != group and group not in fraction, VALUE)
    digits = whole.replace(group, "") + "." * bool(found) + fraction
    number = number_in(digits.rstrip("%") or "0")
    return VALUE if number is None else number / 100 ** (len(digits) - len(digits.rstrip("%")))


@builtin("VALUETOTEXT")
def value_to_text(value: Scalar, quoted: bool = False) -> str:
    if isinstance(value, CellError):
        return value.code
    return '"{}"'.format(value.replace('"', '""')) if quoted and isinstance(value, str) else to_text(value)


@builtin("ARRAYTOTEXT")
def array_to_text(array: Array, quoted: bool = False) -> str:
    vouch(not quoted or array.height * array.width > 1, "its ARRAYTOTEXT quotes a single value")
    rows = [[value_to_text(value, quoted) for value in row] for row in array.rows]
    return "{" + ";".join(map(",".join, rows)) + "}" if quoted else ", ".join(map(", ".join, rows))


@builtin("FIXED")
def fixed(number: float, digits: int | None = None, no_commas: bool = False) -> str:
    digits = 2 if digits is None else digits
    require(digits <= 127, VALUE)
    return format(rounded(number, digits) or 0, f"{'' if no_commas else ','}.{max(digits, 0)}f")


@builtin("TEXT")
def text_of(evaluator: Evaluator, value: Scalar, pattern: str) -> str:
    value = checked(value)
    if isinstance(value, bool):
        value = to_text(value)
    elif isinstance(value, str):
        with suppress(Failure):
            value = to_number(value)
    return formatted(0.0 if value is None else value, pattern, evaluator.calculation.book)
