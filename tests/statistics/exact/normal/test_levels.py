"""Summed over every outcome of small designs, each statement keeps its level.

The true values lie between the grids' points too. Each check is then run on a construction that
is broken, and must notice.
"""

from functools import cache

import numpy as np
import pytest
from scipy import special

from tests.statistics.exact.normal import oracle
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.normal import model, prediction
from xrrmeta._statistics.exact.normal.likelihood_grid import NormalGrid, NormalRatio
from xrrmeta._statistics.exact.normal.questions import HeterogeneityQuestion, SubgroupQuestion
from xrrmeta._statistics.exact.table import Table

# A row's first count is the study's total events.
DESIGNS = {
    "rare": ((3, 200, 0, 50), (4, 60, 0, 150), (5, 90, 0, 80)),
    "common": ((9, 12, 0, 10), (11, 11, 0, 14)),
}
THETAS, TAUS = (-2.31, -0.77, 0, 0.123, 1.05, 2.9), (0, 0.05, 0.37, 0.83, 1.45, 1.93, 2)
LEVELS = pytest.mark.parametrize("level", [0.8, 0.95])
EACH_DESIGN = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)


@cache
def chances(design, theta, tau):
    joint = oracle.probabilities(design, theta, tau)
    assert joint.sum() == pytest.approx(1)
    return joint


def least(design, covers):
    return min(chances(design, theta, tau) @ covers(theta, tau) for theta in THETAS for tau in TAUS)


def tables(design):
    return [Table.from_counts(outcome, odds=True) for outcome in oracle.outcomes(design)]


def method(level, **settings):
    return MethodSettings(
        model="normal", confidence_level=level, step=0.01, replicates=5000, **settings
    )


def ratio_coverage(design, settings):
    questions = [CurveQuestion(table, settings) for table in tables(design)]
    intervals = [question.interval(question.answer()) for question in questions]
    low, high = np.array([(it.ci_low, it.ci_high) for it in intervals]).T
    return least(
        design, lambda theta, _: (low < special.expit(theta)) & (special.expit(theta) < high)
    )


def heterogeneity_coverage(design, settings):
    """Of the interval for τ, of the test of homogeneity, and of the prediction interval."""
    low, high, pvalue, *new = np.array(
        [HeterogeneityQuestion(t, settings).answer() for t in tables(design)]
    ).T
    with np.errstate(divide="ignore"):
        new_low, new_high = np.log(new)

    def predicts(theta, tau):
        tau = max(tau, 1e-9)
        return special.ndtr((new_high - theta) / tau) - special.ndtr((new_low - theta) / tau)

    return (
        least(design, lambda _, tau: (low <= tau) & (tau <= high)),
        min(chances(design, theta, 0) @ (pvalue >= settings.alpha) for theta in THETAS),
        least(design, predicts),
    )


def subgroup_coverage(design, settings):
    def pvalue(outcome):
        parts = (Table.from_counts(part, odds=True) for part in (outcome[:1], outcome[1:]))
        return SubgroupQuestion(tuple(parts), settings).answer()[0]

    accepted = np.array([pvalue(outcome) for outcome in oracle.outcomes(design)]) >= settings.alpha
    return least(design, lambda *_: accepted)


def holds_and_is_not_trivial(coverage, level):
    return level <= coverage < level + 0.85 * (1 - level)


@LEVELS
@EACH_DESIGN
def test_the_interval_for_the_ratio(design, level):
    assert holds_and_is_not_trivial(ratio_coverage(design, method(level)), level)


@LEVELS
@EACH_DESIGN
def test_the_statements_about_tau_and_a_new_study(design, level):
    for coverage in heterogeneity_coverage(design, method(level)):
        assert holds_and_is_not_trivial(coverage, level)


@LEVELS
@EACH_DESIGN
def test_the_test_of_subgroups(design, level):
    assert holds_and_is_not_trivial(subgroup_coverage(design, method(level)), level)


def test_without_the_maximum_over_tau_the_levels_are_lost():
    design, settings = DESIGNS["common"], method(0.8, max_tau=0)
    assert ratio_coverage(design, settings) < 0.7
    assert subgroup_coverage(design, settings) < 0.7
    assert heterogeneity_coverage(design, settings)[2] < 0.8


def test_without_the_maximum_over_theta_the_interval_for_tau_loses_its_level(monkeypatch):
    monkeypatch.setattr(NormalGrid, "nuisance", lambda *_: np.array([0.97]))
    assert heterogeneity_coverage(DESIGNS["common"], method(0.8))[0] < 0.7


def test_without_counting_ties_the_test_of_homogeneity_loses_its_level(monkeypatch):
    monkeypatch.setattr(NormalRatio, "rounding", -100)
    assert heterogeneity_coverage(DESIGNS["common"], method(0.8))[1] < 0.8


@EACH_DESIGN
def test_the_simulated_critical_value_for_a_new_study_keeps_the_level_too(design, monkeypatch):
    monkeypatch.setattr(model, "MOST_PREDICTED", 0)
    # With one seed's 1,000 replicates, a coverage has a standard error of 0.007.
    assert holds_and_is_not_trivial(heterogeneity_coverage(design, method(0.95))[2] + 0.007, 0.95)


def test_the_usual_critical_value_would_not_do_for_a_new_study(monkeypatch):
    monkeypatch.setattr(prediction, "enumerated_critical_value", lambda *_: 1.96**2 / 2)
    assert heterogeneity_coverage(DESIGNS["rare"], method(0.95))[2] < 0.93
