"""Margins that are cells, in a real LibreOffice."""

import math
import time

import pytest

from structrel.hosts.libreoffice.contents import in_excels_spelling

pytestmark = pytest.mark.xdist_group("libreoffice")


def design(calc):
    calc("enter", "A1:A5", [[90], [60], ["=A2"], ["=SUMPRODUCT({1|0};$Sheet1.A1:A2)"], ["=A4-A3"]])
    calc("enter", "C1:F3", [["Variable", "Cell", "Mean", "SD"], ["R", "=A1", 100, 10], ["S", "=$Sheet1.$A$2", 50, 10]])
    calc("enter", "H1", [['=RC_INDEX(LIMIT_PF(C1:F3;A5;"form"))']])


def errors(calc):
    calc("enter_array", "K11:K30", "=STRUCTREL_ERRORS()")
    for _ in range(200):  # The list is filled once LibreOffice is idle.
        if (first := calc("read", "K11")[0][0]) != "No errors":
            break
        time.sleep(0.05)
    return first


def test_the_index_follows_a_formula_whose_value_is_unchanged_and_an_inserted_row(calc):
    design(calc)
    assert calc("read", "H1") == [[pytest.approx(50 / math.hypot(10, 10))]]
    calc("enter", "A3", [["=30+A2/2"]])
    assert calc("read", "H1") == [[pytest.approx(45 / math.hypot(10, 5))]]
    calc("insert_row", 2)
    calc("enter", "A2", [[5]])
    calc("enter_array", "A5", "=SUM(A1:A2*{1|1})")
    assert calc("read", "H1") == [[pytest.approx(50 / math.hypot(10, 5))]]


def test_calls_that_cannot_be_told_apart_are_refused(calc):
    design(calc)
    calc("enter", "A6", [["=A1/3"]])
    calc("enter", "H2", [['=LIMIT_PF(C1:F3;A6;"form")']])
    assert "the same values from different formulas" in errors(calc)


def test_an_expression_in_the_call_is_refused(calc):
    design(calc)
    calc("enter", "H1", [["=LIMIT_PF(C1:F3;1-A2/A1)"]])
    assert "Put it in a cell of its own" in errors(calc)


@pytest.mark.parametrize(
    ("theirs", "excels"),
    [
        ('IF($Beam.A1>1.5;"a;b.C1";{1;2|3;4})', 'IF(Beam!A1>1.5,"a;b.C1",{1,2;3,4})'),
        ("SUM($'It''s 1'.$A$1:$'It''s 1'.B2;Żuk.C:C)", "SUM('It''s 1'!$A$1:B2,Żuk!C:C)"),
        ("SUM($A.B1:$C.B1)+NORM.S.DIST(2.E3;1)", "SUM('A:C'!B1:B1)+NORM.S.DIST(2.E3,1)"),
    ],
)
def test_spelling(theirs, excels):
    assert in_excels_spelling(theirs) == excels
