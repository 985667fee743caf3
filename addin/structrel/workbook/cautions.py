"""All warnings of a workbook: those that the calls carry, and those that show only between one call and the next."""

import math
from collections.abc import Iterable, Iterator, Sequence

from structrel.workbook.entries import Entries, Entry, rests_on_lower_bound
from structrel.workbook.journal import Call, Caution
from structrel_core.classes import CLASSES, Check, Target, reliability_target
from structrel_core.results import Probability, index_of
from structrel_core.warnings import ResultWarning

_ANNUAL_FRACTILE = 0.98
_ANNUAL_INDICES = [reliability_target(name, 1).index for name in CLASSES]

_LOWER_BOUND = ResultWarning.of(
    "lower-bound",
    "the cell shows PASS, but its index comes from a lower bound on the failure probability, so the true index may "
    "be lower. Check an upper bound or the exact value.",
)
_TOO_CLOSE = ResultWarning.of(
    "too-close", "the index is within its sampling error of the target, so the verdict could go either way."
)
_ANNUAL_LOADS = (
    "the Fractile 0.98 of {names} marks an annual maximum, but the target {span}. Annual maxima against a longer "
    'period overstate the safety: give the maxima over that period, or use the one-year target RC_INDEX("{name}",1).'
)


def cautions_of(calls: Sequence[Call]) -> tuple[Caution, ...]:
    """In reading order. A call that fills a range gives each of its warnings once."""
    entries, cautions = Entries(calls), []
    for call in calls:
        positions: dict[ResultWarning, list[tuple[int, int]]] = {}
        for entry in entries.of(call):
            position = entry.evaluation.position
            for warning in (*call.warnings.get(position, ()), *_between_calls(entry, entries)):
                positions.setdefault(warning, []).append(position)
        cautions += [Caution(call, frozenset(where), warning) for warning, where in positions.items()]
    return tuple(cautions)


def _between_calls(entry: Entry, entries: Entries) -> Iterator[ResultWarning]:
    check, target = entry.result, entries.target_of(entry)
    grounds = entries.grounds(entry) if isinstance(check, Check) else [entry]
    if target:
        yield from _of_annual_loads(grounds, target)
    if isinstance(check, Check):
        if check.passed and rests_on_lower_bound(check.index, grounds):
            yield _LOWER_BOUND
        if any(_is_too_close_to_call(check, ground.result) for ground in grounds):
            yield _TOO_CLOSE


def _is_too_close_to_call(check: Check, result: object) -> bool:
    """Whether the target is within two standard errors of a sampled index."""
    if not (isinstance(result, Probability) and result.sampled and result.error):
        return False
    return abs(check.index - check.target.index) < result.index - index_of(result.pf * (1 + 2 * result.error))


def _of_annual_loads(entries: Iterable[Entry], target: Target) -> Iterator[ResultWarning]:
    annual_target = target.years <= 1 if target.years else target.index in _ANNUAL_INDICES
    names = {} if annual_target else dict.fromkeys(name for entry in entries for name in _annual_loads(entry))
    if names:
        span = f"is for {target.years:g} years" if target.years else "states no period"
        yield ResultWarning.of(
            "annual-load", _ANNUAL_LOADS, names=", ".join(names), span=span, name=target.name or "RC2"
        )


def _annual_loads(entry: Entry) -> list[str]:
    variables = entry.evaluation.inputs.get("variables")
    names = [
        variable.name
        for variable in (variables if isinstance(variables, Iterable) else ())
        if isinstance(fractile := getattr(variable, "fractile", None), float)
        and math.isclose(fractile, _ANNUAL_FRACTILE)
        and getattr(variable, "is_random", True)
    ]
    used = entry.evaluation.used() if names else ()
    return [name for name in names if name in used]
