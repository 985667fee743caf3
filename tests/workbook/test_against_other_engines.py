"""Every built-in function, calculated here and by an independent program."""

import io
import math
import subprocess
from datetime import datetime

import ironcalc
import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from structrel.workbook.builtins import BUILTINS
from structrel.workbook.recalculation import evaluate, recalculate
from tests.hosts.conftest import office  # noqa: F401
from tests.workbook.books import stored
from tests.workbook.builtin_calls import CALLS, DATA, NEWER_CALLS, NEWER_TABLES, TABLES, arithmetic, generated

BY_DEFINITION = {
    "RAND": "AND(RAND()>=0,RAND()<1,RAND()<>RAND())",
    "RANDARRAY": "ABS(AVERAGE(RANDARRAY(100,100,2,4))-3)<0.03",
    "RANDBETWEEN": "OR(RANDBETWEEN(3,4)={3,4})",
    "TODAY": f"ABS(TODAY()-DATE({datetime.now():%Y,%m,%d}))<=1",
    "NOW": "AND(NOW()>=TODAY(),NOW()<TODAY()+1)",
    "NA": "ERROR.TYPE(NA())=7",
    "LAMBDA": "LAMBDA(a,b,a-2*b)(7,3)=1",
    "ISOMITTED": "LAMBDA(_xlpm.a,_xlop.b,ISOMITTED(_xlpm.b)-ISOMITTED(_xlpm.a))(1)=1",
    "SINGLE": "SINGLE(Data!B1:B8)=1",
    "ANCHORARRAY": "SUM(ANCHORARRAY(S!A1))=6",
    "_TRO_ALL": "ROWS(_xlfn._TRO_ALL(Data!C2:C20))=6",
    "_TRO_LEADING": "ROWS(_xlfn._TRO_LEADING(Data!E5:E20))=15",
    "_TRO_TRAILING": "ROWS(_xlfn._TRO_TRAILING(Data!E5:E20))=3",
}
"""Those that are random, tell the time, or are part of the grammar."""


def workbook(formulas):
    book = openpyxl.Workbook()
    book.active.title = "S"
    for row, formula in enumerate(formulas, 1):
        book["S"][f"A{row}"] = ArrayFormula(f"A{row}", formula)
    data = book.create_sheet("Data")
    for row in DATA:
        data.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def disagreements(formulas, ours, theirs):
    pairs = {formula: (ours.get(f"A{row}", ""), theirs.get(f"A{row}", "")) for row, formula in enumerate(formulas, 1)}
    rough = {formula: 1e-6 if "BESSEL" in formula else 1e-9 for formula in pairs}  # LibreOffice fits polynomials.
    return [f"{formula}: {pair}" for formula, pair in pairs.items() if not agree(*pair, rough[formula])]


def agree(ours, theirs, tolerance):
    if isinstance(ours, str) or isinstance(theirs, str):
        return ours == theirs and not ours.startswith("#")
    return math.isclose(ours, theirs, rel_tol=tolerance, abs_tol=1e-12)


def test_no_function_is_left_out():
    compared = {name for name, _ in (*generated(CALLS, TABLES), *generated(NEWER_CALLS, NEWER_TABLES))}
    assert compared | set(BY_DEFINITION) == set(BUILTINS)


@pytest.mark.xdist_group("libreoffice")
def test_libreoffice_agrees_and_opens_what_we_store(office, tmp_path):  # noqa: F811
    formulas = [*(formula for _, formula in generated(CALLS, TABLES)), *arithmetic()]
    done = recalculate(bare := workbook(formulas))
    (tmp_path / "bare.xlsx").write_bytes(bare)
    (tmp_path / "ours.xlsx").write_bytes(done.to_bytes())
    books = [str(tmp_path / name) for name in ("bare.xlsx", "ours.xlsx")]
    convert = office.command("soffice", "--headless", "--convert-to", "xlsx", "--outdir", str(tmp_path / "out"), *books)
    subprocess.run(convert, check=True, capture_output=True, timeout=300)
    assert not done.journal.problems
    for name in ("bare.xlsx", "ours.xlsx"):
        assert disagreements(formulas, stored(done.to_bytes()), stored((tmp_path / "out" / name).read_bytes())) == []


def test_ironcalc_agrees_on_the_newer_functions(tmp_path):
    formulas = [formula for _, formula in generated(NEWER_CALLS, NEWER_TABLES)]
    (path := tmp_path / "book.xlsx").write_bytes(workbook(formulas))
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    model.evaluate()
    theirs = {f"A{row}": model.get_cell_value(0, row, 1) for row in range(1, len(formulas) + 1)}
    assert disagreements(formulas, stored(recalculate(path).to_bytes()), theirs) == []


@pytest.mark.parametrize("name", BY_DEFINITION)
def test_the_others_by_their_definition(name):
    assert evaluate(BY_DEFINITION[name], workbook(["=2*3"]))[0] == ((True,),)
