import math
from itertools import combinations

import numpy as np
import pytest
from scipy import special

from structrel_core.reliability.union import union_probability
from structrel_core.systems import chain_pf, sweeps, system_mechanisms, system_pf
from structrel_core.variables import Derived, Variable
from tests.core.systems import references
from tests.core.systems.examples import BEAM, HINGES, PORTAL, RING, hinges, simulated

STAR = {f"A{i}": {"M1": 0.6, f"M{i + 1}": 0.4} for i in range(1, 6)}
ONE_BATCH = {(first.name, second.name): 0.5 for first, second in combinations(HINGES, 2)}


def sampled(expected):
    return pytest.approx(expected, rel=0.012, abs=0)


def polygon(sides):
    angles = 2 * np.pi * np.arange(sides) / sides
    return np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("index", [0.5, 6, 30])
def test_a_polygon_of_many_sides_is_a_circle(index):
    estimate = union_probability(polygon(1500 if index > 10 else 200), np.full(1500 if index > 10 else 200, index))
    assert estimate.pf == sampled(math.exp(-(index**2) / 2))
    assert estimate.error <= 0.003


def test_the_error_is_honest():
    exact, misses = 1 - special.ndtr(1.5) ** 6, []
    for seed in range(30):
        estimate = union_probability(np.eye(6), np.full(6, 1.5), seed=seed)
        misses.append((estimate.pf / exact - 1) / estimate.error)
    assert 0.6 < np.sqrt(np.mean(np.square(misses))) < 1.4


def test_a_chain_is_exact():
    assert system_pf(hinges("weibull"), RING, 3780) == chain_pf(hinges("weibull"), RING, 3780)


def test_a_chain_that_cannot_be_integrated_is_sampled(monkeypatch):
    exact = chain_pf(HINGES, RING, 4700).pf
    monkeypatch.setattr(sweeps, "_MOST_WORK_IN_ALL", 0)
    result = system_pf(HINGES, RING, 4700)
    assert (result.kind, result.pf) == ("sampled", sampled(exact))


@pytest.mark.parametrize("load", [3300, 4900])
@pytest.mark.parametrize("distribution", ["normal", "lognormal", "weibull"])
def test_one_element_in_all_mechanisms(distribution, load):
    result = system_pf(hinges(distribution), STAR, load)
    assert result.pf == sampled(references.by_conditioning(hinges(distribution), STAR, load, ("M1",)))
    assert result.sampled
    assert result.error <= 0.003
    assert not result.chains


def test_equal_correlation_is_a_common_factor():
    parts = [Variable(each.name, 5400, 540 * 0.5**0.5) for each in HINGES]
    expected = chain_pf([*parts, Variable("Q", 3780, 540 * 0.5**0.5)], BEAM, "Q").pf
    assert system_pf(HINGES, BEAM, 3780, ONE_BATCH).pf == sampled(expected)


def test_correlated_lognormal_variables():
    """Their logarithms are normal, with the correlation ln(1 + ρv²)/ln(1 + v²)."""
    mechanisms, log_variance = {"A1": {"M1": 1}, "A2": {"M2": 1}}, math.log1p(0.01)
    index = (math.log(5400 / 3780) - log_variance / 2) / log_variance**0.5
    correlation = math.log1p(0.8 * 0.01) / log_variance
    expected = special.ndtr(-index) + 2 * special.owens_t(index, math.sqrt((1 - correlation) / (1 + correlation)))
    assert system_pf(hinges("lognormal"), mechanisms, 3780, {("M1", "M2"): 0.8}).pf == sampled(expected)


def test_a_product_of_lognormal_variables_is_lognormal():
    variables = [Variable("fy", 300, 24, "lognormal"), Variable("W", 18, 0.9, "lognormal"), Derived("M1", "fy*W")]
    same = Variable("M1", 5400, 5400 * math.sqrt((1 + 0.08**2) * (1 + 0.05**2) - 1), "lognormal")
    assert system_pf([*variables, *HINGES[1:]], BEAM, 4200).pf == sampled(chain_pf([same, *HINGES[1:]], BEAM, 4200).pf)
    found, expected = (system_mechanisms([*v, *HINGES[1:]], BEAM, 4200).mechanisms for v in (variables, [same]))
    assert (found[0].mean, found[0].sd, found[0].pf) == sampled((expected[0].mean, expected[0].sd, expected[0].pf))
    assert [each.pf for each in found[1:]] == pytest.approx([each.pf for each in expected[1:]], rel=1e-12)


def test_names_that_no_formula_could_hold():
    variables = [Variable(f"hinge {each.name}-top", 5400, 540, "lognormal") for each in HINGES]
    mechanisms = {name: {f"hinge {e}-top": w for e, w in weights.items()} for name, weights in PORTAL.items()}
    pf, band = simulated(variables, mechanisms, 4800)
    assert system_pf(variables, mechanisms, 4800).pf == pytest.approx(pf, abs=band + 0.009 * pf)


@pytest.mark.parametrize(("load", "pf"), [(1000, 1e-300), (9000, 1 - 1e-15)])
def test_bounded_variables_that_never_or_always_fail(load, pf):
    assert system_pf(hinges("uniform"), PORTAL, load).pf == pf


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_order_and_units_change_no_sampled_result(distribution):
    variables = hinges(distribution)
    expected = system_pf(variables, PORTAL, 4300).pf
    assert system_pf(variables[::-1], dict(reversed(PORTAL.items())), 4300).pf == expected
    scaled = [Variable(each.name, each.mean * 9.81, each.sd * 9.81, distribution) for each in variables]
    assert system_pf(scaled, PORTAL, 4300 * 9.81).pf == pytest.approx(expected, rel=1e-6)
