"""Margins that are cells: a girder whose moment is added up from many strips, a cell each."""

import io
import math
import resource
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl

from benchmarks.office import running, throwaway_office
from benchmarks.timing import Row, capped, timed
from structrel.workbook.recalculation import evaluate
from structrel_core.limit_states.limit_state import LimitState

CELLS, DRAWS, RECALCULATIONS = 200, 16_384, 50
_INPUTS = (("R", "lognormal", 11, 0.08), ("G", "normal", 3, 0.1), ("Q", "gumbel", 2, 0.25), ("L", "normal", 1, 0.02))


def rows() -> Iterator[Row]:
    content, text = girder(CELLS)
    turns = [[timed(partial(_pf, content, margin), 0) for margin in (f"G{CELLS}", "H1")] for _ in range(9)]
    (as_cells, pf), (as_text, text_pf) = (min(column) for column in zip(*turns, strict=True))
    sound = math.isclose(pf, text_pf, rel_tol=0.015)
    remark = f"{len(text):,} characters as text"
    yield Row(
        f"LIMIT_PF of {CELLS} varying cells",
        "the same margin as text",
        as_cells,
        as_text,
        at_most=1.5,
        sound=sound,
        remark=remark,
    )
    yield from _beside_libreoffice(content)
    (short, less), (long, more) = (_time_and_memory(count) for count in (400, 4_000))
    remark = f"Memory: {more:.0f} MB and {less:.0f} MB"
    yield Row(
        "LIMIT_PF of 4,000 varying cells",
        "400 cells",
        long,
        short,
        at_most=12,
        sound=more <= 12 * less,
        remark=remark,
    )


def girder(count: int) -> tuple[bytes, str]:
    """The workbook, with its margin in the last cell of the column G; and that margin as text, which H1 holds too."""
    book = openpyxl.Workbook()
    sheet, strip = book.active, "({0}*{1} + {2}*{3})*{4}^2/{5}"
    sheet.append(["Nominal", "Variable", "Cell", "Distribution", "Bias", "CoV"])
    for row, (name, law, nominal, cov) in enumerate(_INPUTS, 2):
        sheet.append([nominal, name, f"=A{row}", law, 1, cov])
    shares = [(round(0.5 + at / count, 6), round(1.5 - at / count, 6)) for at in range(count)]
    for row, (first, second) in enumerate(shares, 1):
        above = f"G{row - 1}" if row > 1 else "$A$2"
        sheet.cell(row, 7, f"={above}-{strip.format('$A$3', first, '$A$4', second, '$A$5', count)}".replace(" ", ""))
    text = " - ".join(["R", *(strip.format("G", first, "Q", second, "L", count) for first, second in shares)])
    sheet["H1"] = text if count == CELLS else None
    book.save(content := io.BytesIO())
    return content.getvalue(), text


def _pf(content: bytes, margin: str) -> Any:
    """With the sheet calculated, whichever margin is given."""
    return evaluate(f"LIMIT_PF(B1:F5,{margin})+0*G{CELLS}", content)[0][0][0]


def _beside_libreoffice(content: bytes) -> Iterator[Row]:
    inputs: Any = evaluate(f"LIMIT_PF(B1:F5,G{CELLS})", content)[1].calls[0].outcome.evaluations[0].inputs
    margins, random = LimitState(inputs["variables"], inputs["margins"], None).margins(), np.random.default_rng(1)
    ours, _ = timed(lambda: margins.values(random.standard_normal((DRAWS, len(_INPUTS)))))
    with throwaway_office() as office, tempfile.TemporaryDirectory() as folder:
        if office is None:
            return
        Path(folder, "girder.xlsx").write_bytes(content)
        with running(office) as calc:
            calc("open", Path(folder, "girder.xlsx"))
            theirs = calc("draw", "A3", f"G{CELLS}", np.linspace(2, 4, RECALCULATIONS).tolist()) / RECALCULATIONS
    work = f"1,000 draws on a sheet of {CELLS} varying cells"
    yield Row(work, "LibreOffice recalculating it", 1000 * ours / DRAWS, 1000 * theirs, faster=1000)


def _time_and_memory(count: int) -> tuple[float, float]:
    """In a process of its own. The memory is its peak, in MB."""

    def run() -> tuple[float, float]:
        content, start = girder(count)[0], time.process_time()
        grid, journal = evaluate(f"LIMIT_PF(B1:F5,G{count})", content)
        if not isinstance(grid[0][0], float):
            raise RuntimeError(journal.problems)
        return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    return capped(run) or (math.inf, math.inf)
