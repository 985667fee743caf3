"""Limit states."""

from dataclasses import replace
from functools import partial

from structrel.cells.margins import Margins, confirm_sheet_margins, read_constant, read_dominant, read_margins
from structrel.functions.arguments import CORRELATION, TARGET, VARIABLES, choice
from structrel.functions.context import LimitStateContext
from structrel.functions.declaration import Answer, Argument, worksheet_function
from structrel_core import limit_states
from structrel_core.classes import Target
from structrel_core.limit_states.solution import with_constant
from structrel_core.variables.model import Model
from structrel_core.variables.nataf import Correlation
from structrel_core.variables.variable import Variables

_declare = partial(
    worksheet_function, context=LimitStateContext.of, category="Limit states", example_workbook="two-span-beam"
)

_MARGINS = Argument(
    "margins",
    'A cell of your own sheet, or a formula as text such as "R - G - Q", or a range of them. Failure is any below 0.',
    read_margins,
    table=True,
    needs=("variables",),
)
_METHODS = {
    "auto": ("automatic",),
    "form": (),
    "sorm": (),
    "mc": ("monte carlo", "mcs"),
    "importance": ("importance sampling", "adaptive"),
}
_METHOD = choice("method", '"auto" (default), "form", "sorm", "mc" or "importance".', _METHODS)


@_declare(
    VARIABLES,
    _MARGINS,
    _METHOD,
    CORRELATION,
    section="limit_state",
    example="LIMIT_PF(variables,margin)",
)
def limit_pf(variables: Variables, margins: Margins, method: str, correlation: Correlation | None) -> Answer:
    """The probability that any of the margins is below 0, for any formulas, distributions and correlations.

    "auto" looks for all failure regions and then samples them to 0.3%, also with several design points, kinks, jumps
    or a mean that fails. "importance" and "mc" fix the sampler. "form" and "sorm" are approximations about the
    nearest design point of each margin; the design note sets a sampled check beside them.
    """
    probability = limit_states.limit_pf(variables, margins, method, correlation)
    confirm_sheet_margins(variables, margins, correlation, probability)
    return Answer(probability.pf, probability, lambda: Model(variables).compile(margins).inputs)


@_declare(
    VARIABLES,
    _MARGINS,
    CORRELATION,
    section="design_point",
    example="LIMIT_DESIGN_POINT(variables,margin)",
    spills=True,
)
def limit_design_point(variables: Variables, margins: Margins, correlation: Correlation | None) -> Answer:
    """The likeliest values at failure of the governing margin, as Variable, Design value, Alpha, Partial factor.

    Alpha is positive for a resistance, as in EN 1990. The factor is characteristic over design value for a
    resistance, the inverse for a load, and empty without a Fractile.
    """
    point = limit_states.limit_design_point(variables, margins, correlation)
    confirm_sheet_margins(variables, margins, correlation)
    rows = ((each.name, each.value, each.alpha, "" if each.factor is None else each.factor) for each in point.values)
    return Answer(
        (("Variable", "Design value", "Alpha", "Partial factor"), *rows),
        point,
        lambda: [each.name for each in point.values],
    )


@_declare(
    VARIABLES,
    _MARGINS,
    Argument(
        "dominant",
        'The dominant variables: names with commas, such as "q1, g1", or a range. Default: the strongest alone.',
        read_dominant,
        table=True,
        default=(),
        selection=True,
    ),
    section="influence",
    example="LIMIT_INFLUENCE(variables,margin)",
    spills=True,
)
def limit_influence(variables: Variables, margins: Margins, dominant: tuple[str, ...]) -> Answer:
    """How much the scatter of each variable lowers the index, by Żukowski's iteration over dominant variables.

    A table of Variable, Index alone, Index with dominant, Reduction and Running index: the dominant variables first,
    then the others by the size of their reduction. Variables left out stand at their means. Index alone is 37 for a
    variable that cannot cause failure alone.
    """
    influence = limit_states.limit_influence(variables, margins, dominant)
    confirm_sheet_margins(variables, margins, None)
    header = ("Variable", "Index alone", "Index with dominant", "Reduction", "Running index")
    rows = ((each.name, each.alone, each.with_dominant, each.reduction, each.running) for each in influence.variables)
    return Answer((header, *rows), influence, lambda: [each.name for each in influence.variables])


@_declare(
    VARIABLES,
    replace(_MARGINS, needs=("variables", "constant")),
    Argument(
        "constant",
        'The name of the constant to solve for, in quotes, such as "Wpl".',
        read_constant,
        table=True,
        needs=("variables",),
        selection=True,
    ),
    TARGET,
    _METHOD,
    CORRELATION,
    section="solution",
    example='LIMIT_SOLVE(variables,margin,"Wpl","RC2")',
    example_workbook="steel-beam",
)
def limit_solve(
    variables: Variables, margins: Margins, constant: str, target: Target, method: str, correlation: Correlation | None
) -> Answer:
    """The value of a constant at which the margins just meet the target: the section needed, or the load allowed.

    The search starts from the constant's present value, and keeps its sign. At the result the index is never below
    the target, and at most 0.001 above it.
    """
    solution = limit_states.limit_solve(variables, margins, constant, target, method, correlation)
    confirm_sheet_margins(with_constant(variables, constant, solution.value), margins, correlation)
    return Answer(solution.value, solution, lambda: Model(variables).compile(margins).inputs)
