"""Finding workbooks on disk, reading them, and replacing them only when nobody else is using them."""

import glob
import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from structrel.files import write_atomically
from structrel.workbook import limits
from structrel.workbook.limits import WorkbookError, too_large

_SUFFIXES = frozenset({".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"})
"""The last three cannot be read, but are found so that nobody takes them for checked."""
_NOT_WORKBOOKS = ("~$", ".~lock.", "._")
"""How the lock files of Excel and LibreOffice begin, and the companion files that macOS leaves on shared drives."""

Guard = Callable[[Path], None]
"""Has the last word before a file is replaced, and may raise WorkbookError."""


@dataclass(frozen=True)
class Source:
    """`name` is the file's path within the folder that was given, with forward slashes, or else its own name."""

    path: Path
    name: str


def find_sources(paths: Sequence[Path], skip: Sequence[Path] = ()) -> list[Source]:
    """The files given and the workbooks in the folders given, each once. Folders are not searched for `skip`.

    Of several folders, each keeps its own name in front. What cannot be listed is a source too, so that it is reported.
    """
    skipped = {path.resolve() for path in skip}
    paths = [match for path in paths for match in _matches(path, skipped)]
    several = sum(path.is_dir() for path in paths) > 1
    found: dict[str, Source] = {}
    for path in paths:
        if path.is_dir():
            prefix = Path(path.resolve().name if several else "")
            sources = [Source(file, (prefix / file.relative_to(path)).as_posix()) for file in _walk(path, skipped)]
        else:
            sources = [] if path.name.startswith(_NOT_WORKBOOKS) else [Source(path, path.name)]
        for source in sources:
            found.setdefault(os.path.realpath(source.path), source)
    return list(found.values())


def _is_pattern(path: Path) -> bool:
    return not set("*?").isdisjoint(str(path)) and not os.path.lexists(path)


def _matches(path: Path, skipped: set[Path]) -> list[Path]:
    """The workbooks and folders that * and ? stand for, which Windows leaves to each program. Else `path` itself."""
    if not _is_pattern(path):
        return [path]
    found = sorted(map(Path, glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207 (the pattern may be absolute)
    wanted = [each for each in found if (each.is_dir() or each.suffix.lower() in _SUFFIXES)]
    return [each for each in wanted if each.resolve() not in skipped] or [path]


def _walk(folder: Path, skipped: set[Path]) -> Iterator[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder
        return
    for entry in entries:
        if entry.name.startswith(_NOT_WORKBOOKS) or Path(os.path.realpath(entry)) in skipped:
            continue
        if entry.is_dir():
            yield from () if entry.is_symlink() else _walk(entry, skipped)
        elif entry.suffix.lower() in _SUFFIXES:
            yield entry


def read_file(path: Path) -> bytes:
    try:
        if _is_pattern(path):
            raise WorkbookError(f"there is no workbook that matches {path}. Check the path.")
        if path.stat().st_size > limits.MOST_BYTES:
            raise too_large(f"the file has more than {limits.MOST_BYTES >> 20} MB")
        if not path.is_file():
            raise WorkbookError("this is neither a file nor a folder that can be listed. Check your permissions.")
        return path.read_bytes()
    except FileNotFoundError as error:
        raise WorkbookError(f"there is no such file or folder as {path}. Check the path.") from error
    except OSError as error:
        raise WorkbookError(
            f"the file cannot be read ({error.strerror}). Close it in other programs, and check your permissions."
        ) from error


def fingerprint(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def write_file(path: Path, content: bytes, expected: bytes | None = None, guard: Guard | None = None) -> None:
    """Replace `path` atomically, unless it is open in a spreadsheet, read-only, or no longer has that fingerprint."""

    def check() -> None:
        if lock := lock_on(path):
            raise WorkbookError(
                f"{path.name} is open in {lock[0]}, so it was left alone. Close it and run again; "
                f"if nobody has it open, delete the lock file {lock[1]}."
            )
        if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            raise WorkbookError(f"{path} is read-only, so it was left alone. Allow writing, or write somewhere else.")
        if expected is not None and not (path.exists() and fingerprint(read_file(path)) == expected):
            raise WorkbookError("the file changed while it was being recalculated, so it was left alone. Run again.")
        if guard:
            guard(path)

    try:
        if expected == fingerprint(content):
            check()  # Nothing to store, so the file keeps its date.
        else:
            write_atomically(path, content, before_replacing=check)
    except OSError as error:
        raise WorkbookError(
            f"{path} could not be written ({error.strerror}), and is as it was. "
            "Close it in other programs, and check your permissions and the free space."
        ) from error


def lock_on(path: Path) -> tuple[str, str] | None:
    """The program that has `path` open, and the name of its lock file."""
    path = Path(os.path.realpath(path))
    locks = (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#"))
    return next(((program, lock) for program, lock in locks if os.path.lexists(path.parent / lock)), None)
