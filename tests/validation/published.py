"""Published values, each with the formula that should give it. The validation page is written from them too."""

from decimal import Decimal
from typing import NamedTuple

from docs.generators.markdown import calculate


class Published(NamedTuple):
    """`printed` is as in the source. A `reason` is required if, and only if, our value differs in those digits."""

    quantity: str
    printed: str
    formula: str
    example: str = ""
    reason: str = ""

    @property
    def ours(self) -> Decimal:
        ((found,),) = calculate(self.formula, self.example)
        return Decimal(found).quantize(Decimal(self.printed))

    def holds(self, within: float) -> bool:
        """`within` is the relative difference that the reason can explain."""
        difference = abs(self.ours / Decimal(self.printed) - 1)
        return 0 < difference < within if self.reason else difference == 0


class Source(NamedTuple):
    title: str
    description: str
    values: tuple[Published, ...]
