import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from structrel.cells.values import VALUE_ERROR
from structrel.hosts import live
from structrel.hosts.live import Calculator
from tests.calls import grid, outcome


@pytest.fixture
def calculated(monkeypatch):
    calls, call = [], live.call
    monkeypatch.setattr(live, "call", lambda function, grids: calls.append(grids[0][0][0]) or call(function, grids))
    return calls


def test_a_result_or_refusal_is_calculated_once(calculated):
    calculator = Calculator()
    replies = [calculator.calculate("RC_INDEX", [grid(given)]) for given in ("RC2", "RC9", "RC2", "RC9")]
    assert calculated == ["RC2", "RC9"]
    assert replies[2].value == ((3.8,),)
    assert replies[3].value == ((VALUE_ERROR,),)
    assert "RC9" in replies[3].errors[0]


def test_the_reply_used_longest_ago_goes_first(calculated):
    calculator = Calculator(capacity=1400)  # Room for two.
    for given_class in ("RC1", "RC2", "RC1", "RC3", "RC1", "RC2"):
        calculator.calculate("RC_INDEX", [grid(given_class)])
    assert calculated == ["RC1", "RC2", "RC3", "RC2"]


@pytest.mark.parametrize("cells", [1, 50])
def test_the_memory_really_held_stays_within_the_capacity(cells):
    calculator = Calculator(capacity=100_000)
    calculator.calculate("RC_INDEX", [grid(0.5)])
    tracemalloc.start()
    for call in range(2000 // cells + 100):
        calculator.calculate("RC_INDEX", [grid([[1e-7 * (call * cells + cell + 1)] for cell in range(cells)])])
    held = tracemalloc.get_traced_memory()[0]
    del calculator
    held -= tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 20_000 < held < 100_000


@given(st.lists(st.sampled_from([1.0, True, "1", 0.0, False, None, VALUE_ERROR, "#VALUE!", 2.0]), max_size=20))
def test_the_cache_never_changes_an_answer(counts):
    calculator = Calculator(capacity=3000)
    for count in counts:
        reply, fresh = (
            calculator.calculate("SERIES_INDEX", [grid(count), grid(3.8)]),
            outcome("SERIES_INDEX", count, 3.8),
        )
        assert (reply.value, reply.errors) == (fresh.value, tuple(fault.message for fault in fresh.faults))


def test_a_function_of_another_version_is_an_error_with_its_remedy():
    reply = Calculator().calculate("OLD_NAME", [])
    assert reply.value == ((VALUE_ERROR,),)
    assert "structrel addin install" in reply.errors[0]
