from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from structrel.cells.scalars import keyword_in, read_number, spellings_of, text_of
from structrel_core.errors import InputError


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("5 400", 5400),
        ("5\u00a0400,5", 5400.5),
        ("5\u202f400", 5400),
        ("5'400", 5400),
        ("1,234,567", 1234567),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1.125", 1.125),
        ("5400,000", 5400),
        ("0,1", 0.1),
        ("0,125", 0.125),
        ("\ufeff .5 ", 0.5),
        ("10 %", 0.1),
        ("−2,5", -2.5),
        ("5.4E3", 5400),
        ("1,2e-5", 1.2e-5),
        ("2/3", 2 / 3),
    ],
)
def test_numbers_stored_as_text(typed, number):
    assert read_number(typed, "it") == number


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("5,400", "5400 or 5.4"),
        ("-2.500", "2500 or 2.5"),
        ("54 00", "not a number"),
        ("1,2,3", "not a number"),
        ("5400 kNm", "not a number"),
        ("-", "not a number"),
        ("nan", "Give a number"),
        ("1e999", "finite"),
        ("2026-03-02", "date"),
        ("2/3/2026", "date"),
        (datetime(2026, 3, 2), "date"),
        (True, "TRUE"),
        (" ", "blank"),
    ],
)
def test_what_is_not_a_number(typed, words):
    with pytest.raises(InputError, match=words):
        read_number(typed, "it")


@given(st.integers(-(10**11), 10**11), st.sampled_from([("", "."), ("", ","), (" ", ","), (",", "."), (".", ",")]))
def test_any_locale_gives_the_same_number(hundredths, marks):
    typed = f"{hundredths / 100:,.2f}".translate(dict(zip(map(ord, ",."), marks, strict=True)))
    assert read_number(typed, "it") == hundredths / 100


def test_names_and_keywords():
    assert [text_of(cell) for cell in (7.0, " span\n1 ", "Z\u0307")] == ["7", "span 1", "Ż"]
    assert [keyword_in(cell, spellings_of({"Fy": ()})) for cell in (" f-Y", "-Fy", None)] == ["Fy", None, None]
