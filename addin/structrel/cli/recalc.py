"""`structrel recalc`: recalculate workbooks or folders, and store the values."""

import argparse
import gc
import pickle
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING

from structrel.cli.batches import add_batch_arguments, run_batch

if TYPE_CHECKING:
    from structrel.workbook.batch import Product
    from structrel.workbook.sources import Source
    from structrel.workbook.summary import SummaryRow


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--output", "-o", type=Path, metavar="DIR", help="write copies here, mirroring the folders")
    where.add_argument("--in-place", action="store_true", help="replace the workbooks themselves")
    parser.add_argument("--summary", type=Path, metavar="FILE", help="list every check in an .xlsx, .csv or .json")
    add_batch_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    gc.disable()  # Importing makes no garbage, and all the workers wait for it.
    from structrel.workbook.recalculation import store_values
    from structrel.workbook.sources import write_file
    from structrel.workbook.summary import FORMATS

    gc.enable()
    _check_paths(arguments)
    output, summary = arguments.output, arguments.summary
    counts: Counter[str] = Counter()
    with tempfile.TemporaryFile() as spool:  # The rows wait on disk, so that memory does not grow with the batch.

        def collect(source: "Source", product: "Product", written: list[Path]) -> None:
            rows = [*product.rows, *(_remark_if_open(source) if written else ())]
            counts.update(row.verdict or row.kind for row in rows)
            counts.update(workbooks=1, written=len(written))
            if summary:
                pickle.dump(rows, spool)

        code = run_batch(
            arguments,
            store_values,
            lambda source, _: output / source.name if output else source.path,
            keys=["workbook"],
            output=output,
            on_done=collect,
            skip=[summary] if summary else [],
        )
        print(_totals(counts))
        if summary:
            write_file(summary, FORMATS[summary.suffix.lower()](_spooled(spool)))
    return code


def _check_paths(arguments: argparse.Namespace) -> None:
    """Refuse, before any work, what would overwrite a workbook that the user did not ask to have replaced."""
    from structrel.workbook.sources import find_sources
    from structrel.workbook.summary import FORMATS, is_summary
    from structrel_core.errors import InputError

    output, summary = arguments.output, arguments.summary
    if output and (output.is_file() or (output.suffix.lower() in (".xlsx", ".xlsm") and not output.is_dir())):
        raise InputError(f"--output must be a folder, and {output} is a file's name.")
    if summary and summary.suffix.lower() not in FORMATS:
        raise InputError(f"--summary must end in {', '.join(FORMATS)}, and {summary.name} does not.")
    if summary and summary.suffix.lower() == ".xlsx" and summary.exists() and not is_summary(summary):
        raise InputError(f"{summary} is not an earlier summary, and would be lost. Give --summary another name.")
    for source in find_sources(arguments.paths, [output, summary] if summary else [output]) if output else ():
        copy = (output / source.name).resolve()
        if copy == source.path.resolve():
            raise InputError(f"--output would replace {source.path} itself. Give another folder, or use --in-place.")
        if summary and copy == summary.resolve():
            raise InputError(f"the copy of {source.path} would be {summary} too. Give --summary another name.")


def _remark_if_open(source: "Source") -> Iterator["SummaryRow"]:
    from structrel.workbook.journal import Problem
    from structrel.workbook.sources import lock_on
    from structrel.workbook.summary import message_row

    if lock := lock_on(source.path):
        remark = Problem(None, f"the workbook is open in {lock[0]}; what was last saved has been calculated.")
        print(remark.line(source.name), file=sys.stderr)
        yield message_row(source.name, remark, "remark")


def _spooled(spool: IO[bytes]) -> Iterator["SummaryRow"]:
    end = spool.tell()
    spool.seek(0)
    while spool.tell() < end:
        yield from pickle.load(spool)


def _totals(counts: Counter[str]) -> str:
    sentences = [f"Workbooks recalculated: {counts['written']} of {counts['workbooks']}."]
    checks = [f"{counts[verdict]} {verdict}" for verdict in ("PASS", "FAIL", "ERROR") if counts[verdict]]
    sentences.append(f"Checks: {', '.join(checks) or 'none'}.")
    if counts["difference"]:
        sentences.append(f"Ordinary formulas whose value changed: {counts['difference']}.")
    if counts["warning"]:
        sentences.append(f"Warnings: {counts['warning']}.")
    if counts["problem"]:
        sentences.append(f"Problems: {counts['problem']}, so the results are incomplete.")
    return " ".join(sentences)
