"""Fitting a proposal to the failure regions, until pilot runs show a small variance and no witness is left out."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, ndtri_exp, softmax

from structrel_core.arrays import Floats
from structrel_core.reliability.components import (
    MEMBERS,
    Component,
    HalfSpaces,
    about_origin,
    normals_for,
    products_for,
)
from structrel_core.reliability.estimate import batch_size
from structrel_core.reliability.failure_regions import (
    FailureRegions,
    fresh_witnesses,
    with_design_points_near,
    within_reach,
)
from structrel_core.reliability.importance_density import ImportanceDensity
from structrel_core.reliability.margins import Margins
from structrel_core.reliability.markov_chains import settle, spread
from structrel_core.results import SAMPLING_GOAL

_MOST_ROUNDS = 9
_GOOD_ENOUGH = 400_000
"""With a proposal that needs fewer draws than this, sampling is quicker than adapting. It grows with each round."""
_LARGEST_SHARE = 0.001
"""No witness, if it were drawn, may make up more of the estimate than this."""
_MANY_VARIABLES = 12


@dataclass(frozen=True)
class Plan:
    """A proposal and what its pilot run showed.

    `variance` is the squared coefficient of variation of one draw. `suspects` are failing points, the worst covered
    first, and `loads` their weights over the probability.
    """

    proposal: ImportanceDensity
    log_pf: float
    variance: float
    suspects: Floats
    loads: Floats

    @property
    def fewest_draws(self) -> float:
        """With fewer, a region that is known to fail might stay unsampled."""
        return float(self.loads.max(initial=0)) / _LARGEST_SHARE

    @property
    def draws(self) -> float:
        return max(self.variance / SAMPLING_GOAL**2, self.fewest_draws)

    @property
    def fitted(self) -> tuple[Component, ...]:
        return self.proposal.members[MEMBERS:]


def adapt(margins: Margins, survey: FailureRegions, fitted: tuple[Component, ...], random: np.random.Generator) -> Plan:
    """Each round adds design points, or else fitted families, to those that the last one found useful."""
    half_spaces, witnesses = survey.half_spaces, survey.witnesses
    index = float(half_spaces.indices[0] if len(half_spaces.indices) else np.linalg.norm(witnesses, axis=1).min())
    for attempt in range(_MOST_ROUNDS + 1):
        even = ImportanceDensity.even(half_spaces, about_origin(margins.dimension, index) + fitted)
        plan = _pilot(margins, even, witnesses, random)
        enough = _GOOD_ENOUGH * (1 + margins.dimension / 40) * 1.5**attempt
        if plan.draws <= enough or attempt == _MOST_ROUNDS:
            break
        if math.isfinite(plan.log_pf):
            index = -float(ndtri_exp(min(plan.log_pf, -1)))
        half_spaces = _more_design_points(plan, margins, enough)
        discovered = len(half_spaces.indices) > len(plan.proposal.half_spaces.indices)
        plan = _with_settled_suspects(plan, margins, enough, random)
        fitted, witnesses = plan.fitted, plan.suspects
        if attempt or not discovered:
            fitted += _more_families(plan, margins, enough, attempt, random)
        if plan.fewest_draws > 10 * enough and plan.variance < SAMPLING_GOAL**2 * 10 * enough:
            witnesses = np.vstack([witnesses, fresh_witnesses(margins, half_spaces, fitted, random)])
    return plan


def _pilot(margins: Margins, even: ImportanceDensity, witnesses: Floats, random: np.random.Generator) -> Plan:
    """Draw from all members alike, and work out from that one run the best shares and how well they would do."""
    count = int(np.clip(60 * len(even.shares), 6000, max(12_000_000 // len(even.shares), 6000)))
    points = even.draw(count, random)
    failures = points[margins.fails(points)]
    if not len(failures):
        return _plan(even, -math.inf, math.inf, witnesses)
    log_weights, densities = even.weigh(failures)
    log_pf = float(logsumexp(log_weights)) - math.log(count)
    weights = np.exp(log_weights - log_pf)
    witnesses = witnesses[within_reach(witnesses, math.exp(log_pf))]
    proposal, tuned_weights = even.tuned(weights, densities, witnesses, log_pf)
    variance = float(weights @ tuned_weights) / count - 1
    suspects = np.vstack([witnesses, failures[np.argsort(-weights * tuned_weights)[:16]]])
    return _plan(proposal, log_pf, variance, suspects)


def _plan(proposal: ImportanceDensity, log_pf: float, variance: float, suspects: Floats) -> Plan:
    log_weights = proposal.log_weights(suspects)
    order = np.argsort(-log_weights)
    return Plan(proposal, log_pf, variance, suspects[order], np.exp(np.minimum(log_weights[order] - log_pf, 600)))


def _with_settled_suspects(plan: Plan, margins: Margins, enough: float, random: np.random.Generator) -> Plan:
    """With many variables a witness takes long to settle. One that stays uncovered is in a region of its own."""
    for _ in range(4 if margins.dimension > _MANY_VARIABLES and math.isfinite(plan.log_pf) else 0):
        uncovered = plan.loads > _LARGEST_SHARE * enough / 2
        if not uncovered.any():
            break
        suspects = np.vstack([settle(plan.suspects[uncovered], margins.fails, random), plan.suspects[~uncovered]])
        plan = _plan(plan.proposal, plan.log_pf, plan.variance, suspects)
    return plan


def _more_design_points(plan: Plan, margins: Margins, enough: float) -> HalfSpaces:
    uncovered = plan.suspects[plan.loads > _LARGEST_SHARE * enough / 10][:200]
    known = plan.proposal.half_spaces
    return with_design_points_near(uncovered, known, margins) if len(uncovered) else known


def _more_families(
    plan: Plan, margins: Margins, enough: float, attempt: int, random: np.random.Generator
) -> tuple[Component, ...]:
    """With many variables, a poor fit of the whole makes points look uncovered, so the whole is mended first."""
    whole: tuple[Component, ...] = ()
    if SAMPLING_GOAL**2 * enough < plan.variance < math.inf:
        whole = _outline_whole(_typical(plan.proposal, margins, random), margins, attempt, random)
    if whole and margins.dimension > _MANY_VARIABLES and attempt % 3 < 2:
        return whole
    return whole + _outline_regions(plan.suspects[plan.loads > _LARGEST_SHARE * enough], margins, attempt, random)


def _walker_count(margins: Margins) -> int:
    return int(np.clip(15 * margins.dimension, 500, 1500))


def _typical(proposal: ImportanceDensity, margins: Margins, random: np.random.Generator) -> Floats:
    """Failing draws, chosen by weight. The weights are flattened as far as it takes for most of them to differ."""
    wanted = _walker_count(margins)
    batch = batch_size(margins.dimension + len(proposal.shares))
    parts, logs = [], []
    for _ in range(1 + 30 * wanted // batch):
        points = proposal.draw(batch, random)
        parts.append(points[margins.fails(points)])
        logs.append(proposal.log_weights(parts[-1]))
    failures, log_weights = np.vstack(parts), np.concatenate(logs)
    if not len(failures):
        return failures
    for power in 0.85 ** np.arange(12):
        chances = softmax(power * log_weights)
        if chances @ chances < 1 / min(wanted / 2, 8 * margins.dimension):
            break
    return failures[np.searchsorted(chances.cumsum(), (np.arange(wanted) + 0.5) / wanted)]


def _outline_whole(
    typical: Floats, margins: Margins, attempt: int, random: np.random.Generator
) -> tuple[Component, ...]:
    """Families for all the failure that was drawn, and in later rounds for ever smaller parts of it."""
    if not len(typical):
        return ()
    cloud = spread(typical, margins.fails, random)
    parts = [cloud]
    for _ in range(min(attempt, 3) if margins.dimension <= _MANY_VARIABLES else 0):
        parts = [half for part in parts for half in _halves(part)]
    return _products(cloud, attempt) + tuple(member for part in parts for member in normals_for(part))


def _products(cloud: Floats, attempt: int) -> tuple[Component, ...]:
    """With many variables these are slow to draw from, so normal densities get the first chance."""
    return products_for(cloud) if attempt or cloud.shape[1] <= _MANY_VARIABLES else ()


def _halves(cloud: Floats) -> list[Floats]:
    centred = cloud - cloud.mean(axis=0)
    longest = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    return np.array_split(cloud[np.argsort(centred @ longest)], 2)


def _outline_regions(
    uncovered: Floats, margins: Margins, attempt: int, random: np.random.Generator
) -> tuple[Component, ...]:
    """Families for the regions about the first few of these points that lie in different ones."""
    members: tuple[Component, ...] = ()
    for _ in range(4 if margins.dimension <= _MANY_VARIABLES else 2):
        if not len(uncovered):
            break
        cloud = spread(np.tile(uncovered[0], (_walker_count(margins), 1)), margins.fails, random)
        normals = normals_for(cloud)
        members += normals + _products(cloud, attempt)
        uncovered = uncovered[1:][normals[1].log_density(uncovered[1:]) < normals[1].log_density(cloud).min()]
    return members
