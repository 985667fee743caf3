"""What the sections on code calibration have in common. `results` are indices by their title, such as Before."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from structrel.cells.scalars import text_of
from structrel.cells.values import Cell, Listing
from structrel.functions.calling import Evaluation
from structrel.report import numbers
from structrel.report.blocks import Figure, PrintedTable, left_out_note
from structrel.report.canvas import FULL, HALF
from structrel.report.charts import DataSeries, class_levels, plot
from structrel.report.formulas import typeset
from structrel.report.sections import WorkedCall
from structrel.report.sections._limit_states import margin_letter
from structrel.report.sections._sampled_check import SampledCheck, checks_table
from structrel_core.arrays import Floats, ascending
from structrel_core.calibration import CodeIndices, Situations
from structrel_core.variables.variable import Faulty
from structrel_core.warnings import ResultWarning

Results = Mapping[str, CodeIndices]

_MOST_LISTED = 30
_MOST_GROUPS = 12
_WEAKEST_LISTED = 5
_LOAD_RATIO = re.compile(r"chi|χ|ratio|share|^(a|α|alpha)_?q$", re.IGNORECASE)


def blocks(calculation: WorkedCall, results: Results, years: float) -> dict[str, object]:
    """Many situations are summarised, not listed."""
    inputs, listing = calculation.inputs, calculation.evaluation.listings["situations"]
    situations: Situations = inputs["situations"]
    columns = dict(zip(listing.header, zip(*listing.rows, strict=True), strict=True))
    many = len(situations) > _MOST_LISTED
    last = list(results.values())[-1]
    return {
        "count": len(situations),
        "design": typeset(inputs["design"], "z"),
        "margin": typeset(inputs["margin"], margin_letter([inputs["margin"]])),
        "instead": {"situations": _columns_table(columns, listing)} if many else {},
        "statistics": _statistics_table(results),
        "figures": _figures(situations, results, years),
        "groups": [_groups_table(*column, results) for column in columns.items()] if many else [],
        "situations": _situations_table(situations, results, many),
        "check": checks_table(
            "Weakest situation", [(situations.name(last.weakest), _weakest_check(calculation.evaluation, last))]
        ),
    }


def basis(evaluation: Evaluation) -> str:
    return f"{str(evaluation.inputs['method']).upper()} approximation for each design situation"


def check_warnings(evaluation: Evaluation, result: CodeIndices) -> tuple[ResultWarning, ...]:
    remedy = 'Try the method "sorm".' if evaluation.inputs["method"] == "form" else "Check others with LIMIT_PF."
    return _weakest_check(evaluation, result).warnings("of the weakest design situation", remedy)


def _weakest_check(evaluation: Evaluation, result: CodeIndices) -> SampledCheck:
    return SampledCheck.of(str(evaluation.inputs["method"]), min(result.indices), lambda: result.weakest_sampled)


def _columns_table(columns: Mapping[str, Sequence[Cell]], listing: Listing) -> PrintedTable:
    def described(cells: Sequence[Cell]) -> str:
        values = list(dict.fromkeys(cells))
        figures = [value for value in values if isinstance(value, float)]
        if len(figures) == len(values):
            if len(values) > 4:
                return f"from {numbers.typed(min(figures))} to {numbers.typed(max(figures))}"
            return "; ".join(map(numbers.typed, sorted(figures)))
        return "; ".join(map(text_of, values[:3])) + ("; …" if len(values) > 3 else "")

    count = len(next(iter(columns.values())))
    unused = {listing.header[at] for at in listing.unused}
    rows = [
        (f"{name} (not used)" if name in unused else name, str(len(set(columns[name]))), described(columns[name]))
        for name in sorted(columns, key=unused.__contains__)
    ]
    header = ("Column", "Different values", "Values")
    return PrintedTable(f"The {count} design situations, by column", header, rows, left_out_note(listing))


def _statistics_table(results: Results) -> PrintedTable:
    rows = [
        (
            title,
            numbers.index(result.mean, 3),
            f"{result.spread:.3f}",
            numbers.index(min(result.indices), 3),
            numbers.index(max(result.indices), 3),
        )
        for title, result in results.items()
    ]
    header = ("Factors", "Weighted mean", "Spread", "Lowest", "Highest")
    return PrintedTable("The index over all situations", header, rows, "The spread is the weighted standard deviation.")


def _groups_table(name: str, cells: Sequence[Cell], results: Results) -> PrintedTable | None:
    """For a column of words, such as the material."""
    groups = list(dict.fromkeys(cells))
    if not 1 < len(groups) <= _MOST_GROUPS or not all(isinstance(group, str) for group in groups):
        return None
    weights = np.array(next(iter(results.values())).weights)
    rows = []
    for group in groups:
        members = np.array([cell == group for cell in cells])
        row = [text_of(group), numbers.percent(weights[members].sum())]
        for result in results.values():
            indices = np.array(result.indices)[members]
            row += [numbers.index(_mean(indices, weights[members])), numbers.index(indices.min())]
        rows.append(row)
    titles = [f"{what} β{_suffix(title, results)}" for title in results for what in ("Mean", "Lowest")]
    return PrintedTable(f"The index by {name}", (name, "Weight", *titles), rows)


def _situations_table(situations: Situations, results: Results, weakest_only: bool) -> PrintedTable:
    last = list(results.values())[-1]
    shown = ascending(last.indices)[:_WEAKEST_LISTED].tolist() if weakest_only else range(len(situations))
    ratio = _load_ratio(situations, last)
    rows = [
        (
            situations.name(row),
            *([numbers.number(ratio[1][row])] if ratio else []),
            numbers.percent(last.weights[row]),
            *(
                text
                for each in results.values()
                for text in (numbers.number(each.designs[row]), numbers.index(each.indices[row], 3))
            ),
        )
        for row in shown
    ]
    titles = [f"{what}{_suffix(title, results)}" for title in results for what in ("z", "β")]
    caption = (
        f"The {_WEAKEST_LISTED} weakest situations" if weakest_only else "Design parameter and index of each situation"
    )
    header = ("Situation", *([ratio[0]] if ratio else []), "Weight", *titles)
    return PrintedTable(caption, header, rows, strong=() if weakest_only else (last.weakest,))


def _load_ratio(situations: Situations, result: CodeIndices) -> tuple[str, Floats] | None:
    """The column that is named like a load ratio, or else the used one with the most different values."""
    columns = {
        name: np.array(cells)
        for name, cells in situations.columns.items()
        if not isinstance(cells, Faulty) and str not in set(map(type, cells)) and len(set(cells)) > 1
    }

    def merit(name: str) -> tuple[bool, bool, int]:
        return bool(_LOAD_RATIO.search(name)), name in result.used, len(set(columns[name]))

    best = max(columns, key=merit, default=None)
    return (best, columns[best]) if best else None


def _figures(situations: Situations, results: Results, years: float) -> list[Figure]:
    """One chart of lines where each situation has a ratio of its own, else a cloud for each result, to one scale."""
    first = next(iter(results.values()))
    if len(situations) == 1:
        return []
    name, ratios = _load_ratio(situations, first) or ("Situation no.", np.arange(1.0, len(situations) + 1))
    axis = f"Load ratio {name}" if _LOAD_RATIO.search(name) and "ratio" not in name.lower() else name
    order, levels = np.argsort(ratios, kind="stable"), class_levels(years)
    xs, lines = ratios[order].tolist(), f"with the {numbers.typed(years)}-year class lines"
    curves = {title: np.array(result.indices)[order].tolist() for title, result in results.items()}
    if len(set(xs)) == len(xs):
        series = [
            DataSeries(title if len(curves) > 1 else "", xs, ys, markers=len(xs) <= 30) for title, ys in curves.items()
        ]
        return [Figure(f"Index against {name}, {lines}", plot(series, axis, "Index β", levels))]
    everything = [index for ys in curves.values() for index in ys]
    scale = DataSeries("", xs[:1] * 2, [min(everything), max(everything)], line=False)
    width = HALF if len(curves) > 1 else FULL
    return [
        Figure(
            f"Index{_suffix(title, results)}, {lines}",
            plot([DataSeries("", xs, ys, line=False, markers=True), scale], axis, "Index β", levels, width=width),
        )
        for title, ys in curves.items()
    ]


def _suffix(title: str, results: Results) -> str:
    return f" {title.lower()}" if len(results) > 1 else ""


def _mean(indices: Floats, weights: Floats) -> float:
    return float(np.average(indices, weights=weights if weights.any() else None))
