"""The q-values: the one statistic that comes after the shards."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xrrmeta._findings import Finding
from xrrmeta._findings.screening import Adjusted, Evidence


def adjust(family: Sequence[Evidence], alpha: float) -> list[Adjusted]:
    screen = _among_testable([(it.screen_pvalue, it.least_pvalue) for it in family], alpha)
    signal = _among_testable([(it.signal_pvalue, it.least_signal_pvalue) for it in family], alpha)
    return list(map(Adjusted, qvalues([member.pvalue for member in family]), screen, signal))


def _among_testable(
    tests: Sequence[tuple[float | None, float | None]], alpha: float
) -> list[float | None]:
    """Give the q-values of tests, each of which is its p-value and the least that it could be."""
    kept = testable([least for _, least in tests], alpha)
    return qvalues([p if keep else None for (p, _), keep in zip(tests, kept, strict=True)])


def with_qvalues(findings: Sequence[Finding]) -> list[Finding]:
    adjusted = adjust([finding.evidence for finding in findings], findings[0].settings.alpha)
    return [replace(f, adjusted=values) for f, values in zip(findings, adjusted, strict=True)]


def testable(least_pvalues: Sequence[float | None], alpha: float) -> list[bool]:
    """Mark the terms that could reach α/k, for the least k that at most k could (Tarone's rule).

    The totals alone decide it, and the tests condition on those, so Benjamini-Hochberg keeps its
    level on the terms that remain (Gilbert 2005).
    """
    least = np.array(least_pvalues, dtype=float)
    ordered = np.sort(least[~np.isnan(least)])
    counts = np.arange(1, len(ordered) + 2)
    k = counts[(ordered.searchsorted(alpha / counts, "right") <= counts).argmax()]
    return list((least <= alpha / k).tolist())


def qvalues(pvalues: Sequence[float | None]) -> list[float | None]:
    """Benjamini-Hochberg. None is no test: it stays None, and does not count."""
    given = np.array(pvalues, dtype=float)
    order = np.argsort(given)[: np.count_nonzero(~np.isnan(given))]
    scaled = given[order] * (len(order) / np.arange(1, len(order) + 1))
    given[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return [None if p is None else q for p, q in zip(pvalues, given.tolist(), strict=True)]
