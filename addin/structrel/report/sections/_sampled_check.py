"""A sampled index set beside one from FORM or SORM."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from structrel.report import numbers
from structrel.report.blocks import PrintedTable
from structrel_core.errors import StructrelError
from structrel_core.results import Probability, index_of
from structrel_core.warnings import ResultWarning

LARGEST_DIFFERENCE = 0.1
_MOST_LISTED = 20


@dataclass(frozen=True)
class SampledCheck:
    """`sampled` is the check on the `index` that `method` gave, or the reason why there is none."""

    method: str
    index: float
    sampled: Probability | str

    @classmethod
    def of(cls, method: str, index: float, sample: Callable[[], Probability]) -> "SampledCheck":
        try:
            return cls(method.upper(), index, sample())
        except StructrelError as error:
            return cls(method.upper(), index, str(error))

    def warnings(self, subject: str, remedy: str) -> tuple[ResultWarning, ...]:
        if isinstance(self.sampled, str):
            message = f"the {self.method} index {subject} could not be checked by sampling: {self.sampled}"
            return (ResultWarning("not-cross-checked", {"method": self.method}, message),)
        if abs(self.index - self.sampled.index) <= LARGEST_DIFFERENCE:
            return ()
        message = (
            f"the {self.method} index {subject}, {numbers.index(self.index)}, differs by more than "
            f"{LARGEST_DIFFERENCE} from the sampled check, {numbers.index(self.sampled.index)}: {self.method} "
            f"{'overstates' if self.index > self.sampled.index else 'understates'} the safety here. {remedy}"
        )
        parameters: dict[str, str | float] = {"method": self.method, "index": self.index, "sampled": self.sampled.index}
        return (ResultWarning("cross-check-differs", parameters, message),)

    def row(self) -> tuple[str, ...]:
        given = (self.method, numbers.index(self.index, 3))
        if isinstance(self.sampled, str):
            return *given, "–", "–", "–", "not checked"
        difference = self.index - self.sampled.index
        return (
            *given,
            numbers.index(self.sampled.index, 3),
            f"{self.sampled.error:.2%}" if self.sampled.error else "–",
            f"{difference:+.3f}".replace("-", "−"),
            "agrees" if abs(difference) <= LARGEST_DIFFERENCE else "DIFFERS",
        )


def checks_table(subject: str, checks: Sequence[tuple[str, SampledCheck]]) -> PrintedTable | None:
    """Of many, those that differ are listed first."""
    rows = sorted(((name, *check.row()) for name, check in checks), key=lambda row: row[-1] == "agrees")
    if not rows:
        return None
    part = f" ({_MOST_LISTED} of {len(rows)})" if len(rows) > _MOST_LISTED else ""
    return PrintedTable(
        f"The approximate index beside a sampled check{part}",
        (subject, "Method", "β", "Sampled β", "Sampling error", "Difference", "Finding"),
        rows[:_MOST_LISTED],
        "The sampling error is the coefficient of variation of the sampled probability. "
        f"Indices within {LARGEST_DIFFERENCE} of each other are taken to agree.",
        strong=[at for at, row in enumerate(rows[:_MOST_LISTED]) if row[-1] != "agrees"],
    )


def sampling_error(probability: Probability) -> str:
    """A sentence on the error of a sampled probability; empty for any other."""
    if not probability.sampled or probability.error is None:
        return ""
    low, high = (index_of(probability.pf * (1 + sign * 1.96 * probability.error)) for sign in (1, -1))
    return (
        f"The sampling error, from {numbers.typed(probability.evaluations)} draws, is a coefficient of variation of "
        f"{numbers.number(100 * probability.error, 2)}%: with 95% confidence the index lies between "
        f"{numbers.index(low, 3)} and {numbers.required_index(high, 3)}."
    )
