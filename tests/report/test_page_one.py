from datetime import datetime

import pytest

from structrel.report import numbers
from structrel.report.checks import NOT_PROVEN
from structrel.resources import EXAMPLES
from structrel.workbook.checks import exit_code
from tests.report.notes import BEAM, SYSTEM, html_of, note_of, text_in, workbook

PF = f"CHAIN_PF({SYSTEM},4100)"
SNOW = {
    "A1": [
        ["Variable", "Distribution", "Mean", "SD", "Fractile", "Formula"],
        ["R", "normal", 200, 10, 0.05],
        ["S", "gumbel", 50, 5, 0.98],
        ["Wind", "gumbel", 50, 5, 0.98],
        ["E", None, None, None, None, "1.5*S"],
    ],
    "H1": [["Mechanism", "R"], ["Only", 1]],
}


def front(book):
    return text_in(html_of(book).partition("<section")[0])


@pytest.mark.parametrize(
    ("formulas", "verdict"),
    [
        (['=RC_CHECK(3.8,"RC2")'], "PASS"),
        (['=RC_CHECK(3.8,"RC2")', '=RC_CHECK(3.7999,"RC2")'], "FAIL"),
        (['=RC_CHECK(3.8,"RC2")', '=COUPLING_S(0,0.1,"RC2")'], "INCOMPLETE"),
        (['=IFERROR(RC_CHECK(0,"RC2"),"PASS")'], "INCOMPLETE"),
        (['=COUPLING_S(4,0.1,"RC2")'], "NO CHECK"),
        (["=1+1"], "NO CHECK"),
    ],
)
def test_the_verdict(formulas, verdict):
    book = workbook({"A1": [[formula] for formula in formulas]})
    assert f"Verdict: {verdict} " in front(book)
    assert verdict != "NO CHECK" or "PASS" not in text_in(html_of(book))


def test_an_error_is_listed_with_its_cell_and_does_not_hide_a_failure():
    text = front(workbook({"B2": '=COUPLING_S(0,0.1,"RC2")', "B9": '=RC_CHECK(3,"RC2")'}))
    assert "Calc!B2 COUPLING_S: n is 0" in text
    assert "Check 1 does not reach its target" in text


def test_errors_that_page_one_has_no_room_for_are_listed_at_the_end():
    html = html_of(workbook({"A1": [[f'=COUPLING_S(-{row},0.1,"RC2")'] for row in range(1, 31)]}))
    assert "24 more are listed" in html
    assert "n is -30" in html.partition('id="record"')[2]


@pytest.mark.parametrize(
    ("formula", "line"),
    [
        ('=RC_CHECK(4.2999,"RC2")', "4.29 RC2 3.80 50 years yes yes no PASS"),
        ('=RC_CHECK(3.7999,"RC2")', "3.79 RC2 3.80 50 years yes no no FAIL"),
        ('=RC_CHECK(4.5,"RC1",1)', "4.50 RC1 4.20 1 year yes no no PASS"),
        ('=RC_CHECK(4.5,RC_INDEX("RC2",1))', "4.50 RC2 4.70 1 year yes no no FAIL"),
        ('=RC_CHECK(4.5,MEMBER_INDEX(9,RC_INDEX("RC1",1)))', "1 year yes no no FAIL"),
        ("=RC_CHECK(3.8271,3.8263)", "3.827 3.827 not stated yes yes no PASS"),
    ],
)
def test_a_check_states_its_index_target_period_and_classes(formula, line):
    assert line in front(workbook({"A1": [["Tie", formula]]}))


def test_a_check_on_a_system_states_its_basis():
    text = front(workbook(BEAM | {"B9": f"={PF}", "B10": '=RC_CHECK(RC_INDEX(B9),"RC2")'}))
    assert "Basis of check 1. Exact for the system; fixed load, whole index on the resistance (EN 1990" in text
    assert "EN 1990's targets relate to members; check 1 holds a whole system to them." in text


def test_a_typed_index_claims_no_basis():
    text = front(workbook({"A1": '=RC_CHECK(4,"RC2")'}))
    assert "Structrel did not calculate it" in text
    assert "relate to members" not in text


def test_the_workbooks_own_formulas_on_the_way_to_a_check_are_shown():
    cells = {"A9": [["One beam", f"={PF}"], ["Three beams", "=1-(1-B9)^3"], ["Roof", '=RC_CHECK(RC_INDEX(B10),"RC2")']]}
    text = text_in(html_of(workbook(BEAM | cells)))
    assert "The workbook's own formulas lead from there to the index" in text
    assert "Calc!B10 Three beams =1-(1-B9)^3" in text


@pytest.mark.parametrize("index", ["RC_INDEX(B9)", "RC_INDEX(2*B9)", "MIN(9,RC_INDEX(B9))", "-NORM.S.INV(B9)"])
def test_a_lower_bound_proves_no_pass(index):
    cells = {"B9": f'=FRAME_BOUND({SYSTEM},4100,"lower")', "B10": f'=RC_CHECK({index},"RC2")'}
    note = note_of(workbook(BEAM | cells))
    assert note.verdict.word == note.checks[0].verdict == NOT_PROVEN
    assert note.checks[0].classes == {"RC1": None, "RC2": None, "RC3": False}


def test_a_lower_bound_does_prove_a_failure():
    cells = {"B9": f'=RC_CHECK(RC_INDEX(FRAME_BOUND({SYSTEM},4100,"lower")),"RC3")'}
    assert note_of(workbook(BEAM | cells)).verdict.word == "FAIL"


def test_each_check_of_a_range_rests_on_its_own_element():
    cells = {"A9": [["sum"], ["lower"]], "B9:B10": f'=RC_CHECK(RC_INDEX(FRAME_BOUND({SYSTEM},4100,A9:A10)),"RC2")'}
    checks = note_of(workbook(BEAM | cells)).checks
    assert [(str(check.place), check.verdict) for check in checks] == [("Calc!B9", "PASS"), ("Calc!B10", NOT_PROVEN)]


@pytest.mark.parametrize(
    ("load", "target", "warned"),
    [
        ('"S"', '"RC2"', True),
        ('"E"', '"RC2"', True),
        ('"S"', "3.8", True),
        ('"S"', 'RC_INDEX("RC2")', True),
        ('"S"', 'RC_INDEX("RC2",1)', False),
        ('"S"', '"RC2",1', False),
        ("100", '"RC2"', False),
    ],
)
def test_an_annual_load_against_a_longer_period_is_warned_of(load, target, warned):
    text = front(workbook(SNOW | {"B9": f"=CHAIN_PF(A1:F5,H1:I2,{load})", "B10": f"=RC_CHECK(RC_INDEX(B9),{target})"}))
    assert ("Check 1: the Fractile 0.98 of S marks" in text) == warned
    assert "Wind" not in text
    assert ("random load and resistance" in text) == (load != "100")


@pytest.mark.parametrize(("offset", "warned"), [(-1e-6, True), (1e-6, True), (-0.05, False)])
def test_a_verdict_within_the_sampling_error_is_warned_of(offset, warned):
    star = [["Mechanism", "M1", "M2", "M3", "M4"], ["a", 0.5, 0.5], ["b", 0.5, None, 0.5], ["c", 0.5, None, None, 0.5]]
    cells = {"L1": star, "B9": "=RC_INDEX(SYSTEM_PF(A1:C6,L1:P4,4400))", "B10": f"=RC_CHECK(B9,B9+{offset},50)"}
    assert ("within its sampling error" in front(workbook(BEAM | cells))) == warned


def test_a_capacity_is_warned_of_too():
    cells = {"H1": [["Mechanism", "R", "S"], ["Only", 1, -1]], "B9": '=SYSTEM_CAPACITY(A1:F5,H1:J2,"RC2")'}
    assert "Section 1: the Fractile 0.98 of S marks" in front(workbook(SNOW | cells))


@pytest.mark.parametrize(("target", "warned"), [("RC3", True), ("RC2", False)])
def test_the_unsafe_misprint_is_warned_of(target, warned):
    assert ("unsafe side" in front(workbook({"A1": f'=CONNECTION_K(0.08,0.1,"{target}","published")'}))) == warned


def test_a_stored_value_behind_a_result_is_stated_beside_the_verdict():
    html = html_of(workbook({"A1": "=IFERROR(UNKNOWN.FUNCTION(1),4)", "A2": '=RC_CHECK(A1,"RC2")'}))
    verdict = text_in(html.partition('id="verdict"')[2].partition("Errors")[0])
    assert "rest on 1 stored value that Structrel did not recalculate: Calc!A1" in verdict


def test_the_title_block_comes_from_the_sheet_project():
    rows = [
        ["Project:", "Hall B"],
        ["Job no.", 20261],
        ["Rev", "C"],
        ["Date", datetime(2026, 3, 1)],
        ["Client", "Port"],
    ]
    text = front(workbook({"A1": 1}, Project={"A1": rows}))
    assert (
        "ProjectHall B Number20261 RevisionC Date2026-03-01 ClientPort Prepared (name, signature, date) Checked" in text
    )


@pytest.mark.parametrize(
    ("cells", "verdict"),
    [
        ({"D1": "=MY_MACRO(2)"}, "PASS"),
        ({"D1": '="Tie "&CHAR(200)', "D2": "=D1&D3", "D3": "=D2"}, "PASS"),
        ({"A1": "=MY_MACRO(2)"}, "INCOMPLETE"),
        ({"A1": "=D1+4", "D1": "=MY_MACRO(2)"}, "INCOMPLETE"),
        ({"D1": "=MY_MACRO(2)", "D2": '=IF(D1>0,RC_CHECK(3,"RC2"),"")'}, "INCOMPLETE"),
        ({"D1": '=RC_CHEK(3,"RC2")'}, "INCOMPLETE"),
        ({"D1": '=RC_CHECK(3;"RC2")'}, "INCOMPLETE"),
    ],
)
def test_a_cell_that_was_not_calculated_is_only_a_remark_if_no_call_depends_on_it(cells, verdict):
    book = workbook({"A1": 4, "B1": '=RC_CHECK(A1,"RC2")'} | cells)
    note = note_of(book)
    assert (note.verdict.word, exit_code(note.journal)) == (verdict, 2)
    assert ("Remarks Calc!D1 not calculated" in text_in(html_of(book))) == (verdict == "PASS")


def test_a_calibration_gives_the_indices_of_the_new_factors_and_says_which_are_the_old():
    note = note_of(EXAMPLES / "small-calibration.xlsx")
    result = note.sections[0].worked.result
    new, old = (numbers.index(min(each.indices)) for each in (result.after, result.before))
    text = front(EXAMPLES / "small-calibration.xlsx")
    assert new != old
    assert f"new lowest β = {new}" in text
    assert f"lowest β as given = {old}" in text
