import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from structrel_core.errors import CalculationError, InputError
from structrel_core.limit_states import limit_design_point, limit_influence, limit_pf
from structrel_core.reliability.hlrf import find_design_points
from structrel_core.results import SMALLEST_PF
from structrel_core.variables import Derived, Variable
from tests.core.limit_states.problems import alike, either, over_normal, tail

MEMBER = [Variable("R", 100, 10, fractile=0.05), Variable("S", 50, 7.5, fractile=0.95)]


@given(st.floats(0.2, 8), st.floats(0.05, 0.5), st.floats(-0.6, 0.8), st.sampled_from([1e-12, 1, 1e12]))
def test_form_is_exact_for_a_ratio_of_lognormals(ratio, cov, rho, scale):
    variables = [
        Variable("R", ratio * scale, 0.2 * ratio * scale, "lognormal"),
        Variable("S", scale, cov * scale, "lognormal"),
    ]
    first, second, together = np.log1p([0.04, cov**2, rho * 0.2 * cov])
    index = (np.log(ratio) - first / 2 + second / 2) / np.sqrt(first + second - 2 * together)
    assert limit_design_point(variables, "R - S", {("R", "S"): rho}).index == pytest.approx(index, abs=1e-6)


@pytest.mark.parametrize(
    ("margin", "surface"),
    [
        ("3 - x2 + 5*(x1 - 1)^2", lambda u: 3 + 5 * (u - 1) ** 2),
        ("8 - x1^2 - x2", lambda u: 8 - u**2),
        ("MIN(1000*(8 - x1^2 - x2), 6 - x1/5 - x2)", lambda u: np.minimum(8 - u**2, 6 - u / 5)),
        ("4 + 2*SIN(3*x1) - x2", lambda u: 4 + 2 * np.sin(3 * u)),
        ("3 - x1*x2", lambda u: 3 / u),
        ("EXP(-3*x1 - x2) - 1e-9", lambda u: -3 * u - np.log(1e-9)),
    ],
)
def test_form_finds_the_nearest_point_and_not_the_first(margin, surface):
    u = np.linspace(-8, 8, 400_000)
    assert limit_pf(alike(2), margin, "form").index == pytest.approx(np.hypot(u, surface(u)).min(), abs=1e-5)


def test_many_margins_are_searched_at_once():
    offsets = np.linspace(-3, 45, 13)
    slope = np.array([-0.6, -0.8])
    found = find_design_points(
        lambda u, rows: (offsets[rows] + u @ slope, np.tile(slope, (len(u), 1))), np.zeros((13, 2))
    )
    assert found.converged.all()
    assert found.indices == pytest.approx(np.minimum(offsets, 38))


@pytest.mark.parametrize(("margin", "reason"), [("1 + x1^2", "change its sign"), ("MAX(3 - x1, 2 - x2)", "corner")])
def test_form_that_does_not_converge_says_what_to_try(margin, reason):
    with pytest.raises(CalculationError, match=f'did not converge.*{reason}.*"auto"'):
        limit_pf(alike(2), margin, "form")


def test_a_design_point_out_of_reach():
    assert limit_pf(alike(2), "60 - x1 - x2", "sorm").pf == SMALLEST_PF
    with pytest.raises(CalculationError, match="beyond an index of 37"):
        limit_design_point(alike(2), "60 - x1 - x2")


@pytest.mark.parametrize("curvature", [-0.1, 0.1, 0.4])
@pytest.mark.parametrize("side", [1, -1])
def test_sorm_against_quadrature_on_a_paraboloid(curvature, side):
    exact = -stats.norm.ppf(over_normal(lambda u: tail(4 + curvature * u**2 / 2)))
    result = limit_pf(alike(2), f"{side}*(4 + {curvature / 2}*x1^2 - x2)", "sorm")
    assert result.index == pytest.approx(side * exact, abs=0.006)
    assert abs(exact - 4) > 0.04


@pytest.mark.parametrize("margin", ["9 - x1^2 - x2^2", "3 - x2 + 0.01*ABS(x1)^1.1"])
def test_sorm_outside_its_range_is_refused(margin):
    with pytest.raises(CalculationError, match='"auto"'):
        limit_pf(alike(2), margin, "sorm")


def test_form_on_a_series_is_the_union_of_the_planes_within_zukowskis_bounds():
    result = limit_pf(alike(3), ["1.5 - x1", "1 - x2", "1 + x3^2"], "form")
    assert result.pf == pytest.approx(either(tail(1.5), tail(1)), rel=0.003)
    assert result.design_point.governing == 1
    assert result.design_point.series_bounds == pytest.approx((-stats.norm.ppf(tail(1.5) + tail(1)), 1))


def test_design_values_and_factors_by_hand():
    point = limit_design_point([*MEMBER, Derived("E", "S")], "R - E")
    resistance, load = point.values
    assert (point.index, resistance.alpha, load.alpha) == pytest.approx((4, 0.8, -0.6))
    assert (resistance.value, load.value, point.terms["E"]) == pytest.approx((68, 68, 68))
    assert resistance.factor == pytest.approx((100 - 16.44854) / 68)
    assert load.factor == pytest.approx(68 / (50 + 0.75 * 16.44854))


def test_a_load_typed_with_a_minus_sign_has_a_loads_factor():
    mirrored = limit_design_point([MEMBER[0], Variable("S", -50, 7.5, fractile=0.05)], "R + S")
    assert mirrored.values[1].factor == pytest.approx(limit_design_point(MEMBER, "R - S").values[1].factor)


def test_alpha_keeps_its_sign_and_ignores_the_order_under_correlation():
    for variables in (MEMBER, MEMBER[::-1]):
        point = limit_design_point(variables, "R - S", {("R", "S"): 0.9})
        assert {each.name: each.alpha for each in point.values} == pytest.approx({"R": 0.8, "S": -0.6})


def test_influence_of_normal_variables_by_hand():
    variables = [Variable("G", 20, 5), Variable("R", 100, 12), Variable("Q", 20, 9), Variable("c", 0, 1, "uniform")]
    influence = limit_influence(variables, "R - G - Q + c")
    rows = {each.name: each for each in influence.variables}
    assert list(rows) == ["R", "Q", "G", "c"]
    assert [each.alone for each in rows.values()] == pytest.approx([5, 60 / 9, 12, 37])
    assert (rows["Q"].with_dominant, rows["G"].with_dominant) == pytest.approx((4, 60 / 13))
    assert rows["G"].running == pytest.approx(5 - 1 - (5 - 60 / 13))
    both = limit_influence(variables, "R - G - Q + c", ["q", "R"])
    assert both.dominant == ("Q", "R")
    assert both.variables[2].reduction == pytest.approx(4 - 60 / 250**0.5)


def test_variables_left_out_stand_at_their_means_so_a_reduction_can_be_negative():
    variables = [Variable("R", 10, 2), Variable("Q", 1, 0.3, "lognormal")]
    first, second = limit_influence(variables, "R - Q").variables
    law = variables[1].law
    together = optimize.minimize_scalar(lambda u: np.hypot(u, (10 - law.from_standard(u)) / 2), (0, 1)).fun
    assert first.alone == pytest.approx(4.5)
    assert second.reduction == pytest.approx(4.5 - together, abs=1e-6)
    assert limit_influence([variables[0], Variable("Q", 1, 0.1, "gumbel")], "R - Q").variables[1].reduction < 0


@pytest.mark.parametrize(
    ("dominant", "word"), [(["T"], "no variable T"), (["R", "r"], "twice"), (["k"], "not a random")]
)
def test_bad_dominant_variables(dominant, word):
    with pytest.raises(InputError, match=word):
        limit_influence([*MEMBER, Variable("k", 1, 0)], "k*R - S", dominant)


def test_dominant_variables_that_cannot_cause_failure_give_no_start():
    with pytest.raises(CalculationError, match="Name more variables as dominant"):
        limit_influence(alike(2, "uniform", 1, 0.3), "x1 + x2 - 1.2")
