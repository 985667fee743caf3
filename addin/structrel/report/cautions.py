"""What a checker must know before relying on the verdict: each warning once, with all that it concerns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from structrel.report.checks import CheckLine
from structrel.report.grouping import Section
from structrel.report.presenters import summary_of
from structrel.workbook.entries import Entries, Entry
from structrel.workbook.journal import Caution, Journal
from structrel_core.classes import Check
from structrel_core.warnings import ResultWarning

_NO_PERIOD = ResultWarning.of(
    "no-period",
    "the target is a number with no reference period, so RC1 to RC3 are judged by their 50-year indices. "
    "State the period as the third argument of RC_CHECK.",
)


@dataclass(frozen=True)
class NoteWarning:
    """`checks` and `sections` are numbers in the note, and `cells` those of the calls that give the warning."""

    text: str
    key: str
    parameters: Mapping[str, str | float]
    checks: list[int] = field(default_factory=list)
    sections: list[int] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)


def own_cautions(entries: Entries, checks: Sequence[CheckLine]) -> Iterator[Caution]:
    """Those that only the note can give, since they come from its cross-checks or concern its table of classes."""
    without_period = {check.entry for check in checks if check.target and check.target.years is None}
    for entry in entries:
        for warning in (*summary_of(entry).warnings, *[_NO_PERIOD] * (entry in without_period)):
            yield Caution(entry.call, frozenset([entry.evaluation.position]), warning)


def note_warnings(
    journal: Journal, own: Sequence[Caution], checks: Sequence[CheckLine], sections: Sequence[Section]
) -> list[NoteWarning]:
    found: dict[str, NoteWarning] = {}
    texts: dict[object, list[str]] = defaultdict(list)
    for caution in (*journal.cautions, *own):
        warning, cell = caution.warning, str(caution.call.place)
        cells = found.setdefault(warning.message, NoteWarning(warning.message, warning.key, warning.parameters)).cells
        cells += [cell] * (cell not in cells[-1:])
        for position in caution.positions:
            texts[caution.call, position].append(warning.message)

    def concerning(entries: Sequence[Entry]) -> list[NoteWarning]:
        return [
            found[text] for text in {text for each in entries for text in texts[each.call, each.evaluation.position]}
        ]

    for check in checks:
        for each in concerning([*check.grounds, check.entry] if check.entry else []):
            each.checks.append(check.number)
    for section in sections:
        for each in concerning([entry for entry in section.all_entries if not isinstance(entry.result, Check)]):
            each.sections.append(section.number)
    return list(found.values())
