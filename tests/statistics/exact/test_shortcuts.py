"""Quick ways to the same bits as the plain ones."""

import math

import numpy as np
import pytest

from xrrmeta._statistics.exact.machinery import costs, draws
from xrrmeta._statistics.exact.machinery.memory import NEGLIGIBLE, TILE


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 2**63 - 5, 2**100 + 7])
@pytest.mark.parametrize("size", [1, 2000, 3001])
def test_the_uniforms_are_those_of_the_first_release(seed, size):
    *_, block = draws.blocks(seed, 3, range(draws.BLOCK + size))
    drawn = np.take_along_axis(block.uniforms, block.ranks.astype(int), axis=1)
    for study, own in enumerate(drawn):
        assert (own == np.random.default_rng([1, study, seed]).integers(2**31, size=size)).all()


@pytest.mark.parametrize("studies", [1, 48])
def test_costs_are_rounded_logarithms_also_where_rounding_is_close(studies):
    random, factor = np.random.default_rng(studies), costs.scale(studies)
    halfway = np.exp(-(random.integers(20 * factor, size=8000) + 0.5) / factor)
    anywhere = np.exp(-(np.exp(random.uniform(-20, 6, 7996))))
    masses = np.concatenate([halfway, anywhere, [0, NEGLIGIBLE, 1, 0.5**0.5]]).reshape(1, -1, TILE)
    out = costs.blank(1, masses.shape[1], TILE, studies)
    costs.fill_costs(masses, factor, np.arange(TILE), out)
    plain = [int(-math.log(max(mass, NEGLIGIBLE)) * factor + 0.5) for mass in masses.flat]
    assert out.ravel().tolist() == plain
