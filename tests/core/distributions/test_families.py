import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from structrel_core.distributions.families import FAMILIES
from structrel_core.distributions.sums import Scaled

U = np.linspace(-8, 8, 33)


def reference(name, law):
    """SciPy's distribution with the same parameters, whose own moments then check ours."""
    return {
        "normal": lambda: stats.norm(law.mean, law.sd),
        "lognormal": lambda: stats.lognorm(law.log_sd, scale=law.median),
        "gumbel": lambda: stats.gumbel_r(law.mode, law.scale),
        "gumbel min": lambda: stats.gumbel_l(law.mode, law.scale),
        "frechet": lambda: stats.invweibull(law.shape, scale=law.scale),
        "weibull": lambda: stats.weibull_min(law.shape, scale=law.scale),
        "gamma": lambda: stats.gamma(law.shape, scale=law.scale),
        "uniform": lambda: stats.uniform(law.lower, law.width),
        "exponential": lambda: stats.expon(law.lower, law.sd),
    }[name]()


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("cov", [0.01, 0.15, 1.0, 2.5])
def test_agrees_with_scipy(name, cov):
    law = FAMILIES[name](40.0, 40.0 * cov)
    known = reference(name, law)
    assert (known.mean(), known.std()) == pytest.approx((40, 40 * cov), rel=1e-9)
    x = law.from_standard(U)
    expected = np.where(U < 0, known.ppf(stats.norm.cdf(U)), known.isf(stats.norm.sf(U)))
    assert x == pytest.approx(expected, rel=1e-9, abs=1e-12)
    inner = x[8:-8]
    assert law.cdf(inner) == pytest.approx(known.cdf(inner), rel=1e-8, abs=0)
    assert law.sf(inner) == pytest.approx(known.sf(inner), rel=1e-8, abs=0)
    assert law.log_density(inner) == pytest.approx(known.logpdf(inner), abs=1e-8)


@pytest.mark.parametrize("name", ["normal", "lognormal", "gumbel", "weibull", "gamma"])
def test_far_tails_come_back(name):
    law, u = FAMILIES[name](5400.0, 540.0), np.array([-37, -20, -11.5, 11.5, 20, 37])
    assert law.to_standard(law.from_standard(u)) == pytest.approx(u, rel=1e-9)


@pytest.mark.parametrize("name", FAMILIES)
def test_stays_finite_and_ordered_beyond_the_tails(name):
    law, u = FAMILIES[name](10.0, 2.0), np.array([-60.0, -38, 0, 38, 60])
    x = law.from_standard(u)
    assert np.isfinite(x).all() and (np.diff(x) >= 0).all()
    assert np.isfinite(law.slope(u, x)).all()


@given(st.sampled_from(list(FAMILIES)), st.floats(0.01, 0.8), st.floats(-4, 4))
def test_slope_is_the_derivative(name, cov, u):
    law, step = FAMILIES[name](3.0, 3.0 * cov), 1e-4
    difference = (law.from_standard(u + step) - law.from_standard(u - step)) / (2 * step)
    assert law.slope(u, law.from_standard(u)) == pytest.approx(difference, rel=1e-5)


@pytest.mark.parametrize("name", FAMILIES)
def test_parameters_may_be_arrays(name):
    means, sds = np.array([1.0, 2.0, 5.0]), np.array([0.1, 0.7, 0.2])
    singly = [float(FAMILIES[name](mean, sd).from_standard(1.5)) for mean, sd in zip(means, sds, strict=True)]
    assert FAMILIES[name](means, sds).from_standard(1.5) == pytest.approx(singly)


def test_a_weibull_with_tiny_scatter_keeps_its_sd():
    law = FAMILIES["weibull"](1.0, 1e-6)
    u, weights = np.polynomial.hermite_e.hermegauss(80)
    assert np.sqrt(np.average((law.from_standard(u) - 1) ** 2, weights=weights)) == pytest.approx(1e-6, rel=1e-6)


@pytest.mark.parametrize("cov", [2e-3, 1e-3, 1e-4])
def test_a_gamma_with_tiny_scatter_keeps_its_tails(cov):
    law, shape = FAMILIES["gamma"](1.0, cov), cov**-2

    def mass(low, high):
        def density(z):
            return np.exp((shape - 1) * np.log1p(cov * z) - z / cov)

        return integrate.quad(density, low, high, epsabs=0, epsrel=1e-9)[0]

    whole = mass(-12, 12)
    for z in (0, 4.6, 11):
        assert law.cdf(1 - z * cov) == pytest.approx(mass(-z - 12, -z) / whole, rel=1e-7, abs=0)
        assert law.sf(1 + z * cov) == pytest.approx(mass(z, z + 12) / whole, rel=1e-7, abs=0)
    u = np.array([-37, -5, 0, 5, 37])
    assert law.to_standard(law.from_standard(u)) == pytest.approx(u, abs=1e-9)


def test_many_gamma_fractiles_at_once_are_those_of_scipy():
    law, u = FAMILIES["gamma"](40.0, 10.0), np.linspace(-5, 5, 5000)
    assert law.from_standard(u) == pytest.approx(reference("gamma", law).ppf(stats.norm.cdf(u)), rel=1e-8)


def test_a_distribution_with_no_density_of_its_own_still_has_a_slope():
    law = FAMILIES["gumbel"](10.0, 2.0)
    assert Scaled(law, -3).slope(U, None) == pytest.approx(3 * law.slope(-U, law.from_standard(-U)), rel=1e-7)
