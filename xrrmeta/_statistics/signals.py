"""A screen's signal: the exact test that treatment has no effect in any trial.

No effect in any trial leaves nothing to vary between trials, so the conditional test of one common
effect holds its level there whatever the model or the heterogeneity.
"""

from xrrmeta._findings.screening import Evidence
from xrrmeta._records import Analysis
from xrrmeta._statistics.classical.common_effect import TreatedTotal
from xrrmeta._statistics.exact.table import Table


def with_signal(evidence: Evidence, analysis: Analysis) -> Evidence:
    """Add an adverse event's test to its evidence, if any trial says something about the ratio."""
    person_time = analysis.person_time
    table = Table.from_counts(analysis.table, person_time, odds=not person_time)
    if not table.trials:
        return evidence
    total = TreatedTotal(table)
    return evidence._replace(
        signal_pvalue=total.pvalue(),
        least_signal_pvalue=total.least_pvalue(),
        common_ratio=total.ratio(),
    )
