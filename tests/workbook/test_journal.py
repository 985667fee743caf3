import pytest

from structrel.workbook.checks import exit_code, list_checks
from structrel.workbook.engine import invocations
from structrel.workbook.recalculation import recalculate
from tests.workbook.books import SHEET, Date, F, array, book, journal_of, parts_of, results, spill, stored

CHECK = '=RC_CHECK(A1,"RC2")'
TABLES = {
    **{"A1": "Variable", "B1": "Mean", "C1": "SD", "A2": "M", "B2": 100, "C2": 10},
    **{"E1": "Mechanism", "F1": "M", "E2": "span", "F2": 1},
}
COPY = (
    '<sheetNames><sheetName val="L"/></sheetNames><definedNames><definedName name="q" refersTo="=L!$A$1"/>'
    '</definedNames><sheetDataSet><sheetData sheetId="0"><row r="1"><cell r="A1"><v>4</v></cell></row></sheetData>'
    "</sheetDataSet>"
)


def lines(problems):
    return [str(problem) for problem in problems]


def names(calls):
    return [(call.function.name, call.place.address) for call in calls]


def test_nested_calls_inner_first_with_sources_and_upstream():
    cells = {"A1": "Main beam", "B1": '=RC_CHECK(RC_INDEX(CHAIN_PF(T!$A:$C,hinges,60)),RC_INDEX("RC2",1))'}
    journal = journal_of(cells, names={"hinges": "T!$E$1:$F$2"}, T=TABLES)
    chain, index, target, check = journal.calls
    assert chain.sources == {"variables": "T!A:C", "mechanisms": "hinges", "load": "60"}
    assert (check.upstream["index"], check.upstream["target"]) == ((index,), (target,))
    assert list(index.upstream.values()) == [(chain,)]
    (entry,) = list_checks(journal)
    assert (entry.label, entry.verdict, entry.check.index) == ("Main beam", "FAIL", pytest.approx(4))
    assert (chain.cell_value, exit_code(journal)) == ("FAIL", 1)


@pytest.mark.parametrize(
    ("expression", "upstream"),
    [
        ("C1", ["B1"]),
        ("governing", ["B1", "B2"]),
        ("IF(B1<B2,B2,B1)", ["B2"]),
        ("INDEX(B1:B2,2)", ["B2"]),
        ('VLOOKUP("b",A1:B2,2,FALSE)', ["B2"]),
        ("_xlfn.LET(_xlpm.a,B1+0,_xlpm.b,B2+0,_xlpm.b)", ["B2"]),
        ("own", ["D1"]),
    ],
)
def test_upstream_has_just_the_calls_that_flow_in(expression, upstream):
    cells = {"A1": "a", "B1": "=RC_INDEX(1E-5)", "A2": "b", "B2": "=RC_INDEX(1E-6)", "C1": "=B1-0.1"}
    defined = {"governing": "MIN(S!$B$1:$B$2)", "own": "RC_INDEX(1E-7)"}
    (entry,) = list_checks(journal_of(cells | {"D1": f"=RC_CHECK({expression},3)"}, names=defined))
    assert [call.place.address for call in entry.call.upstream["index"]] == upstream


def test_only_the_branch_taken_is_recorded():
    journal = journal_of({"A1": 4, "B1": '=IF(A1>0,RC_CHECK(A1,"RC2"),RC_CHECK("x","RC9")&NOPE())'})
    assert (names(journal.calls), exit_code(journal)) == ([("RC_CHECK", "B1")], 0)


def test_each_cell_of_a_shared_formula_has_its_own_text():
    cells = {"A1": 4, "A2": 3, "B1": F(CHECK, "PASS", 't="shared" si="0"'), "B2": F("", "PASS", 't="shared" si="0"')}
    first, second = list_checks(journal_of(cells))
    assert (second.call.formula, second.call.sources["index"]) == ('=RC_CHECK(A2,"RC2")', "S!A2")
    assert (first.changed, second.changed) == (False, True)


def test_a_check_of_a_range_gives_each_element_its_cell_and_label():
    cells = {"A1": "span", "B1": 4, "A2": "support", "B2": 3, "A3": "tie", "B3": "=1/0"}
    journal = journal_of(cells | {"C1": spill('RC_CHECK(B1:B3,"RC2")', "C1")})
    found = [(entry.place.address, entry.label, entry.verdict) for entry in list_checks(journal)]
    assert found == [("C1", "span", "PASS"), ("C2", "support", "FAIL"), ("C3", "tie", "ERROR")]
    assert lines(journal.problems)[0].endswith("See S!B3.")


@pytest.mark.parametrize(
    ("cells", "label"),
    [
        ({"A3": "Beam", "B3": 4, "C3": "RC2", "D2": "Check"}, "Beam"),
        ({"A3": "Another block", "D2": "Beam"}, "Beam"),
        ({"A3": "Beam", "B3": 4, "C3": "kNm"}, "Beam"),
        ({"D1": "Beam", "D2": "PASS"}, "Beam"),
        ({}, ""),
    ],
)
def test_label(cells, label):
    assert journal_of(cells | {"D3": "=RC_CHECK(4,3)"}).calls[0].label == label


def test_steps_lead_from_the_typed_values_to_the_argument():
    cells = {"A1": "Margin", "B1": 80, "C1": "kNm", "A2": "SD", "B2": 20, "B3": "=B1/B2", "B4": "=RC_CHECK(B3,3)"}
    steps = journal_of(cells).calls[0].steps
    assert [(step.formula, step.value, step.unit) for step in steps] == [
        ("", 80, "kNm"),
        ("", 20, ""),
        ("=B1/B2", 4, ""),
    ]


def test_identical_calls_are_computed_once(monkeypatch):
    made, call = [], invocations.call
    monkeypatch.setattr(invocations, "call", lambda *arguments: made.append(arguments) or call(*arguments))
    journal = journal_of({"A1": 4, "B1": CHECK, "B2": "=RC_CHECK(A1,C1)", "C1": '="RC2"', "D1": spill("{1,2}", "D1")})
    assert (len(journal.calls), len(made)) == (2, 1)


def test_an_error_hidden_by_iferror_is_reported_with_the_input_cell():
    cells = {"A1": "=IFERROR(CHAIN_PF(variables,T!E1:F2,60),0)"}
    journal = journal_of(cells, names={"variables": "T!$A$1:$C$2"}, T=TABLES | {"C2": "=1/0"})
    (problem,) = journal.problems
    assert problem.line("book.xlsx").startswith("book.xlsx: S!A1: CHAIN_PF: ")
    assert problem.message.endswith("See T!C2.")
    assert exit_code(journal) == 2


def test_a_typed_date_reaches_our_functions_as_a_date():
    (problem,) = journal_of({"A1": Date(45351), "B1": CHECK}).problems
    assert "date" in problem.message


def test_a_check_that_an_error_keeps_from_being_made_is_a_problem():
    (problem,) = journal_of({"A1": '=IF(lod>0,RC_CHECK(4,"RC2"),"")'}).problems
    assert "#NAME?" in problem.message


@pytest.mark.parametrize(
    "spelling",
    [
        "[1]!RC_CHECK",
        r"'C:\Users\Zoë O''Neil\AddIns\Structrel.xlam'!RC_CHECK",
        "Structrel.xlam!rc_check",
        "_xll.RC_CHECK",
        "_xludf.RC_CHECK",
        "_xldudf_RC_CHECK",
        "_xldudf_STRUCTREL_RC_CHECK",
        "org.structrel.Functions.RC_CHECK",
    ],
)
def test_every_stored_spelling_is_calculated_and_keeps_its_link(spelling):
    original = book({"A1": 3, "B1": F(f'{spelling}(A1,"RC2")', "PASS")}, link=("file:///C:/AddIns/Structrel.xlam", ""))
    done = recalculate(original)
    (call,) = done.journal.calls
    assert (call.formula, call.doubts, done.journal.remarks, exit_code(done.journal)) == (CHECK, (), (), 1)
    before, after = parts_of(original), parts_of(done.to_bytes())
    assert stored(done.to_bytes())["B1"] == "FAIL"
    assert f"{spelling}(A1".encode() in after[SHEET]
    assert after | {SHEET: b""} == before | {SHEET: b""}


def test_a_misspelt_function_never_passes():
    journal = journal_of({"A1": F('RC_CHEK(3,"RC2")', "PASS")})
    assert "is RC_CHECK meant" in journal.problems[0].message
    assert (list_checks(journal), exit_code(journal)) == ((), 2)


def test_a_stale_value_behind_a_check_is_a_doubt_all_the_way_down():
    cells = {
        "A1": F("IFERROR(MYMACRO(),0)", 1e-5),
        "A2": "=RC_INDEX(A1*1)",
        "A3": "=RC_CHECK(A2,3)",
        "A4": "=RC_CHECK(4,3)",
    }
    done = recalculate(book(cells))
    doubtful, sound = list_checks(done.journal)
    assert (doubtful.call.doubts, sound.call.doubts) == (done.journal.problems, ())
    assert (stored(done.to_bytes())["A1"], exit_code(done.journal)) == (1e-5, 2)


def test_no_value_is_invented_for_a_formula_that_has_none_stored():
    done = recalculate(book({"A1": "=MYMACRO()", "A2": "=IFERROR(A1,5)", "A3": "=RC_CHECK(A2,3)"}))
    assert [problem.place.address for problem in done.journal.problems] == ["A1", "A2", "A3"]
    assert stored(done.to_bytes()) == {"A3": "#VALUE!"}


@pytest.mark.parametrize("formula", ["[1]L!A1", "SUM('[1]L'!A1:A9)", "[1]!q"])
def test_links_use_the_stored_copy_and_say_so(formula):
    journal = journal_of({"A1": F(formula, 1), "B1": CHECK}, link=("file:///C:/jobs/loads%20A.xlsx", COPY))
    (entry,) = list_checks(journal)
    assert (entry.check.index, entry.call.doubts, journal.problems) == (4, journal.remarks, ())
    assert lines(journal.remarks)[0].startswith("S!A1: uses the values stored for its link to loads A.xlsx")


@pytest.mark.parametrize(("formula", "code"), [(F("[1]L!Z9*2", 4), 0), (F("[1]L!Z9*C1", 4), 2), (F("[1]L!Z9"), 2)])
def test_a_link_without_a_copy_is_a_problem_where_this_workbook_can_have_outdated_it(formula, code):
    journal = journal_of({"A1": formula, "B1": CHECK, "C1": 1}, link=("loads.xlsx", COPY))
    assert "never followed" in journal.calls[0].doubts[0].message
    assert exit_code(journal) == code


def test_circular_references_are_named_and_the_rest_is_calculated():
    done = recalculate(book({"A1": F("A2+1", 4), "A2": F("T!A1", 3), "B1": CHECK, "C1": "=1+1"}, T={"A1": "=S!A1"}))
    assert len(done.journal.problems) == 3
    assert all("S!A1 → S!A2 → T!A1 → S!A1" in line for line in lines(done.journal.problems))
    assert done.journal.calls[0].doubts
    assert stored(done.to_bytes()) == {"A1": 4, "A2": 3, "B1": "PASS", "C1": 2}


def test_data_tables_and_precision_as_displayed_are_problems():
    journal = journal_of({"B2": F("", 4, 't="dataTable" ref="B2:B3" r1="A1"'), "B3": 5, "C1": "=RC_CHECK(B3,3)"})
    assert "data table" in journal.calls[0].doubts[0].message
    assert "precision as displayed" in journal_of({}, settings='<calcPr fullPrecision="0"/>').problems[0].message


def test_differences_from_stored_values():
    journal = journal_of({"A1": F("1+1", 3), "A2": F("0.1+0.2", 0.3), "A3": "=5", "A4": F("1=1", 1)})
    assert [(item.place.address, item.stored, item.value) for item in journal.differences] == [
        ("A1", 3, 2),
        ("A4", 1, True),
    ]


def test_a_table_that_does_not_fit_its_formula_is_remarked():
    formula = 'COUPLING_S({2;3;4},0.1,"RC2")'
    journal = journal_of({"A1": f"={formula}", "B1": array(formula, "B1:B2"), "C1": array(formula, "C1:C3")})
    assert [remark.place.address for remark in journal.remarks] == ["A1", "B1"]


def test_the_errors_function_lists_the_messages():
    errors = {"A1": spill("[1]!STRUCTREL_ERRORS()", "A1"), "B1": "=ROWS(_xlfn.ANCHORARRAY(A1))"}
    assert results(errors) == {"A1": "No errors", "B1": 1}
    done = recalculate(book(errors | {"C1": "=RC_INDEX(7)", "C2": "=RC_INDEX(8)"}))
    found = stored(done.to_bytes())
    assert ([found["A1"], found["A2"]], found["B1"]) == (lines(done.journal.problems), 2)


def test_project_sheet():
    project = journal_of(
        {}, Project={"A1": "Title", "B2": "Number", "D2": "=40+2", "B3": "Date", "C3": Date(45351)}
    ).project
    assert [(label, str(value)) for label, value in project] == [("Number", "42.0"), ("Date", "2024-02-29 00:00:00")]


def test_kilograms_force_are_units_and_not_labels():
    (call,) = journal_of({"A1": "Moment", "B1": 4, "C1": "kGm", "D1": "=RC_INDEX(B1/1000)", "E1": "kG"}).calls
    assert (call.label, call.steps[0].unit, call.unit) == ("Moment", "kGm", "kG")
