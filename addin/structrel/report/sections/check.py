"""RC_CHECK, where its index is no result of ours. Otherwise it stands in the section of that result."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Equation
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall
from structrel_core.classes import Check


def summarise(evaluation: Evaluation) -> Summary:
    check = evaluation.result
    assert isinstance(check, Check)
    return Summary("Check of an index against its target", {"β": numbers.compared(check.index, check.target.index)[0]})


def present(calculation: WorkedCall) -> dict[str, object]:
    check = calculation.result
    reached, target = map(tex, numbers.compared(check.index, check.target.index))
    sign = r"\ge" if check.passed else r"\lt"
    return {"equation": Equation((rf"\beta = {reached} {sign} \beta_\text{{target}} = {target}",))}
