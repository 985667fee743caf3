import numpy as np
import pytest

from structrel_core.expressions.branches import branches_of
from structrel_core.variables import Derived, Variable
from structrel_core.variables.model import Model

MODEL = Model([Variable("a", 0, 1), Variable("b", 0, 1), Derived("size", "ABS(b)")])


def branches_at(a, b, *formulas):
    """The value and the two derivatives of each branch."""
    branches = branches_of(MODEL.compile(formulas), "ab")
    x, rows = np.repeat([[a], [b]], branches.count, axis=1), np.arange(branches.count)
    values, gradients = branches.with_gradients(x, rows)
    assert branches.values(x, rows).tolist() == values.tolist()
    return np.vstack([values, gradients]).T.tolist()


def test_a_smooth_formula_has_none():
    assert branches_of(MODEL.compile(["a*b - MAX(1, 2)"]), "ab") is None


def test_each_outcome_is_forced_together_with_those_that_lead_to_it():
    assert branches_at(1.0, -2.0, "10 - MIN(a, 3*size, 5)") == [
        [9, -1, 0],
        [4, 0, 3],
        [5, 0, 0],
        [16, 0, -3],
        [4, 0, 3],
    ]


@pytest.mark.parametrize(("a", "then", "otherwise"), [(1.0, [2, -1, 0], [7, 0, 0]), (12.0, [-2, 0, 1], [9, 1, 0])])
def test_an_outcome_of_an_if_fails_only_where_its_condition_holds(a, then, otherwise):
    assert branches_at(a, -2.0, "IF(a > 3, b, 7)") == [then, otherwise, [3 - a, -1, 0]]


def test_an_undefined_formula_does_not_spoil_the_branches_of_another():
    assert branches_at(-1.0, 2.0, "MAX(a, b)", "SQRT(a)") == [[-1, 1, 0], [2, 0, 1]]
