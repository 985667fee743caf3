"""The section of a function that has no presenter of its own, or whose presenter failed."""

from structrel.functions.calling import Evaluation
from structrel.report.blocks import PrintedTable
from structrel.report.sections import Summary, WorkedCall
from structrel.report.wording import cell_text


def summarise(evaluation: Evaluation) -> Summary:
    value = evaluation.value
    return Summary("Calculation", {} if isinstance(value, tuple) else {"Value": cell_text(value)})


def present(calculation: WorkedCall) -> dict[str, object]:
    value = calculation.evaluation.value
    if not isinstance(value, tuple):
        return {"table": None}
    caption = f"Result of {calculation.function}"
    if all(isinstance(cell, str) for cell in value[0]):
        return {"table": PrintedTable(caption, [cell_text(cell) for cell in value[0]], value[1:])}
    header = ["Row", *(f"Column {number}" for number, _ in enumerate(value[0], start=1))]
    return {"table": PrintedTable(caption, header, [(number, *row) for number, row in enumerate(value, start=1)])}
