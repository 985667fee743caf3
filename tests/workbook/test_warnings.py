"""Warnings in a workbook: what only its file shows, and where they end up."""

import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest
from scipy.special import ndtr

from structrel.cli import main
from structrel.workbook.recalculation import evaluate, recalculate
from tests.report.notes import html_of, note_of, text_in, workbook

VARIABLES = [["Variable", "Mean", "SD"], ["R", 150, 12], ["S", 90, 16]]
MATRIX = [["Mechanism", "R", "S"], ["one", 1, -1]]
SKEWED = {
    "A1": [[*VARIABLES[0], "Skewness"], [*VARIABLES[1], 0.4], VARIABLES[2]],
    "A6": [["Tie", '=LIMIT_PF(A1:D3,"R - S","form")'], ["Check", "=RC_CHECK(RC_INDEX(B6),2.5,50)"]],
}
UNUSED = 'LIMIT_PF: variables: the column "Skewness" is not used.'


def warnings_of(content):
    journal = recalculate(content).journal
    assert not journal.problems
    return [caution.warning for caution in journal.cautions]


def edited(cells, edit):
    book = openpyxl.load_workbook(io.BytesIO(workbook(cells)))
    edit(book["Calc"])
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    ("beside", "line"),
    [
        ({"F3": [["two", 0.5, -1]]}, "row 3"),
        ({"F3": [["one", 0.5, -1]]}, "row 3"),
        ({"A4": [["T", 5, 1]]}, "row 4"),
        ({"D1": [["Distribution"], ["lognormal"], ["gumbel"]]}, "column D"),
        ({"D1": [["Note"], ["from tests"], [3]]}, None),
        ({"A4": [["All values are in kN."]]}, None),
        ({"A4": [["Span", 6, "m"]]}, None),
        ({"A4": [["Target", '=RC_INDEX("RC2")', 1]]}, None),
        ({"I1": [["Mean capacity"], ["=G2*B2+H2*B3"]]}, None),
        ({"A5": [["T", 5, 1]]}, None),
    ],
)
def test_a_line_that_touches_a_range_and_looks_like_part_of_it(beside, line):
    cells = {"A1": VARIABLES, "F1": MATRIX, "A9": "=SYSTEM_PF(A1:C3,F1:H2,0)"} | beside
    assert [each.parameters["line"] for each in warnings_of(workbook(cells))] == [line] * bool(line)


def test_a_margin_above_or_below_a_list_of_them_but_not_one_of_another_call():
    cells = {"A1": VARIABLES, "E1": [["R - S"], ["R - 1.1*S"], ["R - 1.2*S"], ["R - 1.3*S"]]}
    cells |= {"A9": '=LIMIT_PF(A1:C3,E2:E3,"form")'}
    assert [each.parameters["line"] for each in warnings_of(workbook(cells))] == ["row 1", "row 4"]
    cells |= {"A10": '=LIMIT_PF(A1:C3,E4,"form")'}
    assert [each.parameters["line"] for each in warnings_of(workbook(cells))] == ["row 1"]


def test_a_load_just_under_its_table():
    cells = {
        "A1": VARIABLES,
        "E1": [["Node", "X", "Y", "Support"], ["A", 0, 0, "fixed"], ["B", 2, 0]],
        "J1": [["Member", "From", "To", "EI", "Mp"], ["AB", "A", "B", 1, "R"]],
        "A6": [["Case", "Kind", "Node", "Type", "Value"], *([case, "permanent", "B", "Fdown", 5] for case in "gh")],
        "A12": "=PLASTIC_FACTOR(A1:C3,E1:H3,J1:N2,A6:E7)",
    }
    (warning,) = warnings_of(workbook(cells))
    assert warning.message.startswith("loads: row 8 of Calc touches the range A6:E7")


def test_an_sd_that_is_formatted_as_a_percentage_is_refused():
    def as_percentage(sheet):
        sheet["C3"].value, sheet["C3"].number_format = 0.25, "0.0%"

    content = edited({"A1": VARIABLES, "A9": '=LIMIT_PF(A1:C3,"R - S")'}, as_percentage)
    (problem,) = recalculate(content).journal.problems
    assert problem.message.endswith("the SD of S is 25%, which is a CoV. Put it in a column CoV. See Calc!C3.")


def test_a_weight_merged_across_columns_is_refused():
    cells = {"A1": VARIABLES, "F1": [MATRIX[0], ["one", 0.5]], "A9": "=SYSTEM_PF(A1:C3,F1:H2,50)"}
    (problem,) = recalculate(edited(cells, lambda sheet: sheet.merge_cells("G2:H2"))).journal.problems
    assert problem.message.endswith("0.5 is merged across columns. Type it in each cell. See Calc!G2.")


def test_an_excel_table_by_its_bare_name_is_refused_with_the_remedy():
    def as_table(sheet):
        sheet.add_table(openpyxl.worksheet.table.Table(displayName="Table1", ref="A1:C3"))

    content = edited({"A1": VARIABLES}, as_table)
    assert "Table1[#All]" in evaluate('LIMIT_PF(Table1,"R - S")', content)[1].problems[0].message
    assert evaluate('LIMIT_PF(Table1[#All],"R - S","form")', content)[0] == ((pytest.approx(ndtr(-3)),),)


def test_the_list_in_a_workbook():
    for cells, start in ((SKEWED, f"Calc!B6: {UNUSED}"), ({}, "No warnings")):
        values = recalculate(workbook(cells | {"H1": "=STRUCTREL_WARNINGS()"})).values
        assert next(value for place, value in values.items() if place.address == "H1").startswith(start)


@pytest.mark.parametrize(
    "command",
    [
        ["recalc", "book.xlsx", "--in-place"],
        ["report", "book.xlsx", "--format", "json"],
        ["eval", "B7", "-w", "book.xlsx"],
    ],
)
def test_a_warning_is_printed_at_the_cell_of_its_call_and_changes_no_exit_code(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("book.xlsx").write_bytes(workbook(SKEWED))
    assert main(command) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"book.xlsx: Calc!B6: warning: {UNUSED}")
    assert line.endswith("See Calc!D1.")


def test_a_warning_is_in_each_summary_and_in_the_json(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.xlsx").write_bytes(workbook(SKEWED))
    for name in ("s.json", "s.csv", "s.xlsx"):
        assert main(["recalc", "book.xlsx", "--in-place", "--summary", name]) == 0
    (record,) = json.loads(Path("s.json").read_bytes())["warnings"]
    assert (record["cell"], record["key"]) == ("Calc!B6", "unused-column")
    *_, row = csv.DictReader(Path("s.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["kind"], row["message"]) == ("warning", record["message"])
    assert list(openpyxl.load_workbook("s.xlsx")["Warnings"].values)[1] == tuple(record.values())
    main(["report", "book.xlsx", "--format", "json"])
    (warning,) = json.loads(Path("book.json").read_bytes())["warnings"]
    assert (warning["key"], warning["cells"], warning["checks"]) == ("unused-column", ["Calc!B6"], [1])
    assert warning["parameters"]["cell"] == "Calc!D1"


def test_a_summary_without_the_sheet_of_warnings_is_still_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.xlsx").write_bytes(workbook(SKEWED))
    command = ["recalc", "book.xlsx", "--in-place", "--summary", "s.xlsx"]
    main(command)
    older = openpyxl.load_workbook("s.xlsx")
    del older["Warnings"]
    older.save("s.xlsx")
    assert main(command) == 0


def test_the_note_has_the_warning_on_page_one_and_sets_the_column_apart():
    front, _, sections = html_of(workbook(SKEWED)).partition("<section")
    assert 'Check 1, section 1: variables: the column "Skewness" is not used' in text_in(front)
    assert "CoV not usedSkewness R normal 150 12 0.08" in text_in(sections)


@pytest.mark.parametrize("annual", [0, 1])
def test_two_calls_with_equal_results_keep_their_own_sections_and_warnings(annual):
    cells = {}
    for number, (left, right) in enumerate(["AD", "GJ"]):
        cells[f"{left}1"] = [
            [*VARIABLES[0], "Fractile"],
            VARIABLES[1],
            [*VARIABLES[2], 0.98 if number == annual else 0.5],
        ]
        cells[f"A{10 + 10 * number}"] = f'=RC_CHECK(RC_INDEX(LIMIT_PF({left}1:{right}3,"R - S/2","form")),"RC2")'
    note = note_of(workbook(cells))
    assert [note.sections_behind(check) for check in note.checks] == [[1], [2]]
    assert [(each.key, each.checks) for each in note.warnings] == [("annual-load", [annual + 1])]
