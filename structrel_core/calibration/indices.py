"""The reliability index of every design situation, by FORM or SORM on all of them at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from structrel_core.arrays import Floats, Integers, ascending
from structrel_core.calibration.design import Design
from structrel_core.calibration.inputs import Factor, Situations, StudyVariables
from structrel_core.calibration.study import DESIGN_PARAMETER, Study
from structrel_core.errors import CalculationError, InputError
from structrel_core.expressions.branches import Branches, branches_of
from structrel_core.expressions.program import Program
from structrel_core.limit_states.quotients import refuse_ratio, warn_of_poles
from structrel_core.reliability.form import FORM, Form, Located, joined
from structrel_core.reliability.hlrf import slopes_of
from structrel_core.reliability.margins import Margins, SeparateMargins, single
from structrel_core.reliability.sampling import auto_pf
from structrel_core.reliability.sorm import SORM, second_order_indices
from structrel_core.results import LARGEST_INDEX, Method, Probability
from structrel_core.warnings import Result, with_warnings

METHODS = {"form": FORM, "sorm": SORM}

_TOLERANCES = {"form": 1e-5, "sorm": 1e-7}
"""On the design point. The FORM index is good to about the square of this, but curvatures only to this itself."""
_NEARER = 1e-4


@dataclass(frozen=True)
class CodeIndices(Result):
    """The index and the design parameter of each situation, with the given values of the factors.

    `weights` add up to 1. `used` are the variables, columns and factors that the formulas name.
    """

    indices: tuple[float, ...]
    designs: tuple[float, ...]
    weights: tuple[float, ...]
    factors: tuple[float, ...]
    used: tuple[str, ...]
    method: Method
    _design: Design = field(repr=False, compare=False)

    @property
    def mean(self) -> float:
        return float(np.average(self.indices, weights=self.weights))

    @property
    def spread(self) -> float:
        """The weighted standard deviation."""
        return self.distance_from(self.mean)

    @property
    def weakest(self) -> int:
        """The number, from 0, of the situation with the lowest index."""
        return int(ascending(self.indices)[0])

    @cached_property
    def weakest_sampled(self) -> Probability:
        """That situation by the default method of limit states, as a check. It is sampled only when asked for."""
        study = self._design.study
        return auto_pf(_Margin(self._design, study.program(study.margin.text)).in_situation(self.weakest))

    def distance_from(self, target: float) -> float:
        """The root of the weighted mean of (β − target)²."""
        return float(np.sqrt(np.average((np.array(self.indices) - target) ** 2, weights=self.weights)))


@with_warnings
def code_index(
    variables: StudyVariables,
    situations: Situations,
    factors: Sequence[Factor],
    design: str,
    margin: str,
    method: str = "form",
) -> CodeIndices:
    """The index of each situation when `design`, the code's rule solved for z, is followed with these factors."""
    solver = StudySolver(Study(variables, situations, factors, design, margin), method)
    return solver.result(np.array([factor.value for factor in factors], dtype=float))


class StudySolver:
    """Solves a study for one set of factors after another."""

    def __init__(self, study: Study, method: str) -> None:
        if method not in METHODS:
            raise InputError(f'"{method}" is not a method. Write one of: {", ".join(METHODS)}.')
        self.study, self.method = study, method
        self.program = study.program(study.margin.text)
        # Beside a denominator's 0 lies a thin layer of failure, which a situation's few probes could miss.
        poles = self.program.denominators(self.program.sources(study.variables))
        self._branches = branches_of(self.program, study.variables, poles)
        self.rows = np.arange(study.count)
        self._leads, self._followed = list[Located](), list[Located]()
        self._design: Design | None = None

    @property
    def lead_count(self) -> int:
        """How often the probes have found design points that the plain searches missed."""
        return len(self._leads)

    def result(self, factors: Floats) -> CodeIndices:
        design = self._design = Design(self.study, factors)
        margin = self._margin(design)
        means = margin.fixed | {name: scatter.mean for name, scatter in margin.scatters.items()}
        sds = {name: scatter.sd for name, scatter in margin.scatters.items()}
        refuse_ratio(self.study.margin.text, self.program, means, sds)
        followed = np.abs(self._form(margin, self._followed).indices) if self._followed else None
        form = self._form(margin)
        unprobed = np.abs(form.indices) if followed is None else followed
        form.probe()
        if (missed := ~(np.abs(form.indices) > unprobed - _NEARER)).any():
            self._leads.append((form.points[missed], self.rows[missed]))
        indices = self._indices(form, margin)
        warn_of_poles(
            self.program,
            margin.random,
            lambda part: _Margin(design, part).linearise,
            lambda points, rows: ~(margin.values(points, rows) >= 0),
            indices,
        )
        return CodeIndices(
            tuple(indices.tolist()),
            tuple(design.fixed(DESIGN_PARAMETER).tolist()),
            tuple(self.study.weights.tolist()),
            tuple(factors.tolist()),
            tuple(sorted(self.study.used)),
            METHODS[self.method],
            design,
        )

    def trial_indices(self, factors: Floats, afresh: bool = False) -> Floats:
        """For the steps of an optimiser: without new probes, and from the design points of the step before."""
        margin = self._margin(Design(self.study, factors, self._design))
        form = self._form(margin, () if afresh else self._followed)
        if np.isnan(form.indices).any():
            form.probe()
        indices = self._indices(form, margin)
        self._followed = [_distinct(form.local_points)]
        return indices

    def indices_near(self, factors: Floats) -> Callable[[Floats], Floats]:
        """The indices for slightly different factors. A FORM index changes as its margin does at the design point."""
        if self.method != "form":
            return self.trial_indices
        margin = self._margin(Design(self.study, factors, self._design))
        form = self._form(margin, self._followed)
        indices, points = self._indices(form, margin), form.points
        slopes = np.where(np.abs(indices) < LARGEST_INDEX, slopes_of(margin.linearise(points, self.rows)[1]), np.inf)
        return lambda near: (
            indices + self._margin(Design(self.study, near, self._design)).values(points, self.rows) / slopes
        )

    def _margin(self, design: Design) -> "_Margin":
        margin = _Margin(design, self.program)
        if DESIGN_PARAMETER not in self.study.used:
            raise InputError("margin does not use z, so the design has no effect on it. Write it like z*R - G - Q.")
        if not margin.random:
            raise InputError("no variable in the margin is random. Give at least one of them an SD or CoV.")
        return margin

    def _form(self, margin: "_Margin", known: Sequence[Located] = ()) -> Form:
        separate = margin.separately(
            Branches(self.program), margin.separately(self._branches) if self._branches else None
        )
        form = Form(separate, _TOLERANCES[self.method], [*known, *self._leads] if known else ())
        for points, rows in () if known else self._leads:
            form.search_from(points, rows)
        return form

    def _indices(self, form: Form, margin: "_Margin") -> Floats:
        indices = form.indices
        if np.isnan(indices).any():
            raise CalculationError(
                f"the search for the design point did not converge in {self.study.named(np.isnan(indices))}. Check "
                "that the margin is defined there and can fail, and that it has no corner where failure is likeliest."
            )
        if self.method == "sorm":
            indices = second_order_indices(margin.linearise, indices, form.directions, self.rows)
            if np.isnan(indices).any():
                raise CalculationError(
                    f"SORM does not hold in {self.study.named(np.isnan(indices))}: at the design point the margin has "
                    'a kink, or curves too strongly towards the mean. Use "form", and check with LIMIT_PF.'
                )
        return np.asarray(np.clip(indices, -LARGEST_INDEX, LARGEST_INDEX))


def _distinct(found: Sequence[Located]) -> Located:
    points, rows = joined(found)
    kept = np.unique(np.column_stack([rows, np.round(points, 2)]), axis=0, return_index=True)[1]
    return points[kept], rows[kept]


class _Margin:
    """A formula in the standard normal space of its random variables, for any of the situations."""

    def __init__(self, design: Design, program: Program) -> None:
        self._count, self._inputs = design.study.count, program.inputs
        self.scatters = {name: scatter for name in program.inputs if (scatter := design.scatter(name))}
        self.fixed = {name: design.fixed(name) for name in program.inputs if name not in self.scatters}
        self.random = list(self.scatters)
        whole = self.separately(Branches(program))
        self.values, self.linearise = whole.values, whole.linearise

    def in_situation(self, row: int) -> Margins:
        return single(
            len(self.random),
            lambda points: self.values(points, np.full(len(points), row)),
            lambda points, _: self.linearise(points, np.full(len(points), row)),
        )

    def separately(self, formulas: Branches, branches: SeparateMargins | None = None) -> SeparateMargins:
        """Each of `formulas`, which have the inputs of the program, in each situation."""

        def values(points: Floats, rows: Integers) -> Floats:
            return formulas.values(self._physical(points, rows % self._count), rows // self._count)

        def linearise(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
            situations = rows % self._count
            x = self._physical(points, situations)
            found, gradients = formulas.with_gradients(x, rows // self._count)
            random = zip(map(self._inputs.index, self.random), self.scatters.values(), points.T, strict=True)
            return found, np.array([gradients[at] * law.slope(u, x[at], situations) for at, law, u in random]).T

        return SeparateMargins(len(self.random), formulas.count * self._count, values, linearise, branches)

    def _physical(self, points: Floats, situations: Integers) -> list[Floats]:
        values = {name: column[situations] for name, column in self.fixed.items()}
        for (name, law), u in zip(self.scatters.items(), np.ascontiguousarray(points.T), strict=True):
            values[name] = law.value_at(u, situations)
        return [values[name] for name in self._inputs]
