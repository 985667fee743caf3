import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from structrel_core.errors import InputError
from structrel_core.expressions.parser import parse
from structrel_core.variables import Derived, Variable
from structrel_core.variables.model import Model

XY = Model([], parameters=["x", "y"])


def at(formula, x=2.0, y=3.0):
    program = XY.compile([formula])
    return float(program([{"x": x, "y": y}[name] for name in program.inputs])[0])


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2*x - y/4", 4.25),
        ("12/x/y", 2),
        ("1 - x - y", -4),
        ("=2*x^3", 16),
        ("1 - x^2", -3),
        ("-(x^2)", -4),
        ("(-x)^2", 4),
        ("x^-1", 0.5),
        ("--x", 2),
        ("x*-y", -6),
        ("10%*x", 0.2),
        ("1.5e2 − x × y", 144),
        ("min(x; y; 1) + MAX(0, 5*x)", 11),
        ("IF(x < y, SQRT(x), LN(-1))", math.sqrt(2)),
        ("(x <= 2) + (x <> 2) + (y = 3) + (x ≥ y)", 2),
        ("ABS(-x) + EXP(0) + LOG10(100) + SIN(PI()/2) + COS(0) + TAN(ATAN(y))", 10),
    ],
)
def test_values(formula, expected):
    assert at(formula) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("-x^2", "(-x)^2 in a spreadsheet and -(x^2) on paper"),
        ("EXP(-(x + 1)^2)", "-((x + 1)^2)"),
        ("3*-x^2", "-(x^2)"),
        ("x^y^2", "(x^y)^2 in a spreadsheet and x^(y^2)"),
        ("LOG(x)", "LOG10(…) or LN(…)"),
        ("MAX(0,5*x,y)", "0; 5"),
        ("MAX(y;0,5*x)", "0; 5"),
        ("IF(x;0,5)", "0; 5"),
        ("SQRT(0,5*x)", "0; 5"),
        ("0,5*x", "decimal point"),
        ("3 - (x + y", "bracket is not closed"),
        ("x)", "no opening"),
        ("2x", "operator is missing between 2 and x"),
        ("x**2", "written ^"),
        ("x +", "missing at the end"),
        ("x.real", "no meaning"),
        ("__import__('os')", "not a function"),
        ("IF(x, y)", "3 arguments"),
        ("MIN()", "at least one"),
        ("1 < x < y", "(a < b)*(b < c)"),
        ("1e999", "too large"),
        ("", "empty"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("x+" * 20_000 + "x", "longer"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(formula, words):
    with pytest.raises(InputError, match=re.escape(words)):
        parse(formula)


@pytest.mark.parametrize("formula", ["MIN(1, SQRT(-x))", "SQRT(-x) < 1", "IF(LN(-x) > 0, 1, 2)"])
def test_what_is_undefined_stays_undefined(formula):
    assert math.isnan(at(formula))


def test_a_long_sum_and_a_long_line_of_derived_quantities():
    assert at("+".join(["x"] * 10_000)) == 20_000
    steps = [Derived(f"d{n}", f"d{n - 1} + 1") for n in range(1, 1500)]
    assert Model([Variable("d0", 1, 0), *steps]).constant("d1499") == 1500


def _joined(parts):
    return st.one_of(
        st.tuples(parts, st.sampled_from("+-*"), parts).map(lambda t: f"({t[0]} {t[1]} {t[2]})"),
        st.tuples(parts, parts).map(lambda t: f"({t[0]}/(2 + sin({t[1]})))"),
        st.tuples(parts, parts).map(lambda t: f"((2 + cos({t[0]}))^atan({t[1]}))"),
        parts.map(lambda a: f"sqrt(1 + exp(sin({a})))"),
        parts.map(lambda a: f"log10(3 + tan(sin({a})))"),
        parts.map(lambda a: f"(-{a})"),
    )


@given(st.recursive(st.sampled_from(["x", "y", "0.5", "3"]), _joined, max_leaves=8), st.floats(-2, 2), st.floats(-2, 2))
def test_values_agree_with_python_and_gradients_with_differences(formula, x, y):
    def by_python(x, y):
        return eval(formula.replace("^", "**"), {**vars(math), "x": x, "y": y})

    values, gradients = XY.compile([formula, "x + y"]).with_gradients([x, y])
    h = 1e-6
    differences = [by_python(x + h, y) - by_python(x - h, y), by_python(x, y + h) - by_python(x, y - h)]
    assert values[0] == pytest.approx(by_python(x, y))
    assert gradients == pytest.approx(np.array(differences) / (2 * h), rel=1e-5, abs=1e-6)


def test_gradients_follow_the_branch_taken():
    program = XY.compile(["IF(x > 0, SQRT(x), y) + MIN(x, y) + ABS(x)"])
    _, gradients = program.with_gradients(np.array([[4.0, -1.0], [1.0, 5.0]]))
    assert gradients.tolist() == [[1.25, 0.0], [1.0, 1.0]]


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*"xy12.,;()+-*/^<>=% e'", "MIN", "IF", "PI"]), max_size=12).map("".join))
def test_any_text_is_calculated_or_refused(text):
    try:
        program = Model([], parameters=["x", "y", "e"]).compile([text])
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert program(np.ones((len(program.inputs), 2))).shape == (1, 2)
