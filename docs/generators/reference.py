"""The function reference, from the registry."""

from collections.abc import Iterator
from itertools import groupby

from docs.generators.markdown import GENERATED, calculate, table
from structrel.cells.values import Grid
from structrel.functions.declaration import Function
from structrel.functions.registry import FUNCTIONS

_INTRODUCTION = """\
These rules hold for every function.

- A class goes in quotes. Without them, `RC2` is the address of a cell.
- [Tables](tables.md) are ranges with their header row. Arguments in square brackets may be left out.
- Other arguments may be ranges too: a row of counts and a column of coefficients give a whole table in one formula.
  This does not hold for functions that already return a table.
- A function that cannot answer gives `#VALUE!`, never text or a blank: in a spreadsheet `"any text">=3.8` is TRUE.
  The commands print the reason. In a live spreadsheet, `=STRUCTREL_ERRORS()` lists the reasons.
- Where input may have been misread, the result stands and gets a [warning](warnings.md). In a live spreadsheet,
  `=STRUCTREL_WARNINGS()` lists them.
- Sampled results are seeded, so the same input gives the same digits. They run until their coefficient of variation is
  0.3% or less, and are an error if it stays above 1%."""


def page() -> str:
    parts = [GENERATED, "# Function reference", _INTRODUCTION]
    for category, functions in groupby(FUNCTIONS.values(), lambda function: function.category):
        parts.append(f"## {category}")
        parts.extend(part for function in functions for part in _entry(function))
    return "\n\n".join(filter(None, parts)) + "\n"


def _entry(function: Function) -> Iterator[str]:
    yield f"### {function.name}"
    yield f"`{function.signature}`"
    yield function.summary
    yield function.details
    yield table(("Argument", "Meaning"), ((f"`{each.name}`", each.help) for each in function.arguments))
    place = f"In `{function.example_workbook}`, " if function.example_workbook else ""
    yield f"{place}`={function.example}` gives {_described(calculate(function.example, function.example_workbook))}."


def _described(grid: Grid) -> str:
    first = ", ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in grid[0])
    if len(grid) == 1:
        return first
    if len(grid[0]) == 1:
        return f"a column of {len(grid)} numbers, starting with {first}"
    return f"a table with the header {first}"
