"""The parts of an importance density that are no half-spaces: normal and product densities.

They come in families of three members, from one that hugs its failure region to one with tails wide enough to be safe.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, softmax, xlogy

from structrel_core.arrays import Floats, Integers
from structrel_core.reliability import tuning

MEMBERS = 3
_CELLS = tuning.HISTOGRAM_CELLS


@dataclass(frozen=True)
class NormalComponent:
    """A normal density: unit normals stretched along a few orthonormal `axes` (columns), then scaled and moved."""

    mean: Floats
    scales: Floats
    axes: Floats
    stretches: Floats

    def log_ratio(self, points: Floats, squares: Floats | float) -> Floats:
        scaled = (points - self.mean) / self.scales
        own = np.einsum("ij,ij->i", scaled, scaled) + (scaled @ self.axes) ** 2 @ (self.stretches**-2 - 1)
        return np.asarray((squares - own) / 2 - np.log(self.scales).sum() - np.log(self.stretches).sum())

    def place(self, normals: Floats) -> Floats:
        stretched = normals + (normals @ self.axes * (self.stretches - 1)) @ self.axes.T
        return self.mean + self.scales * stretched


@dataclass(frozen=True)
class ProductComponent:
    """Independent coordinates, each with a histogram: a row of `chances`, on cells of a `width` from a `start`.

    This is close to the best density where failure is a sum or a count over many variables.
    """

    starts: Floats
    widths: Floats
    chances: Floats

    @cached_property
    def _log_heights(self) -> Floats:
        heights = np.log(np.maximum(self.chances, 1e-300) / self.widths[:, None] * np.sqrt(2 * np.pi))
        return np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)

    def log_ratio(self, points: Floats, squares: Floats) -> Floats:
        cells = np.clip((points - self.starts) / self.widths + 1, 0, _CELLS + 1).astype(np.intp)
        cells += np.arange(len(self.starts)) * (_CELLS + 2)
        return np.asarray(self._log_heights.take(cells).sum(axis=1) + squares / 2)

    def place(self, normals: Floats) -> Floats:
        below = np.pad(self.chances.cumsum(axis=1), ((0, 0), (1, 0)))
        cells = [np.interp(ndtr(u), row, np.arange(_CELLS + 1.0)) for u, row in zip(normals.T, below, strict=True)]
        points: Floats = self.starts + self.widths * np.column_stack(cells)
        return points


class Sphere(NamedTuple):
    """A normal density about the origin, with one variance in every direction."""

    variance: float

    def log_ratio(self, points: Floats, squares: Floats) -> Floats:
        return np.asarray(squares * (0.5 - 0.5 / self.variance) - 0.5 * points.shape[1] * math.log(self.variance))

    def place(self, normals: Floats) -> Floats:
        return math.sqrt(self.variance) * normals


Component = NormalComponent | ProductComponent | Sphere
"""Its `log_ratio` is of its density to the standard normal one, given the points and their squared lengths."""


def about_origin(dimension: int, index: float) -> tuple[Component, ...]:
    """The family that guards against regions which nothing else covers, for a probability near Φ(−index)."""
    variances = 1 + np.array(tuning.GUARD_WIDTHS) * max(index, 1) ** 2 / dimension
    return tuple(map(Sphere, variances))


def normals_for(cloud: Floats) -> tuple[NormalComponent, ...]:
    """A family for a cloud of failing points, of which about half are independent.

    Of their correlations, only the principal axes that stand out from noise are kept (Marchenko and Pastur 1967).
    """
    count, dimension = cloud.shape
    mean, scales = cloud.mean(axis=0), np.maximum(cloud.std(axis=0), 1e-12)
    scaled = (cloud - mean) / scales
    variances, axes = np.linalg.eigh(scaled.T @ scaled / count)
    stretches = np.sqrt(np.maximum(variances, 1e-14))
    kept = np.abs(stretches - 1) > min(tuning.NOISE_FACTOR * np.sqrt(2 * dimension / count), tuning.SURE_STRETCH)
    close = NormalComponent(mean, scales, axes[:, kept], stretches[kept])
    loose = NormalComponent(mean, scales * np.sqrt(1 + tuning.WIDER / np.sqrt(dimension)), close.axes, close.stretches)
    long = kept & (stretches > 1)
    return close, loose, NormalComponent(mean, np.maximum(scales, 1), axes[:, long], stretches[long])


def products_for(cloud: Floats) -> tuple[Component, ...]:
    """A family that follows the cloud's coordinates one by one.

    Its members reach further and further past the cloud's edges, and have more and more of a wide normal blended in.
    """
    mean, spread = cloud.mean(axis=0), np.maximum(cloud.std(axis=0), 1e-12)
    starts = cloud.min(axis=0) - 2 * spread
    widths = (cloud.max(axis=0) + 2 * spread - starts) / _CELLS
    centres = starts[:, None] + widths[:, None] * (np.arange(_CELLS) + 0.5)
    scaled = (centres - mean[:, None]) / spread[:, None]
    standard, own, wide = (
        softmax(-(each**2) / 2, axis=1) + 1e-200 for each in (centres, scaled, scaled / tuning.WIDER)
    )
    chances = np.empty(centres.shape)
    for row, cells in enumerate(((cloud - starts) / widths).astype(np.intp).T):
        counts = np.bincount(cells, minlength=_CELLS)
        chances[row] = max((_in_steps(counts, shape[row]) for shape in (standard, own)), key=lambda fit: fit[0])[1]
    members = []
    for blend, reach in tuning.HISTOGRAM_BLENDS:
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(chances, ((0, 0), (reach, reach))), 2 * reach + 1, 1)
        smeared, share = windows.max(axis=2), min(blend / len(mean), 0.5)
        members.append(
            ProductComponent(starts, widths, (1 - share) * smeared / smeared.sum(axis=1)[:, None] + share * wide)
        )
    return tuple(members)


def _in_steps(counts: Integers, shape: Floats) -> tuple[float, Floats]:
    """The penalised likelihood and the chances of `shape` times a step function, with only the steps that matter."""
    chances, pieces, penalty = np.empty(_CELLS), [slice(0, _CELLS)], 0.0
    while pieces:
        piece = pieces.pop()
        seen, mass = counts[piece], shape[piece]
        sides = [(seen[::way].cumsum()[:-1][::way], mass[::way].cumsum()[:-1][::way]) for way in (1, -1)]
        gains = sum(xlogy(count, count / part) for count, part in sides) - xlogy(seen.sum(), seen.sum() / mass.sum())
        if len(gains) and gains.max() > tuning.HISTOGRAM_STEP_COST:
            cut = piece.start + 1 + int(gains.argmax())
            pieces += [slice(piece.start, cut), slice(cut, piece.stop)]
            penalty += tuning.HISTOGRAM_STEP_COST
        else:
            chances[piece] = mass / mass.sum() * (seen.sum() + 0.1)
    chances /= chances.sum()
    return float(xlogy(counts, chances).sum()) - penalty, chances
