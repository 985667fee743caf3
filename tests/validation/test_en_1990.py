"""EN 1990:2002."""

from tests.calls import value


def test_table_b2_of_en_1990():
    assert value("RC_INDEX", [["RC1", " rc 2", "CC3"]], [[1], [50]]) == ((4.2, 4.7, 5.2), (3.3, 3.8, 4.3))
