"""Set Structrel up in .venv beside this file, then write the first example's design note, or run the tests.

python3 quickstart.py                 writes notes/steel-beam.pdf and .html
python3 quickstart.py test [OPTIONS]  runs the tests, passing OPTIONS to pytest
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: object) -> int:
    return subprocess.run([str(word) for word in command], cwd=ROOT, check=False).returncode


def set_up(requirement: str) -> None:
    """Install `requirement`, unless it was installed from this very pyproject.toml in this very folder."""
    state = f"{requirement} {ROOT}".encode() + (ROOT / "pyproject.toml").read_bytes()
    stamp = VENV / f"installed-{hashlib.sha256(state).hexdigest()[:16]}"
    if stamp.exists():
        return
    print(f"Installing Structrel into {VENV}", flush=True)
    if run(sys.executable, "-m", "venv", *(["--upgrade"] if PYTHON.exists() else []), VENV):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    if run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", requirement):
        sys.exit("The installation failed, for the reason above. Check the network, or delete .venv, and try again.")
    stamp.touch()


def main(words: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what tells the user so
        sys.exit("Structrel needs Python 3.11 or later. Get it from python.org.")
    if not words:
        set_up(".")
        return run(PYTHON, "-m", "structrel", "report", Path("workbooks", "steel-beam.xlsx"), "--output", "notes")
    if words[0] == "test":
        set_up(".[test]")
        return run(PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup", *words[1:])
    print(__doc__)
    return 0 if words[0] in ("-h", "--help") else 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
