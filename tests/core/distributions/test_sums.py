import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from structrel_core.distributions.sums import STANDARD, law_of
from structrel_core.variables import Variable
from tests.core.systems import references


def basic(distribution, mean, sd):
    return Variable("X", mean, sd, distribution).law


def both_ways(function, x):
    """From the table, and integrated point by point."""
    return [function(x), np.concatenate([function(x[at : at + 1]) for at in range(len(x))])]


@pytest.mark.parametrize("shapes", [(100, 25), (0.5, 0.7), (4, 1, 30, 2.5, 9), (2,) * 12])
def test_gamma_variables_add_up_in_both_tails(shapes):
    law = law_of((basic("gamma", shape, shape**0.5), 3.0) for shape in shapes)
    exact, tails = stats.gamma(sum(shapes), scale=3), np.logspace(-32, -0.4, 12)
    for found in both_ways(law.cdf, exact.ppf(tails)) + both_ways(law.sf, exact.isf(tails)):
        np.testing.assert_allclose(found, tails, rtol=1e-7)
    np.testing.assert_allclose(law.from_standard(special.ndtri(tails)), exact.ppf(tails), rtol=1e-7)


@pytest.mark.parametrize("count", [2, 3, 10])
def test_uniform_variables_follow_irwin_and_hall(count):
    law = law_of([(basic("uniform", 10.5, 12**-0.5), 1.0)] * count)
    x = np.array([1e-3, 0.01, 0.3, 0.9, 0.999, 1, 1.001, 1.1, 1.5, 1.9])
    expected = (x**count - count * np.maximum(x - 1, 0) ** count) / math.factorial(count)
    for found in both_ways(law.cdf, 10 * count + x):
        np.testing.assert_allclose(found, expected, rtol=2e-6)
    assert law.cdf(np.array([10 * count - 1e-3, 11 * count + 1e-3])).tolist() == [0, 1]


def test_the_difference_of_two_gumbel_variables_is_logistic():
    gumbel, x = basic("gumbel", 50, math.pi / math.sqrt(6)), np.linspace(-70, 5, 16)
    for found in both_ways(law_of([(gumbel, 1.0), (gumbel, -1.0)]).cdf, x):
        np.testing.assert_allclose(found, special.expit(x), rtol=1e-7)


@pytest.mark.parametrize("sd", [1e-6, 0.02, 1, 50])
def test_a_normal_less_an_exponential_whatever_their_ratio(sd):
    law, x = law_of([(STANDARD, sd), (basic("exponential", 1, 1), -1.0)]), -np.linspace(0.01, 11, 12) * max(sd, 6)
    expected = special.ndtr(x / sd) + np.exp(x + sd**2 / 2 + special.log_ndtr(-x / sd - sd))
    for found in both_ways(law.cdf, x):
        np.testing.assert_allclose(found, expected, rtol=2e-6)


@pytest.mark.parametrize("x", [100, -500, -1e4, -1e6])
def test_a_heavy_tailed_load(x):
    strength, load = Variable("R", 300, 30, "weibull"), Variable("Q", 50, 50, "lognormal")
    pdf, sf = references.distribution(strength).pdf, references.distribution(load).sf
    expected, _ = integrate.quad(lambda r: pdf(r) * sf(r - x), 0, 450, epsabs=0, epsrel=1e-10, points=[100, 300])
    law = law_of([(strength.law, 1.0), (load.law, -1.0)])
    assert law.cdf(np.full(20, float(x)))[0] == pytest.approx(expected, rel=1e-7, abs=0)


def test_fractiles_invert_the_distribution():
    law, u = law_of([(basic("lognormal", 5, 2), 1.0), (basic("weibull", 3, 1), -0.4)]), np.linspace(-12, 12, 49)
    np.testing.assert_allclose(law.to_standard(law.from_standard(u)), u, atol=1e-7)
