from datetime import datetime

import pytest

from structrel.cells.mechanisms import read_load, read_mechanisms
from structrel.cells.values import CellInputError
from structrel_core.errors import InputError
from structrel_core.variables import Variable
from tests.calls import grid

VARIABLES = [*(Variable(f"M{i}", 5400, 540) for i in (1, 2, 3)), Variable("L", 8, 0), Variable("Q", 3000, 300)]
WEIGHTS = {"left": {"M1": 0.5, "M2": 0.25}, "right": {"M2": 0.25, "M3": 0.5}}
_ = None
HEADER, LEFT, RIGHT = ["Mechanism", "M1", "M2", "M3"], ["left", 0.5, 0.25, _], ["right", _, 0.25, 0.5]
TURNED = [["Element", "left", "right"], ["M1", 0.5, _], ["M2", 0.25, 0.25], ["M3", _, 0.5]]
LIST = [["Mechanism", "Element", "Weight"], ["left", "M1", 0.5], ["left", "M2", 0.25]]
LIST += [["right", "M2", 0.25], ["right", "M3", 0.5]]


def read(rows, variables=VARIABLES):
    return read_mechanisms(grid(rows), variables)


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, LEFT, RIGHT],
        TURNED,
        LIST,
        [[_, "M1", "M2", "M3"], LEFT, RIGHT],
        [["Hinge", "M1", "M2", "M3"], LEFT, RIGHT],
        [["Mechanism", "left", "right"], *TURNED[1:]],
        [[_, "left", "right"], *TURNED[1:]],
        [["Weights"], [], [_, *HEADER], [_, *LEFT], [], [_, *RIGHT], []],
        [["Mechanisms", _, "rev. B"], [_, "Hinges"], HEADER, LEFT, RIGHT],
        [["Mechanisms"], [], *TURNED],
        [["Mechanisms"], *LIST],
        [[" SPAN ", " m1 ", "M2 [1/m]", _, "M3"], ["left", "4/L", "0,25", _, "-"], ["right", 0, "25%", _, "1/2"]],
        [HEADER, [_, "[1/m]", "[1/m]", "[1/m]"], LEFT, RIGHT],
        [["No", "M1", "M2", "M3", "Mechanism"], [1, 0.5, 0.25, _, "left"], [2, _, 0.25, 0.5, "right"]],
        [[*HEADER, "What happens", "Note"], [*LEFT, "span sags", 3], [*RIGHT, _, "M1"]],
        [[*HEADER, "M9"], [*LEFT, 0], RIGHT],
        [[*TURNED[0], "Note"], [*TURNED[1], "midspan"], *TURNED[2:], ["Q"]],
        [[" weight [1/m]", "HINGE", "Critical set"], *(row[::-1] for row in LIST[1:])],
        [[*LIST[0], "Note"], [*LIST[1], "M2"], *LIST[2:], ["left", "M3", 0]],
    ],
)
def test_ways_of_typing_one_table(rows):
    assert read(rows).value == WEIGHTS


def test_the_listing_is_a_list_with_the_extra_columns():
    listing = read([["Beam"], [*HEADER, "Note"], [*LEFT, "sags"], RIGHT]).listing
    assert (listing.title, listing.header) == ("Beam", ("Mechanism", "Element", "Weight", "Note"))
    assert listing.rows[1:3] == (("left", "M2", 0.25, "sags"), ("right", "M2", 0.25, None))


def test_mechanisms_keep_their_order_and_may_be_numbered():
    assert list(read([HEADER, [2, 1], [1, _, 1]]).value) == ["2", "1"]
    assert list(read([["Element", 2, 1], ["M1", 1, _], ["M2", _, 1]]).value) == ["2", "1"]


def test_elements_may_be_numbered():
    variables = [Variable(name, 5400, 540) for name in "123"]
    expected = {"a": {"1": 2, "2": 1}, "b": {"2": 1, "3": 2}}
    assert read([["Mechanism", 1, 2, 3], ["a", 2, 1, _], ["b", _, 1, 2]], variables).value == expected
    assert read([["Element", "a", "b"], [1, 2, _], [2, 1, 1], [3, _, 2]], variables).value == expected


def test_the_corner_decides_where_both_edges_name_variables():
    rows = [["M1", 1, 2], ["M2", _, 1]]
    assert read([["Mechanism", "M1", "M2"], *rows]).value == {"M1": {"M1": 1, "M2": 2}, "M2": {"M2": 1}}
    assert read([["Element", "M1", "M2"], *rows]).value == {"M1": {"M1": 1}, "M2": {"M1": 2, "M2": 1}}


@pytest.mark.parametrize(
    ("rows", "words", "position"),
    [
        ([HEADER, ["left", 46083, 0.25], RIGHT], "M1 in left is 46083, which is probably a date", (1, 1)),
        ([HEADER, ["left", datetime(2026, 3, 2), 0.25], RIGHT], "date", (1, 1)),
        ([HEADER, ["left", "half", 0.25], RIGHT], "M1 in left.*half", (1, 1)),
        ([HEADER, ["left", "Q/2", 0.25], RIGHT], "Q varies", (1, 1)),
        ([HEADER, ["left", True, 0.25], RIGHT], "TRUE", (1, 1)),
        ([["Mechanism", "M1", "M2", "M9"], LEFT, RIGHT], "no variable M9", (0, 3)),
        ([["Mechanism", "M1", "M2", "M9"], LEFT, ["right", _, 0.25, "4/l0"]], "M9", (2, 3)),
        ([["Mechanism", "M1", "M2", _], LEFT, RIGHT], "blank", (0, 3)),
        ([["Mechanism", "M1", "m1", "M3"], LEFT, RIGHT], "left has M1 twice", (0, 2)),
        ([HEADER, LEFT, [_, *RIGHT[1:]]], "blank", (2, 0)),
        ([HEADER, LEFT, RIGHT, LEFT], "left is given twice", (3, 0)),
        ([HEADER, LEFT, ["right"]], "right has no weights", (2, 1)),
        ([LEFT, HEADER, RIGHT], "above the header", (0, 1)),
        ([TURNED[0], ["M9", 0.5, _], *TURNED[2:]], "no variable M9", (1, 0)),
        ([[*TURNED[0], "third"], [*TURNED[1], "1 x"], *TURNED[2:]], "M1 in third", (1, 3)),
        ([*LIST, ["left", "M1", 0.5]], "left has M1 twice", (5, 1)),
        ([*LIST, ["Left", "M3", 0.5]], "left and Left", (5, 0)),
        ([*LIST, [], [_, "M1", 0.5]], "blank", (6, 0)),
        ([*LIST, ["left", "M3", _]], "blank", (5, 2)),
    ],
)
def test_refusals_point_at_the_cell(rows, words, position):
    with pytest.raises(CellInputError, match=words) as caught:
        read(rows)
    assert caught.value.position == position


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([LEFT, RIGHT], "header"),
        (TURNED[1:], "header"),
        (LIST[1:], "header"),
        ([HEADER], "no weights"),
        ([HEADER[1:], LEFT[1:], RIGHT[1:]], "no names for the mechanisms"),
        ([[_, "M1", "M2"], ["M1", 1, 2], ["M2", _, 1]], "both edges"),
        ([["Mechanism", "Element", "Wieght"], *LIST[1:]], "no column Weight"),
        ([["Mechanism", "Elemnt", "Weight"], *LIST[1:]], "no column Element"),
        ([["Mechanism", "X1", "X2"], ["left", 1, 1]], "X1"),
        ([[_]], "empty"),
    ],
)
def test_tables_that_cannot_be_understood(rows, words):
    with pytest.raises(InputError, match=words):
        read(rows)


@pytest.mark.parametrize(("cell", "load"), [(3780.0, 3780), ("3 780", 3780), (" q ", "Q"), ("100*L", 800), (_, 0)])
def test_load(cell, load):
    assert read_load(cell, VARIABLES) == load


@pytest.mark.parametrize(
    ("cell", "words"), [("W", "no variable W"), ("2*Q", "Formula"), ("3,780", "3,780"), (True, "TRUE")]
)
def test_loads_that_are_refused(cell, words):
    with pytest.raises(InputError, match=f"load.*{words}"):
        read_load(cell, VARIABLES)
