"""A finding beside its classical comparators, and what each of them concludes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from xrrmeta._classical import Pooled, compare
from xrrmeta._findings import Finding, Interval

# The treated arm's rate against the control's. Whether higher is worse is not ours to say.
Conclusion = Literal["higher", "lower", "inconclusive"]

_BATCH = 256


class Comparator(NamedTuple):
    """One classical result. Where `reason` is not empty, its numbers are NaN."""

    method: str
    measure: str
    estimate: float
    ci_low: float
    ci_high: float
    pvalue: float
    tau2: float
    i2: float
    reason: str

    @property
    def conclusion(self) -> Conclusion | None:
        if math.isnan(self.estimate):
            return None
        return "higher" if self.ci_low > 1 else "lower" if self.ci_high < 1 else "inconclusive"


class Appraisal(NamedTuple):
    finding: Finding
    comparators: tuple[Comparator, ...]

    @property
    def conclusion(self) -> Conclusion | None:
        interval = self.finding.interval
        return exact_conclusion(interval) if interval else None

    @property
    def dissenters(self) -> list[Comparator]:
        """The classical results whose conclusion is not the exact one."""
        exact = self.conclusion
        return [c for c in self.comparators if exact and c.conclusion not in (None, exact)]


def exact_conclusion(interval: Interval) -> Conclusion | None:
    """The limits are rejected values, so a limit of 0.5 excludes it."""
    if not interval.studies_used:
        return None
    if interval.ci_low >= 0.5:
        return "higher"
    return "lower" if interval.ci_high <= 0.5 else "inconclusive"


def appraise(finding: Finding) -> Appraisal:
    return _appraise_batch([finding])[0]


def appraise_all(findings: Iterable[Finding]) -> Iterator[Appraisal]:
    """Appraise a stream in order, pooling analyses of one shape in one vectorised call."""
    stream = iter(findings)
    while batch := list(islice(stream, _BATCH)):
        yield from _appraise_batch(batch)


def _appraise_batch(findings: Sequence[Finding]) -> list[Appraisal]:
    alike = defaultdict(list)
    for position, finding in enumerate(findings):
        analysis, level = finding.analysis, finding.settings.confidence_level
        if analysis.studies and finding.status != "invalid":
            alike[len(analysis.studies), analysis.person_time, level].append(position)

    comparators: dict[int, tuple[Comparator, ...]] = {}
    for (_, person_time, level), positions in alike.items():
        tables = np.array([findings[at].analysis.table for at in positions], dtype=float)
        counts = np.ascontiguousarray(np.moveaxis(tables, -1, 0))
        results = compare(*counts, confidence_level=level, person_time=person_time)
        measure = "rate ratio" if person_time else "odds ratio"
        by_method = [_unpack(method, measure, pooled) for method, pooled in results.items()]
        comparators.update(zip(positions, zip(*by_method, strict=True), strict=True))
    return [Appraisal(finding, comparators.get(at, ())) for at, finding in enumerate(findings)]


def _unpack(method: str, measure: str, pooled: Pooled) -> list[Comparator]:
    fields = [getattr(pooled, name).tolist() for name in Comparator._fields[2:]]
    return [Comparator(method, measure, *values) for values in zip(*fields, strict=True)]
