"""Formulas and variables that could be calculated, but not as they were meant."""

import math

import pytest
from scipy.special import ndtr

from structrel_core import Variable, limit_pf
from tests.calls import outcome, refusal, value

VARIABLES = [
    ["Variable", "Distribution", "Mean", "SD", "Unit"],
    ["R", "normal", 150, 12],
    ["S", "normal", 90, 16],
    ["E", "normal", 2, 0.1],
    ["phi", "constant", 30, None, "°"],
    ["gk", "normal", 20, 2],
    ["Gk", "normal", 70, 7],
]
PF = ndtr(-3)


def keys(*arguments):
    done = outcome(*arguments)
    assert not done.faults
    return [warning.key for warning in done.warnings]


@pytest.mark.parametrize("ratio", ["S/R", "R/S", "MAX(S/R; 1.2*Gk/R)", "S*R^-1", "(S + Gk)/(0.9*R)"])
@pytest.mark.parametrize("function", ["LIMIT_PF", "LIMIT_DESIGN_POINT", "LIMIT_INFLUENCE"])
def test_a_ratio_is_no_margin(function, ratio):
    assert "1 - S/R" in refusal(function, VARIABLES, ratio)


@pytest.mark.parametrize("call", [("CODE_INDEX",), ("CODE_CALIBRATE", "RC2")])
def test_nor_in_a_calibration(call):
    study = VARIABLES, [["k"], [1], [2]], [["Factor", "Value", "Min", "Max"], ["f", 1, 0.5, 3]], "f*k", "S/(z*R)"
    assert "1 - S/R" in refusal(call[0], *study, *call[1:])


@pytest.mark.parametrize(
    "margin",
    ["1 - S/R", "R/S - 1", "LN(R/S)", "2*R*SIN(RADIANS(phi)) - S", "2*R*SIN(phi*PI()/180) - S", "R*MIN(1,1+E) - S"],
)
def test_a_sound_margin_is_neither_refused_nor_doubted(margin):
    assert value("LIMIT_PF", VARIABLES, margin, "form") == pytest.approx(PF, rel=1e-4)
    assert keys("LIMIT_PF", VARIABLES, margin, "form") == []


@pytest.mark.parametrize(
    ("margin", "remedy"),
    [("R*SIN(phi) - S", "RADIANS"), ("R*TAN(45 + phi/2) - S", "RADIANS"), ("R - S*e^0.1", "EXP(x)")],
)
def test_slips_that_are_refused(margin, remedy):
    assert remedy in refusal("LIMIT_PF", VARIABLES, margin)


def test_a_name_in_another_case_is_taken_with_a_warning():
    assert value("LIMIT_PF", VARIABLES, "R - s", "form") == pytest.approx(PF)
    assert keys("LIMIT_PF", VARIABLES, "R - s", "form") == ["letter-case"]


@pytest.mark.parametrize(("margin", "warned"), [("Gk*(-1) + R", True), ("R - Gk", False), ("gk*(-5) + R", False)])
def test_a_first_word_that_autocorrect_may_have_changed(margin, warned):
    assert keys("LIMIT_PF", VARIABLES, margin, "form") == ["autocorrect"] * warned


def test_a_gumbel_load_with_a_negative_mean():
    def table(column, scatter):
        return [["Variable", "Distribution", "Mean", column], ["G", "constant", 30], ["W", "gumbel", -20, scatter]]

    assert "positive mean" in refusal("LIMIT_PF", table("CoV", 0.3), "G + W")
    assert keys("LIMIT_PF", table("SD", 6), "G + W", "form") == ["negative-gumbel"]
    scale = 6 * math.sqrt(6) / math.pi
    expected = math.exp(-math.exp(10 / scale - 0.5772156649))
    assert value("LIMIT_PF", table("SD", 6), "G + W", "form") == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("critical", "warned"), [(135, True), (400, False)])
def test_a_denominator_that_passes_through_zero_often_enough_to_matter(critical, warned):
    margin = f"R - S - 0.02*S/(1 - S/{critical})"
    assert keys("LIMIT_PF", VARIABLES, margin) == ["denominator"] * warned


def test_a_result_in_python_carries_its_warnings():
    (warning,) = limit_pf([Variable("R", 150, 12)], ["r - 114"], "form").warnings
    assert (warning.key, warning.parameters) == ("letter-case", {"kind": "variable", "typed": "r", "name": "R"})
