"""Load factors and elastic moments, against closed forms and an independent solver."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from structrel_core.frames import Frame, Load, Member, Node, plastic_factor
from structrel_core.frames.model.frame_model import FrameModel
from structrel_core.frames.model.quantities import RandomQuantities
from structrel_core.frames.plastic.elastic_forces import Samples
from structrel_core.frames.plastic.load_factor import find_limits
from structrel_core.frames.plastic.melan import Precision
from tests.core.frames.models import beam, generated, on_span, portal, with_scatter
from tests.core.frames.oracle import Oracle

SEEDS = st.integers(0, 10_000)
FEW = settings(max_examples=8)


def factors(frame):
    return [plastic_factor([], frame, analysis).factor for analysis in ("shakedown", "collapse")]


def test_the_hinge_of_a_propped_cantilever_is_at_its_worst_place():
    result = plastic_factor([], beam([on_span("permanent", "qdown", 10)]))
    assert result.factor == pytest.approx((6 + 4 * math.sqrt(2)) * 100 / 160, rel=1e-7)
    assert result.mechanism.label == "A, AB at 0.586"


def test_two_spans_shake_down_below_their_collapse_load():
    nodes = [Node("A", 0, 0, "pinned"), Node("B", 4, 0, "roller"), Node("C", 8, 0, "roller")]
    members = [Member(name, *name, ei=1000, mp=100) for name in ("AB", "BC")]
    loads = [Load(name, "variable", "Fdown", 25, member=name, at=0.5) for name in ("AB", "BC")]
    assert factors(Frame(nodes, members, loads)) == pytest.approx([96 / 19, 6])


def test_alternating_plasticity_is_limited_by_first_yield():
    frame = beam([on_span("reversing", "qy", 10)], ("pinned", "roller"), ei=1000, mp=100, me=80)
    assert factors(frame) == pytest.approx([4, 5])
    assert plastic_factor([], frame).mechanism.label == "alternating at AB at 0.500"


def test_cases_of_one_group_never_act_together():
    def frame(group):
        return beam([on_span("variable", "qdown", 10, case, group=group) for case in "qs"], ("pinned", "roller"))

    assert factors(frame("roof")) == pytest.approx([5, 5])
    assert factors(frame("")) == pytest.approx([2.5, 2.5])


def test_temperature_counts_for_shakedown_but_not_for_collapse():
    loads = [on_span("reversing", "dT", 50, "sun"), on_span("permanent", "qdown", 1)]
    frame = beam(loads, ("fixed", "fixed"), ei=1e4, mp=100, h=0.2, alpha=1e-5)
    assert factors(frame) == pytest.approx([100 / (25 + 1), 100])


def test_inextensible_members_may_be_held_at_both_ends():
    frame = beam([on_span("variable", "qdown", 10), on_span("variable", "Fx", 5, "h", at=0.3)], ("fixed", "fixed"))
    assert factors(frame) == pytest.approx([10, 10])


def test_a_nearly_powerless_section_acts_as_a_hinge():
    frame = beam([on_span("permanent", "qdown", 10)])
    weak = replace(frame, nodes=[replace(frame.nodes[0], mp=1e-5), frame.nodes[1]])
    assert factors(weak) == pytest.approx([5, 5], rel=1e-6)


def test_the_portal_has_the_published_coefficients():
    """Augusti and Baratta (1973), eq. 3.6 and 3.8."""
    variables, frame = portal(12, 6)
    mechanism = plastic_factor(variables, frame).mechanism
    assert mechanism.label == "1, 6, 8, 11"
    assert dict(mechanism.works) == pytest.approx({"W1": 2.1818 * 12 / 2, "W2": 3 * 6 / 2}, rel=1e-4)
    at_foot = Samples.mean(FrameModel(variables, frame, "shakedown", "M")).fields[0, 0, 0]
    assert np.abs(at_foot) == pytest.approx([0.1818 * 12, 0.8864 * 6], rel=2e-4)


@given(SEEDS)
@settings(max_examples=15)
def test_elastic_forces_agree_with_the_stiffness_method(seed):
    frame = generated(seed)
    oracle, structure = Oracle(frame, pieces=4), FrameModel([], frame, "shakedown", "M")
    mean = Samples.mean(structure)
    for at, (name, place) in enumerate(oracle.stations):
        first, last = structure.first_segments[structure.members.names.index(name) :][:2]
        inside = place + (-1e-9 if at % 2 else 1e-9)
        field = mean.fields[0, first + np.searchsorted(mean.bounds[0, first:last, 1], inside)]
        for ours, theirs in (
            (place ** np.arange(3) @ field[:3], oracle.moments),
            ([1, place] @ field[3:], oracle.axials),
        ):
            assert ours == pytest.approx([theirs[case][at] for case in oracle.cases], abs=1e-4)


@given(SEEDS)
@FEW
def test_factors_agree_with_a_programme_on_a_fine_mesh_and_shakedown_never_exceeds_collapse(seed):
    frame = generated(seed)
    oracle = Oracle(frame, pieces=24)
    shakedown, collapse = factors(frame)
    assert shakedown <= collapse * (1 + 1e-6)
    assert 0.997 < shakedown / oracle.factor("shakedown") < 1 + 1e-6
    assert 0.997 < collapse / oracle.factor("collapse") < 1 + 1e-6


@pytest.mark.parametrize("seed", [1, 2])
def test_each_sample_of_a_batch_has_its_own_geometry_and_stiffness(seed):
    variables, frame = with_scatter(generated(seed), seed, shape=True)
    structure = FrameModel(variables, frame, "shakedown", "M")
    scatter = RandomQuantities(structure.quantities)
    points = np.random.default_rng(seed).standard_normal((6, scatter.dimension))
    limits = find_limits(Samples(structure, scatter.values(scatter.offsets(points))), Precision())
    names = [variable.name for variable in scatter.space.variables]
    expected = [Oracle(frame, dict(zip(names, x, strict=True))).factor() for x in scatter.space.physical(points.T).T]
    assert [limit.factor for limit in limits] == pytest.approx(expected, rel=3e-3)


def reversed_members(frame):
    other_end = {"from": "to", "to": "from"}
    members = [replace(m, start=m.end, end=m.start, hinge=other_end.get(m.hinge, m.hinge)) for m in frame.members]
    loads = [
        replace(load, at=load.at and 1 - load.at, value=-load.value if load.type == "dT" else load.value)
        for load in frame.loads
    ]
    return Frame(frame.nodes, members, loads)


def split_members(frame, cut=0.37):
    places = {node.name: np.array([node.x, node.y]) for node in frame.nodes}
    nodes = [Node(m.name, *((1 - cut) * places[m.start] + cut * places[m.end]).tolist()) for m in frame.members]
    members = [replace(m, name=f"{m.name}a", end=m.name, hinge=m.hinge * (m.hinge == "from")) for m in frame.members]
    members += [replace(m, name=f"{m.name}b", start=m.name, hinge=m.hinge * (m.hinge == "to")) for m in frame.members]
    loads = [load for load in frame.loads if load.node]
    for load in (load for load in frame.loads if load.member):
        for part, start, end in (("a", 0, cut), ("b", cut, 1)):
            if load.at is None or start <= load.at < end:
                loads.append(replace(load, member=load.member + part, at=load.at and (load.at - start) / (end - start)))
    return Frame([*frame.nodes, *nodes], members, loads)


def renumbered(frame):
    return Frame(frame.nodes[::-1], frame.members[::-1], frame.loads[::-1])


def in_units(frame, force=1e3, length=1e3):
    def times(value, factor):
        return value and value * factor

    moment = force * length
    nodes = [replace(n, x=n.x * length, y=n.y * length, mp=times(n.mp, moment)) for n in frame.nodes]
    members = [
        replace(m, ei=m.ei * moment * length, ea=m.ea * force, mp=m.mp * moment, me=times(m.me, moment), h=m.h * length)
        for m in frame.members
    ]
    units = {"F": force, "q": force / length, "M": moment}
    return Frame(nodes, members, [replace(load, value=load.value * units.get(load.type[0], 1)) for load in frame.loads])


@given(SEEDS)
@settings(max_examples=5)
def test_splitting_reversing_renumbering_and_units_alter_nothing(seed):
    frame = generated(seed)
    expected = pytest.approx(factors(frame), rel=1e-6)
    for change in (reversed_members, split_members, renumbered, in_units, lambda each: in_units(each, 1e-6, 1e-3)):
        assert factors(change(frame)) == expected


@given(SEEDS)
@FEW
def test_a_mechanism_moves_so_that_its_work_equation_holds(seed):
    """Only forces at nodes, so that their work is plain from the movements."""
    frame = generated(seed)
    loads = [Load("p", "permanent", "Fx", 10.0 + at, node=member.end) for at, member in enumerate(frame.members)]
    result = plastic_factor([], replace(frame, loads=loads), "collapse")
    work = sum(load.value * moved[-1][1][0] for load, moved in zip(loads, result.mechanism.movements, strict=True))
    assert result.factor * work == pytest.approx(sum(hinge.dissipation for hinge in result.mechanism.hinges))
