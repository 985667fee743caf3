"""The VBA, interpreted, calling through the real call_udf of xlwings."""

import shutil
from datetime import datetime
from pathlib import Path

import pytest
from pyopenvba.interpreter._values import NOTHING, VBAArray, VBAErrorValue

from structrel.cells.values import VALUE_ERROR, CellError
from structrel.functions.calling import Outcome
from structrel.functions.registry import FUNCTIONS
from structrel.hosts import live
from structrel.resources import EXAMPLES
from tests.calls import outcome, value
from tests.hosts.excel.pywin32 import MISSING, com_error_value, xlwings_server
from tests.hosts.excel.simulator import ADDIN_PATH, EXCELS_FILTER, Excel

ERROR = ((VALUE_ERROR,),)


@pytest.fixture
def excel():
    return Excel()


@pytest.fixture
def received(monkeypatch):
    """The grids that reach the registry's `call`."""
    calls = []
    monkeypatch.setattr(live, "call", lambda function, grids: calls.append(grids) or Outcome(((0.0,),)))
    monkeypatch.setattr(live.Calculator, "calculate", lambda self, name, grids, sheet: live._calculate(name, grids))
    return calls


def messages(excel, which="STRUCTREL_ERRORS"):
    return [line for (line,) in excel.calculate_in("Z9", which)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_receives_each_shape_as_its_grid(excel, received, name):
    shapes = [
        (2.5, ((2.5,),)),
        (excel.fill("A1", [["RC2"]]), (("RC2",),)),
        (excel.range("A2"), ((None,),)),
        (excel.fill("A3:C3", [[0.0, None, True]]), ((0.0, None, True),)),
        (excel.fill("E1:E2", [["=1/0"], ["'#N/A"]]), ((CellError("#DIV/0!"),), ("#N/A",))),
        (excel.fill("G1:H2", [[1.0, "σ"], [None, 4.0]]), ((1.0, "σ"), (None, 4.0))),
        (VBAArray([(1, 2)], items=[1.0, "a"]), ((1.0, "a"),)),
        (VBAErrorValue(2045), ((CellError("#SPILL!"),),)),
        (None, None),
    ]
    count = len(FUNCTIONS[name].arguments)
    for start in range(len(shapes)):
        sent, expected = zip(*((shapes * 3)[start : start + count]), strict=True)
        assert excel.calculate(name, *sent) == ((0.0,),)
        assert repr(received[-1]) == repr(list(expected))


def test_a_date_is_a_date_and_money_keeps_its_digits(excel, received):
    cells = excel.fill("A1:B1", [[45_691.0, 0.000123456]])
    excel.range("A1").vba_set("NumberFormat", "yyyy-mm-dd")
    excel.range("B1").vba_set("NumberFormat", "$#,##0.00")
    excel.calculate("RC_INDEX", cells)
    assert received[-1][0] == ((datetime(2025, 2, 3), 0.000123456),)


def test_whole_columns_cost_their_used_rows_and_small_ranges_keep_their_shape(excel, received):
    excel.fill("B2:C3", [[1.0, 2.0], [3.0, None]])
    excel.calculate("RC_INDEX", excel.range("B:C"), excel.range("B3:B5"))
    assert received[-1] == [((None, None), (1.0, 2.0), (3.0, None)), ((3.0,), (None,), (None,))]


def test_a_union_of_ranges_is_refused_and_not_cut_to_its_first_part(excel):
    excel.fill("A1:A3", [["RC1"], ["RC2"], ["RC3"]])
    assert excel.calculate("RC_INDEX", excel.range("A1,A3")) == ERROR


def test_the_missing_argument_of_com_is_omitted_and_an_unknown_error_is_still_one():
    def calculate(*request):
        return xlwings_server().CallUDF("structrel.hosts.excel.udfs", "calculate", request)

    assert calculate("RC_INDEX", "RC2", MISSING) == 3.8
    assert "Mend the cell" in calculate("RC_CHECK", com_error_value(2051), "RC2")


@pytest.mark.parametrize("covs", [[[0.9]], [[0.1, 0.9]], [[0.9], [0.1]], [[0.1, 0.9], [0.9, 0.2]]])
def test_results_keep_their_shape_and_their_errors_are_real(excel, covs):
    area = excel.fill(f"A1:{'AB'[len(covs[0]) - 1]}{len(covs)}", covs)
    found = excel.calculate("COUPLING_S", 4.0, area, "RC2")
    assert found == outcome("COUPLING_S", 4, covs, "RC2").value
    assert any(VALUE_ERROR in row for row in found)


def test_the_error_list_follows_cells_that_are_mended_changed_and_cleared(excel):
    assert messages(excel) == ["No errors"]
    for cell in ("A1", "A2", "A3"):
        assert excel.calculate_in(cell, "RC_INDEX", f"class {cell}") == ERROR
    assert [line[:31] for line in messages(excel)] == [f'Sheet1!A{n}: RC_INDEX: "class A{n}"' for n in (1, 2, 3)]
    excel.app.run("host_AfterCalculate")
    excel.calculate_in("A1", "RC_INDEX", "RC2")
    excel.calculate_in("A2", "RC_INDEX", "RC5")
    excel.range("A3").vba_call("ClearContents")
    assert [line[:26] for line in messages(excel)] == ['Sheet1!A2: RC_INDEX: "RC5"']
    excel.range("A2").vba_set("Formula", "=1/0")
    assert messages(excel) == ["No errors"]


def test_a_result_with_a_warning_keeps_its_value_and_the_list_follows_its_cell(excel):
    rows = [["Variable", "Mean", "SD", "Skewness"], ["R", 10.0, 1.0, 0.5]]
    variables, expected = excel.fill("A1:D2", rows), ((value("LIMIT_PF", rows, "R - 6", "form"),),)
    assert messages(excel, "STRUCTREL_WARNINGS") == ["No warnings"]
    assert excel.calculate_in("F1", "LIMIT_PF", variables, "R - 6", "form") == expected
    assert excel.calculate("LIMIT_PF", variables, "r - 6", "form") == expected
    lines = messages(excel, "STRUCTREL_WARNINGS")
    assert lines[0].startswith('Sheet1!F1: LIMIT_PF: variables: the column "Skewness" is not used')
    assert any("so R is taken for it" in line for line in lines)
    assert messages(excel) == ["No errors"]
    excel.app.run("host_AfterCalculate")
    excel.calculate_in("F1", "LIMIT_PF", excel.range("A1:C2"), "R - 6", "form")
    assert messages(excel, "STRUCTREL_WARNINGS") == ["No warnings"]


def test_a_long_text_costs_neither_the_table_nor_the_end_of_a_message(excel):
    variables = excel.fill("A1:C2", [["Variable", "Mean", "SD"], ["R", 10.0, 1.0]])
    mechanisms = excel.fill("E1:F2", [["Mechanism", "R"], ["long " * 60, 1.0]])
    name, mean, *_ = excel.calculate("SYSTEM_MECHANISMS", variables, mechanisms, 6.0)[1]
    assert (name, mean) == (("long " * 60)[:254] + "…", 10)
    excel.gateway.call_error = "no reply " * 60
    assert excel.calculate_in("H1", "RC_INDEX", "RC2") == ERROR
    assert "".join(messages(excel)).count("no reply") == 60
    assert messages(excel)[-1].endswith("structrel addin status")
    assert excel.gateway.filter == EXCELS_FILTER


def test_the_wizard_does_not_calculate(excel):
    excel.in_wizard = True
    assert excel.calculate("RC_INDEX", "RC2") == ((CellError("#N/A"),),)
    assert excel.gateway.requests == []


def test_a_list_calculated_before_the_failure_gets_one_more_pass_and_no_more(excel, monkeypatch):
    passes = []
    monkeypatch.setattr(excel.app.application.vba_member("Calculate"), "getter", passes.append)
    for _ in range(2):  # The second time is that pass, in which a volatile input makes the cell fail again.
        messages(excel)
        excel.calculate_in("A1", "RC_INDEX", "RC5")
        excel.app.run("host_AfterCalculate")
        assert len(passes) == 1


def test_a_second_call_in_the_same_formula_does_not_hide_the_reason(excel):
    excel.calculate_in("A1", "RC_INDEX", "RC5")
    excel.calculate("RC_INDEX", "RC2")
    assert "RC5" in messages(excel)[0]


def test_python_that_does_not_start_gives_an_error_with_its_reason_and_is_tried_again(excel):
    excel.gateway.start_error = "Could not create Python process.\nError message: not found"
    assert excel.calculate_in("A1", "SERIES_INDEX", 2.0, "RC2") == ERROR
    (line,) = messages(excel)
    assert "Could not create Python process" in line
    assert "structrel addin status" in line
    excel.gateway.start_error = ""
    assert excel.calculate_in("A1", "SERIES_INDEX", 2.0, "RC2") == ((value("SERIES_INDEX", 2, "RC2"),),)


def test_one_fixed_command_serves_every_call(excel):
    excel.calculate("RC_INDEX", "RC1")
    excel.calculate("RC_CHECK", 4.0, "RC2")
    python = r"C:\Users\Łucja Żak\my python"
    assert excel.gateway.commands == {rf'"{python}\python.exe" -E -P -m structrel.hosts.excel.server $(CLSID)'}
    assert excel.gateway.libraries == {rf"{python}\xlwings64-0.37.8.dll"}


def test_the_wizard_gets_the_help_of_the_registry_whole(excel):
    excel.app.run("Workbook_Open")
    assert len(excel.help) == len(FUNCTIONS) + 2
    for name, function in FUNCTIONS.items():
        arguments = tuple(argument.help for argument in function.arguments)
        assert excel.help[f"'Structrel.xlam'!{name}"] == ("Structrel", function.summary, arguments)


def test_only_links_to_this_add_in_at_another_path_are_changed(excel):
    others = [r"C:\jobs\loads.xlsx", r"C:\add-ins\NotStructrel.xlam"]
    excel.links = [r"C:\Users\other\AddIns\STRUCTREL.XLAM", "https://example.org/a/Structrel.xlam", *others]
    excel.app.run("host_WorkbookOpen", excel.book)
    assert excel.links == [ADDIN_PATH, ADDIN_PATH, *others]


def test_relinking_enters_our_unknown_calls_again_and_no_others(excel, monkeypatch):
    formulas = ['=1+RC_INDEX("RC2")', "=OTHER(1)", '=RC_INDEX("RC2")&"cmd|x"', "=1/0"]
    excel.fill("A1:A4", [[formula] for formula in formulas])
    entered = []
    monkeypatch.setattr(excel.range("A1").vba_member("Formula2"), "setter", lambda cell, text: entered.append(text))
    excel.app.run("host_WorkbookOpen", excel.book)
    assert [text.replace("@", "") for text in entered] == formulas[:1]


@pytest.mark.parametrize(
    ("links", "button", "count"), [([], False, 1), ([ADDIN_PATH], False, 0), ([ADDIN_PATH], True, 1)]
)
def test_a_call_that_shows_a_value_is_entered_again_unless_excel_has_linked_it(
    excel, monkeypatch, links, button, count
):
    excel.fill("A1:A2", [['=IF(TRUE,3.8,RC_INDEX("RC2"))'], ["=1+1"]])
    excel.links, entered = links, []
    monkeypatch.setattr(excel.range("A1").vba_member("Formula2"), "setter", lambda cell, text: entered.append(text))
    excel.app.run(*(("StructrelRelink", NOTHING) if button else ("host_WorkbookOpen", excel.book)))
    assert len(entered) == count


def test_an_array_formula_is_entered_again_once_and_a_long_one_not_through_formula_array(excel, monkeypatch):
    excel.range("A1:A3").vba_set("FormulaArray", "=RC_INDEX(C1:C3)")
    excel.range("E1:E2").vba_set("FormulaArray", "=RC_INDEX(C1:C2)+1")
    entered, replaced, member = [], [], excel.range("A1").vba_member("FormulaArray")
    stored = member.getter
    monkeypatch.setattr(member, "getter", lambda area: stored(area).replace("+1", "+1" * 125))
    monkeypatch.setattr(member, "setter", lambda area, text: entered.append(text))
    monkeypatch.setattr(excel.range("A1").vba_member("Replace"), "getter", lambda area, what, *_: replaced.append(what))
    excel.app.run("host_WorkbookOpen", excel.book)
    assert (entered, replaced) == (["=RC_INDEX(C1:C3)"], ["_xludf.", "="])


@pytest.mark.parametrize("is_sound", [True, False])
def test_the_button_writes_the_note_of_the_open_workbook_or_says_why_not(tmp_path, is_sound):
    book = shutil.copy(EXAMPLES / "four-span-beam.xlsx", tmp_path / "słupy 1.xlsx")
    excel = Excel(book)
    if not is_sound:
        book.write_bytes(b"no workbook")
    excel.app.run("StructrelWriteNote", NOTHING)
    remarks = [text for _, text, _, _ in excel.app.interpreter.dialogs]
    assert book.with_suffix(".html").exists() == is_sound
    assert [Path(note).stem for note in excel.gateway.shown] == ["słupy 1"] * is_sound
    assert is_sound or "słupy 1.xlsx: " in remarks[0]


def test_the_button_asks_for_a_new_workbook_to_be_saved(excel):
    excel.app.run("StructrelWriteNote", NOTHING)
    assert "Save the workbook first" in excel.app.interpreter.dialogs[0][1]
    assert excel.gateway.requests == []
