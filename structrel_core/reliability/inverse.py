"""Finding the load at which a falling index meets its target."""

from collections.abc import Callable
from functools import cache

from structrel_core.errors import CalculationError
from structrel_core.reliability import tuning


def load_at_index(
    index_at: Callable[[float], float], target: float, start: float, scale: float, window: float
) -> float:
    """A load whose index is at most `window` above the target and never below it, so that a check at it passes.

    `scale` is about the load that lowers the index by 1. Where the index jumps past the target, the load is the last
    before the jump.
    """

    @cache
    def excess(load: float) -> float:
        return index_at(load) - target - window / 2

    safe, unsafe = _bracket(excess, start, scale, window)
    above, below, moved = excess(safe), excess(unsafe), 0
    # False position, which halves the pull of an end that stays behind (the Illinois rule).
    for _ in range(tuning.FALSE_POSITIONS):
        if excess(safe) <= window / 2 or unsafe - safe <= 1e-14 * abs(safe) + 1e-40 * scale:
            return safe
        load = safe + (unsafe - safe) * above / (above - below)
        if excess(load) >= -window / 2:
            safe, above, below, moved = load, excess(load), below / 2 if moved > 0 else below, 1
        else:
            unsafe, below, above, moved = load, excess(load), above / 2 if moved < 0 else above, -1
    raise _not_found()


def _bracket(excess: Callable[[float], float], start: float, scale: float, window: float) -> tuple[float, float]:
    """A load that meets the target, and a larger one that does not."""
    load = start
    for steps in range(tuning.BRACKET_STEPS):
        if abs(excess(load)) <= window / 2:
            return load, load
        previous, load = load, load + scale * tuning.BRACKET_GROWTH ** max(steps - 1, 0) * min(max(excess(load), -1), 1)
        if (excess(load) >= -window / 2) != (excess(previous) >= -window / 2):
            return min(load, previous), max(load, previous)
        if not steps and abs(excess(load)) < abs(excess(previous)) / 2:
            scale = (load - previous) / (excess(previous) - excess(load))
    raise _not_found()


def _not_found() -> CalculationError:
    return CalculationError("nothing was found at which the index meets the target. Check the variables' scatter.")
