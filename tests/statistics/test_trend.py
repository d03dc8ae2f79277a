"""The warning that a study's ratio goes with its event rate."""

import numpy as np
import pytest

from tests.presentation.findings import analysis_of, found
from tests.support import paper_table
from xrrmeta._statistics.simulation.generate import NormalGenerator, draw
from xrrmeta._statistics.trend import trend

# With unequal arms, even a departure that is split evenly moves the total.
SIZES = np.array(paper_table("rosiglitazone_mi"), float)[:, [1, 1]]


def share_warned(treated_share, tau, rate, studies=50, datasets=400):
    model = NormalGenerator(
        ratio=1,
        tau=tau,
        treated_share=treated_share,
        event_rate=rate,
        studies=studies,
        person_time=False,
    )
    random = np.random.default_rng(1)
    tables = (np.transpose(draw(model, SIZES, random)).tolist() for _ in range(datasets))
    return np.mean([trend(analysis_of(table)) != 0 for table in tables])


@pytest.mark.parametrize(("tau", "rate"), [(0, 0.005), (0, 0.2), (0.5, 0.05), (1, 0.005)])
def test_it_seldom_fires_without_cause(tau, rate):
    assert share_warned(0.5, tau, rate) < 0.04


def test_it_mostly_fires_where_the_treated_arm_alone_varies():
    assert share_warned(1, 1, 0.05) > 0.9


def test_the_warning_gives_the_direction():
    table = tuple((events, 500, 5, 500) for events in (0, 1, 1, 2, 3, 5, 8, 12, 20, 30, 40, 50))
    swapped = tuple((c, n2, a, n1) for a, n1, c, n2 in table)
    for own, word in ((table, "higher"), (swapped, "lower")):
        assert any(
            f"The ratio is {word} in" in p.reason for p in found(own, replicates=200).problems
        )
