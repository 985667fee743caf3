import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from structrel_core.reliability.components import about_origin, normals_for, products_for
from structrel_core.reliability.half_spaces import HalfSpaces
from structrel_core.reliability.importance_density import ImportanceDensity


def mixture(random, indices):
    directions = np.linalg.qr(random.standard_normal((3, 3)))[0][: len(indices)]
    cloud = random.standard_normal((400, 3)) @ random.uniform(0, 1, (3, 3)) + 1
    components = about_origin(3, 3.0) + normals_for(cloud) + products_for(cloud)
    return ImportanceDensity.even(HalfSpaces(directions, np.array(indices)), components)


@given(st.integers(0, 99), st.lists(st.floats(-1, 30), min_size=1, max_size=3))
def test_weighted_draws_give_the_probability_of_a_half_space(seed, indices):
    random = np.random.default_rng(seed)
    density = mixture(random, indices)
    points, pf = density.draw(40_000, random), ndtr(-indices[0])
    counted = density.weights(points, pf) * (points @ density.half_spaces.directions[0] > indices[0])
    assert counted.mean() == pytest.approx(1, abs=4.5 * counted.std() / 200)
    assert counted.std() < 6


def test_each_part_is_a_density():
    random = np.random.default_rng(1)
    density = mixture(random, [2.0, 3.0])
    assert density.parts_at(density.draw(200_000, random)).mean(axis=1) == pytest.approx(1, abs=0.04)
