"""False discoveries over many analyses: each one's evidence, and the q-values of all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xrrmeta._findings import Finding
from xrrmeta._findings.screening import Adjusted, Evidence
from xrrmeta._statistics.questions import Answers, Question


def questions(finding: Finding) -> list[Question]:
    """What `evidence` will ask, given the finding's interval."""
    return []


def evidence(finding: Finding, answers: Answers) -> Evidence:
    return Evidence(finding.interval.pvalue if finding.interval and finding.conclusion else None)


def adjust(family: Sequence[Evidence]) -> list[Adjusted]:
    """The one statistic that comes after the shards."""
    return [Adjusted(qvalue) for qvalue in qvalues([member.pvalue for member in family])]


def with_qvalues(findings: Sequence[Finding]) -> list[Finding]:
    adjusted = adjust([finding.evidence for finding in findings])
    return [replace(f, adjusted=values) for f, values in zip(findings, adjusted, strict=True)]


def qvalues(pvalues: Sequence[float | None]) -> list[float | None]:
    """Benjamini-Hochberg. None is no test: it stays None, and does not count."""
    given = np.array(pvalues, dtype=float)
    order = np.argsort(given)[: np.count_nonzero(~np.isnan(given))]
    scaled = given[order] * (len(order) / np.arange(1, len(order) + 1))
    given[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return [None if p is None else q for p, q in zip(pvalues, given.tolist(), strict=True)]
