"""The classical part of each finding. Analyses of one shape are pooled in one vectorised call."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xrrmeta._findings import Classical, Comparator
from xrrmeta._records import Analysis
from xrrmeta._settings.workflow import AnalysisSettings
from xrrmeta._statistics.classical import RANDOM_EFFECTS, Pooled, compare

_NUMBERS = ("estimate", "ci_low", "ci_high", "pvalue", "tau2", "i2", "reason")


def classical_findings(
    families: Sequence[Sequence[Analysis]], settings: AnalysisSettings
) -> list[Classical]:
    """One for each analysis of each family, in order."""
    analyses = [analysis for family in families for analysis in family]
    alike = defaultdict(list)
    for position, analysis in enumerate(analyses):
        if analysis.studies and not analysis.invalid_reason:
            alike[len(analysis.studies), analysis.person_time].append(position)

    comparators: dict[int, tuple[Comparator, ...]] = {}
    for (_, person_time), positions in alike.items():
        tables = np.array([analyses[at].table for at in positions], dtype=float)
        counts = np.ascontiguousarray(np.moveaxis(tables, -1, 0))
        level = settings.confidence_level
        results = compare(*counts, confidence_level=level, person_time=person_time)
        measure = "rate ratio" if person_time else "odds ratio"
        by_method = [_unpack(method, measure, pooled) for method, pooled in results.items()]
        comparators.update(zip(positions, zip(*by_method, strict=True), strict=True))
    return [Classical(comparators.get(at, ())) for at in range(len(analyses))]


def _unpack(method: str, measure: str, pooled: Pooled) -> list[Comparator]:
    fields = [getattr(pooled, name).tolist() for name in _NUMBERS]
    return [
        Comparator(method, measure, *values)._replace(random_effects=method in RANDOM_EFFECTS)
        for values in zip(*fields, strict=True)
    ]
