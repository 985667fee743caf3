"""A new note takes the place only of one that we wrote, and that nobody has changed since."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader, PdfWriter

from structrel.cli import main
from structrel.report import pdf, writing
from structrel.report.html import write_html
from tests.report.notes import note_of, workbook

PASSING, FAILING = (workbook({"B2": f'=RC_CHECK({index},"RC2")'}) for index in (4, 3))
needs_weasyprint = pytest.mark.skipif(pdf._weasyprint() is None, reason="WeasyPrint cannot find Pango")
FORMATS = [pytest.param("pdf", marks=needs_weasyprint), "html", "json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("slab.xlsx").write_bytes(PASSING)


def report(suffix):
    return main(["report", "slab.xlsx", "--format", suffix])


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def saved_again(content):
    PdfWriter(clone_from=io.BytesIO(content)).write(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("suffix", FORMATS)
def test_our_own_note_is_replaced(suffix, capsys):
    assert report(suffix) == 0
    Path("slab.xlsx").write_bytes(FAILING)
    assert report(suffix) == 1
    content = Path(f"slab.{suffix}").read_bytes()
    assert "FAIL" in (
        PdfReader(io.BytesIO(content), strict=True).pages[0].extract_text() if suffix == "pdf" else str(content)
    )
    assert (len(files()), capsys.readouterr().err) == (2, "")


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("content", [b"%PDF-1.4 a drawing", b"<html>minutes</html>"])
def test_a_file_of_the_users_is_left_alone(suffix, content, capsys):
    Path(f"slab.{suffix}").write_bytes(content)
    before = files()
    assert report(suffix) == 2
    assert files() == before
    (line,) = capsys.readouterr().err.splitlines()
    assert f"slab.{suffix} is not a note of ours, so it was left alone" in line


@pytest.mark.parametrize(
    ("suffix", "change"),
    [
        pytest.param("pdf", lambda content: content + b"9 0 obj\n<</ByteRange[]>>\nendobj\n", marks=needs_weasyprint),
        pytest.param("pdf", saved_again, marks=needs_weasyprint),
        ("html", lambda content: content.replace(b"Checked (name", b"Checked by me (name")),
        ("json", lambda content: content.replace(b'"PASS"', b'"SEEN"')),
    ],
)
def test_a_note_that_was_signed_or_changed_is_left_alone(suffix, change, capsys):
    report(suffix)
    note = Path(f"slab.{suffix}")
    note.write_bytes(change(note.read_bytes()))
    before = files()
    assert report(suffix) == 2
    assert files() == before
    assert "has been changed or signed" in capsys.readouterr().err


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_note_from_before_the_seal_is_kept_under_another_name(suffix, monkeypatch, capsys):
    html = write_html(note_of(PASSING))
    with monkeypatch.context() as release:
        release.setattr(writing, "sealed", lambda content, _: content)
        release.setattr("structrel.report.data.__version__", "1.0.0")
        release.setattr(writing, "write_html", lambda _: html.replace("with Structrel", "by Structrel 1.0.0"))
        report(suffix)
    earlier = Path(f"slab.{suffix}").read_bytes()
    assert report(suffix) == report(suffix) == 0
    assert Path(f"slab (earlier).{suffix}").read_bytes() == earlier != Path(f"slab.{suffix}").read_bytes()
    assert len(files()) == 3
    assert f"kept as slab (earlier).{suffix}" in capsys.readouterr().err


def test_the_note_beside_a_workbook_that_cannot_be_read_is_said_to_be_stale(capsys):
    report("html")
    Path("slab.xlsx").write_bytes(b"damaged")
    assert main(["report", "slab.xlsx"]) == 2
    assert capsys.readouterr().err.splitlines()[1:] == [
        "slab.xlsx: the note slab.html is stale: it is from an earlier run, and may not match the workbook."
    ]


def test_a_read_only_note_is_called_so_and_no_draft_is_left(capsys):
    report("html")
    Path("slab.html").chmod(0o444)
    before = files()
    assert report("html") == 2
    assert files() == before
    assert "slab.html is read-only" in capsys.readouterr().err


def test_wildcards_stand_for_workbooks_alone(capsys):
    for name in ("beam [2].xlsx", "~$slab.xlsx", "slab.txt"):
        Path(name).write_bytes(PASSING)
    assert main(["report", "*", "beam [?].xlsx", "--format", "json", "--jobs", "1"]) == 0
    assert sorted(name for name in files() if name.endswith(".json")) == ["beam [2].json", "slab.json"]
    assert main(["report", "wall*.xlsx"]) == 2
    assert "no workbook that matches wall*.xlsx" in capsys.readouterr().err


def test_piped_output_is_utf_8_whatever_the_code_page():
    command = [sys.executable, "-m", "structrel", "eval", '="γ"']
    done = subprocess.run(command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert done.stdout.decode().strip() == "γ"
