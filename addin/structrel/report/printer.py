"""Blocks as HTML. Tables and figures are numbered, and one that comes again is referred to instead."""

from collections.abc import Hashable
from copy import copy
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from structrel.report.blocks import Block, Equation, Figure, Omission, PrintedTable
from structrel.report.layout import lay_out, rows_shown
from structrel.report.markup import environment
from structrel.report.maths import maths


@dataclass
class Printer:
    """What a note has printed so far."""

    tables: dict[Hashable, int] = field(default_factory=dict)
    figures: dict[Hashable, int] = field(default_factory=dict)
    said: set[Hashable] = field(default_factory=set)

    def draft(self) -> "Printer":
        """A copy for a section that may yet fail, and must then leave no gap in the numbers."""
        return Printer(copy(self.tables), copy(self.figures), copy(self.said))

    def is_first(self, key: Hashable) -> bool:
        first = key not in self.said
        self.said.add(key)
        return first

    def show(self, *blocks: Block | None) -> Markup:
        """Several blocks stand side by side."""
        printed = [self._print(block) for block in blocks if block is not None]
        return macro("beside", printed) if len(printed) > 1 else Markup().join(printed)

    def table(self, table: PrintedTable) -> tuple[int, Markup]:
        """The table's number, and its HTML unless that is already printed."""
        key = tuple(table.header), tuple(map(tuple, table.rows)), table.unused, table.note
        if key in self.tables:
            return self.tables[key], Markup()
        number = self.tables[key] = len(self.tables) + 1
        return number, macro("table", table, number, lay_out(table), rows_shown(table))

    def _print(self, block: Block) -> Markup:
        if isinstance(block, PrintedTable):
            number, html = self.table(block)
            return html or macro("reference", block.caption, "Table", number)
        if isinstance(block, Figure):
            if block.svg in self.figures:
                return macro("reference", block.caption, "Figure", self.figures[block.svg])
            self.figures[block.svg] = len(self.figures) + 1
            return macro("figure", block, self.figures[block.svg])
        if isinstance(block, Equation):
            return _equation(block if self.is_first(("where", block.where)) else replace(block, where=""))
        return macro("omission", block)


def macro(name: str, *arguments: object) -> Markup:
    """One of templates/blocks.html."""
    return Markup(getattr(environment().get_template("blocks.html").module, name)(*arguments))


def _equation(equation: Equation) -> Markup:
    try:
        pieces = [maths(piece) for piece in equation.pieces]
    except Exception as error:
        if not equation.text:
            return macro("omission", Omission("An equation", error))
        pieces = []
    return macro("equation", equation, pieces)
