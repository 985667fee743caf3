"""CONNECTION_K: how much stronger than its bar a connection must be (Kowal 2014)."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Equation
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall, load_basis
from structrel_core.members import Connection
from structrel_core.results import pf_of


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, Connection)
    return Summary(
        "Overstrength of a connection",
        {"k": _printed(result.factor)},
        load_basis(random=False),
    )


def present(calculation: WorkedCall) -> dict[str, object]:
    result: Connection = calculation.result
    bar, connection = (tex(numbers.number(each, 6)) for each in (result.index_bar, result.index_connection))
    pf = tex(numbers.number(pf_of(result.target.index), 5))
    indices = Equation(
        (
            rf"P_\text{{f}} = \Phi(-{tex(result.target.index)}) = {pf},\quad",
            rf"t_\text{{b}} = -\Phi^{{-1}}(P_\text{{f}}/2) = {bar},\quad",
            rf"t_\text{{c}} = -\Phi^{{-1}}(P_\text{{f}}/4) = {connection}",
        )
    )
    factor = Equation(
        (
            r"k = \frac{1 - t_\text{b}\,v_\text{b}}{1 - t_\text{c}\,v_\text{c}}",
            rf"= \frac{{1 - {bar} \cdot {tex(result.cov_bar)}}}{{1 - {connection} \cdot {tex(result.cov_connection)}}}"
            f" = {tex(_printed(result.factor))}",
        ),
        where="t is an index and v a coefficient of variation, of the bar (b) or of a connection (c)",
    )
    return {"indices": indices if result.basis == "exact" else None, "factor": factor}


def _printed(factor: float) -> str:
    return numbers.up(factor, 4 if factor > 1 else 3)
