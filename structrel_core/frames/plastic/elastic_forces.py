"""A batch of samples of a frame: their geometry, yield conditions, and elastic forces under each load case.

Arrays have a row for each sample, or a single row where all samples agree. So a frame whose geometry and stiffness
are not random is analysed once, however many samples there are.
"""

from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.frames.model.frame_model import FrameModel
from structrel_core.frames.model.members import ABSENT, Action
from structrel_core.frames.model.sections import PLATE_NAMES, Plates

_RIGID = 1e-11
"""A flexibility that stands for none, as a fraction of the largest. It shares out redundant axial forces."""
_ROUNDING = 1e-10


class Stations(NamedTuple):
    """Yield conditions at places: |`residual` · (the member's basic forces) + Σ `effects`| ≤ `capacities`."""

    residual: Floats
    effects: Floats
    capacities: Floats
    members: Integers
    positions: Floats


class Samples:
    """`values` has a row for each sample and a column for each slot. `scales` multiply each sample's load cases.

    A sample is not `valid` if a strength, stiffness or dimension is not above 0; the mean frame stands in for it.
    """

    def __init__(self, structure: FrameModel, values: Floats, scales: Floats | None = None) -> None:
        self.structure, self.given = structure, values
        self.valid = _valid(structure, values)
        self._values = np.where(self.valid[:, None], values, structure.means)
        nodes, members, equilibrium = structure.nodes, structure.members, structure.equilibrium
        points = np.stack(np.broadcast_arrays(self._take(nodes.x), self._take(nodes.y)), axis=-1)
        chords = points[:, members.ends[:, 1]] - points[:, members.ends[:, 0]]
        self.lengths = np.hypot(chords[..., 0], chords[..., 1])
        self._directions = chords / self.lengths[..., None]
        self.matrices = equilibrium.matrices(self.lengths, self._directions)
        self._particular, self.self_stresses = equilibrium.solutions(self.matrices)
        self._plates = Plates(self._take(members.plates))
        self.conditions = structure.conditions(self._values, self._plates)
        self.bounds = self._segment_bounds()
        self.fields = self._analyse()
        """Shaped (samples, segments, 5, cases): M = m₀ + m₁ξ + m₂ξ² and N = n₀ + n₁ξ, with ξ along the member."""
        if scales is not None:
            self.fields *= scales[:, None, None, :]

    @classmethod
    def mean(cls, structure: FrameModel) -> "Samples":
        return cls(structure, structure.means[None])

    def __len__(self) -> int:
        return len(self._values)

    def stations(self, samples: Integers, checks: Integers, first: Floats, second: Floats | None = None) -> Stations:
        """The checks at the fractions `first` of their segments.

        With `second`, at the point where the tangents at `first` and `second` meet, which no moment between passes.
        """
        table = self.structure.checks
        segments = table.segment[checks]
        members = self.structure.segment_members[segments]
        start, end = np.moveaxis(self.bounds[samples % len(self.bounds), segments], -1, 0)
        one = start + (end - start) * first
        other = one if second is None else start + (end - start) * second
        middle = (one + other) / 2
        axial, bending, shear, capacities = np.moveaxis(self.conditions[samples, table.condition[checks]], -1, 0)
        shear = shear / self.lengths[samples % len(self.lengths), members]
        powers = (bending, bending * middle + shear, bending * one * other + 2 * shear * middle, axial, axial * middle)
        effects = (np.stack(powers, axis=-1)[..., None, :] @ self.fields[samples, segments])[..., 0, :]
        residual = np.stack([axial / self.structure.equilibrium.unit, bending - powers[1], powers[1]], axis=-1)
        return Stations(residual, effects, capacities, members, middle)

    def _take(self, slots: Integers) -> Floats:
        values = self._values[:, slots]
        return values[:1] if (values == values[:1]).all() else values

    def _segment_bounds(self) -> Floats:
        structure = self.structure
        bounds = np.tile([0.0, 1.0], (len(self) if structure.cuts else 1, len(structure.segment_members), 1))
        for member, slots in structure.cuts.items():
            first = structure.first_segments[member]
            cuts = np.sort(np.clip(self._values[:, slots], 0, 1))
            bounds[:, first : first + len(slots), 1] = bounds[:, first + 1 : first + 1 + len(slots), 0] = cuts
        return bounds

    def _analyse(self) -> Floats:
        """The force method: simply supported spans, plus the basic forces that restore compatibility."""
        structure, equilibrium = self.structure, self.structure.equilibrium
        loading = _Loading(structure, self._values, self.lengths, self._directions, self.bounds)
        nodal = loading.nodal * np.array([equilibrium.unit, equilibrium.unit, 1])[:, None]
        forces = self._particular @ nodal.reshape(len(self), -1, nodal.shape[-1])[:, equilibrium.free]
        flexibilities, strains = self._elasticity(loading) if structure.shakedown else self._localisation()
        stresses = self.self_stresses
        weighted = flexibilities @ stresses.reshape(len(stresses), len(structure.members.names), 3, -1)
        weighted = weighted.reshape(len(weighted), *stresses.shape[1:]).swapaxes(1, 2)
        gaps = weighted @ forces
        if strains is not None:
            gaps += _without_rounding(stresses.swapaxes(1, 2) @ strains, np.abs(strains).max(axis=1, keepdims=True))
        stiffness = weighted @ stresses
        forces -= stresses @ (np.linalg.solve(stiffness, gaps) if len(stiffness) > 1 else _solve_once(stiffness, gaps))
        forces = _without_rounding(forces, np.abs(forces).max(axis=1, keepdims=True))
        axial, start, end = np.moveaxis(forces.reshape(len(self), -1, 3, forces.shape[-1]), 2, 0)
        fields, members = loading.fields, structure.segment_members
        fields[:, :, 0] += start[:, members]
        fields[:, :, 1] += (end - start)[:, members]
        fields[:, :, 3] += axial[:, members] / equilibrium.unit
        return fields

    def _elasticity(self, loading: "_Loading") -> tuple[Floats, Floats | None]:
        """Each member's flexibility, and the deformations of the simply supported members under each case."""
        members, unit = self.structure.members, self.structure.equilibrium.unit
        ei, ea = (self._stiffness(*each) for each in ((members.ei, self._plates.ei), (members.ea, self._plates.ea)))
        bending = self.lengths / ei
        axial = np.maximum(self.lengths / ea / unit**2, _RIGID * bending.max(axis=1, keepdims=True))
        flexibilities = axial[..., None, None] * np.diag([1, 0, 0])
        flexibilities = flexibilities + bending[..., None, None] * np.array([[0, 0, 0], [0, 2, 1], [0, 1, 2]]) / 6
        strains = loading.thermal + loading.areas * bending[..., None, None]
        return flexibilities, strains.reshape(len(self), -1, strains.shape[-1])

    def _localisation(self) -> tuple[Floats, Floats | None]:
        """Collapse does not depend on stiffness, so any forces in equilibrium will do.

        These flexibilities keep each load in its own span, which shortens the search for the worst combination.
        """
        ends = np.where(self.structure.equilibrium.splices(), _RIGID, 1.0)
        return (np.column_stack([np.full(len(ends), _RIGID), ends])[..., None] * np.eye(3))[None], None

    def _stiffness(self, slots: Integers, of_plates: Floats) -> Floats:
        typed = self._take(slots[slots != ABSENT])
        stiffness = np.full((max(len(typed), len(of_plates)), len(slots)), np.inf)
        stiffness[:, slots != ABSENT], stiffness[:, self.structure.members.plated] = typed, of_plates
        return stiffness


class _Loading:
    """The loads with every member simply supported. The last axis of each array is the case."""

    def __init__(
        self, structure: FrameModel, values: Floats, lengths: Floats, directions: Floats, bounds: Floats
    ) -> None:
        self._structure, self._values = structure, values
        self._lengths, self._directions, self._bounds = lengths, directions, bounds
        count, cases = len(values), len(structure.cases.all)
        self.nodal = np.zeros((count, len(structure.nodes.names), 3, cases))
        self.fields = np.zeros((count, len(structure.segment_members), 5, cases))
        self.areas = np.zeros((count, len(structure.members.names), 3, cases))
        """The deformations due to the span loads, over the member's L/EI."""
        self.thermal = np.zeros(self.areas.shape)
        for action in structure.actions:
            case, value = structure.cases.numbers[action.case], values[:, action.value]
            if action.shape == "node":
                self.nodal[:, action.place, :, case] += value[:, None] * action.direction
            elif action.shape in ("dT", "T"):
                self._add_temperature(action, case, value)
            else:
                self._add_span_load(action, case, value)

    def _add_temperature(self, action: Action, case: int, value: Floats) -> None:
        stretch = value * self._values[:, action.alpha] * self._lengths[:, action.place]
        if action.shape == "T":
            self.thermal[:, action.place, 0, case] += stretch / self._structure.equilibrium.unit
        else:
            self.thermal[:, action.place, 1:, case] += (stretch / self._values[:, action.depth] / 2)[:, None]

    def _add_span_load(self, action: Action, case: int, value: Floats) -> None:
        member, (x, y, _) = action.place, action.direction
        length, (cos, sin) = self._lengths[:, member], self._directions[:, member].T
        force = value * length if action.shape == "spread" else value
        along, moment = force * (cos * x + sin * y), force * (sin * x - cos * y) * length
        segments = slice(*self._structure.first_segments[member : member + 2])
        fields, areas = self.fields[:, segments, :, case], self.areas[:, member, :, case]
        if action.shape == "spread":
            at = np.full(len(value), 0.5)
            fields += np.column_stack([0 * force, moment / 2, -moment / 2, along / 2, -along])[:, None]
            areas[:, 1:] += moment[:, None] / 24
        else:
            at = np.clip(self._values[:, action.at], 0, 1)
            beyond = self._bounds[:, segments].mean(axis=-1) > at[:, None]
            fields[..., 0] += (moment * at)[:, None] * beyond
            fields[..., 1] += moment[:, None] * (1 - at[:, None] - beyond)
            fields[..., 3] += along[:, None] * (1 - at[:, None] - beyond)
            areas[:, 1:] += (moment * at * (1 - at) / 6)[:, None] * np.column_stack([2 - at, 1 + at])
        for node, share in zip(self._structure.members.ends[member], (1 - at, at), strict=True):
            self.nodal[:, node, :, case] += (force * share)[:, None] * action.direction


def _valid(structure: FrameModel, values: Floats) -> Flags:
    h, tf, tf2 = (values[:, structure.members.plates[:, PLATE_NAMES.index(name)]] for name in ("h", "tf", "tf2"))
    positive = (values[:, list(structure.quantities.positive)] > 0).all(axis=1)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.isfinite(values).all(axis=1) & positive & (h > tf + tf2).all(axis=1))


def _solve_once(matrix: Floats, sides: Floats) -> Floats:
    """One matrix, factorised once for the right-hand sides of all samples."""
    count, size, cases = sides.shape
    solved = np.linalg.solve(matrix[0], sides.transpose(1, 0, 2).reshape(size, count * cases))
    return np.asarray(solved.reshape(size, count, cases).transpose(1, 0, 2))


def _without_rounding(values: Floats, sizes: Floats) -> Floats:
    """Loads that cause no bending must not seem to cause a little."""
    return np.where(np.abs(values) > _ROUNDING * sizes, values, 0.0)
