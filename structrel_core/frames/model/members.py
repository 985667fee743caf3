"""The nodes, members and loads of a frame, checked and turned into arrays of numbers and slots."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from structrel_core.arrays import Integers
from structrel_core.errors import InputError
from structrel_core.frames.model.description import (
    HINGES,
    MEMBER_LOADS,
    NODE_LOADS,
    SUPPORTS,
    ISection,
    Load,
    Member,
    Node,
    Quantity,
)
from structrel_core.frames.model.quantities import Quantities
from structrel_core.frames.model.sections import PLATE_NAMES
from structrel_core.variables.names import Names

ABSENT = -1
"""In place of a slot, a node or a member."""

_DIRECTIONS = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "down": (0.0, -1.0, 0.0), "M": (0.0, 0.0, 1.0)}


class _Numbering:
    def __init__(self, names: Sequence[str], kind: str) -> None:
        if not names:
            raise InputError(f"the frame has no {kind}s. Fill in their table.")
        self.names = tuple(names)
        self._lookup = Names(names, kind)
        self._numbers = {name: number for number, name in enumerate(names)}

    def number(self, typed: str, user: str) -> int:
        try:
            return self._numbers[self._lookup.resolve(typed)]
        except InputError as error:
            raise InputError(f"{user}: {error}") from error


class Nodes(_Numbering):
    def __init__(self, nodes: Sequence[Node], quantities: Quantities) -> None:
        super().__init__([node.name for node in nodes], "node")
        for node in nodes:
            if node.support not in SUPPORTS:
                raise InputError(f'node {node.name} has the support "{node.support}". Use {_listed(SUPPORTS)} or none.')
        self.supports = tuple(node.support for node in nodes)
        self.held = np.array([SUPPORTS[node.support] for node in nodes])
        self.x = np.array([quantities.slot(node.x, f"the X of node {node.name}") for node in nodes])
        self.y = np.array([quantities.slot(node.y, f"the Y of node {node.name}") for node in nodes])
        self.mp = np.array([_optional(quantities, node.mp, f"the Mp of node {node.name}") for node in nodes])


class Members(_Numbering):
    """With `elastic` off, what only an elastic analysis needs is held at its mean."""

    def __init__(self, members: Sequence[Member], nodes: Nodes, quantities: Quantities, elastic: bool) -> None:
        super().__init__([member.name for member in members], "member")
        for member in members:
            _check_member(member)
        self.ends = np.array([[nodes.number(end, f"member {m.name}") for end in (m.start, m.end)] for m in members])
        self.hinged = np.array([HINGES[member.hinge] for member in members])
        for loose in np.setdiff1d(np.arange(len(nodes.names)), self.ends):
            raise InputError(f"node {nodes.names[loose]} is loose: no member ends there. Connect it, or remove it.")

        def slots(column: str, values: Sequence[Quantity | None], varying: bool) -> Integers:
            whats = (f"the {column} of member {member.name}" for member in members)
            return np.array([_optional(quantities, *each, varying) for each in zip(values, whats, strict=True)])

        self.mp = slots("Mp", [member.mp for member in members], True)
        self.me = slots("Me", [member.mp if member.me is None else member.me for member in members], elastic)
        self.ei = slots("EI", [member.ei for member in members], elastic)
        self.ea = slots("EA", [member.ea for member in members], elastic)
        self.plated = np.flatnonzero([member.section is not None for member in members])
        plates = [_plate_slots(m.name, m.section, quantities, elastic) for m in members if m.section]
        self.plates = np.array(plates, dtype=np.intp).reshape(-1, len(PLATE_NAMES))
        self.strengths = self.mp.copy()
        """A number that is the same for members of the same strength, and ABSENT for those with none."""
        self.strengths[self.plated] = ABSENT - 1 - np.unique(self.plates, axis=0, return_inverse=True)[1].ravel()
        for member, mp, me in zip(members, self.mp, self.me, strict=True):
            if mp != ABSENT and quantities.means[me] > quantities.means[mp] * (1 + 1e-9):
                raise InputError(f"member {member.name} has an Me above its Mp. First yield comes first: correct them.")


class Action(NamedTuple):
    """A load that acts. `value`, `at`, `alpha` and `depth` are slots, and `direction` has X, Y and rotation."""

    case: str
    shape: str  # "node", "spread", "point", "dT" or "T"
    place: int
    value: int
    direction: tuple[float, float, float] = (0.0, 0.0, 0.0)
    at: int = ABSENT
    alpha: int = ABSENT
    depth: int = ABSENT


def read_action(
    load: Load, nodes: Nodes, members: Members, given: Sequence[Member], quantities: Quantities, elastic: bool
) -> Action:
    what = _check_load(load)
    thermal = load.type in ("dT", "T")
    value = quantities.slot(load.value, f"the Value of {what}", varying=elastic or not thermal)
    if load.value == 0:
        raise InputError(
            f"the Value of {what} is 0; a typed -g1 turns into a reference to the blank cell G1. Give a number or a "
            "name without a sign (qdown and Fdown act downwards), or set the Kind to off."
        )
    direction = _DIRECTIONS.get(load.type.lstrip("Fq"), (0.0, 0.0, 0.0))
    if load.node:
        return Action(load.case, "node", nodes.number(load.node, f"the case {load.case}"), value, direction)
    member = members.number(load.member, f"the case {load.case}")
    if thermal:
        return _thermal_action(load, Action(load.case, load.type, member, value), given[member], quantities, elastic)
    if load.at is None:
        return Action(load.case, "spread", member, value, direction)
    at = quantities.slot(load.at, f"the At of {what}")
    fraction = quantities.means[at]
    if not 0 <= fraction <= 1:
        raise InputError(f"the At of {what} is {fraction:g}. Give a fraction of the member's length, from 0 to 1.")
    if fraction in (0, 1) and not quantities.any_random([at]):
        return Action(load.case, "node", members.ends[member, int(fraction)], value, direction)
    return Action(load.case, "point", member, value, direction, at)


def _thermal_action(load: Load, action: Action, member: Member, quantities: Quantities, elastic: bool) -> Action:
    def slot(column: str, value: Quantity | None) -> int:
        if value is None:
            raise InputError(f"the case {load.case} puts {load.type} on member {member.name}. Give its {column}.")
        return _optional(quantities, value, f"the {column} of member {member.name}", elastic)

    depth = slot("h", member.section.h if member.section else member.h) if load.type == "dT" else ABSENT
    return action._replace(alpha=slot("Alpha", member.alpha), depth=depth)


def _check_load(load: Load) -> str:
    """The load's name in messages."""
    if bool(load.node) == bool(load.member):
        raise InputError(f"each row of the case {load.case} needs either a Node or a Member. Give exactly one.")
    place, types = (f"node {load.node}", NODE_LOADS) if load.node else (f"member {load.member}", MEMBER_LOADS)
    what = f"the case {load.case} on {place}"
    if load.type not in types:
        raise InputError(f'{what} has the Type "{load.type}". There, use {_listed(types)}.')
    needs_position = bool(load.member) and load.type.startswith("F")
    if needs_position and load.at is None:
        raise InputError(f"{what} is a force. Give its At, a fraction of the member's length.")
    if load.at is not None and not needs_position:
        raise InputError(f"{what} has an At, which only a force on a member takes. Clear it, or change the Type.")
    return what


def _check_member(member: Member) -> None:
    name = f"member {member.name}"
    if member.hinge not in HINGES:
        raise InputError(f'{name} has the Hinge "{member.hinge}". Use {_listed(HINGES)} or none.')
    if member.section:
        if any(value is not None for value in (member.ei, member.ea, member.mp, member.me, member.h)):
            raise InputError(f"{name} has both plates and EI, EA, Mp or Me. Keep one description of its section.")
    elif member.ei is None:
        raise InputError(f"{name} has no EI. Give it, or the plates h, b, tw, tf with fy and E.")
    elif member.mp is None and member.me is not None:
        raise InputError(f"{name} has an Me but no Mp. Give its Mp too.")


def _plate_slots(name: str, section: ISection, quantities: Quantities, elastic: bool) -> list[int]:
    s = section
    others = [
        top if other is None else other for top, other in ((s.b, s.b2), (s.tf, s.tf2), (s.fy, s.fy2), (s.fy, s.fyw))
    ]
    values = (s.h, s.b, s.tw, s.tf, s.fy, s.e, *others, s.ka, s.ki, s.kwpl)
    slots = {
        column: _optional(quantities, value, f"the {column} of member {name}", elastic or column not in ("E", "kI"))
        for column, value in zip(PLATE_NAMES, values, strict=True)
    }
    mean = {column: quantities.means[slot] for column, slot in slots.items()}
    if mean["tf"] + mean["tf2"] >= mean["h"] or mean["tw"] > min(mean["b"], mean["b2"]):
        raise InputError(
            f"the plates of member {name} make no I-section: the flanges must leave room for the web, and be at "
            "least as wide. Check that they all have one unit."
        )
    return list(slots.values())


def _optional(quantities: Quantities, value: Quantity | None, what: str, varying: bool = True) -> int:
    return ABSENT if value is None else quantities.slot(value, what, positive=True, varying=varying)


def _listed(words: Iterable[str]) -> str:
    return ", ".join(word for word in words if word)
