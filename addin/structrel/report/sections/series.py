"""SERIES_INDEX and MEMBER_INDEX: like members in series."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Equation
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall
from structrel_core.members import Series


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, Series)
    if result.count == 1:
        return Summary("Like members in series", {"β": numbers.index(result.series_index)}, "one member at its target")
    if evaluation.value == result.series_index:
        basis = "independent members in series, each at a given index"
        return Summary("Like members in series", {"β": numbers.index(result.series_index)}, basis, system=True)
    basis = "the index that each member of a series needs"
    return Summary("Like members in series", {"β": numbers.required_index(result.member_index)}, basis)


def present(calculation: WorkedCall) -> dict[str, object]:
    result: Series = calculation.result
    of_series = calculation.function == "SERIES_INDEX"
    left, given, power = ("s", "m", "") if of_series else ("m", "s", "1/")
    value = tex(summarise(calculation.evaluation).results["β"])
    equation = Equation(
        (
            rf"\beta_\text{{{left}}} = \Phi^{{-1}}\left(\Phi(\beta_\text{{{given}}})^{{{power}n}}\right)",
            rf"= \Phi^{{-1}}\left(\Phi({tex(result.target.index)})^{{{power}{tex(result.count)}}}\right) = {value}",
        ),
        where="n is the number of members, m marks the index of one member, and s that of the series",
    )
    return {"equation": equation, "of_series": of_series}
