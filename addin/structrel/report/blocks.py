"""What a section is made of. Text in a block is escaped, unless it is `Markup`."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from structrel.cells.values import Cell, Listing
from structrel_core.errors import StructrelError

PF = Markup("P<sub>f</sub>")


@dataclass(frozen=True)
class PrintedTable:
    """Floats are formatted by column. `strong` has the numbers, from 0, of the rows to embolden.

    `source` says where in the workbook an input table stands. Its last `unused` columns had no effect.
    """

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    strong: Collection[int] = ()
    source: str = ""
    unused: int = 0


def table_of(listing: Listing, caption: str, columns: Sequence[int] = ()) -> PrintedTable:
    """An input table, or some `columns` of it, with those that had no effect at the end."""
    order = sorted(columns or range(len(listing.header)), key=lambda at: at in listing.unused)
    return PrintedTable(
        listing.title or caption,
        [listing.header[at] for at in order],
        [[row[at] for at in order] for row in listing.rows],
        f"{listing.source} {left_out_note(listing)}".strip(),
        unused=sum(at in listing.unused for at in order),
    )


def left_out_note(listing: Listing) -> str:
    return f"Also in the range, and not used: {' · '.join(listing.left_out)}" if listing.left_out else ""


@dataclass(frozen=True)
class Equation:
    """Pieces of LaTeX, between which a line breaks first. `text` stands in where there are none, or they fail."""

    pieces: Sequence[str]
    where: str = ""
    text: str = ""


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: Markup


@dataclass(frozen=True)
class Omission:
    """Stands where a block could not be made."""

    what: str
    error: Exception

    @property
    def text(self) -> str:
        expected = isinstance(self.error, StructrelError)
        reason = str(self.error) if expected else f"unexpected fault ({type(self.error).__name__}: {self.error})."
        return f"{self.what} is left out: {reason} The result is not affected."


Block = PrintedTable | Equation | Figure | Omission


def optional(what: str, make: Callable[[], Block | None]) -> Block | None:
    """The block of an extra calculation, whose failure must not cost the section."""
    try:
        return make()
    except Exception as error:
        return Omission(what, error)
