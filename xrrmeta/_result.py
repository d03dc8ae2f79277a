"""The public result of one analysis."""

import io
import math
from dataclasses import dataclass, fields
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from xrrmeta._findings import Finding
from xrrmeta._presentation.tables import rows as tables

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, init=False)
class Result:
    """One row of summary.csv, with NaN where there is no number.

    `estimate`, `ci_low` and `ci_high` are on the scale of μ, and `rr`, `rr_low` and `rr_high` are
    μ/(1-μ). The limits are rejected values, so `ci_low == 0.5` excludes no effect. `pvalue` is for
    μ = 0.5, obtained by `pvalue_method` with the standard error `mc_error`.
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
        """The results that `leave_one_out` and `cumulative` ask for, as in sensitivity.csv."""
        return _frame(tables.sensitivity_rows(self._finding), tables.SENSITIVITY_COLUMNS)

    @property
    def curve(self) -> "pd.DataFrame":
        """Every evaluated `mu`, `nu` and `pvalue`."""
        points = np.empty((0, 3))
        if self._finding.interval:
            mu, nu, pvalue, _ = self._finding.interval.curve
            points = np.stack(np.broadcast_arrays(mu[:, None], nu, pvalue), axis=-1)
            points = points[~np.isnan(pvalue)]
        return _frame(points, ("mu", "nu", "pvalue"))

    def save_figure(self, path: str | PathLike[str], kind: str = "forest") -> None:
        """Save forest, pvalue, region, leave_one_out or cumulative as .svg, .png or .pdf."""
        from xrrmeta._presentation.charts.files import save_figure

        save_figure(self._finding, kind, path)

    def __str__(self) -> str:
        from xrrmeta._presentation.terminal import print_findings

        text = io.StringIO()
        print_findings([self._finding], text)
        return text.getvalue().rstrip()

    def _repr_html_(self) -> str:
        from xrrmeta._presentation.pages.notebook import finding_html

        return finding_html(self._finding)


def _frame(rows: Any, columns: tuple[str, ...]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=list(columns))
