"""The row that `review(...).summary` has for each analysis, on the ratio's scale."""

import math

from xrrmeta._findings import Finding
from xrrmeta._presentation.tables.rows import Row, caution_labels, summary_row

_TEXTS = ("id", "review", "analysis", "name", "subgroup", "subgroup_by", "status", "measure")
_RESULT = ("studies", "ratio", "ratio_low", "ratio_high", "pvalue")
_MORE = (
    *("any_low", "any_high", "any_pvalue"),
    *("risk_difference", "risk_difference_low", "risk_difference_high"),
    *("tau", "prediction_low", "prediction_high", "subgroup_pvalue", "margin_pvalue"),
    *("events_treated", "n_treated", "events_control", "n_control"),
)
_COMMON = ("common_ratio", "common_low", "common_high", "common_pvalue")
_PRIMARY = ("primary_estimate", "primary_low", "primary_high", "primary_pvalue")
_SIGNAL = ("signal_pvalue", "signal_qvalue")


def review_row(finding: Finding) -> Row:
    """Give the exact result with the other two lines. What is absent is NaN, or an empty text."""
    row = summary_row(finding)

    def numbers(names: tuple[str, ...]) -> Row:
        return {name: math.nan if row.get(name) is None else row[name] for name in names}

    if finding.settings.prior and finding.common_effect:
        row.update(zip(_COMMON, finding.common_effect[2:6], strict=True))
    found = {name: row[name] or "" for name in _TEXTS} | numbers(_RESULT)
    found |= {"conclusion": row["conclusion"] or ""} | numbers(_COMMON + _MORE)
    if finding.primary:
        method = finding.primary.comparator
        found |= {"primary": method.method, "primary_measure": method.measure.replace(" ", "_")}
        found.update(zip(_PRIMARY, method[2:6], strict=True))
    if finding.analysis.screened:
        found |= numbers(_SIGNAL)
    return found | {"cautions": caution_labels(finding), "message": row["message"]}
