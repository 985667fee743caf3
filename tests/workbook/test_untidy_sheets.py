"""Design sheets laid out as other people would, each beside the same margin in text."""

from io import BytesIO

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from structrel.report.sections._limit_states import way_blocks
from structrel.workbook.recalculation import evaluate


def untidy():
    """Inputs run across, on a sheet with an odd name; loads are in a Table, and one step is a name's formula."""
    book = openpyxl.Workbook()
    check, data, loads = book.active, book.create_sheet("Dane wejściowe"), book.create_sheet("Loads (rev. B)")
    for row in (
        ["TIMBER JOIST - rev B"],
        [],
        [None, "b", "h", "fm,k", "class", "γM"],
        [None, 75, 225, 24, "medium", 1.3],
    ):
        data.append(row)
    data.merge_cells("A1:F1")
    data["H1"], data["I1"], data["H2"], data["I2"] = "medium", 0.8, "short", 0.9
    for row in (
        ["Load", "Kind", "Value"],
        ["deck", "G", 0.6],
        ["finishes", "G", 0.4],
        ["people", "Q", 1.2],
        ["tbc", "Q", "-"],
    ):
        loads.append(row)
    loads.add_table(Table(displayName="Loads", ref="A1:C5"))
    book.defined_names["W"] = DefinedName("W", attr_text="'Dane wejściowe'!$B$4*'Dane wejściowe'!$C$4^2/6")
    cells = {
        "B2": '=IF(D9>=0,"OK - "&TEXT(D8,"0%"),"FAILS")',
        "D3": "=+SUMIF(Loads[Kind],\"G\",Loads[Value])*1.35+F3*SUMIF('Loads (rev. B)'!B:B,\"Q\",'Loads (rev. B)'!C:C)",
        "F3": 1.5,
        "D4": "=D3*4.2^2/8+E4",
        "D5": "=VLOOKUP('Dane wejściowe'!E4,'Dane wejściowe'!H:I,2,0)",
        "D6": "=IF('Dane wejściowe'!C4<150,MIN((150/'Dane wejściowe'!C4)^0.2,1.3),1)",
        "D7": "=IFERROR(D5*D6*'Dane wejściowe'!D4/'Dane wejściowe'!F4*W/10^6,\"\")",
        "D8": '=IF(D7="","",D4/D7)',
        "D9": "=100%-D8",
        "D12": "=1/0",
    }
    for address, content in cells.items():
        check[address] = content
    table = book.create_sheet("v")
    for row in (
        ["Reliability"],
        ["Zmienna", "Komórka", "Model", "Rozkład", "Mean", "Bias", "CoV", "Uwagi"],
        ["f m", "='Dane wejściowe'!$D$4", "Timber", None, None, None, None, "C24"],
        ["h", "=+'Dane wejściowe'!C4", None, "N", None, 1, "2%"],
        [],
        ["people", "='Loads (rev. B)'!C4", "imposed load"],
        ["deck", "='Loads (rev. B)'!C2", "permanent"],
        ["γM", "='Dane wejściowe'!F4", None, "const", 1],
        ["γQ", "=Sheet!F3", None, "const", 1],
    ):
        table.append(row)
    book.save(content := BytesIO())
    return content.getvalue()


def test_an_untidy_sheet_gives_the_index_of_its_margin_in_text():
    grid, journal = evaluate('LIMIT_PF(v!A1:H12,D9,"form")', untidy())
    variables = (
        '{"Variable","Model","Nominal","Bias","CoV";"f","timber",24,"","";"h","",225,1,0.02;'
        '"q","imposed",1.2,"","";"g","permanent",0.6,"",""}'
    )
    margin = "1 - (1.35*(g + 0.4) + q)*4.2^2/8/(0.8*f*75*h^2/6/10^6)"
    assert journal.problems == ()
    assert grid[0][0] == pytest.approx(evaluate(f'LIMIT_PF({variables},"{margin}","form")')[0][0][0], rel=1e-6)
    (caution,) = journal.cautions
    assert "1.35 in a formula still multiplies or divides a varying value, in Sheet!D3" in caution.message
    (evaluation,) = journal.calls[0].outcome.evaluations
    assert way_blocks(evaluation.context, evaluation.result.design_point)[1].rows[-1][-1] == "0"


@pytest.mark.parametrize(("cell", "said"), [("D8", "=1 - Sheet!D8"), ("B2", "must hold a number"), ("D12", "#DIV/0!")])
def test_its_other_results_are_no_margins(cell, said):
    assert said in evaluate(f"LIMIT_PF(v!A1:H12,{cell})", untidy())[1].problems[0].message
