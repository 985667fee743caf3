"""What a translated sheet may not mean: the warnings."""

import re
from collections.abc import Mapping
from typing import Any

from structrel.cells.links import Link, Role
from structrel.workbook.engine.evaluator import evaluator_of
from structrel.workbook.engine.signals import Uncalculable
from structrel.workbook.journal import Place
from structrel.workbook.labels import Labels
from structrel.workbook.model import CellFormula
from structrel.workbook.translation.calculation import SheetCell, Translation, once_calculated
from structrel.workbook.translation.linked_cells import place_of
from structrel.workbook.translation.values import as_term, varies
from structrel_core.expressions.program import Program
from structrel_core.expressions.tape import Tape
from structrel_core.expressions.terms import Term
from structrel_core.warnings import warn

_COARSE = 0.03
"""A step of rounding that is this share of the value is a choice of size, and not a matter of display."""
_LIKE_A_RATIO = re.compile(r"utili[sz]|usage|unity|\bratio\b|factor of safety|safety factor|wytęż|ausnutz", re.I)


def of_factors(
    program: Program,
    factored: Mapping[int, tuple[float, Place]],
    translation: Translation,
    links: Mapping[SheetCell, Link],
) -> None:
    """A number that is held on purpose, or has a unit beside it, is no partial factor."""
    held = {id(link.present) for link in links.values()}
    factors = {id(factor): (factor, place) for slot, (factor, place) in factored.items() if slot in program.steps}
    sources: dict[int, SheetCell] = {}
    for sheet, cells in translation.cells.items() if factors else ():
        for at, value in cells.values.items():
            if id(value) in factors and (id(value) not in sources or at not in sheet.formulas):
                sources[id(value)] = sheet, at
    labels = {sheet: Labels(translation.cells[sheet]) for sheet in {sheet for sheet, _ in sources.values()}}
    for key, (factor, place) in factors.items():
        source = sources.get(key)
        if key not in held and not (source and (source in links or labels[source[0]].unit(source[1]))):
            warn(
                "partial-factor",
                "{factor:g} in {source} still multiplies or divides a varying value, in {used_in}. If it is a partial "
                "factor, link its cell as a constant with the Mean 1; if not, as a constant with no Mean.",
                factor=factor,
                source=str(place_of(source)) if source else "a formula",
                used_in=str(place),
            )


def of_rounding(program: Program, rounded: Mapping[int, Place], present: Mapping[str, Any]) -> None:
    slots = [slot for slot in rounded if slot in program.steps]
    values = program.slot_values([present[name] for name in program.inputs]) if slots else {}
    for slot in slots:
        unrounded, exact = program.steps[slot][1]
        size = abs(float(values[program.steps[exact][1][1]]))
        if size > _COARSE * abs(values[unrounded]):
            warn(
                "coarse-rounding",
                "{place} rounds a varying value in steps of {size:g}, which is coarse for it. If it chooses a size, "
                "hold that cell as a constant; if it is meant so, give it a row with the Distribution formula.",
                place=str(rounded[slot]),
                size=size,
            )


def of_label(translation: Translation, cell: SheetCell) -> None:
    sheet, at = cell
    if at not in sheet.formulas or "-" in sheet.formulas[at].text:
        return
    label = Labels(translation.cells[sheet]).near(at)
    if _LIKE_A_RATIO.search(label):
        warn(
            "like-a-ratio",
            '{margin} is labelled "{label}", but failure is taken as a value below 0, not as one beyond 1. For a '
            "utilisation, put =1 - {margin} in a cell and give that.",
            margin=str(place_of(cell)),
            label=label,
        )


def of_sought(translation: Translation, links: Mapping[SheetCell, Link], tape: Tape) -> None:
    """A row replaces its cell's formula, so a self-weight would not follow the depth that is solved for."""
    sought = next((link.name for link in links.values() if link.role is Role.SOUGHT), None)
    if sought is None:
        return
    for (sheet, at), link in links.items():
        formula = sheet.formulas.get(at)
        if formula and link.role is Role.VARIES and _depends_on(sought, formula, translation, tape):
            warn(
                "not-followed",
                "the cell of {name} is calculated from {constant}, but its Nominal keeps its present value. "
                "Type the result into the sheet and solve again, or link the inputs of that cell instead.",
                name=link.name,
                constant=sought,
            )


def _depends_on(name: str, formula: CellFormula, translation: Translation, tape: Tape) -> bool:
    try:
        value = once_calculated(translation, formula, evaluator_of(translation, formula).result)
        if not varies(value):
            return False
        slot = as_term(value, Term(tape, 0)).slot
    except Uncalculable:
        return False
    return bool(Program(tape, [slot], ()).sources([name])[slot])
