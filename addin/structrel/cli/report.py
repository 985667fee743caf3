"""`structrel report`: recalculate workbooks in memory and write their design notes."""

import argparse
import gc
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from structrel.cli.batches import add_batch_arguments, run_batch

if TYPE_CHECKING:
    from structrel.workbook.batch import Product
    from structrel.workbook.sources import Source

_FORMATS = ("pdf", "html", "json")
_DEFAULT_FORMATS = ("pdf", "html")
_OTHER_FILES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".doc", ".docx", ".htm", ".txt", ".md", ".png")
"""An output named so was surely not meant as a folder."""
_OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""Imports and page layout make many objects and little garbage, so Python's frequent collections only cost time."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        metavar="PATH",
        help="a folder, or one file named with its extension (default: beside each workbook, under its name)",
    )
    parser.add_argument(
        "--format", type=_formats, metavar="LIST", help="any of pdf, html and json, with commas (default: pdf,html)"
    )
    add_batch_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from structrel.report.writing import write_note
    from structrel_core.errors import InputError

    output: Path | None = arguments.output
    one_file = output is not None and _names_a_file(output)
    formats = _formats_for_file(arguments) if one_file else arguments.format or _DEFAULT_FORMATS

    def destination(source: "Source", suffix: str) -> Path:
        named = source.path if output is None else output if one_file else output / source.name
        path = named if one_file and named.suffix.lower() == f".{suffix}" else named.with_suffix(f".{suffix}")
        if path.is_file() and source.path.is_file() and path.samefile(source.path):
            raise InputError(f"the note would overwrite {source.path} itself. Give a workbook, or another --output.")
        return path

    wanted: dict[Path, str] = {}
    fresh: set[Path] = set()

    def on_done(source: "Source", product: "Product", written: list[Path]) -> None:
        _print_files(source, product, written)
        wanted.update({destination(source, suffix): source.name for suffix in formats})
        fresh.update(written)

    keys = {*formats, "html"} if "pdf" in formats else formats
    work = partial(write_note, formats)
    code = run_batch(arguments, work, destination, sorted(keys), None if one_file else output, on_done, guard=_guard)
    _warn_of_stale_notes({path: name for path, name in wanted.items() if path not in fresh})
    return code


def _guard(path: Path) -> None:
    from structrel.report.seal import make_way
    from structrel.workbook.journal import Problem

    if remark := make_way(path):
        print(Problem(None, remark).line(path.name), file=sys.stderr)


def _warn_of_stale_notes(not_written: dict[Path, str]) -> None:
    """Each path comes with the name of its workbook."""
    from structrel.report.seal import State, state_of
    from structrel.workbook.journal import Problem

    for path, name in not_written.items():
        with suppress(OSError):
            if state_of(path) not in (State.ABSENT, State.FOREIGN):
                message = f"the note {path} is stale: it is from an earlier run, and may not match the workbook."
                print(Problem(None, message).line(name), file=sys.stderr)


def _formats(text: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(text.lower().replace(",", " ").split()))
    if not formats or not set(formats) <= set(_FORMATS):
        raise argparse.ArgumentTypeError("give any of pdf, html and json, with commas between them")
    return formats


def _names_a_file(output: Path) -> bool:
    from structrel_core.errors import InputError

    if output.is_dir():
        return False
    if output.suffix.lower()[1:] in _FORMATS:
        return True
    if output.exists() or output.suffix.lower() in _OTHER_FILES:
        raise InputError(f"--output is {output}. Give a folder, or a file that ends in .pdf, .html or .json.")
    return False


def _formats_for_file(arguments: argparse.Namespace) -> tuple[str, ...]:
    """The file's own format, and those of --format, which go beside it."""
    from structrel.workbook.sources import find_sources
    from structrel_core.errors import InputError

    if (count := len(find_sources(arguments.paths))) > 1:
        raise InputError(f"--output names one file, but there are {count} workbooks. Give a folder.")
    own = arguments.output.suffix.lower()[1:]
    if arguments.format and own not in arguments.format:
        raise InputError(f"--output names a .{own} file, but --format has no {own}. Leave --format out.")
    return arguments.format or (own,)


def _print_files(source: "Source", product: "Product", written: list[Path]) -> None:
    from structrel.report.writing import NoteProduct

    if written:
        verdict = f"{product.verdict}. " if isinstance(product, NoteProduct) else ""
        print(f"{source.name}: {verdict}Wrote {', '.join(map(str, written))}")
