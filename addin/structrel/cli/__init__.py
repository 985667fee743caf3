"""The `structrel` command.

Each subcommand is a module with `add_arguments(parser)` and `run(arguments) -> exit code`. They import the heavy
parts inside `run`, so that `--help` answers at once.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from structrel import __version__

_COMMANDS = {
    "report": ("report", "recalculate workbooks and write their design notes"),
    "recalc": ("recalc", "recalculate workbooks or folders and store the values"),
    "eval": ("evaluate", "print the value of one formula"),
    "new": ("new", "list the example workbooks, or copy one"),
    "addin": ("addin", "install, remove or check the live functions in Excel or LibreOffice"),
}
_EXIT_CODES = "Exit code 0: done, and no RC_CHECK fails. 1: an RC_CHECK fails. 2: something could not be calculated."


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Into a pipe or a file, Windows would write in a code page that has no β.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small. NumPy reads this as it is imported.
    arguments = _parser(words[0] if words else "").parse_args(words)
    try:
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        print("structrel: interrupted. No file is left half written.", file=sys.stderr)
        return 130
    except Exception as error:
        print(f"structrel: {_describe(error)}", file=sys.stderr)
        return 2


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="structrel", description="Structural reliability in the spreadsheet.", epilog=_EXIT_CODES
    )
    parser.add_argument("--version", action="version", version=f"structrel {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (module_name, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == chosen:
            module = import_module(f"{__name__}.{module_name}")
            command.add_argument("--version", action="version", version=f"structrel {__version__}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _describe(error: Exception) -> str:
    from structrel_core.errors import StructrelError

    if isinstance(error, StructrelError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the path, your permissions and the free space."
    return f"unexpected fault ({type(error).__name__}: {error}). Please report this with the workbook."
