"""The mean frame as a drawing needs it: its shape, its loads, its sections and its elastic moments."""

from dataclasses import dataclass

import numpy as np

from structrel_core.arrays import Floats
from structrel_core.frames.model.description import Frame
from structrel_core.frames.model.frame_model import FrameModel
from structrel_core.frames.model.load_cases import Case
from structrel_core.frames.model.members import Action
from structrel_core.frames.model.sections import Plates
from structrel_core.frames.plastic.elastic_forces import Samples
from structrel_core.frames.results import Point
from structrel_core.variables.variable import Variables

_STATIONS = 33


@dataclass(frozen=True)
class Joint:
    name: str
    point: Point
    support: str


@dataclass(frozen=True)
class Bar:
    """`envelope` has the least and the largest elastic moment at some fractions of the length."""

    name: str
    start: Point
    end: Point
    hinged: tuple[bool, bool]
    envelope: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class Force:
    """A load at the node or along the member `place`. Its `shape` is that of an `Action`."""

    case: str
    shape: str
    place: int
    value: float
    direction: tuple[float, float, float]
    at: float


@dataclass(frozen=True)
class SectionProperties:
    member: str
    ea: float
    ei: float
    mp: float
    me: float
    vp: float


@dataclass(frozen=True)
class Outline:
    joints: tuple[Joint, ...]
    bars: tuple[Bar, ...]
    cases: tuple[Case, ...]
    forces: tuple[Force, ...]
    sections: tuple[SectionProperties, ...]


def frame_outline(variables: Variables, frame: Frame) -> Outline:
    structure = FrameModel(variables, frame, "shakedown", "M")
    nodes, members, mean = structure.nodes, structure.members, Samples.mean(structure)
    points = [(float(x), float(y)) for x, y in structure.equilibrium.mean_points]
    bars = (
        Bar(name, points[start], points[end], (bool(hinged[0]), bool(hinged[1])), _envelope(mean, number))
        for number, (name, (start, end), hinged) in enumerate(
            zip(members.names, members.ends, members.hinged, strict=True)
        )
    )
    return Outline(
        tuple(map(Joint, nodes.names, points, nodes.supports)),
        tuple(bars),
        structure.cases.all,
        tuple(_force(action, structure.means) for action in structure.actions),
        _sections(structure),
    )


def _force(action: Action, means: Floats) -> Force:
    at = float(means[action.at]) if action.shape == "point" else 0.5
    return Force(action.case, action.shape, int(action.place), float(means[action.value]), action.direction, at)


def _envelope(mean: Samples, member: int) -> tuple[tuple[float, float, float], ...]:
    structure, rows = mean.structure, []
    for segment in range(*structure.first_segments[member : member + 2]):
        start, end = mean.bounds[0, segment]
        places = np.linspace(start, end, _STATIONS)
        moments = np.vander(places, 3, increasing=True) @ mean.fields[0, segment, :3]
        rows += np.column_stack(
            [places, -structure.cases.envelope(-moments), structure.cases.envelope(moments)]
        ).tolist()
    return tuple(map(tuple, rows))


def _sections(structure: FrameModel) -> tuple[SectionProperties, ...]:
    plates = Plates(structure.means[structure.members.plates])
    fibres = plates.elastic_conditions("M").terms
    first_yield = 1 / (np.abs(fibres[..., 1]) / fibres[..., 3]).max(axis=-1)
    rows = np.column_stack([plates.ea, plates.ei, plates.plastic_moment, first_yield, plates.plastic_shear]).tolist()
    names = (structure.members.names[member] for member in structure.members.plated)
    return tuple(SectionProperties(name, *row) for name, row in zip(names, rows, strict=True))
