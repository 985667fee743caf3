"""RC_INDEX: the target of a class, or the index of a probability."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Equation
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall
from structrel_core.classes import USUAL_YEARS, Index, Target, reliability_target


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    if isinstance(result, Target):
        return Summary("Target index of a reliability class", {"β": numbers.required_index(result.index)})
    assert isinstance(result, Index)
    return Summary("Reliability index of a failure probability", {"β": numbers.index(result.index)})


def present(calculation: WorkedCall) -> dict[str, object]:
    result = calculation.result
    return {"equation": _of_class(result) if isinstance(result, Target) else index_equation(result.pf, result.index)}


def index_equation(pf: float, index: float, lower: bool = False) -> Equation:
    figures = tex(numbers.probability(pf, lower)), tex(numbers.index(index))
    return Equation((r"\beta = -\Phi^{-1}(P_\text{f})", rf"= -\Phi^{{-1}}({figures[0]}) = {figures[1]}"))


def _of_class(target: Target) -> Equation | None:
    if target.years is None or target.years in (1, USUAL_YEARS):
        return None
    usual, years = tex(reliability_target(target.name).index), tex(target.years)
    return Equation(
        (
            r"\beta_n = \Phi^{-1}\left(\Phi(\beta_{50})^{n/50}\right)",
            rf"= \Phi^{{-1}}\left(\Phi({usual})^{{{years}/50}}\right) = {tex(numbers.required_index(target.index))}",
        ),
        where=f"n is the period in years, and {usual} is the 50-year index of {target.name}",
    )
