"""A system whose margins are weighted sums of independent variables: what the exact methods and the bounds work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.distributions.distribution import Distribution
from structrel_core.distributions.sums import STANDARD, law_of, probabilities_below
from structrel_core.results import LARGEST_INDEX


class Element(NamedTuple):
    """An independent random variable. A normal one is standard, its mean and SD being taken into the margins."""

    name: str
    law: Distribution
    is_load: bool


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """Mechanism i fails where `constants[i]` + Σ `rows[i][e]` × element e is below the fixed load."""

    names: tuple[str, ...]
    elements: tuple[Element, ...]
    rows: tuple[dict[int, float], ...]
    constants: Floats

    @cached_property
    def columns(self) -> dict[int, dict[int, float]]:
        """For each element that is used, its weight in each mechanism that has it."""
        columns: dict[int, dict[int, float]] = {}
        for mechanism, row in enumerate(self.rows):
            for element, weight in row.items():
                columns.setdefault(element, {})[mechanism] = weight
        return dict(sorted(columns.items()))

    @cached_property
    def laws(self) -> tuple[Distribution, ...]:
        """The distribution of each mechanism's weighted sum."""
        return tuple(law_of((self.elements[e].law, weight) for e, weight in row.items()) for row in self.rows)

    @cached_property
    def is_normal(self) -> bool:
        return all(self.elements[element].law is STANDARD for element in self.columns)

    @cached_property
    def is_kinked(self) -> bool:
        return any(self.elements[element].law.kinked for element in self.columns)

    def alone(self, load: float) -> Floats:
        """The failure probability of each mechanism (Dziubdziela et al. 1973, eq. 1.2)."""
        return np.asarray(probabilities_below(self.laws, load - self.constants[None])[0])

    def half_spaces(self, load: float) -> tuple[Floats, Floats]:
        """Where a normal system fails: each mechanism's unit direction and its index, within reach."""
        weights = np.zeros((len(self.rows), len(self.elements)))
        for mechanism, row in enumerate(self.rows):
            weights[mechanism, list(row)] = list(row.values())
        sds, means = np.linalg.norm(weights, axis=1), self.constants - load
        indices = np.divide(means, sds, out=np.where(means < 0, -np.inf, np.inf), where=sds > 0)
        return -weights / np.where(sds > 0, sds, 1)[:, None], np.clip(indices, -LARGEST_INDEX, LARGEST_INDEX)

    def only(self, mechanisms: Sequence[int]) -> "LinearSystem":
        names, rows = tuple(self.names[i] for i in mechanisms), tuple(self.rows[i] for i in mechanisms)
        return LinearSystem(names, self.elements, rows, self.constants[list(mechanisms)])
