"""`structrel recalc` on a project folder: beside headless LibreOffice, on two cores, and at ten times the size."""

import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import openpyxl

from benchmarks.office import throwaway_office
from benchmarks.timing import Row, as_installed, timed
from structrel.resources import EXAMPLES

WORKBOOKS = 200
MODELS = ("four-span-beam", "closed-frame", "coupled-columns", "parallel-and-series")
SLOW_WORKBOOKS = 24
SLOW_MODELS = ("two-span-beam", "eurocode-study")
TURNS = 5
"""The runs take turns and are averaged, so that a drift in the computer's speed meets all alike."""

# A process of its own, because the peak of a process's children is kept over its whole life.
_MEASURE = """import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
print(time.perf_counter() - start)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10))
sys.exit(code == 2)"""


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        many, few = project(folder / "many", WORKBOOKS), project(folder / "few", WORKBOOKS // 10)
        recalc(few, jobs=1)
        turns = [(recalc(many, jobs=1), recalc(many, jobs=2), recalc(few, jobs=1)) for _ in range(TURNS)]
        (one_job, memory), (two_jobs, _), (tenth, memory_of_tenth) = np.mean(turns, axis=0).tolist()
        yield beside_libreoffice(many, one_job)
        slow = project(folder / "slow", SLOW_WORKBOOKS, SLOW_MODELS)
        two_slow_jobs, one_slow_job = (recalc(slow, jobs)[0] for jobs in (2, 1))
    yield Row(f"recalc, {WORKBOOKS} workbooks, two workers", "one worker", two_jobs, one_job, faster=1.7)
    work = f"recalc, {SLOW_WORKBOOKS} workbooks of limit states and calibration, two workers"
    yield Row(work, "one worker", two_slow_jobs, one_slow_job, faster=1.7)
    yield Row(
        f"recalc, {WORKBOOKS} workbooks",
        f"{WORKBOOKS // 10} workbooks",
        one_job,
        tenth,
        at_most=12,
        sound=memory <= 1.1 * memory_of_tenth,
        remark=f"Largest process: {memory:.0f} MB and {memory_of_tenth:.0f} MB.",
    )


def project(folder: Path, count: int, models: Sequence[str] = MODELS) -> Path:
    """The examples without stored values, each with fractions of its own, so that no cache serves two workbooks."""
    folder.mkdir()
    for number in range(count):
        book = openpyxl.load_workbook(EXAMPLES / f"{models[number % len(models)]}.xlsx")
        for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row):
            if isinstance(cell.value, int | float) and (cell.value % 1 or cell.value > 200):
                cell.value *= 1 + 1e-7 * number
        book.save(folder / f"{number:03}.xlsx")
    return folder


def recalc(folder: Path, jobs: int) -> tuple[float, int]:
    """The seconds of the whole command, and the megabytes of its largest process."""
    command = [sys.executable, "-m", "structrel", "recalc", folder, "--output", f"{folder}-ours", "--jobs", str(jobs)]
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE, *command], env=as_installed(folder.parent), check=True, stdout=subprocess.PIPE
    )
    seconds, megabytes = done.stdout.split()
    return float(seconds), int(megabytes)


def beside_libreoffice(folder: Path, ours: float) -> Row:
    """One LibreOffice, with a profile that it has used before, converts all the workbooks in one run."""
    work, yardstick = f"recalc, {WORKBOOKS} workbooks, one worker", "one headless LibreOffice with our extension"
    books, output = sorted(map(str, folder.iterdir())), Path(f"{folder}-theirs")
    with throwaway_office() as office:
        if office is None:
            return Row(work, yardstick, ours, None, remark="LibreOffice is not installed.")
        convert = office.command("soffice", "--headless", "--convert-to", "xlsx", "--outdir", str(output))
        subprocess.run([*convert, books[0]], check=True, capture_output=True)
        theirs, _ = timed(lambda: subprocess.run([*convert, *books], check=True, capture_output=True), 0)
    agree = all(same_values(Path(f"{folder}-ours") / path.name, output / path.name) for path in folder.iterdir())
    remark = f"{'Same' if agree else 'DIFFERENT'} values."
    return Row(work, yardstick, ours, theirs, faster=5, sound=agree, remark=remark)


def same_values(ours: Path, theirs: Path) -> bool:
    def values(path: Path) -> list[object]:
        sheets = openpyxl.load_workbook(path, data_only=True, read_only=True)
        return [value for sheet in sheets for row in sheet.values for value in row if isinstance(value, int | float)]

    found, expected = values(ours), values(theirs)
    return len(found) == len(expected) and all(map(math.isclose, found, expected))
