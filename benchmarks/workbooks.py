"""One large workbook: of ordinary formulas beside LibreOffice, and of many calls beside SciPy."""

import io
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import openpyxl

from benchmarks import chains
from benchmarks.batch import same_values
from benchmarks.office import throwaway_office
from benchmarks.timing import Row, as_installed, timed
from structrel.workbook.recalculation import store_values

BEAMS, FORMULAS_A_BEAM, SECTIONS = 10_000, 10, 40
CALLS = 1000
TURNS = 3


def rows() -> Iterator[Row]:
    ours = timed(partial(store_values, "", load_study()), 5)[0] / CALLS
    work = f"CHAIN_PF, four-span beam, in a workbook of {CALLS:,} calls"
    yield Row(
        work, chains.SCIPY, ours, timed(chains.multivariate_normal, 2)[0], faster=20, remark="Each has its own load."
    )
    large, small = (timed(partial(store_values, "", schedule(count)), 5)[0] for count in (BEAMS, BEAMS // 10))
    work = f"{BEAMS * FORMULAS_A_BEAM:,} ordinary formulas: load, calculate and save"
    yield Row(work, "our own time for a tenth", large, small, at_most=12)
    with tempfile.TemporaryDirectory() as scratch, throwaway_office() as office:
        if office is None:
            yield Row(work, "headless LibreOffice", large, None, remark="LibreOffice is not installed.")
            return
        book, folder = Path(scratch, "beams.xlsx"), Path(scratch)
        book.write_bytes(schedule(BEAMS))
        recalc = [sys.executable, "-m", "structrel", "recalc", str(book), "--output", f"{folder}/ours"]
        convert = office.command(
            "soffice", "--headless", "--convert-to", "xlsx", "--outdir", f"{folder}/theirs", str(book)
        )
        turns = [(processor_time(recalc, folder), processor_time(convert, folder)) for _ in range(TURNS)]
        agree = same_values(folder / "ours" / book.name, folder / "theirs" / book.name)
    ours, theirs = map(min, zip(*turns, strict=True))
    remark = f"Processor time of the whole command. {'Same' if agree else 'DIFFERENT'} values."
    yield Row(work, "headless LibreOffice", ours, theirs, at_most=2, sound=agree, remark=remark)


def processor_time(command: Sequence[str], scratch: Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, env=as_installed(scratch), check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def schedule(count: int) -> bytes:
    """A schedule of beams. Each formula is stored by itself, as LibreOffice and openpyxl do, and none is shared."""
    book = openpyxl.Workbook()
    beams, sections = book.worksheets[0], book.create_sheet("Sections")
    for number in range(1, SECTIONS + 1):
        sections.append([f"S{number}", 40.0 * number, 900.0 * number**1.5, 6.0 + number])
    for n in range(1, count + 1):
        formulas = [
            f"=VLOOKUP(B{n},Sections!$A$1:$D${SECTIONS},2,FALSE)",
            f"=INDEX(Sections!$C$1:$C${SECTIONS},MATCH(B{n},Sections!$A$1:$A${SECTIONS},0))",
            f"=1.35*D{n}+1.5*E{n}",
            f"=H{n}*C{n}^2/8",
            f"=F{n}*355/1000",
            f"=5*E{n}*C{n}^4/(384*210*G{n})*100000",
            f"=ROUND(MAX(I{n}/J{n},K{n}/(C{n}*1000/250)),3)",
            f'=IF(L{n}<=1,"OK","Too small")',
            f"=VLOOKUP(B{n},Sections!A:D,4,FALSE)*C{n}",
            f"=N{n}+O{n - 1}" if n > 1 else "=N1",
        ]
        beams.append([f"Beam {n}", f"S{n % SECTIONS + 1}", 3 + n % 61 / 10, 5 + n % 17, 4 + n % 13, *formulas])
    return _saved(book)


def load_study() -> bytes:
    book = openpyxl.Workbook()
    calls, variables, mechanisms = book.worksheets[0], book.create_sheet("V"), book.create_sheet("M")
    for sheet, table in zip((variables, mechanisms), chains.beam_tables(), strict=True):
        for row in table:
            sheet.append(row)
    for row in range(1, CALLS + 1):
        calls.append([chains.LOAD + row / 10, f"=CHAIN_PF(V!$A$1:$D$9,M!$A$1:$I$5,A{row})"])
    return _saved(book)


def _saved(book: openpyxl.Workbook) -> bytes:
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
