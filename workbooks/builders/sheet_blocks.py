"""The sheet that adds reliability to an ordinary design sheet."""

from collections.abc import Sequence

from structrel_core.variables.standard_models import MODELS
from workbooks.builders.layout import INDEX, PROBABILITY, Book, Sheet, Value

_HEADER = ("Variable", "Cell", "Model", "Distribution", "Mean", "Bias", "CoV", "Note")


def modelled(name: str, cell: str, model: str, note: str) -> list[Value]:
    return [name, f"={cell}", model, None, None, None, None, note]


def constant(name: str, cell: str, value: float | None, note: str) -> list[Value]:
    return [name, f"={cell}", None, "constant", value, None, None, note]


def reliability_sheet(book: Book, rows: Sequence[Sequence[Value]]) -> Sheet:
    sheet = book.sheet("Reliability", "Reliability of the design", (30, 11, 20, 13, 9, 9, 9, 44))
    sheet.note(
        "Cell links an input of the design sheet, which is never changed. A Model gives its scatter. A constant with a "
        "Mean replaces the cell's value, which sets a partial factor to 1; one without holds it."
    )
    sheet.heading("Variables")
    sheet.table("variables", _HEADER, rows)
    sheet.note(f"The models: {', '.join(MODELS)}.")
    sheet.heading("Results")
    sheet.reliability_class()
    return sheet


def results(sheet: Sheet, check: str, around: str = "={}") -> None:
    """Each formula stands in place of the {} of `around`."""
    sheet.result("Failure probability", around.format("LIMIT_PF(variables,margin)"), "pf", number_format=PROBABILITY)
    sheet.result("Reliability index", around.format("RC_INDEX(pf)"), "beta", number_format=INDEX)
    sheet.check(check, around.format("RC_CHECK(beta,target)"))
