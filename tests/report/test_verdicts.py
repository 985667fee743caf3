"""The sentences and figures by which a reader judges a check."""

import pytest
from scipy.special import ndtr

from structrel.report.sections._sampled_check import sampling_error
from structrel.workbook.checks import list_checks
from structrel_core import Method, Probability, Variable, limit_pf
from tests.report.notes import BEAM, SYSTEM, note_of, workbook

LOWER = f'RC_INDEX(FRAME_BOUND({SYSTEM},3000,"lower"))'


def note_with(*formulas, cells=BEAM):
    return note_of(workbook({**cells, "A10": [[f"={formula}"] for formula in formulas]}))


def checks(*indices):
    return [f'RC_CHECK({index},"RC2")' for index in indices]


@pytest.mark.parametrize(
    ("indices", "word", "statement"),
    [
        ([4], "PASS", "The check reaches its target. It has β = 4.00 ≥ 3.80 (RC2, 50 years)."),
        ([5, 4], "PASS", "Both checks reach their targets. Check 2 governs, with β = 4.00 ≥ 3.80 (RC2, 50 years)."),
        ([4, 5, 6], "PASS", "All 3 checks reach their targets. Check 1 governs, with β = 4.00 ≥ 3.80 (RC2, 50 years)."),
        (
            [3, 2],
            "FAIL",
            "Checks 1 and 2 do not reach their targets. Check 2 governs, with β = 2.00 < 3.80 (RC2, 50 years).",
        ),
        ([4, LOWER], "NOT PROVEN", "Check 2 rests on a lower bound."),
        (
            ["1/0", 3],
            "INCOMPLETE",
            "The workbook has 1 error, so no pass is claimed. Check 1 could not be made. "
            "Check 2 does not reach its target.",
        ),
    ],
)
def test_the_statement_beside_the_verdict(indices, word, statement):
    verdict = note_with(*checks(*indices)).verdict
    assert (verdict.word, " ".join(verdict.statement.split())) == (word, statement)


def test_the_interval_of_a_sampled_index_has_95_per_cent():
    """Φ⁻¹ of 1.196e-3 and of 0.804e-3."""
    sampled = Probability(pf=1e-3, method=Method("", "", ""), error=0.1, sampled=True, evaluations=100)
    assert "between 3.036 and 3.155" in sampling_error(sampled)


@pytest.mark.parametrize(("errors", "keys"), [(1.8, ["too-close"]), (-1.8, ["too-close"]), (2.2, [])])
def test_a_sampled_index_is_too_close_within_two_standard_errors(errors, keys):
    found = limit_pf([Variable("R", 5, 1)], "R - 1")
    target = found.index - errors * found.error * ndtr(-4) / 1.3383e-4
    cells = {"A1": [["Variable", "Mean", "SD"], ["R", 5, 1]]}
    note = note_with(f'RC_CHECK(RC_INDEX(LIMIT_PF(A1:C2,"R - 1")),{target},50)', cells=cells)
    assert [each.key for each in note.warnings] == keys


@pytest.mark.parametrize(
    ("target", "span"),
    [('"RC3",2', "is for 2 years"), ("3.1,1", None), ("4.7", None), ("3.1", "states no period")],
)
def test_annual_maxima_against_the_period_of_the_target(target, span):
    cells = {"A1": [["Variable", "Distribution", "Mean", "SD", "Fractile"], ["S", "gumbel", 5, 1, 0.98]]}
    note = note_with(f'RC_CHECK(RC_INDEX(LIMIT_PF(A1:E2,"30 - S","form")),{target})', cells=cells)
    found = [each.parameters for each in note.warnings if each.key == "annual-load"]
    assert found == [{"names": "S", "span": span, "name": "RC3" if "RC3" in target else "RC2"}] * bool(span)


def test_each_element_of_a_range_rests_on_its_own_calculation():
    cells = {**BEAM, "L1": [[3000], [3000]], "M1": [["lower"], ["sum"]]}
    cells |= {"N1:N2": f"=FRAME_BOUND({SYSTEM},L1:L2,M1:M2)", "O1:O2": '=RC_CHECK(RC_INDEX(N1:N2),"RC2")'}
    lines = note_of(workbook(cells)).checks
    assert [(str(each.place), each.verdict) for each in lines] == [("Calc!O1", "NOT PROVEN"), ("Calc!O2", "PASS")]


def test_the_worst_of_several_results_rests_on_all_of_them():
    (line,) = note_with(
        f'RC_CHECK(0.99*MIN(SERIES_INDEX(2,"RC3"),{LOWER},RC_INDEX(CHAIN_PF({SYSTEM},3000))),"RC2")'
    ).checks
    assert (line.verdict, len(line.grounds)) == ("NOT PROVEN", 3)
    assert line.basis.endswith("The workbook's own formulas lead from there to the index.")


def test_only_the_element_in_error_has_a_message():
    note = note_of(workbook({"A1": [[4], ["x"]], "B1:B2": '=RC_CHECK(A1:A2,"RC2")'}))
    sound, faulty = list_checks(note.journal)
    assert (sound.verdict, sound.message, faulty.verdict) == ("PASS", "", "ERROR")
    assert '"x"' in faulty.message
    assert note.checks[1].classes == {"RC1": None, "RC2": None, "RC3": None}
