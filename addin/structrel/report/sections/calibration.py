"""CODE_CALIBRATE: the partial factors that bring a code closest to its target."""

from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import PrintedTable, optional
from structrel.report.sections import Summary, WorkedCall, _calibration
from structrel_core.calibration import Calibration
from structrel_core.classes import CLASSES, reliability_target

_MOST_IN_SUMMARY = 4


def summarise(evaluation: Evaluation) -> Summary:
    result = evaluation.result
    assert isinstance(result, Calibration)
    free = {factor.name: _printed(result.values[factor.name]) for factor in result.factors if factor.is_free}
    indices = {"new mean β": result.after.mean, "new lowest β": min(result.after.indices)}
    return Summary(
        "Calibration of partial factors",
        (free if len(free) <= _MOST_IN_SUMMARY else {}) | {name: numbers.index(each) for name, each in indices.items()},
        _calibration.basis(evaluation),
        warnings=_calibration.check_warnings(evaluation, result.after),
    )


def present(calculation: WorkedCall) -> dict[str, object]:
    result: Calibration = calculation.result
    years = _period(calculation)
    return {
        **_calibration.blocks(calculation, {"Before": result.before, "After": result.after}, years),
        "target": numbers.required_index(result.target.index),
        "misfits": [f"{each.distance_from(result.target.index):.3f}" for each in (result.before, result.after)],
        "factors": _factors_table(result),
        "classes": optional("The table of factors for each class", lambda: _classes_table(calculation, years)),
    }


def _printed(factor: float) -> str:
    return f"{factor:.3f}".replace("-", "−")


def _period(calculation: WorkedCall) -> float:
    """A target given as a number, such as RC_INDEX("RC2",1), is taken for annual if it is a one-year class index."""
    target = calculation.result.target
    annual = target.index in (reliability_target(name, 1).index for name in CLASSES)
    return target.years or (1.0 if annual else calculation.years)


def _factors_table(result: Calibration) -> PrintedTable:
    states = {"on its bound": result.on_bounds, "no effect": result.idle, "cannot be told apart": result.tied}
    rows = [
        (
            factor.name,
            _printed(factor.value),
            _printed(result.values[factor.name]),
            ", ".join(state for state, names in states.items() if factor.name in names) if factor.is_free else "fixed",
        )
        for factor in result.factors
    ]
    width = 4 if any(row[3] for row in rows) else 3
    return PrintedTable(
        "Factors before and after", ("Factor", "Before", "After", "Remark")[:width], [row[:width] for row in rows]
    )


def _classes_table(calculation: WorkedCall, years: float) -> PrintedTable:
    given: Calibration = calculation.result
    rows, bounded = [], False
    for name in CLASSES:
        target = reliability_target(name, years)
        same = target.index == given.target.index
        result = given if same else calculation.context.calibrated_to(target)
        factors = (_printed(value) + "*" * (factor in result.on_bounds) for factor, value in result.values.items())
        indices = (numbers.index(result.after.mean), numbers.index(min(result.after.indices)))
        rows.append((name, numbers.required_index(target.index), *factors, *indices))
        bounded |= bool(result.on_bounds)
    return PrintedTable(
        f"The factors that each class would need, over {numbers.typed(years)} year{'s' * (years != 1)}",
        ("Class", "Target", *given.values, "Mean β", "Lowest β"),
        rows,
        "* On its bound." if bounded else "",
    )
