"""What the sections on plane frames have in common."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from structrel.report import numbers
from structrel.report.blocks import PF, Block, Equation, PrintedTable, optional
from structrel.report.formulas import tex
from structrel.report.sections import WorkedCall, _frame_drawing, load_basis
from structrel_core.frames.plastic.mean_frame import Outline
from structrel_core.frames.results import FrameMechanism, RankedMechanism
from structrel_core.variables.model import Model

_MOST_DRAWN = 4
_MOST_TERMS = 12
_INTERACTIONS = {"M": "bending alone", "MN": "bending and axial force", "MNV": "bending, axial force and shear"}


def model_of(inputs: Mapping[str, Any]) -> str:
    """Such as "shakedown, bending alone"."""
    return f"{inputs['analysis']}, {_INTERACTIONS[inputs.get('interaction', 'M')]}"


def sampled_basis(inputs: Mapping[str, Any]) -> str:
    random = Model(inputs["variables"]).compile(load.value for load in inputs["loads"]).inputs
    return f"sampled over all mechanisms; {model_of(inputs)}; {load_basis(bool(random))}"


def frame_key(calculation: WorkedCall) -> tuple[object, ...]:
    listings = calculation.evaluation.listings
    return tuple(listings[name] for name in ("variables", "nodes", "members", "loads"))


def model_blocks(calculation: WorkedCall) -> list[Block | None]:
    """The drawings of the frame, the first time that the note meets it."""
    if not calculation.is_first(("frame", frame_key(calculation))):
        return []
    outline = partial(_outline, calculation)
    return [
        optional("The table of sections", lambda: _sections_table(outline())),
        optional("The drawing of the frame", lambda: _frame_drawing.shape_figure(outline())),
        optional("The drawing of the loads", lambda: _frame_drawing.loads_figure(outline())),
        optional("The moment envelope", lambda: _frame_drawing.envelope_figure(outline())),
    ]


def mechanism_blocks(calculation: WorkedCall, mechanism: FrameMechanism) -> list[Block | None]:
    """One mechanism's drawing and its work equation."""
    figure = optional(
        "The drawing of the mechanism",
        lambda: _frame_drawing.mechanisms_figure(_outline(calculation), [mechanism], [""]),
    )
    return [figure, _hinges_table(mechanism), _work_equation(mechanism, calculation.inputs["interaction"])]


def ranking_blocks(calculation: WorkedCall, ranked: Sequence[RankedMechanism], loads: str = "") -> list[Block | None]:
    """The likeliest mechanisms drawn, and all of them with their work equations."""
    drawn = [(rank, each) for rank, each in enumerate(ranked[:_MOST_DRAWN], 1) if each.mechanism.hinges]
    titles = [f"{rank}: β = {numbers.index(each.index)}" for rank, each in drawn]
    mechanisms = [each.mechanism for _, each in drawn]
    figure = optional(
        "The drawing of the mechanisms",
        lambda: _frame_drawing.mechanisms_figure(_outline(calculation), mechanisms, titles) if drawn else None,
    )
    bending = calculation.inputs["interaction"] == "M"
    rows = [
        (
            str(rank),
            each.mechanism.label,
            _work_in_words(each.mechanism, bending),
            "–" if each.mechanism.factor is None else numbers.down(each.mechanism.factor),
            numbers.probability(each.pf),
            numbers.index(each.index),
        )
        for rank, each in enumerate(ranked, 1)
    ]
    left = "rotation · capacity" if bending else "the plastic work"
    table = PrintedTable(
        f"The likeliest mechanisms, each by itself{loads}: {model_of(calculation.inputs)}",
        ("No.", "Hinges", "Work equation in the mean frame", "λ", PF, "β"),
        rows,
        note=f"On the left is {left} of each hinge in turn, and on the right the work of each load case. In "
        "alternating plasticity they are the moment of first yield and half of each case's range.",
    )
    return [figure, table if rows else None]


def _outline(calculation: WorkedCall) -> Outline:
    outline: Outline = calculation.context.outline
    return outline


def _sections_table(outline: Outline) -> PrintedTable | None:
    rows = [(each.member, each.ea, each.ei, each.mp, each.me, each.vp) for each in outline.sections]
    return (
        PrintedTable("Mean sections, from their plates", ("Member", "EA", "EI", "Mp", "Me", "Vp"), rows)
        if rows
        else None
    )


def _hinges_table(mechanism: FrameMechanism) -> PrintedTable | None:
    if mechanism.kind != "mechanism":
        return None
    rows = [(each.place, round(each.rotation, 9), each.dissipation) for each in mechanism.hinges]
    works = "; ".join(f"{case} {numbers.number(work)}" for case, work in mechanism.works)
    return PrintedTable("The hinges", ("Hinge", "Rotation θ", "Plastic work"), rows, note=f"The loads' work: {works}.")


def _work_equation(mechanism: FrameMechanism, interaction: str) -> Equation:
    def total(values: Sequence[float]) -> str:
        terms = values if len(values) <= _MOST_TERMS // 2 else [sum(values)]
        return " + ".join(tex(numbers.number(term)) for term in terms).replace("+ -", "- ")

    if mechanism.kind == "alternating":
        symbols = r"\frac{M_\text{e}}{\Delta M / 2}"
    else:
        plastic = r"\sum M_\text{p} |\theta|" if interaction == "M" else r"\sum W_\text{plastic}"
        symbols = rf"\frac{{{plastic}}}{{\sum W_\text{{load}}}}"
    dissipated, works = [each.dissipation for each in mechanism.hinges], [work for _, work in mechanism.works]
    factor = tex(numbers.down(mechanism.factor or 0.0))
    return Equation((rf"\lambda = {symbols}", rf"= \frac{{{total(dissipated)}}}{{{total(works)}}}", f"= {factor}"))


def _work_in_words(mechanism: FrameMechanism, bending: bool) -> str:
    if not mechanism.hinges:
        return "–"
    turns = [abs(each.rotation) if bending else 1.0 for each in mechanism.hinges]
    plastic = [
        (f"{numbers.number(turn, 3)}·" if abs(turn - 1) > 1e-6 else "") + numbers.number(each.dissipation / turn)
        for turn, each in zip(turns, mechanism.hinges, strict=True)
    ]
    works = [f"{numbers.number(work)}\u00a0[{case}]" for case, work in mechanism.works]
    if len(plastic) > _MOST_TERMS:
        plastic = [f"{numbers.number(sum(each.dissipation for each in mechanism.hinges))} (in all)"]
    if len(works) > _MOST_TERMS:
        works = [f"{numbers.number(sum(work for _, work in mechanism.works))} in all"]
    return f"{' + '.join(plastic)} = λ·({' + '.join(works) or 0})".replace("+ −", "− ")
