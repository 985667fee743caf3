from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from structrel.cells.values import VALUE_ERROR, CellError
from tests.calls import outcome, refusal, value

NORMAL = NormalDist()


def test_other_periods_and_probabilities():
    assert NORMAL.cdf(value("RC_INDEX", "RC2", 100)) == pytest.approx(NORMAL.cdf(3.8) ** 2, abs=1e-14)
    assert value("RC_INDEX", 1e-20) == pytest.approx(-NORMAL.inv_cdf(1e-20))
    assert value("RC_INDEX", "0,9") == pytest.approx(-1.2815515655)


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        ((3.8 - 1e-10, "RC2"), "PASS"),
        ((3.8 - 1e-8, "RC2"), "FAIL"),
        ((4.3, "RC2", 1), "FAIL"),
        ((-1, "RC1"), "FAIL"),
        ((3.1, "3"), "PASS"),
        ((4.6, 4.7, 1), "FAIL"),
    ],
)
def test_checks(arguments, verdict):
    assert value("RC_CHECK", *arguments) == verdict


def test_the_exact_connection_factor_shares_out_the_risk():
    pf = NORMAL.cdf(-3.8)
    expected = (1 + NORMAL.inv_cdf(pf / 2) * 0.08) / (1 + NORMAL.inv_cdf(pf / 4) * 0.1)
    assert value("CONNECTION_K", 0.08, 0.1, "RC2") == pytest.approx(expected)
    assert value("CONNECTION_K", 0.08, 0.1, "RC2", None) == pytest.approx(expected)


@given(st.integers(1, 10**6), st.floats(1, 30))
def test_member_index_is_the_inverse_of_series_index(count, target):
    assert value("SERIES_INDEX", count, value("MEMBER_INDEX", count, target)) == pytest.approx(target, rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (("RC_INDEX", "RC4"), '"RC3"'),
        (("RC_INDEX", None), "quotes"),
        (("RC_INDEX", 2), "RC2"),
        (("RC_INDEX", 0.001, 50), "no period"),
        (("RC_INDEX", "RC2", 0), "years is 0"),
        (("RC_CHECK", 4, "RC2", None), "years is blank"),
        (("RC_CHECK", 3e-5, "RC2"), "RC_INDEX"),
        (("RC_CHECK", "any text", "RC2"), "index is not a number"),
        (("RC_CHECK", True, "RC2"), "TRUE"),
        (("RC_CHECK", 4, 7e-5), "index from 1"),
        (("RC_CHECK", 4), "target is missing"),
        (("RC_CHECK", 4, "RC2", 50, 1), "too many"),
        (("RC_CHECK", CellError("#N/A"), "RC2"), "index is #N/A"),
        (("COUPLING_S", 9, 0.09, 0), "quotes"),
        (("COUPLING_S", 9, 0.3, "RC2"), "cov is 0.3"),
        (("COUPLING_S", 9, 0, "RC2"), "cov is 0"),
        (("COUPLING_S", 2.5, 0.09, "RC2"), "whole"),
        (("COUPLING_S", [[2, 3]], [[0.1, 0.1, 0.1]], "RC2"), "does not fit"),
        (("CONNECTION_K", 0.08, 0.1, "RC1", "published"), "not for RC1"),
        (("CONNECTION_K", 0.08, 0.1, "RC2", "best"), "exact, published"),
    ],
)
def test_refusals(formula, words):
    assert words in refusal(*formula)


def test_one_bad_element_spoils_only_its_own_cell():
    done = outcome("COUPLING_S", [[1, "many"]], 0.1, "RC2")
    assert done.value == ((1, VALUE_ERROR),)
    assert [(fault.argument, fault.position) for fault in done.faults] == [("n", (0, 1))]
