"""The distributions with ends, and the two further extreme-value ones, beside SciPy's."""

import numpy as np
import pytest
from scipy import integrate, stats

from structrel_core import InputError, Variable, chain_pf, limit_pf

_ZETA = np.sqrt(np.log1p(0.3**2))
_LOGNORMAL = stats.lognorm(_ZETA, scale=100 * np.exp(-(_ZETA**2) / 2))
_FRECHET = stats.invweibull(6, scale=90)
CASES = {
    "beta": (stats.beta(2, 5, 60, 100), {"minimum": 60, "maximum": 160}),
    "triangular": (stats.triang(0.3, 60, 100), {"minimum": 60, "maximum": 160}),
    "shifted lognormal": (stats.lognorm(0.4, 60, 30), {"minimum": 60}),
    "gumbel min": (stats.gumbel_l(100, 6), {}),
    "frechet": (_FRECHET, {}),
}
U = np.array([-5.0, -2.0, -0.3, 0.4, 2.0, 5.0])


def variable(name):
    reference, ends = CASES[name]
    return Variable("R", reference.mean(), reference.std(), name, **ends)


@pytest.mark.parametrize("name", CASES)
def test_fractiles_tails_and_slopes(name):
    reference, law = CASES[name][0], variable(name).law
    x = law.from_standard(U)
    assert x == pytest.approx(reference.ppf(stats.norm.cdf(U)), rel=1e-8)
    assert [*law.cdf(x), *law.sf(x)] == pytest.approx([*stats.norm.cdf(U), *stats.norm.sf(U)], rel=1e-7)
    assert law.slope(U, x) == pytest.approx(stats.norm.pdf(U) / reference.pdf(x), rel=1e-6)
    assert np.all(np.diff(law.from_standard(np.linspace(-37, 37, 200))) >= 0)


@pytest.mark.parametrize(
    ("name", "whole"),
    [("normal", stats.norm(100, 30)), ("lognormal", _LOGNORMAL), ("gumbel", stats.gumbel_r(90, 20))],
)
@pytest.mark.parametrize(("low", "high"), [(80, None), (None, 120), (170, 190)])
def test_a_truncated_one_is_the_whole_between_its_ends(name, whole, low, high):
    made = Variable("R", whole.mean(), whole.std(), f"truncated {name}", minimum=low, maximum=high)
    start, end = whole.cdf(-1e3 if low is None else low), whole.cdf(high or np.inf)
    x = made.law.from_standard(U)
    assert x == pytest.approx(whole.ppf(start + (end - start) * stats.norm.cdf(U)), rel=1e-8)
    assert made.law.cdf(x) == pytest.approx(stats.norm.cdf(U), rel=1e-6)
    assert made.moments[0] == pytest.approx(whole.expect(lb=low or -200, ub=high or 3000, conditional=True), rel=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_each_works_in_a_system_and_with_a_correlation(name):
    load, reference = Variable("Q", 55, 8), CASES[name][0]
    exact = integrate.quad(lambda q: stats.norm.pdf(q, 55, 8) * reference.cdf(q), 0, 130, points=[60, 90], epsabs=0)[0]
    assert chain_pf([variable(name), load], {"only": {"R": 1}}, "Q").pf == pytest.approx(exact, rel=1e-4)
    assert limit_pf([variable(name), load], "R - Q", "auto", {("R", "Q"): -0.4}).pf > 1.5 * exact


@pytest.mark.parametrize(
    ("name", "ends", "said"),
    [
        ("beta", {"minimum": 0}, "needs a Min and a Max"),
        ("beta", {"minimum": 95, "maximum": 105}, "SD must be below 5"),
        ("triangular", {"minimum": 90, "maximum": 180}, "between 120 and 150"),
        ("truncated normal", {}, "needs a Min, a Max or both"),
        ("truncated normal", {"minimum": 200}, "next to nothing"),
        ("truncated normal", {"minimum": 9, "maximum": 8}, "Min must be below"),
        ("shifted lognormal", {"minimum": 100}, "above its Min"),
        ("normal", {"minimum": 0}, "has no Min or Max"),
    ],
)
def test_ends_that_do_not_fit_are_refused(name, ends, said):
    with pytest.raises(InputError, match=said):
        Variable("R", 100, 10, name, **ends)
