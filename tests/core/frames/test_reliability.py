"""Probabilities, capacities and bounds, against closed forms, chains, and one programme solved for each sample."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import gumbel_r, norm

from structrel_core.errors import CalculationError, InputError
from structrel_core.frames import (
    Frame,
    Load,
    Member,
    Node,
    plastic_bounds,
    plastic_capacity,
    plastic_factor,
    plastic_mechanisms,
    plastic_pf,
)
from structrel_core.frames.analyses import begin_search
from structrel_core.frames.comparisons import probability_curves, rough_pf
from structrel_core.frames.model.frame_model import FrameModel
from structrel_core.frames.model.quantities import RandomQuantities
from structrel_core.frames.plastic.elastic_forces import Samples
from structrel_core.frames.plastic.load_factor import find_limits
from structrel_core.frames.plastic.melan import Precision
from structrel_core.frames.probability.two_phase_sampling import TwoPhaseSample
from structrel_core.systems import chain_pf
from structrel_core.variables import Variable
from tests.core.frames.models import beam, generated, on_span, portal, scaled, with_scatter

SAMPLED = 0.012
STRENGTH = Variable("R", 100, 10)
PROPPED = 6 + 4 * math.sqrt(2)


def simple(load, kind="permanent", mp="R", span=4):
    return beam([on_span(kind, "qdown", load)], ("pinned", "roller"), span, ei=1000, mp=mp)


def continuous(count, load, distribution="normal"):
    """Spans of 4 with a load in each middle; the frame, and the same as a chain."""
    variables = [Variable(f"M{at}", 100, 8 + at % 3, distribution) for at in range(1, 2 * count)]
    nodes = [
        Node(
            str(at), 2 * at, 0, "" if at % 2 else "roller" if at else "pinned", f"M{at}" if 0 < at < 2 * count else None
        )
        for at in range(2 * count + 1)
    ]
    members = [Member(f"m{at}", str(at), str(at + 1), ei=1000) for at in range(2 * count)]
    loads = [Load("g", "permanent", "Fdown", load, node=str(at)) for at in range(1, 2 * count, 2)]
    mechanisms = {
        str(at): {f"M{at + step}": 1 / (1 + abs(step)) for step in (-1, 0, 1) if 0 < at + step < 2 * count}
        for at in range(1, 2 * count, 2)
    }
    return variables, Frame(nodes, members, loads), mechanisms


@pytest.mark.parametrize(
    ("count", "load", "distribution"), [(4, 110, "normal"), (3, 70, "lognormal"), (3, 145, "gumbel")]
)
def test_a_continuous_beam_under_fixed_loads_agrees_with_the_chain(count, load, distribution):
    variables, frame, mechanisms = continuous(count, load, distribution)
    exact = chain_pf(variables, mechanisms, load).pf
    assert plastic_pf(variables, frame).pf == pytest.approx(exact, rel=SAMPLED, abs=0)
    bounds = plastic_bounds(variables, frame)
    assert 0.8 * exact < bounds.lower <= exact * (1 + 1e-5) <= bounds.upper <= bounds.single_field


@pytest.mark.parametrize(
    ("seed", "analysis", "shape"), [(0, "shakedown", False), (3, "shakedown", True), (6, "collapse", False)]
)
def test_generated_frames_agree_with_one_programme_for_each_sample(seed, analysis, shape):
    frame = generated(seed)
    variables, frame = with_scatter(scaled(frame, 0.93 * plastic_factor([], frame, analysis).factor), seed, shape)
    structure = FrameModel(variables, frame, analysis, "M")
    scatter = RandomQuantities(structure.quantities)
    offsets = scatter.offsets(np.random.default_rng(seed).standard_normal((1000, scatter.dimension)))
    limits = find_limits(Samples(structure, scatter.values(offsets)), Precision(0.5, watched=1.0))
    counted = np.mean([limit.factor < 1 for limit in limits])
    assert plastic_pf(variables, frame, analysis).pf == pytest.approx(counted, abs=3 * math.sqrt(0.25 / len(limits)))


def test_the_span_hinge_moves_with_each_sample():
    """A propped cantilever holds while its support has at least qL²/2 − √(2·Mp·q)·L."""
    variables = [Variable("S", 60, 25, "uniform"), Variable("R", 120, 6)]
    frame = beam([on_span("permanent", "qdown", 58)], ei=1000, mp="R")
    frame = replace(frame, nodes=[replace(frame.nodes[0], mp="S"), frame.nodes[1]])
    low, high = 60 - 25 * math.sqrt(3), 60 + 25 * math.sqrt(3)
    exact = quad(lambda s: norm.cdf((464 - s) ** 2 / (2 * 58 * 16), 120, 6), low, high)[0] / (high - low)
    assert plastic_pf(variables, frame).pf == pytest.approx(exact, rel=SAMPLED)


def test_a_random_span_and_a_gumbel_load():
    variables = [Variable("L", 4, 0.3), Variable("q", 15, 4, "gumbel")]
    scale = 4 * math.sqrt(6) / math.pi
    law = gumbel_r(15 - np.euler_gamma * scale, scale)
    exact = quad(lambda span: law.sf(PROPPED * 100 / span**2) * norm.pdf(span, 4, 0.3), 2, 8, epsabs=0)[0]
    result = plastic_pf(variables, beam([on_span("permanent", "qdown", "q")], span="L"))
    assert result.pf == pytest.approx(exact, rel=SAMPLED)
    assert result.mechanisms[0].pf == pytest.approx(exact, rel=SAMPLED)


@pytest.mark.parametrize("index", [-2.5, 0, 3, 9, 30])
def test_probabilities_from_the_largest_to_the_smallest(index):
    result = plastic_pf([Variable("R", 100, 2)], simple((100 - 2 * index) / 2))
    assert result.pf == pytest.approx(ndtr(-index), rel=SAMPLED, abs=0)
    assert result.index == pytest.approx(index, abs=0.05)
    assert result.error <= 0.003


def test_what_cannot_fail_and_what_cannot_stand():
    bounded = [Variable("R", 100, 5, "uniform")]
    assert plastic_pf(bounded, simple(20)).pf == 1e-300
    assert plastic_pf(bounded, simple(80)).pf == 1 - 1e-15


def test_correlation_of_load_and_strength():
    result = plastic_pf([STRENGTH, Variable("q", 30, 4)], simple("q"), correlation={("R", "q"): -0.5})
    assert result.pf == pytest.approx(ndtr(-40 / math.sqrt(100 + 64 + 80)), rel=SAMPLED)


@pytest.mark.parametrize("wind", ["w", "ABS(w)"])
def test_a_load_that_fails_the_frame_either_way(wind):
    frame = simple(wind, "variable", mp=100)
    assert plastic_pf([Variable("w", 0, 14)], frame).pf == pytest.approx(2 * ndtr(-50 / 14), rel=SAMPLED)


def test_a_mechanism_with_a_design_point_for_each_of_two_skewed_loads():
    variables = [Variable(name, 8, 3, "gumbel") for name in "qs"]
    frame = beam([on_span("variable", "qdown", name, name) for name in "qs"], ("pinned", "roller"), ei=1000, mp=120)
    scale = 3 * math.sqrt(6) / math.pi
    law = gumbel_r(8 - np.euler_gamma * scale, scale)
    exact = quad(lambda q: law.pdf(q) * law.sf(60 - q), -10, 100, epsabs=0, limit=200)[0]
    result = plastic_pf(variables, frame)
    assert (result.pf, result.mechanisms[0].pf) == pytest.approx((exact, exact), rel=SAMPLED)


def test_a_step_in_a_formula_is_not_overlooked():
    variables, frame = [STRENGTH, Variable("x", 0, 1)], simple("IF(x > 4.5; 100; 10)")
    assert plastic_pf(variables, frame).pf == pytest.approx(ndtr(-4.5), rel=SAMPLED)
    with pytest.raises(CalculationError, match="Use PLASTIC_PF"):
        plastic_mechanisms(variables, frame)


def test_a_load_of_random_position_that_passes_another():
    variables = [STRENGTH, Variable("a", 0.5, 0.15, "uniform")]
    loads = [on_span("permanent", "Fdown", 50, at="a"), on_span("permanent", "Fdown", 20, at=0.6)]

    def moment(a):
        return max(4 * sum(p * min(x, at) * (1 - max(x, at)) for p, at in ((50, a), (20, 0.6))) for x in (a, 0.6))

    half = 0.15 * math.sqrt(3)
    exact = quad(lambda a: norm.cdf(moment(a), 100, 10), 0.5 - half, 0.5 + half, points=[0.6])[0] / (2 * half)
    frame = beam(loads, ("pinned", "roller"), ei=1000, mp="R")
    assert plastic_pf(variables, frame).pf == pytest.approx(exact, rel=SAMPLED)


def test_the_likeliest_mechanism_is_not_the_mean_frames_and_many_add_up():
    """Sixteen cantilevers: one with the least factor and no scatter, and fifteen that each may fail."""
    variables = [Variable(f"R{at}", 100, 10) for at in range(1, 16)]
    nodes = [
        Node(f"{end}{at}", 2 * at + x, 0, held)
        for at in range(16)
        for end, x, held in (("a", 0, "fixed"), ("b", 1, ""))
    ]
    members = [Member(str(at), f"a{at}", f"b{at}", ei=1, mp=f"R{at}" if at else 61) for at in range(16)]
    loads = [Load("g", "permanent", "Fdown", 60, node=f"b{at}") for at in range(16)]
    result = plastic_pf(variables, Frame(nodes, members, loads))
    assert result.pf == pytest.approx(1 - ndtr(4) ** 15, rel=SAMPLED)
    assert plastic_factor(variables, Frame(nodes, members, loads)).mechanism.label == "a0"


def test_fresh_samples_make_up_for_most_of_a_search_that_was_left_out():
    """Not for all: the rest lies so far on the safe side that it is seldom drawn, and the stated error misses it."""
    variables, frame = portal()
    search = begin_search(FrameModel(variables, frame, "shakedown", "M"), None)
    sample = TwoPhaseSample(search)
    sample.draw(40_000)
    sample.audit(400)
    sample.audit(1500)
    assert sample.correction > 0.1
    true, uncorrected = plastic_pf(variables, frame).pf, sample.pf * (1 - sample.correction)
    assert abs(sample.pf - true) < 0.6 * (true - uncorrected)
    assert sample.error < 0.06


def test_a_strength_below_zero_fails_and_is_named():
    variables = [Variable("R", 100, 30)]
    result = plastic_pf(variables, simple(0.001), "collapse")
    assert result.pf == pytest.approx(ndtr(-100 / 30), rel=SAMPLED)
    with pytest.raises(InputError, match=r"index of 3\.33, because the Mp of member AB can fall below 0"):
        plastic_capacity(variables, simple(10), "RC2")


def test_a_stiffness_below_zero_fails_in_shakedown_only():
    variables, frame = [Variable("EI", 100, 30), STRENGTH], beam([on_span("variable", "qdown", 30)], ei="EI", mp="R")
    result = plastic_pf(variables, frame)
    assert result.pf == pytest.approx(ndtr(-100 / 30), rel=SAMPLED)
    assert result.mechanisms[0].mechanism.label == "the EI of member AB falls to 0"
    assert plastic_pf(variables, frame, "collapse").index == pytest.approx(10 - 48 / PROPPED, abs=0.003)


def test_a_formula_that_is_undefined_where_it_matters_is_refused():
    with pytest.raises(CalculationError, match="undefined"):
        plastic_pf([STRENGTH, Variable("p", 100, 40)], simple("SQRT(p)"))


def test_results_are_seeded_and_do_not_depend_on_units():
    variables, frame = portal(10, 8)
    first = plastic_pf(variables, frame)
    assert plastic_pf(variables, frame) == first
    in_newtons = [replace(each, mean=each.mean * 1e7, sd=each.sd * 1e7) for each in variables]
    assert plastic_pf(in_newtons, scaled(frame, 1e7)).pf == pytest.approx(first.pf, rel=SAMPLED)


def test_the_capacity_just_meets_the_target():
    assert plastic_capacity([STRENGTH], simple(1e-3), "RC2").factor == pytest.approx(62 / 2e-3, rel=1e-3)
    variables, frame, mechanisms = continuous(4, 500, "lognormal")
    factor = plastic_capacity(variables, frame, 4.7).factor
    assert chain_pf(variables, mechanisms, 500 * factor).index == pytest.approx(4.7, abs=0.003)


def test_the_portals_mechanisms_have_their_closed_form_indices():
    """Augusti and Baratta (1973), eq. 3.6 and 3.8."""
    ranked = plastic_mechanisms(*portal()).mechanisms
    indices = {each.mechanism.label: each.index for each in ranked}
    assert list(indices)[:2] == ["1, 4, 8, 11", "1, 6, 8, 11"]
    assert indices["1, 6, 8, 11"] == pytest.approx((60 - 30 - 21.818) / math.sqrt(10), abs=1e-3)
    assert indices["alternating at 1"] == pytest.approx(10 - 0.909 - 4.432, abs=1e-3)
    assert np.diff([each.index for each in ranked]).min() > -1e-7


@pytest.mark.parametrize("analysis", ["shakedown", "collapse"])
def test_the_bounds_enclose_the_probability_and_several_fields_beat_one(analysis):
    pf, bounds = plastic_pf(*portal(), analysis).pf, plastic_bounds(*portal(), analysis)
    assert 0.98 * pf < bounds.lower < 1.01 * pf < bounds.upper < 0.5 * bounds.single_field


def test_the_single_field_is_the_best_one():
    """With one redundant moment, the best field can be found by scanning it."""
    variables, frame, _ = continuous(2, 90)
    support = np.linspace(0, 100, 100_001)
    holds = ndtr((100 - support) / 10) * ndtr((100 - 90 + support / 2) / 9) * ndtr((100 - 90 + support / 2) / 8)
    assert plastic_bounds(variables, frame).single_field == pytest.approx(1 - holds.max(), rel=1e-3)


def test_the_bounds_meet_where_one_variable_decides():
    bounds = plastic_bounds([STRENGTH], beam([on_span("permanent", "qdown", 20)], ei=1000, mp="0.9*R"))
    assert (bounds.lower, bounds.upper) == pytest.approx([ndtr(32 / PROPPED / 0.9 - 10)] * 2, rel=1e-4, abs=0)


def test_curves_of_equal_probability_and_the_rough_estimate():
    variables, frame = portal()
    curves = probability_curves(variables, frame, "shakedown", "M", None).curves
    for level, point in ((1e-4, 5), (1e-2, 12)):
        down, sideways = curves[level][point]
        assert plastic_pf(*portal(10 * down, 10 * sideways)).index == pytest.approx(-ndtri(level), abs=0.04)
    assert rough_pf(variables, frame, "collapse", "M", None) == pytest.approx(ndtr(-math.sqrt(10)), rel=0.1)
