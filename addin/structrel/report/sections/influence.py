"""LIMIT_INFLUENCE: Żukowski's iteration over dominant variables."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.sections import Summary, WorkedCall, _limit_states
from structrel_core.limit_states import Influence


def summarise(evaluation: Evaluation) -> Summary:
    influence = evaluation.result
    assert isinstance(influence, Influence)
    return Summary(
        "Influence of the variables on a limit state",
        {"β": numbers.index(influence.index)},
        "approximation by iteration over dominant variables",
    )


def present(calculation: WorkedCall) -> dict[str, object]:
    state = calculation.context
    calculation.is_first(("influence", state))
    return {
        "model": _limit_states.model_blocks(calculation),
        "way": _limit_states.way_once(calculation, state),
        "influence": _limit_states.influence_blocks(calculation.result),
    }
