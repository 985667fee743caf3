"""Builds the add-in (.xlam) from the catalogue and the VBA templates, without Excel."""

import io
import itertools
import tempfile
import textwrap
import zipfile
from dataclasses import dataclass
from pathlib import Path

from structrel.functions.calling import MOST_BROADCAST_CELLS
from structrel.functions.lists import ERRORS, WARNINGS
from structrel.hosts.catalogue import entries
from structrel.hosts.host import PYTHON_OPTIONS, Stamp

ERROR_MARK, WARNING_MARK, SHEET_MARK = "\x01", "\x02", "\x03"
_LONGEST_TEXT = 255
"""In the function wizard, in an array that goes to the cells, and in FormulaArray."""
_TEMPLATES = Path(__file__).with_name("vba")

_RIBBON = """<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui"><ribbon><tabs>
<tab id="structrelTab" label="Structrel"><group id="structrelGroup" label="Structrel">
<button id="structrelNote" label="Design note" size="large" imageMso="FileSaveAsPdfOrXps"
 onAction="StructrelWriteNote" supertip="Write the design note of this workbook, and open it."/>
<button id="structrelRelink" label="Relink" size="large" imageMso="RefreshAll"
 onAction="StructrelRelink" supertip="Point the formulas of this workbook at the add-in on this computer."/>
</group></tab></tabs></ribbon></customUI>"""
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATIONSHIP = (
    '<Relationship Id="structrelRibbon" Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"'
    f' Target="{_RIBBON_PART}"/></Relationships>'
)
_PROPERTIES = """<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"
 xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Structrel</dc:title>
<dc:description>Structural reliability functions</dc:description></cp:coreProperties>"""


@dataclass(frozen=True)
class Runtime:
    """The Python that the add-in starts, and the xlwings in it."""

    python: str
    xlwings_version: str
    dll_folder: str


def addin_stamp(runtime: Runtime) -> Stamp:
    return Stamp.of([*_modules(runtime, stamp="").values(), _RIBBON], xlwings=runtime.xlwings_version)


def installed_stamp(addin: Path) -> str:
    """The text that holds the stamp of a built add-in; empty if it cannot be read."""
    from pyopenvba import ExcelFile
    from pyopenvba.exceptions import PyOpenVBAError

    try:
        with ExcelFile(addin) as book:
            return str(book.get_module("Functions"))
    except (PyOpenVBAError, zipfile.BadZipFile, KeyError):
        return ""


def build_addin(runtime: Runtime) -> bytes:
    from pyopenvba import ExcelFile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "addin.xlam")
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            for name, source in _modules(runtime, str(addin_stamp(runtime))).items():
                if name in book.module_names():
                    book.set_module(name, source)
                else:
                    project.add_module(name, source)
            project.delete_module("Module1")
            book.save()
        return _with_ribbon(path)


def _modules(runtime: Runtime, stamp: str) -> dict[str, str]:
    """The source of each VBA module, by its name."""
    import jinja2

    environment = jinja2.Environment(
        trim_blocks=True, keep_trailing_newline=True, newline_sequence="\r\n", undefined=jinja2.StrictUndefined
    )
    environment.filters["literal"] = _literal
    environment.filters["shortened"] = lambda text: textwrap.shorten(text, _LONGEST_TEXT, placeholder="...")
    values = {
        "command": f'"{runtime.python}" {" ".join(PYTHON_OPTIONS)} -m {__package__}.server $(CLSID)',
        "dll_folder": runtime.dll_folder,
        "xlwings_version": runtime.xlwings_version,
        "udf_module": f"{__package__}.udfs",
        "functions": entries(),
        "errors": ERRORS,
        "warnings": WARNINGS,
        "longest_text": _LONGEST_TEXT,
        "warning_mark": WARNING_MARK,
        "sheet_mark": SHEET_MARK,
        "error_mark": ERROR_MARK,
        "large_range": MOST_BROADCAST_CELLS,
        "stamp": stamp,
    }
    return {
        path.stem: environment.from_string(path.read_text(encoding="ascii")).render(values)
        for path in sorted(_TEMPLATES.iterdir())
    }


def _literal(text: str) -> str:
    """A VBA expression for `text`, in ASCII, because VBA keeps its source in the code page of the computer."""
    parts: list[str] = []
    for is_plain, run in itertools.groupby(text, lambda character: " " <= character <= "~"):
        characters = "".join(run)
        if is_plain:
            parts.append('"' + characters.replace('"', '""') + '"')
        else:
            parts.extend(f"ChrW({unit})" for unit in memoryview(characters.encode("utf-16-le")).cast("H"))
    return " & ".join(parts)


def _with_ribbon(path: Path) -> bytes:
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_RELATIONSHIP.encode())
    parts["docProps/core.xml"] = _PROPERTIES.encode()
    parts[_RIBBON_PART] = _RIBBON.encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()
