"""Margins typed as formulas, bound to their variables and put into the form that the solvers take."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.errors import CalculationError, InputError
from structrel_core.expressions.branches import branches_of
from structrel_core.expressions.intervals import Extremes
from structrel_core.expressions.parser import excerpt, parse
from structrel_core.expressions.program import Program
from structrel_core.expressions.tree import COMPARISONS, Formula, Infix
from structrel_core.limit_states.quotients import refuse_ratio, warn_of_poles
from structrel_core.reliability.estimate import SEED, UndefinedMarginError
from structrel_core.reliability.margins import Linearise, Margins
from structrel_core.variables.model import Model
from structrel_core.variables.nataf import Correlation, StandardSpace
from structrel_core.variables.variable import Variables

MarginFormulas = str | Sequence[str | Formula]


def parse_margin(margin: str | Formula) -> Formula:
    """A comparison is 1 or 0, never negative, so as a margin it would pass for a structure that cannot fail."""
    formula = parse(margin) if isinstance(margin, str) else margin
    if isinstance(formula.tree, Infix) and formula.tree.rest[0][0] in COMPARISONS:
        raise InputError(
            f"{excerpt(formula.text)} is an equation or a comparison, not a margin. Write only the resistance less "
            "the load effect, such as R - S, which is below 0 at failure."
        )
    return formula


class LimitState:
    """One or more margins in series. Its space holds the random variables that they use, in the table's order."""

    def __init__(self, variables: Variables, margins: MarginFormulas, correlation: Correlation | None) -> None:
        self.formulas = [parse_margin(text) for text in ([margins] if isinstance(margins, str) else margins)]
        if not self.formulas:
            raise InputError("there is no margin. Give a formula such as R - S, which is negative at failure.")
        self.model = Model(variables)
        self.program = self.model.compile(self.formulas)
        self.space = StandardSpace(self.model, self.model.random_variables(self.program), correlation)
        self._refuse_infinite()
        means = {variable.name: variable.mean for variable in self.space.variables}
        sds = {variable.name: variable.sd for variable in self.space.variables}
        for formula in self.formulas:
            program = self.program if len(self.formulas) == 1 else self.model.compile([formula])
            refuse_ratio(formula.text, program, means, sds)

    @cached_property
    def extremes(self) -> Floats:
        """For each margin, bounds on its lowest and highest value; NaN where there are none."""
        extremes = Extremes(self.model)
        return np.array([extremes.of(formula.tree) for formula in self.formulas])

    def margins(self, formulas: list[Formula] | None = None, space: StandardSpace | None = None) -> Margins:
        """All margins or some, in the whole space or a part, outside which the variables stand at their means."""
        formulas, space = formulas or self.formulas, space or self.space
        branches = branches_of(self.model, formulas)
        guide = _Compiled(self.model, branches, space).margins() if branches else None
        return _Compiled(self.model, formulas, space).margins(guide)

    def warn_of_poles(self, index: float) -> None:
        """`index` is the one found for the limit state."""

        def linearise(part: Program) -> Linearise:
            def at(points: Floats, _: Integers) -> tuple[Floats, Floats]:
                x = self.space.physical(points.T)
                values, gradients = part.with_gradients(x)
                return values[0], self.space.standard_gradients(points.T, x, gradients)[0].T

            return at

        def fails(points: Floats, _: Integers) -> Flags:
            return np.asarray(~(self.program(self.space.physical(points.T)) >= 0).all(axis=0))

        warn_of_poles(self.program, self.program.inputs, linearise, fails, np.array([index]))

    def require_random(self) -> None:
        if not self.space.dimension:
            raise InputError("no variable in the margins is random. Give at least one of them an SD or CoV.")

    @contextmanager
    def explaining(self, space: StandardSpace | None = None) -> Iterator[None]:
        """Say of an undefined margin which it is, and for which values."""
        try:
            yield
        except UndefinedMarginError as error:
            raise CalculationError(self._undefined_at(error.point, space or self.space)) from error

    def _refuse_infinite(self) -> None:
        """A division by a constant 0 would otherwise pass for a margin that cannot fail."""
        ordinary = self.space.physical(np.random.default_rng(SEED).normal(0, 0.1, self.space.dimension))
        for formula, value in zip(self.formulas, self.program(ordinary), strict=True):
            if np.isinf(value):
                raise InputError(
                    f"{excerpt(formula.text)} is infinite for ordinary values of the variables. Look for a division "
                    "by 0, the logarithm of 0, or a power that is too large."
                )

    def _undefined_at(self, point: Floats, space: StandardSpace) -> str:
        compiled = _Compiled(self.model, self.formulas, space)
        row = int(np.isnan(compiled.values(point[None])[0]).argmax())
        used = self.model.compile([self.formulas[row]]).inputs
        values = space.physical(point)
        oddest = [at for at in np.argsort(-np.abs(space.correlate(point))) if space.variables[at].name in used]
        where = ", ".join(f"{space.variables[at].name} = {values[at]:.4g}" for at in oddest[:4])
        return (
            f"{excerpt(self.formulas[row].text)} is undefined for values likely enough to matter"
            f"{f', such as {where}' if where else ''}. Look for a root, logarithm or power of a negative number, "
            "or 0/0. Make such a variable lognormal, or guard it with MAX or IF."
        )


class _Compiled:
    """Formulas as functions of standard-normal points."""

    def __init__(self, model: Model, formulas: list[Formula], space: StandardSpace) -> None:
        self.model, self.formulas, self.space = model, formulas, space
        self.program = model.compile(formulas)
        self.places = {variable.name: at for at, variable in enumerate(space.variables)}
        self.means = {variable.name: variable.mean for variable in model.random_variables(self.program)}
        self.linear = self._linear_form()

    def margins(self, branches: Margins | None = None) -> Margins:
        return Margins(self.space.dimension, len(self.formulas), self.values, self.linearise, branches)

    def values(self, points: Floats) -> Floats:
        x = self.space.physical(points.T)
        if self.linear:
            weights, constants = self.linear
            return (weights @ x + constants[:, None]).T
        values = self.program(self._inputs(self.program, x))
        return np.broadcast_to(values.T, (len(points), len(self.formulas)))

    def linearise(self, points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        x = self.space.physical(points.T)
        values, gradients = self._physical_gradients(x, rows)
        return values, self.space.standard_gradients(points.T, x, gradients[None])[0].T

    def _physical_gradients(self, x: Floats, rows: Integers) -> tuple[Floats, Floats]:
        if self.linear:
            weights, constants = self.linear
            return np.einsum("ij,ji->i", weights[rows], x) + constants[rows], weights[rows].T
        values, gradients = np.empty(len(rows)), np.zeros(x.shape)
        for row in np.unique(rows):
            program, wanted = self._programs[row], np.flatnonzero(rows == row)
            found, slopes = program.with_gradients(self._inputs(program, x[:, wanted]))
            values[wanted] = found[0]
            for name, slope in zip(program.inputs, slopes[0], strict=True):
                if name in self.places:
                    gradients[self.places[name], wanted] = slope
        return values, gradients

    @cached_property
    def _programs(self) -> list[Program]:
        return [self.program] if len(self.formulas) == 1 else [self.model.compile([each]) for each in self.formulas]

    def _inputs(self, program: Program, x: Floats) -> list[Floats | float]:
        return [x[self.places[name]] if name in self.places else self.means[name] for name in program.inputs]

    def _linear_form(self) -> tuple[Floats, Floats] | None:
        """Weights and constants, if all formulas are linear: a matrix product is then much the quickest."""
        weights, constants = np.zeros((len(self.formulas), self.space.dimension)), np.zeros(len(self.formulas))
        for row, form in enumerate(self.program.linear_forms()):
            if form is None:
                return None
            constants[row] = form.constant
            for name, weight in form.weights.items():
                if name in self.places:
                    weights[row, self.places[name]] = weight
                else:
                    constants[row] += weight * self.means[name]
        return weights, constants
