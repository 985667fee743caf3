"""Where Excel's habits are easily missed: blanks, ranges where one value belongs, dates, money and databases."""

import math

import pytest

from structrel.cells.values import CellError
from structrel.workbook.recalculation import evaluate
from tests.workbook.books import F, array, book, journal_of, results

CELLS = {
    **{"A1": "kind", "A2": "beam", "A3": "beam tie", "A4": "post", "A5": "beam"},
    **{"B1": "load", "B2": 4, "B3": 6, "B4": 8},
    **{"C1": "span", "C2": 0, "C3": 10, "C4": 20, "C5": 20},
    **{"E1": "kind", "F1": "load", "E2": "beam", "F2": ">5", "E3": '="=post"'},
}
DATA = book(CELLS)

HABITS = {
    'MIN(IF(A1:A5="beam",B1:B5))': 0,
    'AVERAGE(IF(A:A="beam",B:B))': 2,
    'AVERAGE(FILTER(B:B,A:A="beam"))': 4,
    "VLOOKUP(Z1,C2:C5,1)": 0,
    "MATCH(Z1,C1:C5,0)": 2,
    "RANK(8,(B2:B4,C2:C3))&RANK.AVG(20,(B2,C4:C5))": "21.5",
    "INDEX(FREQUENCY((B2:B4,C2:C3),{5,9}),2)": 2,
    "CHAR(176)&CHAR(177)&CODE(CHAR(181))": "°±181",
    "LAMBDA(_xlpm.q,_xlop.g,_xlpm.q*IF(ISOMITTED(_xlpm.g),1.5,_xlpm.g))(80)": 120,
    "LAMBDA(_xlpm.q,_xlop.g,_xlpm.q*IF(ISOMITTED(_xlpm.g),1.5,_xlpm.g))(80,2)": 160,
    "LAMBDA(_xlop.a,_xlop.b,ISOMITTED(_xlpm.a)&ISOMITTED(_xlpm.b))(,Z1)": "TRUEFALSE",
    "LAMBDA(_xlpm.a,_xlop.b,1)(1,2,3)": "#VALUE!",
    "MATCH(0,B1:B5,0)": "#N/A",
    "MATCH(3.5,{5,4,3,1},-1)": 2,
    "INDEX(B2:C4,2)": "#REF!",
    "SUM(INDEX({1,2;3,4},2))": 7,
    "SUM(INDEX(B3:C3,1,))": 16,
    "MROUND(B2:B4,5)": "#VALUE!",
    "SUM(MROUND(+B2:B4,5))": 20,
    "SUM(+A2,+B2)": 4,
    'MAX(VLOOKUP("beam",A5:B5,2,FALSE),5)': 5,
    "MROUND(,5)": "#N/A",
    "GCD(A2,4)": "#VALUE!",
    'COUNTIF(A1:B5,">"&Z1)': 0,
    'RANK(20,C:C,"1")+RANK.AVG(20,C:C)': 4.5,
    'COUNT(IF(A:A="",1))': 1_048_571,
    'XOR(A:A="")': True,
    'MAX((A:A="post")*-1)': 0,
    "SUM(BYROW(B2:C4,_xleta.MAX))": 34,
    "ROWS(TRIMRANGE(B:B))&ROWS(_xlfn._TRO_LEADING(B4:B9))": "46",
    "DATE(2024,1,-0.5)": 45_290,
    "WEEKDAY(45351.999999)": 6,
    'TEXT(1.5,"[h]:mm")': "36:00",
    "COMPLEX(1/3,-1)": "0.333333333333333-i",
    "COMPLEX(1E-20,0)": "1E-20",
    'ARRAYTOTEXT({1,"a";TRUE,#N/A},1)': '{1,"a";TRUE,#N/A}',
    'DSUM(A:C,"LOAD",E1:E2)': 10,
    "DSUM(A:C,2,E1:F3)": 14,
    'DGET(A1:C5,"span",E1:F2)': 10,
    'DGET(A1:C5,"span",E1:E2)': "#NUM!",
    "IRR({1,2})": "#NUM!",
}
# Examples from Microsoft's function reference, to the digits that it prints.
EXAMPLES = {
    "MROUND(6.05,0.1)": "6.0",
    "MROUND(7.05,0.1)": "7.1",
    "PMT(0.08/12,10,10000,0,1)": "-1030.16",
    "FV(0.06/12,10,-200,-500,1)": "2581.40",
    "PV(0.08/12,240,500)": "-59777.15",
    "NPER(0.01,-100,-1000,10000,1)": "59.6738657",
    "IPMT(0.1,3,3,8000)": "-292.45",
    "PPMT(0.08,10,10,200000)": "-27598.05",
    "CUMIPMT(0.0075,360,125000,13,24,0)": "-11135.23",
    "CUMPRINC(0.0075,360,125000,13,24,0)": "-934.1071234",
    "RATE(48,-200,8000)*12": "0.0924",
    "IRR({-70000,12000,15000})": "-0.444",
    "MIRR({-120000,39000,30000,21000,37000,46000},0.1,0.12)": "0.13",
    "XNPV(0.09,{-10000,2750,4250,3250,2750},{39448,39508,39751,39859,39904})": "2086.65",
    "XIRR({-10000,2750,4250,3250,2750},{39448,39508,39751,39859,39904})": "0.3734",
    "FVSCHEDULE(1,{0.09,0.11,0.1})": "1.3309",
    "DB(1000000,100000,6,7,7)": "15845.10",
    "DDB(2400,300,10,10)": "22.12",
    "PROB({0,1,2,3},{0.2,0.3,0.1,0.4},1,3)": "0.8",
    'IMREAL(IMDIV("-238+240i","10+24i"))': "5",
    "WEEKNUM(DATE(2012,3,9),2)": "11",
    'NETWORKDAYS.INTL(DATE(2006,1,1),DATE(2006,2,1),"0010001",{38719,38733})': "20",
    "WORKDAY.INTL(DATE(2012,1,1),90,11)": "41013",
}


def value_of(formula):
    grid, journal = evaluate(formula, DATA)
    assert not journal.problems
    return grid[0][0].code if isinstance(grid[0][0], CellError) else grid[0][0]


@pytest.mark.parametrize(("formula", "expected"), HABITS.items())
def test_habit(formula, expected):
    assert value_of(formula) == expected


@pytest.mark.parametrize(("formula", "printed"), EXAMPLES.items())
def test_example(formula, printed):
    assert f"{value_of(formula):.{len(printed.partition('.')[2])}f}" == printed


def test_the_rate_of_a_long_annuity_gives_its_payment_back():
    assert math.isclose(value_of("PMT(RATE(360,-600,100000,0,1),360,100000,0,1)"), -600, rel_tol=1e-12)


@pytest.mark.parametrize(
    "formula",
    [
        'MIN(VLOOKUP("beam",A5:B5,2,FALSE),5)',
        "MATCH(3,{5,3,3,1},-1)",
        "MATCH(3,{1,5,2},-1)",
        "XLOOKUP(Z1,C2:C4,B2:B4,,-1)",
        "INDEX(B2:B4,-0.5)",
        "MOD(1E15,7)",
        'DATEDIF(44927,45504,"yd")',
        "IRR({-100,230,-132})",
        'TEXT(3.85,"0,00")',
        'TEXT(3.85,"# ##0,0")',
        "DSUM(A1:C5,2,C2:C3)",
    ],
)
def test_what_excel_leaves_open_is_not_calculated(formula):
    (problem,) = evaluate(f"IFERROR({formula},0)", DATA)[1].problems
    assert problem.message.startswith("not calculated")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUMPRODUCT(IF(B2:B4>5,C2:C4))", 30),
        ("SUMPRODUCT(IFERROR(20/C2:C4,0))", 3),
        ("SUMPRODUCT(VLOOKUP(B2:B4,B2:C4,2,0))", 30),
        ("SUM(INDEX(B2:B4,{1,3}))", 12),
        ("SUMPRODUCT(B2:B3,TRANSPOSE(B3:C3))", 84),
        ("MATCH(1,(B2:B4>5)*(C2:C4>15),0)", 3),
    ],
)
def test_what_needs_ctrl_shift_enter_is_calculated_only_with_it(formula, expected):
    assert results(CELLS | {"H2": array(formula, "H2")})["H2"] == expected
    (problem,) = journal_of(CELLS | {"H2": F(formula, 1)}).problems
    assert "array formula" in problem.message


def test_the_idioms_that_avoid_ctrl_shift_enter():
    found = results(
        CELLS | {"H2": "=MATCH(1,INDEX((B2:B4>5)*(C2:C4>15),0),0)", "H3": "=VLOOKUP(10,IF({1,0},C2:C4,B2:B4),2,0)"}
    )
    assert (found["H2"], found["H3"]) == (3, 6)


def test_dates_from_1904():
    formulas = {
        "A1": '=YEAR("2024-02-03")',
        "A2": '=DATEVALUE("2024-02-03")-DATE(2024,2,3)',
        "A3": "=_xlfn.ISOWEEKNUM(DATE(2021,1,3))",
        "A4": '=DATEDIF(DATE(2024,1,31),DATE(2024,3,31),"m")',
        "A5": "=DATE(1904,1,2)",
    }
    assert list(results(formulas, settings='<workbookPr date1904="1"/>').values()) == [2024, 0, 53, 2, 1]


def test_a_running_total_keeps_the_doubts_of_its_first_rows():
    cells = {f"A{row}": row for row in range(2, 6)} | {f"B{row}": f"=SUM(A$1:A{row})" for row in range(2, 6)}
    (call,) = journal_of(cells | {"A1": F("MACRO()", 1), "C1": '=RC_CHECK(B5/3,"RC2")'}).calls
    assert [str(doubt.place) for doubt in call.doubts] == ["S!A1"]
    assert call.steps[-1].value == 15


@pytest.mark.parametrize(
    "formula",
    ["SUMPRODUCT((B2,B4))", "ROWS((B2,B4))", "SUM((B2:B4,C2:C4) B3:C3)", 'COUNTIF((B2,B4),">0")', "CHAR(200)"],
)
def test_what_is_not_supported_is_reported_and_no_iferror_hides_it(formula):
    (problem,) = journal_of(CELLS | {"H1": f"=IFERROR({formula},0)"}).problems
    assert problem.message.startswith("not calculated, because")
