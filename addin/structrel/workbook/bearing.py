"""Which of the cells that could not be calculated have no bearing on any of our calls."""

from collections.abc import Iterator, Sequence

from structrel.workbook.engine.calculation import Calculation
from structrel.workbook.engine.traces import joined
from structrel.workbook.formulas.spelling import likely_meant
from structrel.workbook.formulas.tokens import FormulaError, tokens
from structrel.workbook.journal import Problem
from structrel.workbook.model import Book


def problems_aside(calculation: Calculation, problems: Sequence[Problem]) -> Iterator[Problem]:
    """Such as a macro, or a label. A cell counts as soon as a formula with one of our calls has read it."""
    if not problems:
        return
    names = _names_of_ours(calculation.book)
    ours = {
        formula: result
        for formula, result in calculation.results.items()
        if result.invocations or _may_call_us(formula.text, names)
    }
    traces = [trace for formula in ours if (trace := calculation.cells[formula.sheet].traces.get(formula.at))]
    traces += (given.trace for each in ours.values() for call in each.invocations for given in call.arguments.values())
    read = {doubt.place for doubt in joined(traces).doubts()}
    aside = {formula.place for formula, result in calculation.results.items() if result.kept and formula not in ours}
    yield from (problem for problem in problems if problem.place in aside and problem.place not in read)


def _names_of_ours(book: Book) -> set[str]:
    """The defined names that lead to one of our functions."""
    names: set[str] = set()
    while more := {name for (_, name), text in book.names.items() if name not in names and _may_call_us(text, names)}:
        names |= more
    return names


def _may_call_us(formula: str, names: set[str]) -> bool:
    """So may a formula that cannot be read, or has lost its text."""
    try:
        found = list(tokens(formula.removeprefix("=")))
    except FormulaError:
        return True
    words = [(token.kind, token.text.rstrip("(")) for token in found if token.kind in ("function", "name")]
    return not found or any(
        text.lower() in names or (kind == "function" and likely_meant(text)) for kind, text in words
    )
