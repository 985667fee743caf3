"""Alternating plasticity: a section fails where the range of its forces is more than twice that of first yield."""

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.frames.model.frame_model import THROUGHOUT
from structrel_core.frames.plastic.elastic_forces import Samples
from structrel_core.frames.plastic.mechanism import Mechanism

_TRIALS = np.linspace(0, 1, 17)


class Alternation:
    """The worst place of each elastic check in each sample. `factors` are shaped (samples, checks)."""

    def __init__(self, samples: Samples) -> None:
        table, self._cases = samples.structure.checks, samples.structure.cases
        self.checks = np.flatnonzero(table.elastic)
        which, ends = np.arange(len(samples))[:, None], table.end[self.checks]
        first, last = (np.where(ends == THROUGHOUT, end, ends).astype(float) for end in (0, 1))
        stations = [
            samples.stations(which, self.checks, *pair) for pair in ((first, first), (first, last), (last, last))
        ]
        self._curves = np.stack([each.effects for each in stations], axis=-2)
        places = self._worst_places(bool(samples.structure.curved.any()))
        effects = self._effects(places)
        self._places = first + (last - first) * places
        self._combinations = self._half_range(effects)
        ranges = (self._combinations * effects).sum(axis=-1)
        self.factors = np.divide(stations[0].capacities, ranges, out=np.full(ranges.shape, np.inf), where=ranges > 0)

    def mechanism(self, sample: int, number: int) -> Mechanism:
        at = sample, slice(number, number + 1)
        return Mechanism(self.checks[at[1]], self._places[at].copy(), np.ones(1), self._combinations[at].copy(), None)

    def _worst_places(self, curved: bool) -> Floats:
        """The best of some trials, moved to the peak of the parabola that governs there."""
        trials = _TRIALS if curved else _TRIALS[[0, -1]]
        ranges = [self._cases.envelope(each) + self._cases.envelope(-each) for each in map(self._effects, trials)]
        places: Floats = trials[np.argmax(ranges, axis=0)]
        for _ in range(2 if curved else 0):
            governing = self._curves @ self._half_range(self._effects(places))[..., None]
            start, control, end = np.moveaxis(governing[..., 0], -1, 0)
            bulge = 2 * control - start - end
            places = np.clip(np.divide(control - start, bulge, out=places, where=bulge > 1e-9 * np.abs(control)), 0, 1)
        return places

    def _effects(self, places: Floats) -> Floats:
        weights = np.stack([(1 - places) ** 2, 2 * places * (1 - places), places**2], axis=-1)
        return np.asarray((weights[..., None, :] @ self._curves)[..., 0, :])

    def _half_range(self, effects: Floats) -> Floats:
        return (self._cases.worst(effects) - self._cases.worst(-effects)) / 2
