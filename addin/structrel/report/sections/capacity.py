"""SYSTEM_CAPACITY: the fixed load at which a system of mechanisms just meets its target."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Equation
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall, _systems
from structrel_core.results import pf_of
from structrel_core.systems.results import SystemCapacity


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, SystemCapacity)
    random_load = _systems.has_random_load(evaluation.inputs)
    return Summary(
        "Capacity of a system of mechanisms",
        {"q": numbers.down(result.load)},
        _systems.basis_of(result.probability.kind, random_load),
        system=True,
    )


def present(calculation: WorkedCall) -> dict[str, object]:
    result: SystemCapacity = calculation.result
    probability = result.probability
    equation = Equation(
        (
            r"P_\text{f}(q) = \Phi(-\beta_\text{target})",
            rf"= \Phi(-{tex(result.target)}) = {tex(numbers.number(pf_of(result.target)))}",
            rf"\quad\text{{gives}}\quad q = {tex(numbers.down(result.load))}",
        )
    )
    is_new = calculation.is_first(("curve", _systems.system_key(calculation), False))
    return {
        "mechanisms": _systems.mechanisms_table(calculation),
        "structure": _systems.structure_figure(calculation, probability.chains, probability.mechanisms),
        "equation": equation,
        "risks": _systems.risks_table(probability.mechanisms, result.load) if is_new else None,
        "figures": _systems.figures(calculation, probability, result.load, shares=True) if is_new else [],
    }
