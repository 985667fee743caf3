"""Kowal (2014)."""

import pytest

from tests.calls import value
from tests.validation.published import Published, Source

SOURCE = Source(
    "Kowal (2014)",
    "Instruments of probabilistic optimisation of load bearing capacity and reliability of statically "
    "indeterminate complex structures. The example `coupled-columns` has Tables 1 to 3 in full.",
    (
        Published("Example 1, gain", "1.3465", 'COUPLING_S(9,0.09,"RC2")'),
        Published(
            "Example 2, index in series",
            "3.2155",
            'SERIES_INDEX(9,"RC2")',
            "",
            "The paper adds the nine probabilities.",
        ),
        Published("Example 3, gain", "1.26", 'COUPLING_S(4,0.09,"RC2")'),
        Published("Example 3, index in series", "3.4414", 'SERIES_INDEX(4,"RC2")'),
        Published("Table 1, n = 7, v = 0.10", "1.383", 'COUPLING_S(7,0.1,"RC2")', "", "A misprint."),
        Published("Example 4, RC2, with the paper's indices", "1.1764", 'CONNECTION_K(0.08,0.1,"RC2","published")'),
        Published(
            "Example 4, RC2",
            "1.1764",
            'CONNECTION_K(0.08,0.1,"RC2")',
            "",
            "The bar's index is printed 3.869, and is 3.968.",
        ),
        Published("Example 4, RC3, with the paper's indices", "1.188", 'CONNECTION_K(0.08,0.1,"RC3","published")'),
        Published(
            "Example 4, RC3",
            "1.188",
            'CONNECTION_K(0.08,0.1,"RC3")',
            "",
            "The connection's index is printed 4.578, and is 4.598: the misprint is on the unsafe side.",
        ),
    ),
)


@pytest.mark.parametrize("published", SOURCE.values, ids=lambda each: each.quantity)
def test_published_values(published):
    assert published.holds(within=0.03), published.ours


def test_kowal_2014_table_1():
    printed = [1.087, 1.148, 1.197, 1.222, 1.152, 1.260, 1.347, 1.390]
    first, second = value("COUPLING_S", [[2, 4, 9, 16]], [[0.06], [0.09]], "RC2")
    assert [*first, *second] == pytest.approx(printed, abs=0.0006)


@pytest.mark.parametrize(
    ("target", "printed"), [("RC2", [1.021, 1.080, 1.147, 1.222, 1.308]), ("RC3", [1.010, 1.079, 1.156, 1.247, 1.352])]
)
def test_kowal_2014_tables_2_and_3(target, printed):
    (row,) = value("CONNECTION_K", 0.06, [[0.06, 0.07, 0.08, 0.09, 0.1]], target, "Published")
    assert row == pytest.approx(printed, abs=0.0006)


def test_kowal_2014_columns_in_series():
    assert value("SERIES_INDEX", [[9, 4]], "RC2")[0] == pytest.approx([3.2155, 3.4414], abs=1e-4)
