"""The three ways in give the same value or error for every formula of every example, and for the registry's own."""

import functools
import io
import itertools
import re

import openpyxl
import pytest
from openpyxl.formula.tokenizer import Token, Tokenizer
from openpyxl.worksheet.formula import ArrayFormula

from structrel.cells.links import MarginCells
from structrel.cells.values import CellError
from structrel.cli import main
from structrel.functions import calling
from structrel.functions.registry import FUNCTIONS
from structrel.hosts import live
from structrel.resources import EXAMPLES
from structrel.workbook.engine import invocations
from structrel.workbook.journal import Place
from structrel.workbook.recalculation import evaluate, recalculate
from tests.hosts.excel.simulator import Excel, as_grid
from tests.hosts.excel.stored import SPELLINGS, as_excel_stores, link_and_formulas

pytestmark = pytest.mark.xdist_group("libreoffice")
NAMES = sorted(path.stem for path in EXAMPLES.glob("*.xlsx"))
FIRST = FUNCTIONS["CHAIN_PF"].example_workbook
FREE_COLUMN = 100
_outcomes = {}


@pytest.fixture(autouse=True)
def calculate_once(monkeypatch):
    """The same grids give the same digits, so within this process each slow call is made once."""

    def call(function, grids, tables=None):
        key = function.name, repr([grid for grid in enumerate(grids) if grid[1] is not None])
        if any(isinstance(grid, MarginCells) for grid in grids):
            return calling.call(function, grids)
        if key not in _outcomes:
            _outcomes[key] = calling.call(function, grids)
        return _outcomes[key]

    monkeypatch.setattr(invocations, "call", call)
    monkeypatch.setattr(live, "call", call)


class Example:
    """An example workbook with one input changed, and with the registry's examples and a refusal added."""

    def __init__(self, name):
        self.path = EXAMPLES / f"{name}.xlsx"
        book = openpyxl.load_workbook(self.path)
        self.input = first_input(book)
        if self.input:
            self.input.value = float(f"{self.input.value * 1.01:.6g}")
        self.added, sheet, row = {}, book.worksheets[0], 1
        changed = saved(book)
        formulas = [item.example for item in FUNCTIONS.values() if (item.example_workbook or FIRST) == name]
        for formula in [*formulas, 'RC_INDEX({"RC2","RC9"})']:
            grid, _ = evaluate(formula, changed)
            first, last = sheet.cell(row, FREE_COLUMN), sheet.cell(row + len(grid) - 1, FREE_COLUMN + len(grid[0]) - 1)
            first.value = ArrayFormula(f"{first.coordinate}:{last.coordinate}", f"={formula}")
            self.added[first.value.ref] = first.value.text
            row += len(grid)
        self.content = saved(book)
        self.headless = recalculate(self.content)


example = functools.cache(Example)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def first_input(book):
    """The first typed number among the variables, or else in another named range. A blank starter has none."""
    for name in sorted(book.defined_names, key=lambda name: name != "variables"):
        for sheet, reference in book.defined_names[name].destinations:
            for cell in itertools.chain(*book[sheet][reference if ":" in reference else f"{reference}:{reference}"]):
                if cell.data_type == "n" and cell.value and (name == "variables" or cell.value % 1):
                    return cell
    return None


def assert_same(found, expected):
    """Only the ordinary arithmetic between our calls may differ, in its last digits."""
    assert expected
    for place, value in expected.items():
        if isinstance(value, float):
            assert found[place] == pytest.approx(value, rel=1e-9, abs=0), place
        else:
            assert (found[place] or "") == (value or ""), place


def in_libreoffice(calc):
    cells = calc("formula_values")
    return {Place(*at): CellError(value["error"]) if isinstance(value, dict) else value for *at, value in cells}


def test_the_examples_call_every_function():
    assert {call.function.name for name in NAMES for call in example(name).headless.journal.calls} == set(FUNCTIONS)


@pytest.mark.parametrize("name", NAMES)
def test_libreoffice_follows_an_input_agrees_with_the_commands_and_saves_what_they_read(name, calc, tmp_path):
    given, expected = example(name), example(name).headless.values
    calc("open", given.path)
    if "starter" not in name:
        before = in_libreoffice(calc)
        calc("enter", f"{given.input.parent.title}.{given.input.coordinate}", [[given.input.value]])
        followed = in_libreoffice(calc)
        assert followed != before
        assert_same(followed, {place: expected[place] for place in before})
    for extent, formula in given.added.items():
        calc("enter_array", extent, re.sub(r'("[^"]*")|,', lambda found: found[1] or ";", formula))
    calc("recalculate")
    assert_same(in_libreoffice(calc), expected)
    calc("save", tmp_path / "saved.xlsx")
    assert_same(recalculate(tmp_path / "saved.xlsx").values, expected)
    assert main(["report", str(tmp_path / "saved.xlsx"), "--format", "json"]) == 2  # For the refusal that was added.
    assert "RC9" in (tmp_path / "saved.json").read_text(encoding="utf-8")


@pytest.mark.parametrize("prefix", SPELLINGS)
def test_calls_stored_by_excel_work_in_libreoffice(prefix, calc, tmp_path):
    (tmp_path / "given.xlsx").write_bytes(as_excel_stores(io.BytesIO(example(FIRST).content), prefix))
    calc("open", tmp_path / "given.xlsx")
    assert_same(in_libreoffice(calc), example(FIRST).headless.values)


@pytest.mark.parametrize("prefix", SPELLINGS)
def test_calls_stored_by_excel_go_through_the_commands_with_their_link(prefix, tmp_path):
    given, recalculated = tmp_path / "book.xlsx", tmp_path / "out" / "book.xlsx"
    given.write_bytes(as_excel_stores(EXAMPLES / f"{FIRST}.xlsx", prefix))
    assert main(["recalc", str(given), "--output", str(recalculated.parent)]) == 0
    assert main(["report", str(recalculated), "--format", "json"]) == 0
    links, formulas = link_and_formulas(recalculated)
    assert (links, formulas) == link_and_formulas(given)
    assert len(links) == 2
    stored = openpyxl.load_workbook(recalculated, data_only=True)
    expected = recalculate(EXAMPLES / f"{FIRST}.xlsx").values
    assert_same({place: stored[place.sheet][place.address].value for place in expected}, expected)


@pytest.mark.parametrize("name", NAMES)
def test_excel_agrees_with_the_commands(name, tmp_path):
    """Each formula is evaluated by the VBA on the values of all other cells, so by induction the whole book agrees."""
    headless = example(name).headless
    values = openpyxl.load_workbook(io.BytesIO(headless.to_bytes()), data_only=True)
    called = {(call.place.sheet, call.place.address) for call in headless.journal.calls}
    for sheet in openpyxl.load_workbook(EXAMPLES / f"{name}.xlsx") if "Reliability" in values else ():
        for cell in itertools.chain(*sheet.rows):  # A margin that is a cell needs the formulas behind it.
            if cell.data_type == "f" and (sheet.title, cell.coordinate) not in called:
                values[sheet.title][cell.coordinate] = cell.value
    values.create_sheet("scratch")
    values.save(tmp_path / "values.xlsx")
    excel = Excel(tmp_path / "values.xlsx")
    found = {}
    for place, formula in {call.place: call.formula for call in headless.journal.calls}.items():
        grid = FormulaInExcel(excel, place.sheet).evaluate(formula)
        for row, cells in enumerate(grid, place.row):
            found |= {Place(place.sheet, row, column): cell for column, cell in enumerate(cells, place.column)}
    assert_same(found, {place: value for place, value in headless.values.items() if place in found})


class FormulaInExcel:
    """The model of Excel calls no VBA from a formula, so our calls are made here and their results put in cells."""

    def __init__(self, excel, sheet):
        self.excel, self.sheet, self.free_row = excel, excel.app.sheet(sheet).sheet, 1

    def evaluate(self, formula):
        tokens = iter(Tokenizer("=" + formula.removeprefix("=")).items)
        (text,) = self.arguments(tokens)
        value = self.sheet.vba_get("Evaluate", [text])
        return as_grid(value.vba_get("Value2") if hasattr(value, "vba_get") else value)

    def arguments(self, tokens):
        """The text of each argument up to the closing bracket."""
        texts = [""]
        for token in tokens:
            if token.subtype == Token.CLOSE:
                break
            if token.subtype == Token.ARG:
                texts.append("")
            elif token.subtype == Token.OPEN:
                texts[-1] += self.bracketed(token.value, self.arguments(tokens))
            else:
                texts[-1] += token.value
        return texts

    def bracketed(self, opening, texts):
        if opening[:-1] not in FUNCTIONS:
            return f"{opening}{','.join(texts)}{'}' if opening == '{' else ')'}"
        arguments = [self.sheet.vba_get("Evaluate", [text]) if text.strip() else None for text in texts]
        result = self.excel.call(opening[:-1], *arguments)
        grid = as_grid(result)
        area = self.excel.range(f"A{self.free_row}", "scratch").vba_get("Resize", [len(grid), len(grid[0])])
        area.vba_set("Value2", result)
        self.free_row += len(grid)
        return f"scratch!{area.vba_get('Address')}"
