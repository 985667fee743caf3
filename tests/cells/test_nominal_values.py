"""Variables by Nominal and Bias, by a fractile, by their ends, or by a standard model."""

import math

import pytest
from scipy import stats

from structrel.cells.variables import read_variables
from structrel_core import limit_design_point, standard_variables
from tests.calls import grid, outcome, refusal, value

HEADER = ["Variable", "Distribution", "Mean", "SD", "CoV", "Fractile", "Nominal", "Bias", "Model", "Min", "Max"]


def table(**cells):
    return [HEADER, ["R", *map(cells.get, HEADER[1:])], ["S", "normal", 1, 0.1]]


@pytest.mark.parametrize(
    ("cells", "mean", "sd", "characteristic"),
    [
        ({"Nominal": 200, "Bias": 1.2, "CoV": 0.1}, 240, 24, 200),
        ({"Nominal": 200, "Bias": 1.2, "CoV": 0.1, "Fractile": 0.5}, 240, 24, 240),
        ({"Nominal": 200, "Fractile": stats.norm.cdf(-2), "CoV": 0.1}, 250, 25, 200),
        ({"Nominal": -200, "Fractile": stats.norm.cdf(2), "CoV": 0.1}, -250, 25, -200),
        ({"Nominal": 200, "Fractile": stats.norm.cdf(2), "SD": 7}, 186, 7, 200),
        ({"Nominal": 200, "Model": "Steel"}, 241, 12.05, 200),
        ({"Nominal": 200, "Model": "steel", "Bias": 1.1, "SD": 9}, 220, 9, 200),
        ({"Model": "concrete model"}, 0.97, 0.1358, 1),
        ({"Nominal": 7, "Distribution": "constant"}, 7, 0, 7),
        ({"Distribution": "uniform", "Min": 0, "Max": 12}, 6, math.sqrt(12), None),
        ({"Distribution": "triangular", "Mean": 3, "Min": 0, "Max": 6}, 3, math.sqrt(1.5), None),
    ],
)
def test_the_mean_and_scatter(cells, mean, sd, characteristic):
    found = read_variables(grid(table(**cells))).value[0]
    assert (found.mean, found.sd, found.characteristic) == pytest.approx((mean, sd, characteristic))


@pytest.mark.parametrize(
    ("cells", "key"),
    [
        ({"Bias": 1.2}, "bias"),
        ({"Bias": 1.2, "Nominal": 2}, "bias"),
        ({"Min": 1.9}, "no-effect"),
        ({"Model": "steel"}, "no-effect"),
        ({"Nominal": "see drawing"}, "no-effect"),
    ],
)
def test_a_given_mean_stands_with_a_warning(cells, key):
    done = outcome("LIMIT_PF", table(Mean=2, SD=0.3, **cells), "R - S", "form")
    assert done.value[0][0] == pytest.approx(stats.norm.cdf(-1 / math.sqrt(0.1)))
    assert [each.key for each in done.warnings] == [key]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"Nominal": 2, "CoV": 0.1}, "Give a Bias"),
        ({"Model": "steel"}, "no Mean or Nominal"),
        ({"Model": "stell", "Nominal": 2}, "Write one of: steel"),
        ({"Nominal": 2, "Bias": 115, "CoV": 0.1}, "the Bias of R is 115"),
        ({"Distribution": "uniform", "Mean": 5, "Min": 0, "Max": 12}, "give 6 where it has 5"),
        ({"Distribution": "triangular", "Mean": 5, "Min": 0}, "needs a Min and a Max"),
        ({"Distribution": "truncated normal", "Mean": 5, "SD": 1}, "needs a Min, a Max or both"),
    ],
)
def test_a_row_that_does_not_fix_its_variable_is_refused(cells, said):
    assert said in refusal("LIMIT_PF", table(**cells), "R - S")


def test_a_variable_load_is_a_product_with_one_design_value():
    by_hand = [["Variable", "Distribution", "Mean", "CoV"], ["M", "gumbel", 12.18, 0.2], ["C", "lognormal", 0.81, 0.26]]
    modelled = [["Variable", "Model", "Nominal"], ["Q", "snow", 10]]
    assert value("LIMIT_PF", modelled, "3*Q_k - Q", "form") == pytest.approx(
        value("LIMIT_PF", by_hand, "30 - M*C", "form")
    )
    (load,) = limit_design_point(standard_variables("Q", "snow", 10), "30 - Q").values
    assert (load.name, load.value, load.alpha, load.factor) == ("Q", *map(pytest.approx, (30, -1, 3)))


@pytest.mark.parametrize("nominal", [10, "q"])
def test_a_calibration_takes_the_nominal_as_characteristic(nominal):
    variables = [["Variable", "Model", "Nominal"], ["G", "concrete weight", nominal]]
    situations, factors = [["q"], [10]], [["Factor", "Value"], ["g", 1.2]]
    found = value("CODE_INDEX", variables, situations, factors, "g*G_k", "z - G + 0*q")
    assert found == pytest.approx((12 - 10.2) / 0.51)
