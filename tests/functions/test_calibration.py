import numpy as np
import pytest
from scipy import stats

from tests.calls import outcome, refusal, value

VARIABLES = [["Variable", "Mean", "CoV"], ["R", 1, "v"], ["Q", 1, 0.3]]
FACTORS = [["Factor", "Value", "Min", "Max"], ["f", 2, 1, 9]]
FORMULAS = ("z = f", "z*R - Q")


def test_situations_as_people_type_them():
    situations = [
        ["My study"],
        [],
        ["name", " v [-]", "Note", "WEIGHT"],
        ["A", "10%", "light roof", "0,5"],
        [],
        ["B", 0.2, None, "1/2"],
    ]
    assert np.ravel(value("CODE_INDEX", VARIABLES, situations, FACTORS, *FORMULAS)) == pytest.approx([0.13**-0.5, 2])


@pytest.mark.parametrize(
    ("situations", "words"),
    [
        ([["v", "Wieght"], [0.1, 1], [0.2, 3]], "close to Weight"),
        ([["v", "Weight"], [0.1, 45_000], [0.2, 3]], "looks like a date"),
        ([["v", "Weight"], [0.1, -1], [0.2, 3]], "negative"),
        ([["v", "Weight"], [0.1, None], [0.2, 3]], "blank"),
        ([["v", "Weight"], [0.1, 0], [0.2, 0]], "all 0"),
        ([["v", "v"], [0.1, 0.1]], "twice"),
        ([["v [%]", "k"], [10, 1]], "10 or 0.1"),
        ([[0.1, 1], [0.2, 3]], "header"),
    ],
)
def test_bad_situations(situations, words):
    assert words in refusal("CODE_INDEX", VARIABLES, situations, FACTORS, *FORMULAS)


def test_a_column_named_like_weight_is_fine_if_a_formula_uses_it():
    situations = [["v", "Height"], [0.2, 2]]
    assert value("CODE_INDEX", VARIABLES, situations, FACTORS, "f*Height", "z*R - Height*Q") == pytest.approx(2)


def test_a_blank_in_a_used_column_is_pointed_at():
    (fault,) = outcome("CODE_INDEX", VARIABLES, [["k", "v"], [1, 0.1], [2, None]], FACTORS, *FORMULAS).faults
    assert (fault.argument, fault.position) == ("situations", (2, 1))


@pytest.mark.parametrize(
    ("row", "words"), [(["f", 2, 3, 1], "above its Max"), (["f", 2, 0, 0], "Clear both"), (["f"], "blank")]
)
def test_bad_factors(row, words):
    assert words in refusal("CODE_INDEX", VARIABLES, [["v", "k"], [0.1, 1]], [FACTORS[0], row], *FORMULAS)


@pytest.mark.parametrize("copies", [1, 20])
def test_the_nearer_of_two_design_points_is_found_as_limit_pf_finds_it(copies):
    """From the mean, a search ends where G is large. The reference scans all directions in the plane of G and Q."""
    variables = [["Variable", "Distribution", "Mean", "CoV"], ["G", "gumbel", 1, 0.3], ["Q", "lognormal", 0.2, 0.8]]
    scale, zeta = 0.3 * np.sqrt(6) / np.pi, np.sqrt(np.log(1.64))
    load, u = stats.gumbel_r(1 - np.euler_gamma * scale, scale), np.linspace(0, 5, 20_001)
    sizes = [5.0, 5.5, 6.0]
    rest = np.maximum(np.array(sizes)[:, None] - load.isf(stats.norm.sf(u)), 1e-9)
    expected = np.hypot(u, np.log(rest / 0.2) / zeta + zeta / 2).min(axis=1)
    situations = [["k"], *([size] for size in sizes * copies)]
    indices = value("CODE_INDEX", variables, situations, [["Factor", "Value"], ["f", 1]], "f*k", "z - G - Q")
    assert np.ravel(indices) == pytest.approx(np.tile(expected, copies), abs=1e-4)
    assert value("LIMIT_PF", variables, "6 - G - Q", "form") == pytest.approx(stats.norm.sf(expected[2]), rel=1e-3)
