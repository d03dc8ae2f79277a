"""The methods that condition on each study's events: the GLMM and the exact common effect."""

import math
from collections.abc import Iterator

import numpy as np

from xrrmeta._methods.comparators import ClassicalMethod
from xrrmeta._statistics.classical.common_effect import TreatedTotal
from xrrmeta._statistics.classical.effects import Floats
from xrrmeta._statistics.classical.methods import Tables, uncorrected_mantel_haenszel
from xrrmeta._statistics.classical.pooled import Fit, Pooled
from xrrmeta._statistics.exact.normal import fit
from xrrmeta._statistics.exact.normal.conditional import studies_of
from xrrmeta._statistics.exact.table import Table

_LARGEST_TAU = 10.0


def _each(counts: Floats, person_time: bool) -> Iterator[Table]:
    for rows in np.moveaxis(counts, 0, -1).reshape(-1, counts.shape[-1], 4).tolist():
        yield Table.from_counts(
            [(int(a), n1, int(c), n2) for a, n1, c, n2 in rows], person_time, odds=not person_time
        )


def glmm(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Fit the hypergeometric-normal model or, with person-time, the binomial-normal one."""
    counts, person_time, found = tables.counts, tables.person_time, []
    for table in _each(counts, person_time):
        studies = studies_of(table) if table.trials else None
        theta, tau, _ = best = (
            fit.maximise(studies, _LARGEST_TAU) if studies else fit.Fit(math.nan, 0, 0)
        )
        finite = studies and math.isfinite(theta)
        found.append(
            (
                theta,
                fit.variance_of_theta(studies, best) if studies and finite else math.inf,
                tau**2,
            )
        )
    theta, variance, tau2 = np.array(found).T.reshape(3, *counts.shape[1:-1])
    obstacles = {
        "The estimate is 0 or infinite, and has no interval.": np.isinf(theta),
        "The fit does not converge.": np.isinf(variance) | (tau2 >= _LARGEST_TAU**2),
    }
    fitted = Fit(theta, variance, tau2, np.full(theta.shape, np.nan), obstacles)
    return tables.infer(method, fitted, level)


def exact_common_effect(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Test one ratio common to all studies, by the distribution of the treated events' total."""
    counts = tables.counts
    each = _each(counts, tables.person_time)
    totals = (TreatedTotal(table) if table.trials else None for table in each)
    found = [[*it.estimate(level), it.pvalue(), 0.0] if it else [math.nan] * 5 for it in totals]
    numbers = np.array(found).T.reshape(5, *counts.shape[1:-1])
    absent = np.full(numbers[0].shape, np.nan)
    reason = np.where(
        np.isnan(numbers[0]), uncorrected_mantel_haenszel(tables, method, level).reason, ""
    )
    return Pooled(*numbers, absent, reason, absent, absent)  # type: ignore[call-arg]
