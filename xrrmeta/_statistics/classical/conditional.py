"""The methods that condition on each study's events, from the normal model's own likelihood."""

import math
from collections.abc import Iterator

import numpy as np

from xrrmeta._methods.comparators import ClassicalMethod
from xrrmeta._statistics.classical.effects import Floats
from xrrmeta._statistics.classical.methods import Tables, uncorrected_mantel_haenszel
from xrrmeta._statistics.classical.pooled import Fit, Pooled
from xrrmeta._statistics.exact.normal import fit
from xrrmeta._statistics.exact.normal.conditional import FAR, Studies, studies_of
from xrrmeta._statistics.exact.table import Table

_LARGEST_TAU = 10.0
# Totals this close in probability to the observed one are as likely.
_TIE = 1 + 1e-7
_NEGLIGIBLE_LOG = -60


def _each(counts: Floats, person_time: bool) -> Iterator[Studies | None]:
    for rows in np.moveaxis(counts, 0, -1).reshape(-1, counts.shape[-1], 4).tolist():
        table = Table.from_counts(
            [(int(a), n1, int(c), n2) for a, n1, c, n2 in rows], person_time, odds=not person_time
        )
        yield studies_of(table) if table.trials else None


def glmm(tables: Tables, method: ClassicalMethod, level: float) -> Pooled:
    """Fit the hypergeometric-normal model or, with person-time, the binomial-normal one."""
    counts, person_time, found = tables.counts, tables.person_time, []
    for studies in _each(counts, person_time):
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
    counts, person_time, tail = tables.counts, tables.person_time, (1 - level) / 2
    found = [
        _common_effect(studies, tail) if studies else [math.nan] * 5
        for studies in _each(counts, person_time)
    ]
    numbers = np.array(found).T.reshape(5, *counts.shape[1:-1])
    absent = np.full(numbers[0].shape, np.nan)
    reason = np.where(
        np.isnan(numbers[0]), uncorrected_mantel_haenszel(tables, method, level).reason, ""
    )
    return Pooled(*numbers, absent, reason, absent, absent)  # type: ignore[call-arg]


def _total(studies: Studies, theta: float) -> tuple[Floats, Floats]:
    """The treated events of all studies less the observed, and their probabilities at θ."""
    start, pmf = 0, np.ones(1)
    for first, stop, observed in zip(
        studies.offsets, studies.offsets[1:], studies.observed, strict=False
    ):
        logs = studies.log_weights[first:stop] + theta * np.arange(stop - first)
        kept = np.flatnonzero(logs > logs.max() + _NEGLIGIBLE_LOG)
        pmf = np.convolve(pmf, np.exp(logs[kept] - logs.max()))
        inner = np.flatnonzero(pmf > pmf.max() * math.exp(_NEGLIGIBLE_LOG))
        start += first + kept[0] + inner[0] - observed
        pmf = pmf[inner] / pmf.sum()
    return start + np.arange(len(pmf), dtype=float), pmf


def _common_effect(studies: Studies, tail: float) -> list[float]:
    theta = fit.maximise(studies, 0.0).theta

    def limit(way: int) -> float:
        """Where the chance of the observed total, or one further the other way, falls to `tail`."""
        if theta == way * math.inf:
            return theta
        at = theta if math.isfinite(theta) else 0.0
        # A distribution that is tilted from a nearby θ keeps its digits, so it is made again there.
        while True:
            totals, pmf = _total(studies, at)
            spread = math.sqrt(max((pmf * totals**2).sum() - (pmf * totals).sum() ** 2, 1))
            shift, reach = 0.0, 2 / spread
            for _ in range(40):
                tilted = pmf * np.exp(shift * (totals - totals.mean()))
                shift += way * math.copysign(
                    reach, tilted[way * totals <= 0].sum() / tilted.sum() - tail
                )
                reach /= 2
            at += shift
            if abs(shift) < 3.9 / spread or abs(at) > FAR:
                return at

    totals, pmf = _total(studies, 0.0)
    pvalue = pmf[pmf <= pmf[totals == 0].sum() * _TIE].sum()
    return [*np.exp([theta, limit(-1), limit(1)]), min(max(pvalue, np.finfo(float).tiny), 1), 0.0]
