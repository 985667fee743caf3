import re
from dataclasses import replace

import pytest

from structrel.functions.context import SystemContext
from structrel.report.html import write_html
from structrel.report.note import compose
from structrel.report.sections import coupling, system
from structrel.resources import EXAMPLES
from structrel_core.errors import CalculationError
from tests.report.notes import BEAM, SYSTEM, html_of, note_of, text_in, workbook


def text_of(cells):
    return text_in(html_of(workbook(cells)))


def broken(*_):
    raise CalculationError("it did not converge.")


@pytest.mark.parametrize("name", ["four-span-beam", "closed-frame", "coupled-columns", "parallel-and-series"])
def test_every_link_of_an_example_leads_somewhere(name):
    html = html_of(EXAMPLES / f"{name}.xlsx")
    ids = re.findall(r' id="([^"]+)"', html)
    assert len(ids) == len(set(ids))
    assert {link.removeprefix("#") for link in re.findall(r'href="([^"]+)"', html)} <= set(ids)


@pytest.mark.parametrize(
    ("formula", "working"),
    [
        ('=COUPLING_S(9,0.09,"RC2")', "= 1 − 3.8 · 0.09/91 − 3.8 · 0.09 = 1.346"),
        ('=CONNECTION_K(0.08,0.1,"RC2")', "= 1 − 3.96843 · 0.081 − 4.13065 · 0.1 = 1.163"),
        ('=SERIES_INDEX(9,"RC2")', "(Φ(3.8)9) = 3.21"),
        ('=MEMBER_INDEX(9,"RC2")', "(Φ(3.8)1/9) = 4.32"),
        ('=RC_INDEX("RC2",25)', "(Φ(3.8)25/50) = 3.97"),
        ("=RC_INDEX(0.001)", "(0.001000) = 3.09"),
        (f"=CHAIN_PF({SYSTEM},3900)", "= 5400 − 3900298.14 = 5.03"),
        (f"=FRAME_BOUND({SYSTEM},3900)", "= 2.438 × 10−7 + 4.571 × 10−10 + 2.438 × 10−7 = 4.880 × 10−7"),
        (f'=SYSTEM_CAPACITY({SYSTEM},"RC2")', "Φ(−3.8) = 7.235 × 10−5 gives q = 4216"),
    ],
)
def test_a_calculation_is_worked_in_numbers(formula, working):
    text = text_of(BEAM | {"A9": [["My label", formula]]})
    assert working in text
    assert re.search(r"1 My label .*Calc!B9 .* Result .* Method ", text)


def test_a_mechanism_that_is_not_normal_is_not_worked_as_if_it_were():
    variables = [["Variable", "Distribution", "Mean", "SD"], ["R", "lognormal", 100, 10]]
    text = text_of({"A1": variables, "F1": [["Mechanism", "R"], ["Only", 1]], "A9": "=CHAIN_PF(A1:D2,F1:G2,70)"})
    assert "are normal" not in text
    assert "Only 100 10 " in text


@pytest.mark.parametrize("as_one_formula", [False, True])
def test_like_calls_become_one_table_in_the_workbooks_own_layout(as_one_formula):
    cells = {"A1": [[None, 0.06, 0.1], [2], [4], [16]]}
    each = {"B2": [[f'=COUPLING_S($A{row},{column}$1,"RC2")' for column in "BC"] for row in (2, 3, 4)]}
    book = workbook(cells | ({"B2:C4": '=COUPLING_S(A2:A4,B1:C1,"RC2")'} if as_one_formula else each))
    assert len(note_of(book).sections) == 1
    # Kowal 2014, Table 1, rounded down.
    assert "n cov = 0.06 0.1 2 1.086 1.179 4 1.147 1.306 16 1.221 1.459" in text_in(html_of(book))


def test_a_table_of_checks_works_through_the_governing_row():
    rows = [
        [f"Beam {row}", load, f"=CHAIN_PF({SYSTEM},B{row})", f'=RC_CHECK(RC_INDEX(C{row}),"RC2")']
        for row, load in enumerate([3900, 4300, 4100], start=9)
    ]
    text = text_of(BEAM | {"A9": rows})
    assert "3 like calls, of which C10 is worked through" in text
    assert re.search(r"C10 Beam 10 4300 \S+ × 10−4 3\.5\d 2: FAIL", text)


def test_calls_far_apart_share_their_tables_and_assumptions():
    text = text_of(BEAM | {"A9": f"=CHAIN_PF({SYSTEM},3900)", "A20": f'=SYSTEM_CAPACITY({SYSTEM},"RC2")'})
    assert text.count("Variable Distribution") == text.count("The variables are independent") == 1
    assert "variables in Table 1, mechanisms in Table 2" in text
    assert "As in section 1." in text


def test_a_section_never_inherits_an_assumption_that_it_does_not_make():
    cells = {"L1": [["First", "Second", "Correlation"], ["M1", "M5", 0.3]], "A9": f"=CHAIN_PF({SYSTEM},3900)"}
    assert "As in section" not in text_of(BEAM | cells | {"A20": f"=SYSTEM_PF({SYSTEM},3900,L1:N2)"})


def test_the_figures_of_a_chain():
    html = html_of(workbook(BEAM | {"A9": f"=CHAIN_PF({SYSTEM},3900)"}))
    chain, shares, curve = map(text_in, re.findall(r"<figure.*?</figure>", html, re.DOTALL))
    assert chain.startswith("Left span M1 Middle span M3 Right span M5 M2 M4 Figure 1 Open chain")
    assert "Middle span 0.1%" in shares
    assert "RC1 3.3 RC2 3.8 RC3 4.3" in curve


def test_the_class_lines_are_those_of_the_checks_period():
    assert "RC1 4.2 RC2 4.7 RC3 5.2" in text_of(BEAM | {"A9": f'=RC_CHECK(RC_INDEX(CHAIN_PF({SYSTEM},3900)),"RC2",1)'})


def test_a_cell_that_alters_the_result_says_so():
    assert "turns this into 2.693" in text_of({"A1": '=2*COUPLING_S(9,0.09,"RC2")'})


def test_a_failed_figure_costs_only_the_figure(monkeypatch):
    monkeypatch.setattr(SystemContext, "index_curve", broken)
    text = text_in(write_html(note_of(workbook(BEAM | {"A9": f"=CHAIN_PF({SYSTEM},3900)"}))))
    assert "The figure of index against load is left out: it did not converge." in text
    assert "share of the risk" in text


def test_a_failed_presenter_costs_only_the_working(monkeypatch):
    monkeypatch.setattr(system, "present", broken)
    text = text_in(write_html(note_of(workbook(BEAM | {"A9": f"=CHAIN_PF({SYSTEM},3900)"}))))
    assert re.search(r"Table 1 Variables .* The working is left out.* Result Pf = 4\.880 × 10−7", text)


def test_a_failed_summary_is_a_warning_on_page_one(monkeypatch):
    monkeypatch.setattr(coupling, "summarise", broken)
    (caution,) = note_of(workbook({"A1": '=COUPLING_S(9,0.09,"RC2")'})).warnings
    assert "with any check on it, is left out" in caution.text


def test_a_function_with_no_presenter_gets_its_inputs_result_and_method():
    journal = note_of(workbook(BEAM | {"A9:E12": f"=SYSTEM_MECHANISMS({SYSTEM},3900)"})).journal
    calls = tuple(replace(call, function=replace(call.function, section="unheard_of")) for call in journal.calls)
    text = text_in(write_html(compose(replace(journal, calls=calls))))
    assert re.search(r"load 3900 .* Result of SYSTEM_MECHANISMS Mechanism Mean SD Pf Index Left span .* Method ", text)
    assert "left out:" not in text
