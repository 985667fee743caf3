"""The failure probability of the whole frame, and the load factor at which it meets a target."""

import math

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp, softmax

from structrel_core.errors import CalculationError, InputError
from structrel_core.frames.plastic.mechanism import Vanishing
from structrel_core.frames.probability.mechanism_margins import MechanismMargins
from structrel_core.frames.probability.mechanism_search import MechanismSearch
from structrel_core.frames.probability.two_phase_sampling import TwoPhaseSample
from structrel_core.frames.results import Evidence
from structrel_core.results import LARGEST_INDEX, SAMPLING_GOAL, SAMPLING_LIMIT, index_of, pf_of

_FIRST_SAMPLES = 12_000
_MOST_SAMPLES = 4_000_000
_SAMPLES_NEAR_CERTAINTY = 150_000
_FIRST_AUDIT = 200
_MOST_AUDITS = 30_000
_MOST_LESSONS = 10
_SURPRISE = 0.25
"""A shift of an audited sample that shows a mechanism worth knowing, even if it hardly changes the estimate."""


class FrameEstimate:
    """`pf` and its coefficient of variation `error`, at the present load factor."""

    def __init__(self, search: MechanismSearch, goal: float = SAMPLING_GOAL) -> None:
        search.explore()
        known = search.known
        self.pf, self.error, self.samples = pf_of(known.indices.min()), 0.0, 0
        self.evidence = Evidence(len(known.modes), search.solved, 0, 0, 0.0)
        if abs(known.indices.min()) >= LARGEST_INDEX and not _seems_doubtful(search):
            return
        sample = _settled_sample(search, goal)
        if sample.pf > 0.9:  # The index then rests on the few samples that stand.
            sample.draw(_SAMPLES_NEAR_CERTAINTY)
        self.pf, self.error, self.samples = sample.pf, sample.error, sample.drawn
        if self.error > max(SAMPLING_LIMIT, 2 * goal):
            raise CalculationError(
                f"sampling ended with an error of {min(self.error, 1):.1%}, and {SAMPLING_LIMIT:.0%} is the most "
                "allowed. Avoid steps (IF) in formulas, and scatter that turns a straight, held beam into an arch."
            )
        if self.pf > 1 - 10 / sample.drawn:  # Too few samples stood to measure; the likeliest mechanism knows more.
            self.pf = max(min(self.pf, 1 - 1 / sample.drawn), pf_of(known.indices.min()))
        searched = search.solved - sample.audited
        self.evidence = Evidence(len(known.modes), searched, sample.audited, sample.disagreed, sample.correction)


def _seems_doubtful(search: MechanismSearch) -> bool:
    """A margin with a step in it can be flat, and so seem out of reach, although it is not."""
    known = search.known
    points = search.generator.standard_normal((_FIRST_SAMPLES, known.scatter.dimension))
    differs = (known.gaps(points)[0] > 0) != (known.indices.min() > 0)
    return bool(differs.any() or len(search.unforeseen_failures()))


def _settled_sample(search: MechanismSearch, goal: float) -> TwoPhaseSample:
    """Audited samples add mechanisms for as long as that is cheaper than correcting for them; then fresh ones count."""
    taught = 0
    for lessons_left in reversed(range(_MOST_LESSONS)):
        sample = TwoPhaseSample(search)
        sample.draw(_FIRST_SAMPLES)
        sample.audit(max(_FIRST_AUDIT, taught // 2))
        affordable = max(2 * _FIRST_AUDIT, 2 * taught) if lessons_left else _MOST_AUDITS
        surprised = lessons_left and taught < 2 * _FIRST_AUDIT and sample.shifts.max(initial=0) > _SURPRISE
        if not surprised and _complete(sample, goal, affordable):
            break
        taught += sample.audited
        if not lessons_left or not len(search.learn(sample.audited_points, sample.audited_limits)):
            _complete(sample, goal, _MOST_AUDITS)
            break
    return sample


def _complete(sample: TwoPhaseSample, goal: float, most_audits: int) -> bool:
    """Go on to the goal, or to the end of the budget. False if that would take more than `most_audits`."""
    final = most_audits == _MOST_AUDITS
    while sample.error > goal:
        audits = sample.audited * (sample.audit_error / (0.75 * goal)) ** 2
        samples = sample.drawn * sample.drawing_error**2 / max(goal**2 - sample.audit_error**2, 0.4 * goal**2)
        if audits > most_audits and not final:
            return False
        more_samples = samples > sample.drawn and sample.drawn < _MOST_SAMPLES
        more_audits = audits > sample.audited and sample.audited < most_audits
        if more_samples:
            sample.draw(int(min(1.05 * samples, 4 * sample.drawn, _MOST_SAMPLES)) - sample.drawn + 2000)
        elif more_audits:
            sample.audit(int(min(audits, 2 * sample.audited, most_audits)) - sample.audited + 50)
        else:
            return final
    return True


def capacity(search: MechanismSearch, target: float) -> tuple[float, FrameEstimate]:
    """The load factor for the index `target`, and the estimate at a factor within a last, small Newton step of it."""
    known = search.known
    likely = known.known_factors(known.scatter.offsets(np.zeros((1, known.scatter.dimension))))[0]
    known.set_factor(0.8 * float(likely) if 0 < likely < 1e30 else 1.0)
    for _ in range(2):
        _factor_by_design_points(known, target)
        search.explore()
    _factor_by_design_points(known, target)
    goal = 8 * SAMPLING_GOAL
    for _ in range(12):
        estimate = FrameEstimate(search, goal)
        miss = index_of(estimate.pf) - target
        step = float(np.clip(miss / _sensitivity(known), -0.5, 0.5))
        if goal == SAMPLING_GOAL and abs(miss) * target < 0.06:
            return known.factor * math.exp(step), estimate
        if abs(miss) * target < 0.8:
            goal = SAMPLING_GOAL
        known.set_factor(known.factor * math.exp(step))
    raise _no_factor(known)


def _factor_by_design_points(known: MechanismMargins, target: float) -> None:
    """Bring the likeliest mechanism to the target: Newton's method on the factor's logarithm, kept in a bracket."""
    low, high = -math.inf, math.inf
    for _ in range(60):
        at, miss = math.log(known.factor), float(known.indices.min()) - target
        if abs(miss) < 0.02:
            return
        low, high = (at, high) if miss > 0 else (low, at)
        if high - low < 1e-9:
            return
        following = at + float(np.clip(miss / _sensitivity(known), -0.5, 0.5))
        known.set_factor(math.exp(following if low < following < high else (low + high) / 2))
    raise _no_factor(known)


def _sensitivity(known: MechanismMargins) -> float:
    likely = known.relevant(1e-3)
    weighted = softmax(log_ndtr(-known.indices[likely])) @ np.nan_to_num(known.sensitivities(likely))
    return max(float(weighted), 1e-9)


def _no_factor(known: MechanismMargins) -> InputError | CalculationError:
    vanishing = {number: mode for number, mode in enumerate(known.modes) if isinstance(mode, Vanishing)}
    chances = log_ndtr(-known.indices[list(vanishing)])
    if vanishing and chances.max() > log_ndtr(-known.indices.min()) - 2:
        what = known.structure.quantities.positive[list(vanishing.values())[chances.argmax()].slot]
        unloaded = -ndtri_exp(min(logsumexp(chances), 0))
        return InputError(
            f"no load is small enough: unloaded, the frame has an index of {unloaded:.2f}, "
            f"because {what} can fall below 0. Give its variables a lognormal distribution."
        )
    return CalculationError("the search for the load factor did not converge. Check the scatter of the variables.")
