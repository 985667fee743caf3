"""Many workbooks: what the work on one of them gives back, and the loop that reads, hands out and writes."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from structrel.workbook.checks import exit_code
from structrel.workbook.journal import Journal, Problem
from structrel.workbook.limits import WorkbookError
from structrel.workbook.sources import Guard, Source, fingerprint, read_file, write_file
from structrel.workbook.summary import SummaryRow, message_row, rows_of
from structrel_core.errors import StructrelError


@dataclass(frozen=True)
class Product:
    """All that comes back from a worker: the files to write, by any key, and what there is to tell."""

    files: Mapping[str, bytes] = field(default_factory=dict)
    messages: tuple[Problem, ...] = ()
    rows: tuple[SummaryRow, ...] = ()
    exit_code: int = 0

    @classmethod
    def of(cls, journal: Journal, files: Mapping[str, bytes], problems: Iterable[Problem] = ()) -> "Product":
        product = cls(files, journal.messages, tuple(rows_of(journal)), exit_code(journal))
        for problem in problems:
            product = product.with_problem(journal.name, problem)
        return product

    @classmethod
    def failed(cls, name: str, message: str) -> "Product":
        return cls().with_problem(name, Problem(None, message))

    def with_problem(self, name: str, problem: Problem) -> "Product":
        return Product(self.files, (*self.messages, problem), (*self.rows, message_row(name, problem, "problem")), 2)


Work = Callable[[str, bytes], Product]
"""From a workbook's name and content. It touches no file, so it can run on another computer."""

Job = tuple[int, str, bytes]
"""A workbook's number in the batch, its name and its content."""

Runner = Callable[[Work, Iterator[Job]], Iterator[tuple[int, Product]]]
"""Takes jobs only as it has room for them, and gives each one's product as it finishes."""


@dataclass(frozen=True)
class Done:
    """`product` no longer holds its files; `written` is where they went."""

    source: Source
    product: Product
    written: list[Path]


def attempt(work: Work, name: str, content: bytes) -> Product:
    """Whatever goes wrong with one workbook becomes its product."""
    try:
        return work(name, content)
    except StructrelError as error:
        return Product.failed(name, str(error))
    except MemoryError:
        return Product.failed(name, "there is not enough memory for this workbook. Use fewer --jobs, or split it.")
    except Exception as error:
        return Product.failed(name, f"unexpected fault ({error!r}). Please report this with the workbook.")


def in_this_process(work: Work, jobs: Iterator[Job]) -> Iterator[tuple[int, Product]]:
    for number, name, content in jobs:
        yield number, attempt(work, name, content)


def process(
    sources: Sequence[Source],
    work: Work,
    runner: Runner,
    destinations: Callable[[Source], Mapping[str, Path]],
    guard: Guard | None = None,
) -> Iterator[tuple[int, Done]]:
    """Each workbook with its number, as it finishes. Only those at work are in memory."""
    refusals = _clashes(sources, destinations)
    fingerprints: dict[int, bytes] = {}

    def jobs() -> Iterator[Job]:
        for number, source in enumerate(sources):
            try:
                if number not in refusals:
                    content = read_file(source.path)
                    fingerprints[number] = fingerprint(content)
                    yield number, source.name, content
            except WorkbookError as error:
                refusals[number] = str(error)

    for number, product in runner(work, jobs()):
        yield number, _write(sources[number], product, destinations(sources[number]), fingerprints.pop(number), guard)
    for number, message in refusals.items():
        yield number, Done(sources[number], Product.failed(sources[number].name, message), [])


def _clashes(sources: Sequence[Source], destinations: Callable[[Source], Mapping[str, Path]]) -> dict[int, str]:
    """The refusal of each workbook whose result would overwrite another workbook, or another's result."""
    owners = {_identity(source.path): source for source in sources}
    refusals = {}
    for number, source in enumerate(sources):
        for path in destinations(source).values():
            owner = owners.setdefault(_identity(path), source)
            if owner is not source:
                refusals[number] = f"{path} already belongs to {owner.path}. Rename one, or run them separately."
    return refusals


def _identity(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _write(source: Source, product: Product, paths: Mapping[str, Path], original: bytes, guard: Guard | None) -> Done:
    written = []
    for key, content in product.files.items():
        in_place = _identity(paths[key]) == _identity(source.path)
        try:
            write_file(paths[key], content, original if in_place else None, guard)
            written.append(paths[key])
        except WorkbookError as error:
            product = product.with_problem(source.name, Problem(None, str(error)))
    return Done(source, replace(product, files={}), written)
