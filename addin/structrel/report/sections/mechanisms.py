"""SYSTEM_MECHANISMS: each mechanism by itself."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.sections import Summary, WorkedCall, _systems, load_basis
from structrel_core.systems.results import MechanismTable


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, MechanismTable)
    random_load = _systems.has_random_load(evaluation.inputs)
    return Summary(
        "Each mechanism by itself",
        {"lowest β": numbers.index(min(each.index for each in result.mechanisms))},
        f"one mechanism by itself, which is safer than the system that it belongs to; {load_basis(random_load)}",
    )


def present(calculation: WorkedCall) -> dict[str, object]:
    risks, load = calculation.result.mechanisms, calculation.inputs["load"]
    is_new = calculation.is_first(("risks", _systems.system_key(calculation), load))
    return {
        "mechanisms": _systems.mechanisms_table(calculation),
        "worked": _systems.worked_mechanism(calculation, risks, load) if is_new else None,
        "risks": _systems.risks_table(risks, load),
        "shares": _systems.shares_figure(risks) if is_new and len(risks) > 1 else None,
    }
