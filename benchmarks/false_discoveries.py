"""A screen's false discovery rate and power, on the empagliflozin trials' own sizes and totals."""

import warnings
from functools import cache

import numpy as np

import xrrmeta
from benchmarks.screen import ABSENT, ARMS, RECORDS
from tests.support import COUNT_COLUMNS
from xrrmeta._findings.screening import Adjusted, Evidence
from xrrmeta._records import Analysis, Study
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.screen import ScreenQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.false_discoveries import adjust
from xrrmeta._statistics.signals import with_signal

LEVEL, RATIOS = 0.05, (1, 2, 6)
# Of the terms with at least so many events, every third gets the effect.
FEWEST_EVENTS = 20
DEFAULTS = MethodSettings()


@cache
def evidence(rows):
    table = Table.from_counts(rows)
    precise, least = ScreenQuestion(table, DEFAULTS).answer()
    floor = 1 / (1 + DEFAULTS.replicates) * (not table.enumerable)
    analysis = Analysis("", "", tuple(Study("", *row) for row in rows))
    return with_signal(Evidence(max(precise, floor), precise, least), analysis)


def one_screen(terms, planted, ratio, random):
    """Each trial keeps each term's events, and they fall on its arms anew."""
    family = []
    for (a, n1, c, n2), effect in zip(terms, planted, strict=True):
        treated = (
            random.binomial(a + c, n1 * ratio / (n1 * ratio + n2))
            if effect
            else random.hypergeometric(n1, n2, a + c)
        )
        treated = np.clip(treated, a + c - n2, n1)
        rows = np.transpose([treated, n1, a + c - treated, n2])[a + c > 0]
        family.append(evidence(tuple(map(tuple, rows.tolist()))))
    found = np.array(adjust(family, LEVEL), float) < LEVEL
    false = (found & ~planted[:, None]).sum(0) / np.maximum(found.sum(0), 1)
    return false, found[planted].sum(0) / max(planted.sum(), 1)


def run(screens=400):
    if not RECORDS.is_dir():
        yield "Not run", ABSENT
        return
    with warnings.catch_warnings(action="ignore"):
        rows = xrrmeta.read(RECORDS, **ARMS).query("events_treated + events_control > 0")
    terms = [own[COUNT_COLUMNS].to_numpy(int).T for _, own in rows.groupby("analysis")]
    large = np.flatnonzero([(a + c).sum() >= FEWEST_EVENTS for a, _, c, _ in terms])
    yield "terms", len(terms)
    random = np.random.default_rng(0)
    for ratio in RATIOS:
        planted = np.isin(np.arange(len(terms)), large[::3]) & (ratio != 1)
        found = np.array([one_screen(terms, planted, ratio, random) for _ in range(screens)])
        (false, power), errors = found.mean(0), found.std(0, ddof=1)[0] / screens**0.5
        for at, column in enumerate(Adjusted._fields):
            label = f"ratio {ratio} in {planted.sum()} terms, by {column}"
            yield f"{label}, false discovery rate", f"{false[at]:.3f} ± {errors[at]:.3f}"
            if planted.any():
                yield f"{label}, power", power[at]
