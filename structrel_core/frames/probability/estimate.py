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
    """`pf` and its coefficient of variation `error`, with the catalogue at its present factor."""

    def __init__(self, search: MechanismSearch, goal: float = SAMPLING_GOAL) -> None:
        search.explore()
        catalogue = search.catalogue
        self.pf, self.error, self.samples = pf_of(catalogue.indices.min()), 0.0, 0
        self.evidence = Evidence(len(catalogue.modes), search.solved, 0, 0, 0.0)
        if abs(catalogue.indices.min()) >= LARGEST_INDEX and not _seems_doubtful(search):
            return
        survey = _settled_survey(search, goal)
        if survey.pf > 0.9:  # The index then rests on the few samples that stand.
            survey.draw(_SAMPLES_NEAR_CERTAINTY)
        self.pf, self.error, self.samples = survey.pf, survey.error, survey.drawn
        if self.error > max(SAMPLING_LIMIT, 2 * goal):
            raise CalculationError(
                f"sampling ended with an error of {min(self.error, 1):.1%}, and {SAMPLING_LIMIT:.0%} is the most "
                "allowed. Avoid steps (IF) in formulas, and scatter that turns a straight, held beam into an arch."
            )
        if self.pf > 1 - 10 / survey.drawn:  # Too few samples stood to measure; the likeliest mechanism knows more.
            self.pf = max(min(self.pf, 1 - 1 / survey.drawn), pf_of(catalogue.indices.min()))
        searched = search.solved - survey.audited
        self.evidence = Evidence(len(catalogue.modes), searched, survey.audited, survey.disagreed, survey.correction)


def _seems_doubtful(search: MechanismSearch) -> bool:
    """A margin with a step in it can be flat, and so seem out of reach, although it is not."""
    catalogue = search.catalogue
    points = search.generator.standard_normal((_FIRST_SAMPLES, catalogue.scatter.dimension))
    differs = (catalogue.gaps(points)[0] > 0) != (catalogue.indices.min() > 0)
    return bool(differs.any() or len(search.unforeseen_failures()))


def _settled_survey(search: MechanismSearch, goal: float) -> TwoPhaseSample:
    """Audited samples teach the catalogue for as long as that is cheaper than correcting it; then fresh ones count."""
    taught = 0
    for lessons_left in reversed(range(_MOST_LESSONS)):
        survey = TwoPhaseSample(search)
        survey.draw(_FIRST_SAMPLES)
        survey.audit(max(_FIRST_AUDIT, taught // 2))
        affordable = max(2 * _FIRST_AUDIT, 2 * taught) if lessons_left else _MOST_AUDITS
        surprised = lessons_left and taught < 2 * _FIRST_AUDIT and survey.shifts.max(initial=0) > _SURPRISE
        if not surprised and _complete(survey, goal, affordable):
            break
        taught += survey.audited
        if not lessons_left or not len(search.learn(survey.audited_points, survey.audited_limits)):
            _complete(survey, goal, _MOST_AUDITS)
            break
    return survey


def _complete(survey: TwoPhaseSample, goal: float, most_audits: int) -> bool:
    """Go on to the goal, or to the end of the budget. False if that would take more than `most_audits`."""
    final = most_audits == _MOST_AUDITS
    while survey.error > goal:
        audits = survey.audited * (survey.audit_error / (0.75 * goal)) ** 2
        samples = survey.drawn * survey.drawing_error**2 / max(goal**2 - survey.audit_error**2, 0.4 * goal**2)
        if audits > most_audits and not final:
            return False
        more_samples = samples > survey.drawn and survey.drawn < _MOST_SAMPLES
        more_audits = audits > survey.audited and survey.audited < most_audits
        if more_samples:
            survey.draw(int(min(1.05 * samples, 4 * survey.drawn, _MOST_SAMPLES)) - survey.drawn + 2000)
        elif more_audits:
            survey.audit(int(min(audits, 2 * survey.audited, most_audits)) - survey.audited + 50)
        else:
            return final
    return True


def capacity(search: MechanismSearch, target: float) -> tuple[float, FrameEstimate]:
    """The load factor for the index `target`, and the estimate at a factor within a last, small Newton step of it."""
    catalogue = search.catalogue
    likely = catalogue.known_factors(catalogue.scatter.offsets(np.zeros((1, catalogue.scatter.dimension))))[0]
    catalogue.aim(0.8 * float(likely) if 0 < likely < 1e30 else 1.0)
    for _ in range(2):
        _aim_by_design_points(catalogue, target)
        search.explore()
    _aim_by_design_points(catalogue, target)
    goal = 8 * SAMPLING_GOAL
    for _ in range(12):
        estimate = FrameEstimate(search, goal)
        miss = index_of(estimate.pf) - target
        step = float(np.clip(miss / _sensitivity(catalogue), -0.5, 0.5))
        if goal == SAMPLING_GOAL and abs(miss) * target < 0.06:
            return catalogue.factor * math.exp(step), estimate
        if abs(miss) * target < 0.8:
            goal = SAMPLING_GOAL
        catalogue.aim(catalogue.factor * math.exp(step))
    raise _no_factor(catalogue)


def _aim_by_design_points(catalogue: MechanismMargins, target: float) -> None:
    """Bring the likeliest mechanism to the target: Newton's method on the factor's logarithm, kept in a bracket."""
    low, high = -math.inf, math.inf
    for _ in range(60):
        at, miss = math.log(catalogue.factor), float(catalogue.indices.min()) - target
        if abs(miss) < 0.02:
            return
        low, high = (at, high) if miss > 0 else (low, at)
        if high - low < 1e-9:
            return
        following = at + float(np.clip(miss / _sensitivity(catalogue), -0.5, 0.5))
        catalogue.aim(math.exp(following if low < following < high else (low + high) / 2))
    raise _no_factor(catalogue)


def _sensitivity(catalogue: MechanismMargins) -> float:
    likely = catalogue.relevant(1e-3)
    weighted = softmax(log_ndtr(-catalogue.indices[likely])) @ np.nan_to_num(catalogue.sensitivities(likely))
    return max(float(weighted), 1e-9)


def _no_factor(catalogue: MechanismMargins) -> InputError | CalculationError:
    vanishing = {number: mode for number, mode in enumerate(catalogue.modes) if isinstance(mode, Vanishing)}
    chances = log_ndtr(-catalogue.indices[list(vanishing)])
    if vanishing and chances.max() > log_ndtr(-catalogue.indices.min()) - 2:
        what = catalogue.structure.quantities.positive[list(vanishing.values())[chances.argmax()].slot]
        unloaded = -ndtri_exp(min(logsumexp(chances), 0))
        return InputError(
            f"no load is small enough: unloaded, the frame has an index of {unloaded:.2f}, "
            f"because {what} can fall below 0. Give its variables a lognormal distribution."
        )
    return CalculationError("the search for the load factor did not converge. Check the scatter of the variables.")
