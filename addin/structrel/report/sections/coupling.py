"""COUPLING_S: the gain from coupling like elements (Kowal 2014)."""

from contextlib import suppress

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Equation, Figure, optional
from structrel.report.charts import DataSeries, Mark, plot
from structrel.report.formulas import tex
from structrel.report.sections import Summary, WorkedCall, load_basis
from structrel.report.wording import listed, target_text
from structrel_core.classes import CLASSES, Target, reliability_target
from structrel_core.errors import InputError
from structrel_core.members import Coupling, coupling_gain

_MOST_CURVES = 6
_POINTS = 24
_LEAST_RANGE = 12


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, Coupling)
    return Summary("Gain from coupling like elements", {"s": numbers.down(result.gain)}, load_basis(random=False))


def present(calculation: WorkedCall) -> dict[str, object]:
    result: Coupling = calculation.result
    t, v, n = tex(result.target.index), tex(result.cov), tex(result.count)
    equation = Equation(
        (
            r"s = \frac{1 - t\,v/\sqrt{n}}{1 - t\,v}",
            rf"= \frac{{1 - {t} \cdot {v}/\sqrt{{{n}}}}}{{1 - {t} \cdot {v}}} = {tex(numbers.down(result.gain))}",
        ),
        where="t is the target index, v the coefficient of variation of one element, and n the number of elements",
    )
    alike = [each.result for each in calculation.alike if isinstance(each.result, Coupling)]
    return {"equation": equation, "figure": optional("The figure of s against n", lambda: _figure(calculation, alike))}


def _figure(calculation: WorkedCall, alike: list[Coupling]) -> Figure | None:
    """A curve for each case of the section; one case alone is drawn among the three classes."""
    cases = list(dict.fromkeys((each.cov, each.target) for each in alike))
    if not calculation.is_first(("coupling", *cases)):
        return None
    cov, target = cases[0]
    if len(cases) == 1:
        cases = list(dict.fromkeys([*cases, *((cov, reliability_target(name)) for name in CLASSES)]))
    drawn = cases[:: -(-len(cases) // _MOST_CURVES)]
    covs, targets = (list(dict.fromkeys(each)) for each in zip(*drawn, strict=True))
    most = max(_LEAST_RANGE, *(each.count for each in alike))
    counts = sorted({round(most ** (step / _POINTS)) for step in range(_POINTS + 1)})
    curves = []
    for cov, target in drawn:
        with suppress(InputError):  # A stricter class may leave no design capacity.
            gains = [coupling_gain(count, cov, target).gain for count in counts]
            curves.append(DataSeries(_label(cov, target, len(covs) > 1, len(targets) > 1), counts, gains))
    marks = [Mark(each.count, each.gain, f"n = {each.count}") for each in alike if len(alike) == 1]
    fixed = [f"v = {numbers.typed(covs[0])}"] * (len(covs) == 1)
    fixed += [f"t = {target_text(targets[0])}"] * (len(targets) == 1)
    caption = "Gain against the number of coupled elements" + (f", for {listed(fixed)}" if fixed else "")
    return Figure(caption, plot(curves, "Number of elements n", "Gain s", marks=marks, height=170))


def _label(cov: float, target: Target, with_cov: bool, with_target: bool) -> str:
    name = target.name or f"t = {numbers.typed(target.index)}"
    return ", ".join([f"v = {numbers.typed(cov)}"] * with_cov + [name] * with_target)
