"""The short cuts of the likelihood ratio change no replicate, under either model."""

from itertools import pairwise

import numpy as np
import pytest

from tests.statistics.exact.support import drawn_rows
from tests.support import paper_table, random_table
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.machinery import draws
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.normal import prediction
from xrrmeta._statistics.exact.normal.ratio import GridRatio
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
    [block] = draws.blocks(1, outcomes.studies, range(401))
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


@pytest.mark.parametrize("name", TABLES)
def test_the_critical_value_for_a_new_study_is_that_of_summing_the_whole_grid(name, monkeypatch):
    ratio = GridRatio(Table.from_counts(TABLES[name], odds=True))
    question = ratio, np.array([0, 0.3, 1]), 0.05, 201, 1
    screened = prediction.critical_value(*question)

    def in_full(everywhere, _window, penalty, rows, new, _centres, _near, _floor, out):
        summed = sum(everywhere.costs[:, column] for column in rows.T)
        summed = summed.transpose(1, 0, 2).reshape(len(rows), -1)
        penalised = summed + penalty.precision * (penalty.theta - new[:, None]) ** 2
        out[:] = penalised.min(axis=1) - summed.min(axis=1)

    monkeypatch.setattr(prediction, "_fill_statistics", in_full)
    assert screened == pytest.approx(prediction.critical_value(*question), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "groups", "replicates"),
    [
        ("face masks", [0, 1, 9, 23], 2500),
        ("large", [0, 1, 3], 10_500),
        ("infarction", [0, 20, 38], 700),
    ],
)
def test_the_subgroups_pvalue_is_that_of_summing_the_whole_grid(name, groups, replicates):
    ratio, taus = GridRatio(Table.from_counts(TABLES[name], odds=True)), np.array([0, 1.0])
    outcomes, starts = ratio.outcomes, ratio.grid.starts[:-1] // 16

    def statistics(rows):
        sums = [sum(ratio.costs[:, it] for it in rows.T[a:b]) for a, b in pairwise(groups)]
        by_level = (np.minimum.reduceat(summed.min(axis=2), starts) for summed in sums)
        return sum(sums).min(axis=(0, 2)) - sum(by_level).min(axis=0)

    threshold = statistics(outcomes.observed[None])[0] - ratio.rounding
    mu, counts = np.concatenate([ratio.grid.nuisance(tau, 7) for tau in taus]), np.zeros(16)
    blocks = draws.blocks(1, outcomes.studies, range(replicates))
    for point, rows in outcomes.simulate(mu, np.repeat(taus**2, 8), blocks):
        counts[point] += np.sum(statistics(rows) >= threshold)
    assert 0 < counts.max() < replicates
    pvalue = ratio.subgroup_pvalue(np.array(groups), taus, replicates, 1)
    assert pvalue == (counts.max() + 1) / (replicates + 1)
