"""A screen's false discovery rate and power, on the empagliflozin trials' own sizes and totals."""

import warnings
from functools import cache

import numpy as np

import xrrmeta
from benchmarks.screen import ABSENT, ARMS, RECORDS
from tests.support import COUNT_COLUMNS
from xrrmeta._findings.screening import Evidence
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.screen import ScreenQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.false_discoveries import adjust

SCREENS, LEVEL, RATIO = 100, 0.05, 6
# Of the terms with at least so many events, every third gets the effect.
FEWEST_EVENTS = 20
METHODS = {
    "defaults": MethodSettings(),
    "likelihood ratio, max_tau 0.5": MethodSettings(statistic="likelihood_ratio", max_tau=0.5),
}


@cache
def evidence(table, settings):
    question = ScreenQuestion(table, settings)
    precise, least = question.answer()
    return Evidence(
        max(precise, 1 / (1 + settings.replicates) * (not table.enumerable)), precise, least
    )


def one_screen(terms, planted, settings, random):
    """Each trial keeps each term's events, and they fall on its arms anew."""
    family = []
    for (a, n1, c, n2), effect in zip(terms, planted, strict=True):
        weight = n1 * (RATIO if effect else 1)
        treated = (
            random.binomial(a + c, weight / (weight + n2))
            if effect
            else random.hypergeometric(n1, n2, a + c)
        )
        treated = np.minimum(treated, n1)
        table = Table.from_counts(np.transpose([treated, n1, a + c - treated, n2]).tolist())
        family.append(evidence(table, settings))
    found = np.array(adjust(family, LEVEL), float) <= LEVEL
    false = (found & ~planted[:, None]).sum(0) / np.maximum(found.sum(0), 1)
    return false, found[planted].sum(0) / max(planted.sum(), 1)


def run():
    if not RECORDS.is_dir():
        yield "Not run", ABSENT
        return
    with warnings.catch_warnings(action="ignore"):
        rows = xrrmeta.read(RECORDS, **ARMS).query("events_treated + events_control > 0")
    terms = [own[COUNT_COLUMNS].to_numpy(int).T for _, own in rows.groupby("analysis")]
    large = np.flatnonzero([(a + c).sum() >= FEWEST_EVENTS for a, _, c, _ in terms])
    yield "terms", len(terms)
    for name, settings in METHODS.items():
        random = np.random.default_rng(0)
        for chosen in (large[:0], large[::3]):
            planted = np.isin(np.arange(len(terms)), chosen)
            found = np.array([one_screen(terms, planted, settings, random) for _ in range(SCREENS)])
            label = f"{name}, {len(chosen)} planted, by qvalue and by screen_qvalue"
            yield f"{label}, false discovery rate", found[:, 0].mean(0).round(4).tolist()
            yield f"{label}, power", found[:, 1].mean(0).round(3).tolist()
