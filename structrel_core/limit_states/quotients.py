"""Margins with a division in them: a ratio given in place of a margin, and a denominator that passes through 0."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.errors import InputError
from structrel_core.expressions.parser import excerpt
from structrel_core.expressions.program import Program
from structrel_core.expressions.tape import Step
from structrel_core.expressions.tree import CONDITIONS
from structrel_core.reliability.hlrf import find_design_points
from structrel_core.reliability.margins import Linearise
from structrel_core.reliability.tuning import OUT_OF_REACH
from structrel_core.warnings import warn

_MOST_DENOMINATORS = 20
_SHARE_THAT_MATTERS = 0.05
"""Of the failure probability: about 0.01 in the index."""
_BESIDE_A_POLE = 1e-3
_KEEP_THEIR_SIGN = ("negate", "SQRT", "ATAN", "RADIANS", "DEGREES", "finite")


def refuse_ratio(
    text: str, program: Program, means: Mapping[str, Any], sds: Mapping[str, Any], is_cell: bool = False
) -> None:
    """S/R and R/S are never negative while R and S keep their signs, so as margins they would pass any check.

    `means` has all the inputs of the program and `sds` the random ones, as numbers or by design situation.
    """
    means = {name: np.asarray(means[name], dtype=float) for name in program.inputs}
    values = program.slot_values(list(means.values()))
    sources = program.sources(sds)
    signed: dict[int, Any] = dict.fromkeys(values, True)
    signed |= {program.slot_of(name): np.abs(means[name]) > sds[name] for name in program.inputs if name in sds}
    ratios: set[int] = set()
    for slot, step in program.steps.items():
        if sources[slot]:
            with np.errstate(all="ignore"):
                signed[slot] = _keeps_its_sign(step, signed, values)
            if _is_ratio(step, ratios, sources, values):
                ratios.add(slot)
    (output,) = program.outputs
    if not sources[output]:
        return
    if np.all(signed[output] & (values[output] >= 0)):
        if is_cell:
            raise InputError(
                f"{text} is a ratio or a size, not a margin: failure is a value below 0, which it does not reach. For "
                f"a utilisation, put =1 - {text} in a cell and give that; for a factor of safety, ={text} - 1."
            )
        if output in ratios:
            raise InputError(
                f"{excerpt(text)} is a ratio, not a margin: failure is a value below 0, which it does not reach. "
                "For a utilisation S/R write 1 - S/R, and for a factor of safety R/S write R/S - 1."
            )
        warn(
            "never-negative",
            "{margin} can fall below 0 only if a variable changes its sign. A margin is a resistance less a load "
            "effect, such as R - S; for a utilisation write 1 - S/R.",
            margin=excerpt(text),
        )
    elif output in program.steps and program.steps[output][0] == "/":
        above, below = (sources[operand] for operand in program.steps[output][1])
        if above and below and above.isdisjoint(below):
            warn(
                "like-a-ratio",
                "{margin} looks like a ratio, but failure is taken as a value below 0, not as one beyond 1. For a "
                "utilisation S/R write 1 - S/R; if it is a margin, leave out the division.",
                margin=excerpt(text),
            )


def _keeps_its_sign(step: Step, signed: Mapping[int, Any], values: Mapping[int, Any]) -> Any:
    """Whether a value has the sign that it has at the means, as long as each variable and denominator has."""
    operation, operands = step
    keeps, at_means = [signed[each] for each in operands], [values[each] for each in operands]
    if operation in ("ABS", "EXP", *CONDITIONS):
        return True
    if operation in (*_KEEP_THEIR_SIGN, "/"):
        return keeps[0] | (operation == "SQRT")
    if operation == "*":
        return (keeps[0] & keeps[1]) | (operands[0] == operands[1])
    if operation == "^":
        return keeps[0] | (at_means[1] % 2 != 1)
    if operation not in ("+", "-", "MIN", "MAX", "IF"):
        return False
    first, second = at_means[-2], -at_means[-1] if operation == "-" else at_means[-1]
    alike = keeps[-2] & keeps[-1] & ~np.less(first * second, 0)  # An undefined branch has no sign.
    if operation == "MAX":
        return alike | (keeps[0] & (first >= 0)) | (keeps[1] & (second >= 0))
    return alike


def _is_ratio(step: Step, ratios: set[int], sources: Mapping[int, frozenset[str]], values: Mapping[int, Any]) -> bool:
    operation, operands = step
    if operation == "/" or (operation == "^" and np.all(values[operands[1]] < 0)):
        return True
    varying = [each in ratios for each in (operands[1:] if operation == "IF" else operands) if sources[each]]
    return any(varying) if operation == "*" else bool(varying) and all(varying)


def warn_of_poles(
    program: Program,
    random: Sequence[str],
    linearise: Callable[[Program], Linearise],
    fails: Callable[[Floats, Integers], Flags],
    indices: Floats,
) -> None:
    """Beyond the point where 1 − N/Ncr is 0, a formula gives a safe value again, although the column has buckled.

    `indices` are the results so far: of one limit state, or of each design situation. `random` has the names of the
    variables, in the order of the standard normal space.
    """
    sources, rows = program.sources(random), np.arange(len(indices))
    for slot in program.denominators(sources)[:_MOST_DENOMINATORS]:
        starts = np.zeros((len(rows), len(random)))
        zero = find_design_points(linearise(program.part(slot)), starts, tolerance=1e-5, most_steps=30)
        matters = log_ndtr(-np.abs(zero.indices)) > np.log(_SHARE_THAT_MATTERS) + log_ndtr(-np.abs(indices))
        near = rows[zero.converged & matters & (np.abs(zero.indices) < OUT_OF_REACH)]
        points, step = zero.points[near], _BESIDE_A_POLE * zero.directions[near]
        if len(near) and (fails(points + step, near) != fails(points - step, near)).any():
            warn(
                "denominator",
                "a denominator that depends on {variables} passes through 0 often enough to matter, and beyond that "
                "the margin has the wrong sign. Guard it, as in IF(N < Ncr; …; -1), or multiply it out.",
                variables=", ".join(name for name in random if name in sources[slot]),
            )
