"""The nearest thing to Excel that runs anywhere.

The VBA of a built add-in, as olevba reads it back, runs in pyOpenVBA's interpreter against that library's model of a
workbook. Its calls go to the real server object of xlwings. This file plays the DLL, COM, and the few members of Excel
that the model lacks.
"""

import functools
import re
import warnings
from datetime import UTC

from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBADate, VBAErrorValue, error

from structrel.cells.values import CellError
from structrel.hosts.excel.addin import Runtime, build_addin
from tests.hosts.excel.pywin32 import com_error_value, xlwings_server

RUNTIME = Runtime(r"C:\Users\Łucja Żak\my python\python.exe", "0.37.8", r"C:\Users\Łucja Żak\my python")
ADDIN_PATH = r"C:\Users\Łucja Żak\AppData\Roaming\Microsoft\AddIns\Structrel.xlam"
EXCELS_FILTER = 7.0
_ERRORS = {2007: "#DIV/0!", 2015: "#VALUE!", 2029: "#NAME?", 2042: "#N/A"}

_DLL = """
Public gateway As Object
Public Function StrPtr(text): StrPtr = text: End Function
Public Function LoadLibraryW(path): LoadLibraryW = gateway.Load(path): End Function
Public Function XLPyDLLActivateAuto(ByRef result As Variant, command, mode) As Long
    result = gateway.Start(command)
    If result = "" Then Set result = gateway Else XLPyDLLActivateAuto = -1
End Function
Public Sub CoRegisterMessageFilter(ByVal wanted, ByRef old): old = gateway.Filter(wanted): End Sub
Public Function ShellExecuteW(owner, verb, file, a, b, c): ShellExecuteW = gateway.Show(file): End Function
Public Sub Connect(other): Set gateway = other: End Sub
"""


@functools.cache
def built_addin():
    return build_addin(RUNTIME)


@functools.cache
def vba_modules():
    with warnings.catch_warnings(action="ignore"):  # It uses old names of pyparsing.
        from oletools.olevba import VBA_Parser
    macros = VBA_Parser("Structrel.xlam", data=built_addin()).extract_macros()
    return {file_name.rpartition(".")[0]: source for _, _, file_name, source in macros}


class Gateway(VBAObject):
    def __init__(self):
        self.commands, self.libraries, self.requests = set(), set(), []
        self.start_error, self.call_error, self.filter, self.shown = "", "", EXCELS_FILTER, []

    @method
    def Filter(self, new):
        old, self.filter = self.filter, new
        return old

    @method
    def Show(self, path):
        self.shown.append(path)
        return 42.0

    @method
    def Load(self, path):
        self.libraries.add(path)
        return 1.0

    @method
    def Start(self, command):
        self.commands.add(command)
        return self.start_error

    @method
    def CallUDF(self, script, fname, args):
        assert not self.filter, "Excel would ask about an OLE action"
        if self.call_error:
            raise error(440, self.call_error)
        self.requests.append(_to_com(args))
        return _from_com(xlwings_server().CallUDF(script, fname, self.requests[-1]))


class Addin(VBAObject):
    """ThisWorkbook."""

    def vba_get(self, name, args=(), named=None):
        return {"name": "Structrel.xlam", "fullname": ADDIN_PATH}[name.lower()]

    def vba_set(self, name, *rest, **options):
        assert name == "Saved"


class Toolbar(VBAObject):
    """CommandBars("Standard"), and any of its controls."""

    def __init__(self, enabled):
        self.enabled = enabled

    def vba_get(self, name, args=(), named=None):
        return {"controls": self, "enabled": self.enabled}[name.lower()]


class Excel:
    """`links` and `help` hold what the add-in has done to the workbook's links and to the function wizard."""

    def __init__(self, workbook=None):
        self.app = ExcelApplication.open(workbook, with_vba=False) if workbook else ExcelApplication()
        self.book = self.app.workbook if workbook else self.app.add_workbook()
        self.gateway, self.caller, self.links, self.help = Gateway(), None, [], {}
        self.app.application.simulator, self.in_wizard = self, False
        self.app.add_module(_DLL, name="Dll")
        self.app.add_module("Public ThisWorkbook\nSub Own(book): Set ThisWorkbook = book: End Sub", name="Owner")
        for name, source in vba_modules().items():
            self.app.add_module(_runnable(source), name=f"{name}Module")
        self.app.run("Connect", self.gateway)
        self.app.run("Own", Addin())

    def range(self, address, sheet=1):
        return self.app.sheet(sheet).sheet.vba_get("Range", [address])

    def fill(self, address, rows):
        area = self.range(address)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 1):
                area.vba_get("Cells", [row, column]).vba_set("Value", EMPTY if cell is None else cell)
        return area

    def call(self, name, *arguments):
        """Call a worksheet function as Excel would, with None for an omitted argument. Gives VBA's own value."""
        return self.app.interpreter.run(name, [MISSING if argument is None else argument for argument in arguments])

    def calculate(self, name, *arguments):
        """An array with a text of over 255 characters is #VALUE! as a whole."""
        value = self.call(name, *arguments)
        too_long = any(isinstance(cell, str) and len(cell) > 255 for row in as_grid(value) for cell in row)
        return ((CellError("#VALUE!"),),) if too_long and isinstance(value, VBAArray) else as_grid(value)

    def calculate_in(self, address, name, *arguments):
        """Call from a cell, which then shows the same error or number through an ordinary formula."""
        self.caller = self.range(address)
        value = self.calculate(name, *arguments)
        if not name.startswith("STRUCTREL_"):
            self.caller.vba_set("Formula", f"=Z1+{'#VALUE!' if isinstance(value[0][0], CellError) else 1}")
            self.calculate(name, *arguments)  # Now the cell has its formula, as it would in Excel.
        return value


def _runnable(source):
    """The interpreter has no DLLs, pointers or events. Tests call the event handlers by name."""
    source = re.sub(r"(?m)^(Private Declare|Attribute) .*$", "", source).replace("As LongPtr", "As Double")
    return re.sub(r"Private (Sub Workbook_|Sub host_)", r"Public \1", source).replace("WithEvents ", "")


def as_grid(value):
    rows = _to_com(value)
    rows = rows if isinstance(rows, tuple) else (rows,)
    rows = rows if isinstance(rows[0], tuple) else (rows,)
    return tuple(tuple(CellError(_ERRORS[c & 0xFFFF]) if type(c) is int else c for c in row) for row in rows)


def _to_com(value):
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(_to_com(value.get([i])) for i in spans[0])
        return tuple(tuple(_to_com(value.get([i, j])) for j in spans[1]) for i in spans[0])
    if isinstance(value, VBAErrorValue):
        return com_error_value(value.number)
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=UTC)
    return None if value is EMPTY else value if isinstance(value, str | bool) else float(value)


def _from_com(value):
    assert not isinstance(value, tuple), "pywin32 would take a tuple for several results"
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(value))
    by_columns = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_columns)


def _caller(application):
    if application.simulator.caller is None:
        raise error(13)
    return application.simulator.caller


def _macro_options(application, Macro, Description, Category, ArgumentDescriptions=MISSING):
    arguments = () if ArgumentDescriptions is MISSING else _to_com(ArgumentDescriptions)
    application.simulator.help[Macro] = (Category, Description, arguments)


def _link_sources(book, kind):
    links = book.application.simulator.links
    return VBAArray([(1, len(links))], items=list(links)) if links else EMPTY


def _change_link(book, old, new, kind):
    links = book.application.simulator.links
    links[links.index(old)] = new


for _owner, _name, _action in (
    (Application, "Caller", _caller),
    (Application, "MacroOptions", _macro_options),
    (Application, "CommandBars", lambda application, name: Toolbar(not application.simulator.in_wizard)),
    (Application, "CalculateFull", lambda application: None),
    (Workbook, "LinkSources", _link_sources),
    (Workbook, "ChangeLink", _change_link),
    (Workbook, "IsAddin", lambda book: False),
):
    _parameters = _action.__code__.co_varnames[1 : _action.__code__.co_argcount]
    _owner.vba_add_member(MemberSpec(_name, "method", _action, parameters=_parameters))
Application.vba_add_member(MemberSpec("Cursor", "property", setter=lambda application, cursor: None))
Range.bounded = lambda area: area.first  # The model would drop unused rows by itself, which Excel does not.
