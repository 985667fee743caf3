"""Margins that are cells, through the add-in's VBA."""

import math

import pytest
from scipy import stats

from structrel.cells.values import VALUE_ERROR
from structrel.hosts.excel.contents import add_sheet
from structrel.workbook.model import Book, Kind
from tests.hosts.excel.simulator import Excel


def test_the_probability_follows_a_formula_whose_value_is_unchanged():
    excel = Excel()
    excel.fill("A1:A4", [[90.0], [60.0], ["=A2"], ["=A1-A3"]])
    table = excel.fill(
        "C1:F3", [["Variable", "Cell", "Mean", "SD"], ["R", "=A1", 100.0, 10.0], ["S", "=A2", 50.0, 10.0]]
    )
    for formula, index in (("=A2", 50 / math.hypot(10, 10)), ("=30+A2/2", 45 / math.hypot(10, 5))):
        excel.fill("A3", [[formula]])
        assert excel.calculate("LIMIT_PF", table, excel.range("A4"), "form") == (
            (pytest.approx(stats.norm.cdf(-index)),),
        )
    assert excel.calculate("LIMIT_PF", table, 30.0) == ((VALUE_ERROR,),)


def test_a_spill_is_one_formula_and_never_a_constant():
    book = Book()
    add_sheet(book, "S\t$A$1:$B$2", (("=C1:C2", "=x"), (None, None)), ((1.0, "=x"), (2.0, 7.0)), "$A$1:$A$2 ", True)
    (formula,) = book.sheets["s"].formulas.values()
    assert (str(formula.box), formula.kind) == ("A1:A2", Kind.ARRAY)
    assert (2, 2) not in book.sheets["s"].values
