import pytest

from tests.calls import refusal, value
from tests.core.systems import references
from tests.core.systems.examples import BEAM, HINGES, PORTAL

VARIABLES = [["Variable", "Mean", "SD"], *([each.name, each.mean, each.sd] for each in HINGES)]


def listed(mechanisms):
    rows = ([name, element, weight] for name, weights in mechanisms.items() for element, weight in weights.items())
    return [["Mechanism", "Element", "Weight"], *rows]


def test_loads_broadcast():
    two = {"A1": BEAM["A1"], "A2": {"M2": 0.4, "M3": 0.6}}
    expected = [references.by_conditioning(HINGES, two, load, ("M2",)) for load in (3000, 4000)]
    (found,) = value("CHAIN_PF", VARIABLES, listed(two), [[3000, 4000]])
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_capacity_passes_its_check():
    load = value("SYSTEM_CAPACITY", VARIABLES, listed(PORTAL), "RC2")
    index = value("RC_INDEX", value("SYSTEM_PF", VARIABLES, listed(PORTAL), load))
    assert value("RC_CHECK", index, "RC2") == "PASS"
    assert index < 3.801


def test_the_table_of_mechanisms():
    correlation = [["First", "Second", "Correlation"], ["M1", "M2", 1]]
    header, first, *others = value("SYSTEM_MECHANISMS", VARIABLES, listed(BEAM), 3780, correlation)
    assert header == ("Mechanism", "Mean", "SD", "Pf", "Index")
    assert first == pytest.approx(("A1", 5400, 540, 0.001349898, 3))
    assert [row[0] for row in others] == ["A2", "A3", "A4"]


def test_refusals():
    assert refusal("CHAIN_PF", VARIABLES, listed(PORTAL), 4300) == (
        "CHAIN_PF: M4 is in three mechanisms, so this is not a chain. Use SYSTEM_PF."
    )
    assert "load is 0 or blank" in refusal("SYSTEM_PF", VARIABLES, listed(BEAM), None)
    assert "ditlevsen" in refusal("FRAME_BOUND", VARIABLES, listed(BEAM), 3780, "best")
    assert "exact" in refusal("SYSTEM_CAPACITY", VARIABLES, listed(BEAM), 3, "lower")
