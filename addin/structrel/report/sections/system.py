"""CHAIN_PF, FRAME_BOUND and SYSTEM_PF: the failure probability of a system of mechanisms."""

from collections.abc import Sequence

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import PF, Equation
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall, _systems
from structrel.report.sections.index import index_equation
from structrel_core.systems.results import SystemProbability

_MOST_TERMS = 8
_ALONE = r"P_\text{f} = P(N \lt q)"
_FORMULAS = {
    "exact": r"P_\text{f} = \sum_i P\left(N_1 \ge q, \ldots, N_{i-1} \ge q, N_i \lt q\right)",
    "sampled": r"P_\text{f} = P\left(\min_i N_i \lt q\right)",
    "sum": r"P_\text{f} \le \sum_i p_i",
    "alternating": r"P_\text{f} \le 2 - \prod_{\text{odd}} (1 - p_i) - \prod_{\text{even}} (1 - p_i)",
    "independent": r"P_\text{f} \le 1 - \prod_i (1 - p_i)",
    "ditlevsen": r"P_\text{f} \le \sum_i p_i - \sum_{i \gt 1} \max_{j \lt i} p_{ij}",
    "lower": r"P_\text{f} \ge p_1 + \sum_{i \gt 1} \max\left(0; p_i - \sum_{j \lt i} p_{ij}\right)",
}


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, SystemProbability)
    random_load = _systems.has_random_load(evaluation.inputs)
    lower, bound = result.kind == "lower", result.kind not in ("exact", "sampled")
    return Summary(
        f"{'Bound on the failure' if bound else 'Failure'} probability of a system of mechanisms",
        {PF: numbers.probability(result.pf, lower), "β": numbers.index(result.index)},
        _systems.basis_of(result.kind, random_load),
        system=True,
    )


def present(calculation: WorkedCall) -> dict[str, object]:
    result: SystemProbability = calculation.result
    load, system = calculation.inputs["load"], _systems.system_key(calculation)
    new_load = calculation.is_first(("risks", system, load))
    new_curve = calculation.is_first(("curve", system, isinstance(load, str) and load))
    cases = {each.result.kind: each.result for each in calculation.alike if isinstance(each.result, SystemProbability)}
    one_load = len({each.inputs["load"] for each in calculation.alike}) == 1
    shown = list(cases.values()) if one_load else [result]
    worked = _systems.worked_mechanism(calculation, result.mechanisms, load) if new_load else None
    single = len(calculation.inputs["mechanisms"]) == 1
    return {
        "single": single,
        "mechanisms": _systems.mechanisms_table(calculation),
        "structure": _systems.structure_figure(calculation, result.chains, result.mechanisms),
        "worked": worked,
        "risks": _systems.risks_table(result.mechanisms, load)
        if (new_load or one_load) and not (single and worked)
        else None,
        "cases": [(each, _probability_equation(each, single)) for each in shown],
        "index": index_equation(result.pf, result.index, result.kind == "lower")
        if len(shown) == 1 and not (single and worked)
        else None,
        "figures": _systems.figures(calculation, result, load, new_load) if new_curve or calculation.checked else [],
    }


def _probability_equation(result: SystemProbability, single: bool) -> Equation:
    value = tex(numbers.probability(result.pf, result.kind == "lower"))
    return Equation([_ALONE if single else _FORMULAS[result.kind], *_in_numbers(result), f"= {value}"])


def _in_numbers(result: SystemProbability) -> Sequence[str]:
    """The terms of a bound, where they are few and the bound was not capped at 1."""
    alone = {each.name: tex(numbers.probability(each.pf)) for each in result.mechanisms}
    if not 1 < len(alone) <= _MOST_TERMS or result.pf > 0.999:
        return []
    if result.kind == "sum":
        return [f"= {' + '.join(alone.values())}"]
    groups = {"independent": (tuple(alone),), "alternating": result.groups}.get(result.kind, ())
    products = [r" \cdot ".join(f"(1 - {alone[name]})" for name in group) for group in groups]
    return [f"= {len(groups)} - {products[0]}", *(f"{{}} - {product}" for product in products[1:])] if groups else []
