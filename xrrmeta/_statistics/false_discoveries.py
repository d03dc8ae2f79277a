"""The q-values: the one statistic that comes after the shards."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xrrmeta._findings import Finding
from xrrmeta._findings.screening import Adjusted, Evidence


def adjust(family: Sequence[Evidence], alpha: float) -> list[Adjusted]:
    kept = testable([member.least_pvalue for member in family], alpha)
    screened = [
        member.screen_pvalue if keep else None for member, keep in zip(family, kept, strict=True)
    ]
    return list(map(Adjusted, qvalues([member.pvalue for member in family]), qvalues(screened)))


def with_qvalues(findings: Sequence[Finding]) -> list[Finding]:
    adjusted = adjust([finding.evidence for finding in findings], findings[0].settings.alpha)
    return [replace(f, adjusted=values) for f, values in zip(findings, adjusted, strict=True)]


def testable(least_pvalues: Sequence[float | None], alpha: float) -> list[bool]:
    """Tarone's rule: the terms that could reach α/k, for the least k that no more than k could.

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
