import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from structrel_core.expressions.intervals import extremes
from structrel_core.variables import Variable
from structrel_core.variables.model import Model

_MODEL = Model([Variable("a", 0, 1, "uniform"), Variable("b", 2, 0.5, "uniform")])
_FORMULAS = st.recursive(
    st.sampled_from(["a", "b", "2", "3", "0.5", "(-1)"]),
    lambda part: st.one_of(
        st.builds("({} {} {})".format, part, st.sampled_from(["+", "-", "*", "/", "^", "<", ">=", "="]), part),
        st.builds("{}({})".format, st.sampled_from(["ABS", "SQRT", "EXP", "LN", "SIN", "TAN", "ATAN"]), part),
        st.builds("{}({}; {})".format, st.sampled_from(["MIN", "MAX"]), part, part),
        st.builds("IF({}; {}; {})".format, part, part, part),
    ),
    max_leaves=6,
)


def bounds(text):
    return extremes(_MODEL.compile([text, "a + b"]), [_MODEL[name].law.from_standard([-38, 38]) for name in "ab"])[0]


@settings(max_examples=300)
@given(_FORMULAS)
def test_the_bounds_hold_every_value(text):
    low, high = bounds(text)
    program = _MODEL.compile([text, "a + b"])
    u = np.random.default_rng(0).normal(0, 2, (2, 500))
    values = program([_MODEL[name].law.from_standard(row) for name, row in zip("ab", u, strict=True)])[0]
    assert np.isnan(low) or ((low <= values) & (values <= high)).all()


def test_the_bounds_are_tight_where_each_variable_appears_once():
    low, high = bounds("b - a^2")
    assert np.allclose([low, high], [2 - 0.75**0.5 - 3, 2 + 0.75**0.5])
