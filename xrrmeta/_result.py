"""The public result of one analysis."""

import math
import sys
from dataclasses import dataclass, fields
from os import PathLike
from typing import TYPE_CHECKING, Any

from xrrmeta._findings import Finding
from xrrmeta._presentation.tables import rows as tables
from xrrmeta._presentation.tables.curves import curve_points
from xrrmeta._statistics.exact.interval import no_events

if TYPE_CHECKING:
    import pandas as pd

# The ratio leads, so that nobody takes the limits of μ for its limits.
_FIRST = ("measure", "ratio", "ratio_low", "ratio_high", "pvalue", "conclusion")


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Result:
    """The exact result of one analysis. Print it to read it in sentences.

    Its attributes are the columns of summary.csv, with NaN where there is no number.

    Attributes
    ----------
    ratio, ratio_low, ratio_high : float
        The `measure`, treated against control, and its confidence limits. No effect is 1. The
        limits are rejected values, so a limit of exactly 1 excludes no effect.
    pvalue : float
        The exact p-value for no effect, by `pvalue_method` and with the standard error `mc_error`.
    conclusion : str
        "higher" or "lower" in the treated arm, or "inconclusive". It is empty without a result.
    any_low, any_high, any_pvalue : float
        With `tau_prior`, the limits and the p-value that hold at any heterogeneity.
    estimate, ci_low, ci_high : float
        The result as μ = ratio/(1 + ratio), the scale of the paper. These are not ratios: no effect
        is 0.5.
    status : str
        "ok", "no_events", "invalid" or "failed". `message` says why there is no estimate.
    """

    review: str
    analysis: str
    name: str
    subgroup: str
    status: str
    message: str
    studies: int
    studies_used: int
    statistic: str
    estimate: float
    ci_low: float
    ci_high: float
    pvalue: float
    rr: float
    rr_low: float
    rr_high: float
    nu: float
    pvalue_method: str
    mc_error: float
    confidence_level: float
    model: str
    measure: str
    max_tau: float
    ratio: float
    ratio_low: float
    ratio_high: float
    tipping_tau: float
    tau: float
    tau_low: float
    tau_high: float
    heterogeneity_pvalue: float
    prediction_low: float
    prediction_high: float
    subgroup_pvalue: float
    risk_difference: float
    risk_difference_low: float
    risk_difference_high: float
    subgroup_by: str
    id: str
    conclusion: str
    tau_prior: str
    any_low: float
    any_high: float
    any_pvalue: float
    margin_pvalue: float
    funnel_pvalue: float
    signal_pvalue: float
    signal_qvalue: float

    def __init__(self, finding: Finding) -> None:
        self._finding: Finding
        row, absent = tables.summary_row(finding), {float: math.nan, int: 0, str: ""}
        values = {
            f.name: absent[f.type] if row[f.name] is None else row[f.name]  # type: ignore[index]
            for f in fields(self)
        }
        vars(self).update(values, _finding=finding)

    @property
    def warnings(self) -> list[str]:
        """What to know before relying on the result."""
        return [row["reason"] for row in tables.problem_rows(self._finding)]

    @property
    def comparators(self) -> "pd.DataFrame":
        """The classical methods, as in comparators.csv."""
        return _frame(tables.comparator_rows(self._finding), tables.COMPARATOR_COLUMNS)

    @property
    def sensitivity(self) -> "pd.DataFrame":
        """What `leave_one_out`, `cumulative` and `without` give, as in sensitivity.csv."""
        return _frame(tables.sensitivity_rows(self._finding), tables.SENSITIVITY_COLUMNS)

    @property
    def curve(self) -> "pd.DataFrame":
        """Every evaluated `mu`, `nu` and `pvalue`, with the other columns of pvalues.parquet."""
        interval = self._finding.interval or no_events()
        columns = curve_points([interval.curve])[1]
        return _frame(columns, tuple(columns))

    def save_figure(self, path: str | PathLike[str], kind: str = "forest", **forest: Any) -> None:
        """Save a figure of the report, such as forest, pvalue or funnel.

        The path ends in .svg, .png, .pdf, .tiff or .eps. The keywords are the keys of the setting
        `forest`, and outrank it: `width=180, dpi=600, sort="year", title=False`.
        """
        from xrrmeta._presentation.charts.files import save_figure

        save_figure(self._finding, kind, path, **forest)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Result) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        """List the fields with None for NaN, which is unequal to itself."""
        values = (getattr(self, field.name) for field in fields(self))
        return tuple(None if value != value else value for value in values)

    def __repr__(self) -> str:
        names = (*_FIRST, *(field.name for field in fields(self) if field.name not in _FIRST))
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __str__(self) -> str:
        from xrrmeta._presentation.terminal import finding_text

        # So that `print` never fails, whatever the console's encoding.
        return finding_text(self._finding, sys.stdout)

    def _repr_html_(self) -> str:
        from xrrmeta._presentation.pages.notebook import finding_html

        return finding_html(self._finding)


def _frame(rows: Any, columns: tuple[str, ...]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=list(columns))
