"""The reliability index of every design situation, by FORM or SORM on all of them at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from structrel_core.arrays import Floats, Integers, ascending
from structrel_core.calibration.design import Design
from structrel_core.calibration.inputs import Factor, Situations, StudyVariables
from structrel_core.calibration.study import DESIGN_PARAMETER, Study
from structrel_core.errors import CalculationError, InputError
from structrel_core.expressions.branches import branches_of
from structrel_core.expressions.program import Program
from structrel_core.limit_states.design_point import FORM
from structrel_core.limit_states.quotients import refuse_ratio, warn_of_poles
from structrel_core.reliability.form import Form
from structrel_core.reliability.margins import Branches, Margins, SeparateMargins
from structrel_core.reliability.sampling import auto_pf
from structrel_core.reliability.sorm import SORM, second_order_indices
from structrel_core.results import Method, Probability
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
        self.branches = [study.model.compile([branch]) for branch in branches_of(study.model, [study.margin])]
        # Beside a denominator's 0 lies a thin layer of failure, which a situation's few probes could miss.
        self.branches += map(self.program.part, self.program.denominators(self.program.sources(study.variables)))
        self.rows = np.arange(study.count)
        self._leads: list[tuple[Floats, Integers]] = []

    @property
    def lead_count(self) -> int:
        """How often the probes have found design points that the plain searches missed."""
        return len(self._leads)

    def result(self, factors: Floats) -> CodeIndices:
        design = Design(self.study, factors)
        margin = self._margin(design)
        means = margin.fixed | {name: scatter.mean for name, scatter in margin.scatters.items()}
        sds = {name: scatter.sd for name, scatter in margin.scatters.items()}
        refuse_ratio(self.study.margin.text, self.program, means, sds)
        form = self._form(design, margin)
        unprobed = np.abs(form.indices)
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

    def trial_indices(self, factors: Floats) -> Floats:
        """For the steps of an optimiser: without new probes, but following what earlier ones found."""
        design = Design(self.study, factors)
        margin = self._margin(design)
        form = self._form(design, margin)
        if np.isnan(form.indices).any():
            form.probe()
        return self._indices(form, margin)

    def _margin(self, design: Design) -> "_Margin":
        margin = _Margin(design, self.program)
        if DESIGN_PARAMETER not in self.study.used:
            raise InputError("margin does not use z, so the design has no effect on it. Write it like z*R - G - Q.")
        if not margin.random:
            raise InputError("no variable in the margin is random. Give at least one of them an SD or CoV.")
        return margin

    def _form(self, design: Design, margin: "_Margin") -> Form:
        count, branches = self.study.count, [_Margin(design, branch, margin.random) for branch in self.branches]

        def linearise_branches(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
            values, gradients = np.empty(len(rows)), np.empty(points.shape)
            for number in np.unique(rows // count):
                own = rows // count == number
                values[own], gradients[own] = branches[number].linearise(points[own], rows[own] % count)
            return values, gradients

        guide = Branches(len(branches) * count, linearise_branches) if branches else None
        form = Form(
            SeparateMargins(len(margin.random), count, margin.values, margin.linearise, guide), _TOLERANCES[self.method]
        )
        for points, rows in self._leads:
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
        return np.asarray(np.clip(indices, -37, 37))


class _Margin:
    """A formula in the standard normal space of the `random` variables, for any of the situations."""

    def __init__(self, design: Design, program: Program, random: list[str] | None = None) -> None:
        self.program = program
        self.scatters = {name: scatter for name in program.inputs if (scatter := design.scatter(name))}
        self.fixed = {name: design.fixed(name) for name in program.inputs if name not in self.scatters}
        self.random = random or list(self.scatters)

    def values(self, points: Floats, rows: Integers) -> Floats:
        values = {name: column[rows] for name, column in self.fixed.items()}
        values |= {name: self.scatters[name].value_at(u, rows) for name, u in self._coordinates(points)}
        return np.asarray(self.program([values[name] for name in self.program.inputs])[0])

    def linearise(self, points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        inputs, slopes = {name: column[rows] for name, column in self.fixed.items()}, {}
        for name, u in self._coordinates(points):
            inputs[name], slopes[name] = self.scatters[name].at(u, rows)
        values, physical = self.program.with_gradients([inputs[name] for name in self.program.inputs])
        gradients = np.zeros(points.shape)
        for name, row in zip(self.program.inputs, physical[0], strict=True):
            if name in slopes:
                gradients[:, self.random.index(name)] = row * slopes[name]
        return values[0], gradients

    def in_situation(self, row: int) -> Margins:
        return Margins(
            len(self.random),
            1,
            lambda points: self.values(points, np.full(len(points), row))[:, None],
            lambda points, _: self.linearise(points, np.full(len(points), row)),
        )

    def _coordinates(self, points: Floats) -> list[tuple[str, Floats]]:
        pairs = zip(self.random, np.ascontiguousarray(points.T), strict=True)
        return [(name, u) for name, u in pairs if name in self.scatters]
