"""Telling a note that we wrote, and that nobody has changed or signed since, from every other file.

A seal is the SHA-256 of the note's own bytes. It guards against loss, not against forgery.
"""

import hashlib
import io
import logging
import re
from collections.abc import Iterator
from enum import Enum
from itertools import count
from pathlib import Path

from structrel.files import write_atomically
from structrel.workbook.limits import WorkbookError

_LABEL = b"Structrel seal "
_BLANK = b"0" * 64
_SEAL = re.compile(re.escape(_LABEL) + rb"([0-9a-f]{64})")
_PLACES = {
    "pdf": (b"%%%b\n", b"startxref"),
    "html": (b"<!-- %b -->\n", b"</html>"),
    "json": (b',\n "seal": "%b"', b"\n}"),
}
"""How the seal is written in each format, and what it stands before."""
_WORDS_OF_RELEASE_1_0 = "recalculatedbyStructrel1.0"
_JSON_OF_RELEASE_1_0 = b'{\n "schema": 1,\n "structrel": "1.0'


class State(Enum):
    ABSENT = "no file, or an empty one"
    SEALED = "our note, as we wrote it"
    CHANGED = "our note, changed or signed since"
    UNSEALED = "a note of release 1.0, of which nobody can tell"
    FOREIGN = "any other file"


def sealed(content: bytes, suffix: str) -> bytes:
    """The seal stands near the end, where no reader shows it: in a comment, or as the last key of the JSON."""
    form, at = _PLACES[suffix]
    head, found, tail = content.rpartition(at)
    head, tail = (head, found + tail) if found else (content, b"")
    blank = head + form % (_LABEL + _BLANK) + tail
    return head + form % (_LABEL + hashlib.sha256(blank).hexdigest().encode()) + tail


def state_of(path: Path) -> State:
    content = path.read_bytes() if path.is_file() else b""
    if not content:
        return State.ABSENT
    if seals := list(_SEAL.finditer(content)):
        start, end = seals[-1].span(1)
        intact = hashlib.sha256(content[:start] + _BLANK + content[end:]).hexdigest().encode() == seals[-1][1]
        return State.SEALED if intact else State.CHANGED
    if content.startswith(b"%PDF"):
        return _state_of_unsealed_pdf(content)
    is_old = content.startswith(_JSON_OF_RELEASE_1_0) or _WORDS_OF_RELEASE_1_0.encode() in b"".join(content.split())
    return State.UNSEALED if is_old and _LABEL not in content else State.FOREIGN


def _state_of_unsealed_pdf(content: bytes) -> State:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # It would print its remarks on other people's files.
    try:
        pages = PdfReader(io.BytesIO(content)).pages
        first, *last = ("".join(page.extract_text().split()) for page in (pages[0], *pages[-3:]))
    except Exception:  # It has many ways to fail on a file that is not ours.
        return State.FOREIGN
    if "reliabilitytoen1990" not in first.lower():
        return State.FOREIGN
    has_additions = content.count(b"startxref") > 1 or b"/ByteRange" in content
    return State.UNSEALED if _WORDS_OF_RELEASE_1_0 in "".join(last) and not has_additions else State.CHANGED


def make_way(path: Path) -> str:
    """Refuses unless a new note may take the place of `path`. Returns what the user should be told, if anything."""
    state = state_of(path)
    if state in (State.CHANGED, State.FOREIGN):
        what = "has been changed or signed since it was written" if state is State.CHANGED else "is not a note of ours"
        raise WorkbookError(f"{path} {what}, so it was left alone. Rename or move it, or give another --output.")
    if state is not State.UNSEALED:
        return ""
    copy = next(name for name in _names_for_a_copy(path) if not name.exists())
    write_atomically(copy, path.read_bytes())
    return f"the earlier note is kept as {copy}, since there is no telling whether it was changed. Delete it if not."


def _names_for_a_copy(path: Path) -> Iterator[Path]:
    return (path.with_stem(f"{path.stem} (earlier{f' {number}' * (number > 1)})") for number in count(1))
