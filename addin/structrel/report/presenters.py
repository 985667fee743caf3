"""Finding the presenter of a function, by the name of its section."""

from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Protocol, cast
from weakref import WeakKeyDictionary

from structrel.functions.calling import Evaluation
from structrel.functions.declaration import Function
from structrel.report.blocks import Omission
from structrel.report.sections import Summary, WorkedCall, generic
from structrel.workbook.entries import Entry
from structrel_core.warnings import ResultWarning


class Presenter(Protocol):
    def summarise(self, evaluation: Evaluation) -> Summary: ...

    def present(self, calculation: WorkedCall) -> dict[str, object]: ...


@cache
def presenter_of(section: str) -> Presenter | None:
    name = f"{__package__}.sections.{section}"
    return cast(Presenter, import_module(name)) if find_spec(name) else None


_summaries: WeakKeyDictionary[Entry, Summary] = WeakKeyDictionary()


def summary_of(entry: Entry) -> Summary:
    if entry not in _summaries:
        _summaries[entry] = _summarise(entry.call.function, entry.evaluation)
    return _summaries[entry]


def _summarise(function: Function, evaluation: Evaluation) -> Summary:
    """If the presenter fails, its cross-checks are lost with it; so that is itself a warning."""
    try:
        presenter = presenter_of(function.section)
        return presenter.summarise(evaluation) if presenter else _generic_summary(function, evaluation)
    except Exception as error:
        warning = ResultWarning("no-basis", {}, Omission("the basis of this result, with any check on it,", error).text)
        return replace(_generic_summary(function, evaluation), warnings=(warning,))


def _generic_summary(function: Function, evaluation: Evaluation) -> Summary:
    return replace(generic.summarise(evaluation), title=function.summary.rstrip("."))
