"""The built add-in, as independent readers see it."""

import inspect
import io
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
import xlwings
from hypothesis import given
from hypothesis import strategies as st
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.integrity import check_file
from pyvbaanalysis import analyze_office_file

from structrel.functions.registry import FUNCTIONS
from structrel.hosts.excel.addin import _literal
from tests.hosts.excel.pywin32 import xlwings_server
from tests.hosts.excel.simulator import built_addin, vba_modules


@pytest.fixture
def addin_file(tmp_path):
    path = tmp_path / "Structrel.xlam"
    path.write_bytes(built_addin())
    return path


def test_the_package_is_a_sound_add_in(addin_file):
    assert not check_file(addin_file).issues
    assert b"application/vnd.ms-excel.addin.macroEnabled.main+xml" in zipfile.ZipFile(addin_file).read(
        "[Content_Types].xml"
    )


def test_static_analysis_against_the_object_model_of_excel_finds_nothing(addin_file):
    findings = analyze_office_file(addin_file)
    assert "Functions" in findings
    assert [(module, finding.message) for module, found in findings.items() for finding in found] == []


def test_the_source_fits_any_code_page_and_the_editors_line():
    for source in vba_modules().values():
        assert source.isascii()
        assert max(map(len, source.splitlines()), default=0) < 1024


@given(st.text(st.characters(max_codepoint=0xD7FF), min_size=1))
def test_any_text_survives_as_a_literal(text):
    app = ExcelApplication()
    app.add_module(f"Function Given()\nGiven = {_literal(text)}\nEnd Function", name="Module1")
    assert app.run("Given") == text


def test_the_wizard_lists_the_registry_and_no_helper():
    public = {
        name: re.findall(r"Optional (\w+)", arguments)
        for source in vba_modules().values()
        if "Option Private Module" not in source
        for name, arguments in re.findall(r"Public Function (\w+)\((.*)\) As", source)
    }
    declared = {name: [argument.name for argument in function.arguments] for name, function in FUNCTIONS.items()}
    assert public == {**declared, "STRUCTREL_ERRORS": [], "STRUCTREL_WARNINGS": []}


def test_the_dll_is_declared_as_xlwings_declares_it():
    theirs = Path(xlwings.__file__).with_name("xlwings.bas").read_text(encoding="latin-1")
    ours = re.findall(r"Declare PtrSafe Function XLPyDLL.*Long", vba_modules()["Server"])
    assert len(ours) == 2
    assert all(declaration in theirs for declaration in ours)
    assert "XLPyDLLActivateAuto(XLPy, XLPyCommand, 1)" in theirs
    assert "xlwings.serve('$(CLSID)')" in theirs


def test_xlwings_is_never_given_a_workbook_whose_sheets_it_could_run():
    parameters = list(inspect.signature(xlwings_server().CallUDF).parameters)
    assert parameters[:4] == ["script", "fname", "args", "this_workbook"]
    calls = re.findall(r"CallUDF\((.*)\)", "\n".join(vba_modules().values()))
    assert [call.split(", ")[::3] for call in calls] == [['"structrel.hosts.excel.udfs"']]


def test_each_button_of_the_ribbon_has_its_macro():
    package = zipfile.ZipFile(io.BytesIO(built_addin()))
    relationships = ElementTree.fromstring(package.read("_rels/.rels"))
    (part,) = (item.get("Target") for item in relationships if item.get("Type").endswith("ui/extensibility"))
    actions = [button.get("onAction") for button in ElementTree.fromstring(package.read(part)).iterfind(".//{*}button")]
    assert actions == re.findall(r"Public Sub (\w+)\(control As IRibbonControl\)", vba_modules()["Ribbon"])
    assert len(actions) == 2
