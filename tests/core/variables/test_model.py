import math

import numpy as np
import pytest

from structrel_core.errors import InputError
from structrel_core.variables import Derived, Variable
from structrel_core.variables.model import Model
from structrel_core.variables.nataf import StandardSpace

MODEL = Model(
    [
        Variable("g", 7, 0.2),
        Variable("G", 70, 7, fractile=0.05),
        Variable("Span", 6, 0),
        Variable("unused", 1, 1),
        Derived("load", "2*G - g/Span + 1"),
        Derived("a", "b + 1"),
        Derived("b", "a"),
    ]
)


def test_names_match_exactly_and_then_in_any_case():
    assert (MODEL["g"].mean, MODEL["G"].mean, MODEL["SPAN"].mean) == (7, 70, 6)
    with pytest.raises(InputError, match="may mean Mp or MP"):
        Model([Variable("Mp", 1, 1), Variable("MP", 1, 1)])["mp"]
    with pytest.raises(InputError, match="nearest is Span"):
        MODEL["spam"]


def test_characteristic_values():
    assert MODEL.constant("G_k") == pytest.approx(70 - 1.6448536 * 7)
    with pytest.raises(InputError, match="needs a Fractile for g"):
        MODEL.constant("g_k")


def test_only_random_variables_in_use_are_inputs():
    program = MODEL.compile(["load", "g*G"])
    assert program.inputs == ("g", "G")
    assert program.linear_forms() == [(1, {"G": 2, "g": -1 / 6}), None]


@pytest.mark.parametrize(("formula", "words"), [("a", "a → b → a"), ("2*load", "g varies"), ("1/0", "no finite")])
def test_what_is_no_constant(formula, words):
    with pytest.raises(InputError, match=words):
        MODEL.constant(formula)


def space(correlation, *variables):
    return StandardSpace(Model(variables), variables, correlation)


def test_nataf_has_the_closed_forms():
    a, b = Variable("a", 10, 3, "lognormal"), Variable("b", 2, 1, "lognormal")
    expected = math.log1p(0.6 * 0.3 * 0.5) / math.sqrt(math.log1p(0.09) * math.log1p(0.25))
    assert space({("a", "b"): 0.6}, a, b).factor[1, 0] == pytest.approx(expected, rel=1e-10)
    a, b = Variable("a", 10, 3, "uniform"), Variable("b", 2, 1, "uniform")
    assert space({("b", "a"): -0.4}, a, b).factor[1, 0] == pytest.approx(2 * math.sin(-0.4 * math.pi / 6), rel=1e-10)


def test_samples_have_the_correlations_asked_for():
    variables = Variable("a", 5, 2, "gumbel"), Variable("b", 1, 1, "exponential"), Variable("c", 9, 3, "weibull")
    u = np.random.default_rng(1).standard_normal((3, 200_000))
    found = np.corrcoef(space({("a", "b"): 0.5, ("c", "b"): -0.3}, *variables).physical(u))
    assert found[np.triu_indices(3, 1)] == pytest.approx([0.5, 0, -0.3], abs=0.008)


def test_gradients_in_standard_space_agree_with_differences():
    variables = Variable("a", 5, 2, "gumbel"), Variable("b", 3, 1, "gamma")
    correlated, program = space({("a", "b"): 0.5}, *variables), Model(variables).compile(["a*b^2"])
    u = np.array([[0.3], [-1.2]])
    x = correlated.physical(u)
    ahead, behind = (program(correlated.physical(u + step * np.eye(2)))[0] for step in (1e-6, -1e-6))
    gradients = correlated.standard_gradients(u, x, program.with_gradients(x)[1])
    assert gradients[:, 0] == pytest.approx((ahead - behind) / 2e-6, rel=1e-6)


def test_perfect_correlation():
    x = space({("a", "b"): 1}, Variable("a", 5, 1, "gumbel"), Variable("b", 10, 2, "gumbel")).physical(np.eye(2))
    assert x[1] == pytest.approx(2 * x[0])


@pytest.mark.parametrize(
    ("correlation", "words"),
    [
        ({("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}, "contradict"),
        ({("a", "b"): 1, ("b", "c"): 0.5}, "contradict"),
        ({("a", "b"): 1.2}, "between -1 and 1"),
        ({("a", "b"): 0.2, ("b", "a"): 0.3}, "twice"),
        ({("a", "a"): 0.5}, "itself"),
        ({("a", "c"): -0.95}, "from -0.9032 to 0.9032"),
        ({("a", "z"): 0.5}, "no variable z"),
    ],
)
def test_impossible_correlations(correlation, words):
    with pytest.raises(InputError, match=words):
        space(correlation, Variable("a", 0, 1), Variable("b", 0, 1), Variable("c", 1, 1, "exponential"))
