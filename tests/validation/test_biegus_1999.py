"""Parallel and series systems, after Biegus (1999)."""

import pytest

from tests.validation.published import Published, Source

_LECTURE = "parallel-and-series"

SOURCE = Source(
    "Parallel and series systems, after Biegus (1999)",
    "The problems of a lecture based on Probabilistic analysis of steel structures.",
    (
        Published(
            "Ten hinges, capacity",
            "722.16",
            "SYSTEM_CAPACITY(variables,sway,3)",
            _LECTURE,
            "The lecture rounds the SD.",
        ),
        Published("Ten hinges, gain", "1.357", "COUPLING_S(10,9.26/81,3)"),
        Published("Ten hinges, index", "3.62", 'RC_INDEX(CHAIN_PF(variables,sway,"X"))', _LECTURE),
        Published(
            "Simple beam, index",
            "3.498",
            'RC_INDEX(CHAIN_PF(variables,simple,"P1"))',
            _LECTURE,
            "A slip: 36/√(9.26² + 4.5²) is 3.4967.",
        ),
        Published(
            "Clamped beam, index",
            "4.972",
            'RC_INDEX(CHAIN_PF(variables,clamped,"P2"))',
            _LECTURE,
            "The lecture rounds the SD.",
        ),
    ),
)


@pytest.mark.parametrize("published", SOURCE.values, ids=lambda each: each.quantity)
def test_published_values(published):
    assert published.holds(within=0.001), published.ours
