"""The short cuts of the likelihood ratio change no replicate, under either model."""

import numpy as np
import pytest

from tests.statistics.exact.support import drawn_rows
from tests.support import paper_table, random_table
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.outcomes import Points
from xrrmeta._statistics.exact.statistic import prepare
from xrrmeta._statistics.exact.table import Table

TABLES = {
    "face masks": paper_table("face_masks"),
    "infarction": paper_table("rosiglitazone_mi"),
    "large": [(900, 9000, 1000, 8000), (400, 5000, 380, 5100), (700, 9000, 300, 4000)],
    "many": random_table(5, 120, rate=0.1),
}


@pytest.mark.parametrize("model", ["beta", "normal"])
@pytest.mark.parametrize("name", TABLES)
def test_counts_equal_those_of_summing_the_whole_grid(name, model):
    settings = MethodSettings(model=model, statistic="likelihood_ratio", nu_points=3)
    table = Table.from_counts(TABLES[name], odds=model == "normal")
    statistic = prepare(table, settings)
    outcomes, estimate = statistic.outcomes, statistic.estimate().mu
    [block] = draws.blocks(1, outcomes.studies, range(400))
    mu = np.array([0.02, estimate - 0.05, estimate - 0.049, estimate + 0.02, 0.9])
    nu, which = (
        distribution_of(settings).variances(mu, table, settings).ravel(),
        np.repeat(range(5), 3),
    )
    counts = statistic.exceedances(mu, Points(mu[which], nu, which), [block])
    expected = []
    for at, variance in zip(mu[which], nu, strict=True):
        levels = statistic.grid.variances(np.array([at]))
        null = statistic.null(np.full(levels.shape, at), levels)
        rows = np.vstack([outcomes.observed, drawn_rows(outcomes, at, variance, block)])
        best, whole = (
            sum(own[:, column] for column in rows.T).min(axis=(0, 2))
            for own in (null, statistic.costs)
        )
        ratios = np.maximum(best.astype(int) - whole, 0)
        expected.append(np.sum(ratios[1:] >= ratios[0] - statistic.rounding))
    assert counts.tolist() == expected
    assert any(20 < count < 380 for count in expected)
