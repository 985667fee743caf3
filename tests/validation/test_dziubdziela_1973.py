"""Dziubdziela, Kopociński and Kowal (1973)."""

import pytest

from tests.validation.published import Published, Source

_TABLES = "The paper reads rounded values from tables."

SOURCE = Source(
    "Dziubdziela, Kopociński and Kowal (1973)",
    "Ultimate bearing capacity of structural systems with minimal critical sets having joint elements in pairs.",
    (
        Published(
            "Example 1, bound",
            "2.933e-5",
            'FRAME_BOUND(variables,mechanisms,3780,"alternating")',
            "four-span-beam",
            _TABLES,
        ),
        Published(
            "Example 1, capacity",
            "4165",
            'SYSTEM_CAPACITY(variables,mechanisms,3,"alternating")',
            "four-span-beam",
            _TABLES,
        ),
        Published("Example 2, bound", "1.917e-6", "FRAME_BOUND(variables,mechanisms,3780)", "closed-frame", _TABLES),
        Published(
            "Example 2, capacity", "4275", 'SYSTEM_CAPACITY(variables,mechanisms,3,"sum")', "closed-frame", _TABLES
        ),
    ),
)


@pytest.mark.parametrize("published", SOURCE.values, ids=lambda each: each.quantity)
def test_published_values(published):
    assert published.holds(within=0.03), published.ours
