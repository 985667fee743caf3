"""I-sections and their yield conditions, against a model of thin fibres."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from structrel_core.frames import Frame, Load, Member, Node, plastic_factor
from structrel_core.frames.model.sections import Plates
from tests.core.frames.models import HYBRID, I200, beam, on_span


@st.composite
def sections(draw):
    def between(low, high):
        return draw(st.floats(low, high))

    widths, flanges, steels = ([between(*span) for _ in range(3)] for span in ((0.1, 1), (0.01, 0.25), (200, 700)))
    plates = (1, widths[0], between(0.005, 0.1), flanges[0], steels[0], 1, widths[1], flanges[1], *steels[1:])
    return np.array([*plates, between(0.9, 1.1), 1, between(0.9, 1.1)])


def exact_curve(values, web_share=1.0):
    """(N, M) as the plastic neutral axis moves through the section, with the web at a share of its strength."""
    h, b, tw, tf, fy, _, b2, tf2, fy2, fyw, ka, _, kwpl = values
    layers = ((0, tf2, b2, fy2), (tf2, h - tf, tw, fyw * web_share), (h - tf, h, b, fy))
    heights = np.concatenate([low + (high - low) * (np.arange(400) + 0.5) / 400 for low, high, _, _ in layers])
    areas = np.repeat([(high - low) * width / 400 for low, high, width, _ in layers], 400)
    forces = areas * np.repeat([strength for *_, strength in layers], 400)
    both = np.column_stack([ka * forces, -kwpl * forces * (heights - heights @ areas / areas.sum())])
    half = 2 * np.vstack([[0, 0], np.cumsum(both, axis=0)]) - both.sum(axis=0)
    return np.vstack([half, -half])


def utilisation(values, interaction, forces):
    plates = Plates(values)
    terms = plates.plastic_conditions(interaction, plates.strip_counts()).terms
    return (np.abs(forces @ terms[:, : forces.shape[1]].T) / terms[:, 3]).max(axis=1)


@given(sections())
def test_the_polygon_is_inside_the_exact_curve_and_close_to_it(values):
    used = utilisation(values, "MN", exact_curve(values))
    assert used.min() > 1 - 1e-5
    assert used.max() < 1.0126


@given(sections(), st.floats(0, 1))
def test_the_planes_with_shear_are_inside_the_exact_surface(values, shear):
    curve = exact_curve(values, math.sqrt(1 - shear**2))
    used = utilisation(
        values, "MNV", np.column_stack([curve, np.full(len(curve), shear * Plates(values).plastic_shear)])
    )
    assert used.min() > 1 - 1e-5
    assert used.max() < 1.03


@given(sections())
def test_without_axial_force_each_interaction_gives_the_plastic_moment(values):
    axial, moment = exact_curve(values)[:1201].T
    bending = np.array([[0, np.interp(0, axial, moment)]])
    for interaction in ("M", "MN", "MNV"):
        assert utilisation(values, interaction, bending) == pytest.approx(1, rel=2e-5)


def test_the_catalogue_factors_give_the_rolled_section():
    """I 200 has I = 2140 cm⁴ and Wpl = 250 cm³ once Żukowski's factors are applied."""
    plates = Plates(np.array([0.2, 0.09, 0.0075, 0.0113, 1, 1, 0.09, 0.0113, 1, 1, 0.99569, 0.98994, 0.99345]))
    assert (plates.second_moment, plates.area, plates.plastic_moment) == pytest.approx((2140e-8, 33.5e-4, 250e-6), 4e-3)


def test_a_hybrid_section_first_yields_in_its_weaker_web():
    section = replace(HYBRID, b2=None, tf2=None, fy2=None, fy=460e3)
    inertia = (0.15 * 0.4**3 - 0.142 * 0.376**3) / 12
    frame = beam([on_span("reversing", "qy", 10)], ("pinned", "roller"), section=section)
    assert plastic_factor([], frame).factor == pytest.approx(235e3 * inertia / 0.188 / 20)


def post(*loads, height=3.0, section=I200):
    return Frame([Node("A", 0, 0, "fixed"), Node("B", 0, height)], [Member("AB", "A", "B", section=section)], loads)


@pytest.mark.parametrize("push", [-900, 900])
def test_a_monosymmetric_post_fails_on_the_right_side_of_its_curve(push):
    """A force to the right stretches the left of the post, which is its top fibre."""
    loads = [Load("g", "permanent", "Fx", 50, node="B"), Load("g", "permanent", "Fy", push, node="B")]
    curve = exact_curve([0.4, 0.15, 0.008, 0.012, 275e3, 1, 0.2, 0.02, 355e3, 235e3, 1, 1, 1]) / (push, -150)
    exact = curve[np.where(curve.min(axis=1) > 0, np.abs(np.diff(curve)[:, 0]), np.inf).argmin()].mean()
    assert 0.985 < plastic_factor([], post(*loads, section=HYBRID), "collapse", "MN").factor / exact < 1.002


def test_axial_force_alone_squashes_or_alternates():
    squash = 235e3 * (2 * 0.09 * 0.0113 + 0.1774 * 0.0075)
    for kind in ("permanent", "reversing"):
        result = plastic_factor([], post(Load("p", kind, "Fdown", 100, node="B")), "shakedown", "MN")
        assert result.factor == pytest.approx(squash / 100)


def test_a_stub_fails_in_shear():
    frame = post(Load("g", "permanent", "Fx", 100, node="B"), height=0.1)
    assert plastic_factor([], frame, "collapse", "MNV").factor == pytest.approx(0.1774 * 0.0075 * 2350 / math.sqrt(3))


def test_each_further_force_lowers_the_factor_of_a_redundant_frame():
    nodes = [Node("A", 0, 0, "fixed"), Node("B", 0, 2), Node("C", 3, 2.5), Node("D", 3, 0, "pinned")]
    members = [Member(name, *name, section=I200) for name in ("AB", "BC", "CD")]
    loads = [Load("g", "permanent", "qdown", 40, member="BC"), Load("w", "reversing", "Fx", 8, node="B")]
    m, mn, mnv = (
        plastic_factor([], Frame(nodes, members, loads), "collapse", each).factor for each in ("M", "MN", "MNV")
    )
    assert 0.85 * m < mnv < mn < m
