"""Everything about a frame that does not change from sample to sample."""

from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Flags, Floats, Integers
from structrel_core.errors import InputError
from structrel_core.frames.model.description import ANALYSES, INTERACTIONS, Frame
from structrel_core.frames.model.equilibrium import Equilibrium
from structrel_core.frames.model.load_cases import Cases
from structrel_core.frames.model.members import ABSENT, Action, Members, Nodes, read_action
from structrel_core.frames.model.quantities import Quantities
from structrel_core.frames.model.sections import Plates, bending_condition
from structrel_core.variables.model import Model
from structrel_core.variables.variable import Variables

THROUGHOUT = -1
"""In place of a member's end: a check that holds all along its segment."""


class Checks(NamedTuple):
    """Each check applies one yield condition to one segment, or only to the member's `end` (0 or 1) on it.

    An `elastic` check limits half the range of the forces, and the others the forces themselves.
    """

    condition: Integers
    segment: Integers
    end: Integers
    elastic: Flags
    likely: Flags


class FrameModel:
    """A frame that has passed its checks, for one analysis. Point loads cut its members into *segments*."""

    def __init__(self, variables: Variables, frame: Frame, analysis: str, interaction: str) -> None:
        for what, given, known in (("analysis", analysis, ANALYSES), ("interaction", interaction, INTERACTIONS)):
            if given not in known:
                raise InputError(f'the {what} is "{given}". Use {", ".join(known)}.')
        self.variables, self.frame, self.analysis, self.interaction = variables, frame, analysis, interaction
        self.shakedown = analysis == "shakedown"
        self.quantities = quantities = Quantities(Model(variables))
        self.nodes = Nodes(frame.nodes, quantities)
        self.members = Members(frame.members, self.nodes, quantities, self.shakedown)
        loads = [load for load in frame.loads if load.kind != "off"]
        if not loads:
            raise InputError("the frame has no load. Add one, or switch a case on.")
        self.cases = Cases(loads)
        self.actions = [
            read_action(load, self.nodes, self.members, frame.members, quantities, self.shakedown) for load in loads
        ]
        self.means = np.array(quantities.means)
        self.equilibrium = Equilibrium(self.nodes, self.members, self.means)
        self._cut_segments()
        self._check_sections()
        for action in self.actions:
            self._check_action(action)
        self._strip_counts = Plates(self.means[self.members.plates]).strip_counts()
        self.checks = self._list_checks()
        shape = [*self.nodes.x, *self.nodes.y, *(action.at for action in self.actions)]
        self.fixed_kinematics = not quantities.any_random(shape) and (
            interaction == "M" or not quantities.any_random(self.members.plates.ravel())
        )
        """Whether a mechanism has the same hinge rotations in every sample."""
        others = [self.members.ei, self.members.ea, self.members.plates.ravel()]
        others += [np.array([action.alpha, action.depth]) for action in self.actions]
        self.linear = self.fixed_kinematics and not quantities.any_random(np.concatenate(others))
        """Whether only strengths and loads are random, so that each mechanism's margin is linear in them."""

    @property
    def numbers_in_a_sample(self) -> int:
        """About how many numbers the analysis of one sample holds."""
        forces = 3 * len(self.members.names)
        loads = 6 * len(self.segment_members) * len(self.cases.all)
        return loads + 4 * len(self.checks.segment) + (0 if self.linear else forces * forces // 2)

    def conditions(self, values: Floats, plates: Plates) -> Floats:
        """The yield conditions of each sample, shaped (samples, conditions, 4), in the order of the checks."""
        typed = self.members.mp != ABSENT
        slots = np.concatenate([self.members.mp[typed], self.nodes.mp[self.nodes.mp != ABSENT], self.members.me[typed]])
        blocks = [bending_condition(values[:, slots])]
        if len(self.members.plated):
            plastic = plates.plastic_conditions(self.interaction, self._strip_counts)
            for terms, _ in (plastic, plates.elastic_conditions(self.interaction)):
                blocks.append(np.broadcast_to(terms, (len(values), *terms.shape[1:])).reshape(len(values), -1, 4))
        return np.concatenate(blocks, axis=1)

    def _list_checks(self) -> Checks:
        members, plates = self.members, Plates(self.means[self.members.plates])
        typed = np.flatnonzero(members.mp != ABSENT)
        rows: list[tuple[int, int, int, bool, bool]] = []
        count = 0

        def add(places: list[tuple[int, int]], kinds: tuple[bool, ...], likely: bool = True) -> None:
            nonlocal count
            rows.extend((count, *place, elastic, likely) for place in places for elastic in kinds)
            count += 1

        for member in typed:
            add(self._places_along(member), (False,))
        for node in np.flatnonzero(self.nodes.mp != ABSENT):
            ends = np.argwhere((members.ends == node) & ~members.hinged)
            add([(self.first_segments[member + end] - end, end) for member, end in ends], (False, True))
        for member in typed:
            add(self._places_along(member), (True,))
        if len(members.plated):
            plastic = plates.plastic_conditions(self.interaction, self._strip_counts)
            for elastic, conditions in ((False, plastic), (True, plates.elastic_conditions(self.interaction))):
                for member in members.plated:
                    for likely in conditions.likely:
                        add(self._places_along(member), (elastic,), likely)
        if not rows:
            raise InputError("nothing in the frame can yield. Give the members or the nodes an Mp.")
        condition, segment, end, is_elastic, is_likely = np.array(rows, dtype=np.intp).T
        return Checks(condition, segment, end, is_elastic > 0, is_likely > 0)

    def _places_along(self, member: int | np.intp) -> list[tuple[int, int]]:
        return [(segment, THROUGHOUT) for segment in range(*self.first_segments[member:][:2])]

    def _cut_segments(self) -> None:
        self.cuts: dict[int, list[int]] = {}
        """The slots of the point loads' positions, by member."""
        for member, at in sorted({(action.place, action.at) for action in self.actions if action.shape == "point"}):
            self.cuts.setdefault(member, []).append(at)
        counts = [1 + len(self.cuts.get(member, ())) for member in range(len(self.members.names))]
        self.first_segments = np.cumsum([0, *counts])
        self.segment_members = np.repeat(np.arange(len(counts)), counts)
        spread = [action.place for action in self.actions if action.shape == "spread"]
        self.curved = np.isin(self.segment_members, spread)
        """The segments under a distributed load, where the largest moment may lie anywhere."""

    def _check_sections(self) -> None:
        if self.interaction != "M":
            for member in np.setdiff1d(np.arange(len(self.members.names)), self.members.plated):
                raise InputError(
                    f'the interaction "{self.interaction}" needs the plates of every section, and member '
                    f'{self.members.names[member]} has none. Give its h, b, tw, tf, fy and E, or use "M".'
                )

    def _check_action(self, action: Action) -> None:
        if action.shape == "node":
            if action.direction[2] and self.equilibrium.spinning[action.place]:
                raise InputError(
                    f"the frame is unstable: the case {action.case} turns node {self.nodes.names[action.place]}, "
                    "where every member is hinged. Remove a hinge there, or the moment."
                )
            return
        name = self.members.names[action.place]
        cos, sin = self.equilibrium.mean_directions[action.place]
        bends = abs(cos * action.direction[1] - sin * action.direction[0]) > 1e-9
        if bends and self.members.strengths[action.place] == ABSENT:
            raise InputError(
                f"the case {action.case} loads the span of member {name}, which has no strength of its own. "
                "Give it an Mp, or put the load on a node."
            )
        if action.shape == "T" and self.shakedown and self.equilibrium.locked[action.place]:
            raise InputError(
                f"the case {action.case} warms member {name}, which cannot lengthen: it is inextensible and held "
                "at both ends. Give it an EA."
            )
