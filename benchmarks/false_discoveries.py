"""A screen's false discovery rate and power, on the empagliflozin trials' own sizes and totals."""

import warnings
from functools import cache
from itertools import compress

import numpy as np

import xrrmeta
from benchmarks.screen import ABSENT, ARMS, RECORDS
from tests.support import COUNT_COLUMNS
from xrrmeta._findings.screening import Evidence
from xrrmeta._records import Analysis, Study
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.screen import ScreenQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.false_discoveries import qvalues, testable
from xrrmeta._statistics.signals import with_signal

LEVEL, RATIOS = 0.05, (1, 2, 6)
# Of the terms with at least so many events, every third gets the effect.
FEWEST_EVENTS = 20
DEFAULTS = MethodSettings()


@cache
def signal_test(rows):
    found = with_signal(Evidence(), Analysis("", "", tuple(Study("", *row) for row in rows)))
    return found.signal_pvalue, found.least_signal_pvalue


@cache
def random_effects_test(rows):
    return tuple(ScreenQuestion(Table.from_counts(rows), DEFAULTS).answer())


TESTS = {"signal_qvalue": signal_test, "screen_qvalue": random_effects_test}


def dealt_anew(rows, ratio, random):
    """Each trial keeps the term's events, and they fall on its arms anew."""
    a, n1, c, n2 = np.transpose(rows)
    if ratio == 1:
        treated = random.hypergeometric(n1, n2, a + c)
    else:
        treated = random.binomial(a + c, n1 * ratio / (n1 * ratio + n2)).clip(a + c - n2, n1)
    return tuple(map(tuple, np.transpose([treated, n1, a + c - treated, n2]).tolist()))


def one_screen(test, terms, ratios, random):
    """Give the share of the signals that are false, and the number that are true."""
    pvalues = [test(dealt_anew(*pair, random))[0] for pair in zip(terms, ratios, strict=True)]
    found = np.array(qvalues(pvalues)) < LEVEL
    return found[ratios == 1].sum() / max(found.sum(), 1), found[ratios != 1].sum()


def run(tests=TESTS, screens=400):
    if not RECORDS.is_dir():
        yield "Not run", ABSENT
        return
    with warnings.catch_warnings(action="ignore"):
        rows = xrrmeta.read(RECORDS, **ARMS).query("events_treated + events_control > 0")
    counts = [term[COUNT_COLUMNS].to_numpy(int) for _, term in rows.groupby("analysis")]
    terms = [tuple(map(tuple, table.tolist())) for table in counts]
    large = np.flatnonzero([table[:, ::2].sum() >= FEWEST_EVENTS for table in counts])
    planted = np.isin(np.arange(len(terms)), large[::3])
    yield "terms, and those that get the effect", (len(terms), int(planted.sum()))
    for column, test in tests.items():
        # The totals alone decide which terms are tested, so it is the same ones in every screen.
        kept = np.array(testable([test(term)[1] for term in terms], LEVEL))
        tested = list(compress(terms, kept))
        yield f"{column}, terms tested", len(tested)
        for ratio in RATIOS:
            ratios, random = np.where(planted[kept], ratio, 1), np.random.default_rng(0)
            false, true = np.transpose(
                [one_screen(test, tested, ratios, random) for _ in range(screens)]
            )
            error = false.std(ddof=1) / screens**0.5
            yield f"{column}, ratio {ratio}, false discoveries", f"{false.mean():.3f} ± {error:.3f}"
            if ratio != 1:
                yield f"{column}, ratio {ratio}, power", true.mean() / planted.sum()
