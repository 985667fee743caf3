"""The second-order correction of design points (Breitung 1984; Hohenbichler and Rackwitz 1988)."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from structrel_core.arrays import Floats, Integers
from structrel_core.reliability import tuning
from structrel_core.reliability.hlrf import slopes_of
from structrel_core.reliability.margins import Linearise
from structrel_core.results import Method

SORM = Method(
    "Second-order reliability method (SORM)",
    "Breitung 1984; Hohenbichler and Rackwitz 1988",
    "An approximation: each margin is replaced by a paraboloid with its curvatures at the design point.",
    ("Each margin has one design point that matters, and is smooth about it.",),
)


def second_order_indices(linearise: Linearise, indices: Floats, directions: Floats, rows: Integers) -> Floats:
    """The index of pf = Φ(−β) Π (1 + ψκ)^(−1/2), with ψ = φ(β)/Φ(−β); NaN where that formula does not hold.

    Where the origin fails, the formula gives the probability of survival instead.
    """
    side, distance = np.where(indices < 0, -1.0, 1.0), np.abs(indices)
    log_tail = log_ndtr(-distance)
    psi = np.exp(-(distance**2) / 2 - log_tail) / np.sqrt(2 * np.pi)
    with np.errstate(all="ignore"):
        terms = 1 + (psi * side)[:, None] * _curvatures(linearise, indices[:, None] * directions, directions, rows)
        log_tail = log_tail - np.log(terms).sum(axis=1) / 2
        sound = (terms.min(axis=1) > tuning.FLATTEST) & (log_tail < np.log(tuning.LARGEST_TAIL))
        corrected = np.where(sound, -side * ndtri_exp(log_tail), np.nan)
    return np.where(distance >= tuning.OUT_OF_REACH, indices, corrected)


def _curvatures(linearise: Linearise, points: Floats, directions: Floats, rows: Integers) -> Floats:
    """The principal curvatures, and a 0 for the normal. NaN at a kink, where steps of two lengths disagree."""
    count, size = points.shape
    shifts = tuning.CURVATURE_STEP * np.vstack([np.zeros(size), np.eye(size), -2 * np.eye(size)])
    gradients = linearise((points[:, None] + shifts).reshape(-1, size), np.repeat(rows, len(shifts)))[1]
    gradients = gradients.reshape(count, -1, size)
    changes = (gradients[:, 1:] - gradients[:, :1]) / (
        tuning.CURVATURE_STEP * slopes_of(gradients[:, 0])[:, None, None]
    )
    ahead, behind = changes[:, :size], changes[:, size:] / -2
    smooth = np.abs(ahead - behind).max(axis=(1, 2)) < tuning.KINK * (1 + np.abs(ahead).max(axis=(1, 2)))
    across = np.eye(size) - directions[:, :, None] * directions[:, None, :]
    hessians = np.where(smooth[:, None, None], across @ (2 * ahead + behind) @ across / 3, 0)
    return np.where(smooth[:, None], np.linalg.eigvalsh(hessians), np.nan)
