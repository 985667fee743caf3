"""Curves of equal failure probability in the plane of two load cases (Augusti and Baratta 1973, Figs. 5 and 6).

They are for a figure: each mechanism is taken to first order, and their union from a few thousand samples.
"""

from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.frames.plastic.elastic_forces import Samples
from structrel_core.frames.plastic.load_factor import find_limits
from structrel_core.frames.plastic.melan import Precision
from structrel_core.frames.probability.mechanism_margins import design_points
from structrel_core.frames.probability.mechanism_search import MechanismSearch
from structrel_core.frames.results import Point
from structrel_core.reliability.union import union_probability
from structrel_core.results import LARGEST_INDEX, index_of

LEVELS = (1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 0.5)

_ANGLES = np.linspace(0, np.pi / 2, 19)
_RADII = np.linspace(0.02, 1.15, 11)
_PROBES = 5
_MECHANISMS = 10
_SAMPLES = 1500


@dataclass(frozen=True)
class ProbabilityCurves:
    """For each probability, pairs of factors on the two `cases` that give it. Permanent loads stay as they are."""

    cases: tuple[str, str]
    curves: dict[float, tuple[Point, ...]]


def equal_probability_curves(search: MechanismSearch, pair: list[int]) -> ProbabilityCurves | None:
    """`pair` has the numbers of the two cases. None if the permanent loads alone are too likely to fail the frame."""
    cases = search.known.structure.cases.all
    plane = _LoadPlane(search, pair)
    plane.explore(np.eye(2))
    rays = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) * plane.axes()
    for _ in range(3):
        plane.explore(rays)
    reaches = plane.reaches(rays, np.zeros((len(rays), len(search.known.scatter.slots))))
    ends = (rays * np.where(np.isfinite(reaches), reaches, 0)[:, None])[np.isfinite(reaches) & (reaches > 0)]
    curves: dict[float, list[Point]] = {level: [] for level in LEVELS}
    for end, indices in zip(ends, plane.indices(ends), strict=True):
        for level, points in curves.items():
            if indices[-1] <= index_of(level) <= indices[0]:
                x, y = end * np.interp(-index_of(level), -indices, _RADII)
                points.append((float(x), float(y)))
    found = {level: tuple(points) for level, points in curves.items() if len(points) > 1}
    return ProbabilityCurves((cases[pair[0]].name, cases[pair[1]].name), found) if found else None


class _LoadPlane:
    """Each known mode's margin under the permanent loads, and the work of the two cases, as planes."""

    def __init__(self, search: MechanismSearch, pair: list[int]) -> None:
        self._search, self._known, self._pair = search, search.known, pair
        size = 1 + len(self._known.scatter.slots)
        self._margins, self._works = np.zeros((0, size)), np.zeros((0, 2, size))
        self._take_new_modes()

    def axes(self) -> Floats:
        """The factor on each case at which it alone fails the mean frame."""
        reaches = self.reaches(np.eye(2), np.zeros((2, self._margins.shape[1] - 1)))
        return np.where(np.isfinite(reaches) & (reaches > 0), np.minimum(reaches, 20 * reaches.min()), 1.0)

    def reaches(self, rays: Floats, offsets: Floats) -> Floats:
        """How far along its ray each sample fails, by the known modes."""
        extended = np.column_stack([np.ones(len(offsets)), offsets])
        works = np.einsum("rc,mcf,rf->rm", rays, self._works, extended, optimize=True)
        reaches = np.divide(extended @ self._margins.T, works, out=np.full(works.shape, np.inf), where=works > 0)
        return np.asarray(reaches.min(axis=1))

    def explore(self, rays: Floats) -> None:
        structure, scatter, rays = self._known.structure, self._known.scatter, rays.repeat(_PROBES, axis=0)
        offsets = np.nan_to_num(
            scatter.offsets(2 * self._search.generator.standard_normal((len(rays), scatter.dimension)))
        )
        scales = np.ones((len(rays), len(structure.cases.all)))
        scales[:, self._pair] = rays * np.clip(self.reaches(rays, offsets), 0, 100)[:, None]
        limits = find_limits(Samples(structure, scatter.values(offsets), scales), Precision(0.005))
        self._known.add(limit.mechanism for limit in limits)
        self._take_new_modes()

    def indices(self, ends: Floats) -> Floats:
        """The frame's index at each of the radii towards each end."""
        scatter = self._known.scatter
        loads = ends[:, None] * _RADII[:, None]
        planes = (self._margins - np.einsum("erc,mcf->ermf", loads, self._works)).reshape(-1, *self._margins.shape)
        rough = planes[..., 0] / (
            np.linalg.norm(planes[..., 1:] * scatter.spreads, axis=-1) + 1e-300 + 1e-12 * np.abs(planes[..., 0])
        )
        planes = np.take_along_axis(planes, np.argsort(rough, axis=1)[:, :_MECHANISMS, None], axis=1)
        count, modes = planes.shape[:2]
        found = design_points(scatter, planes.reshape(count * modes, -1), np.zeros((count * modes, scatter.dimension)))
        indices = np.where(found.converged, found.indices, np.copysign(LARGEST_INDEX, planes[..., 0]).ravel())
        unions = [
            index_of(union_probability(*half_spaces, _SAMPLES).pf)
            for half_spaces in zip(
                np.nan_to_num(found.directions).reshape(count, modes, -1), indices.reshape(count, modes), strict=True
            )
        ]
        return np.minimum.accumulate(np.reshape(unions, (len(ends), len(_RADII))), axis=1)

    def _take_new_modes(self) -> None:
        for mode in self._known.modes[len(self._margins) :]:
            dissipation, works = self._known.at_mean.planes(mode)
            margin = dissipation - np.delete(works, self._pair, axis=0).sum(axis=0)
            self._margins, self._works = (
                np.vstack([self._margins, margin]),
                np.vstack([self._works, works[None, self._pair]]),
            )
