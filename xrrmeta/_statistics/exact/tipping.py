"""How the conclusion depends on the bound on τ."""

import math
from functools import cache
from typing import Any

import numpy as np

from xrrmeta._findings import Curve, Interval, ratio_of
from xrrmeta._methods.models import MODELS
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import TableQuestion
from xrrmeta._statistics.exact.grid import NO_EFFECT, Floats
from xrrmeta._statistics.exact.model import distribution_of

_STEPS_A_UNIT = 100
_POINTS_A_ROUND = 3
# It is a single task, which must stay short.
_MOST_REPLICATES = 200_000


class TippingQuestion(TableQuestion):
    """The smallest τ, to a hundredth, at which no effect is accepted."""

    def identity(self) -> list[Any]:
        return ["tipping", *self._identity("step", "search", "max_tau")]

    def seconds(self) -> float:
        return 20 * self.point_seconds(min(self.settings.replicates, _MOST_REPLICATES))

    def answer(self) -> Floats:
        settings, model, test = self.settings, distribution_of(self.settings), self.test()
        mu, replicates = np.array([NO_EFFECT]), min(settings.replicates, _MOST_REPLICATES)

        def first_accepted(nu: Floats) -> int:
            accepted = test.pvalues(mu, nu[None], replicates)[0] >= settings.alpha
            return int(np.append(accepted, True).argmax())

        nu = model.variances(mu, self.table, settings)[0]
        if (first := first_accepted(nu)) in (0, len(nu)):
            return np.array([math.inf if first else 0.0])
        below, above = model.tau_at(NO_EFFECT, nu[first - 1 : first + 1]).round(9) * _STEPS_A_UNIT
        rejected, accepted = math.floor(round(below, 6)), math.ceil(round(above, 6))
        variances = hundredths(settings.model)
        while accepted - rejected > 1:
            steps = np.unique(np.linspace(rejected, accepted, _POINTS_A_ROUND + 2).astype(int))
            first = first_accepted(variances[steps[1:-1]])
            rejected, accepted = steps[first], steps[first + 1]
        return np.array([min(accepted / _STEPS_A_UNIT, settings.declared_model.tau_limit)])

    def settled_by(self, curve: Curve) -> float | None:
        """Give the answer, if the interval's p-values already settle it."""
        accepted = curve.pvalue[curve.mu.searchsorted(NO_EFFECT)] >= self.settings.alpha
        if accepted[0]:
            return 0.0
        return math.inf if self.settings.max_tau is None and not accepted.any() else None


@cache
def hundredths(name: str) -> Floats:
    """Give ν at no effect, for each hundredth of τ."""
    model = distribution_of(MethodSettings(model=name))
    taus = np.arange(math.ceil(MODELS[name].tau_limit * _STEPS_A_UNIT) + 1) / _STEPS_A_UNIT
    return model.variance_at(np.full(len(taus), NO_EFFECT), taus)


def by_bound(
    interval: Interval, settings: MethodSettings
) -> tuple[tuple[float, float, float], ...]:
    """Interpolate (bound, lower ratio, upper ratio) at each of the curve's ν."""
    mu, nu, pvalue, _ = interval.curve
    alpha, known = settings.alpha, ~np.isnan(pvalue)
    accepted, level = pvalue >= alpha, math.sqrt(-math.log(alpha))
    # Both limits at once: the upper one is the lower one of the rows in reverse.
    ways, columns = np.array([[1], [-1]]), np.arange(nu.shape[1])
    inner = np.array([accepted.argmax(axis=0), accepted[::-1].argmax(axis=0)])
    rows = np.arange(1, len(mu) + 1)[:, None]
    outer = ((np.array([known, known[::-1]]) & (rows <= inner[:, None])) * rows).max(axis=1) - 1
    ends = np.array([inner, outer]) * ways - (ways < 0)
    near, far = np.sqrt(-np.log(np.fmin(pvalue[ends, columns], 1)))
    start, stop = np.log(mu / (1 - mu))[ends]
    share = np.minimum(np.maximum((level - near) / np.maximum(far - near, 1e-9), 0), 1)
    logit = np.where(outer < 0, -ways * 700, start + share * (stop - start))
    edges = np.where(accepted.any(axis=0), 1 / (1 + np.exp(-logit)), interval.estimate)
    whole = np.array([[interval.ci_low], [interval.ci_high]])
    edges = ways * np.maximum(np.minimum.accumulate(ways * edges, axis=1), ways * whole)
    edges[:, -1:] = whole
    limits = [list(map(ratio_of, side)) for side in edges.round(9).tolist()]
    taus = np.sqrt(
        np.interp(
            nu[mu.searchsorted(NO_EFFECT)], hundredths(settings.model), _squares(settings.model)
        )
    )
    return tuple(
        {
            tau: (tau, *ends) for tau, *ends in zip(taus.round(3).tolist(), *limits, strict=True)
        }.values()
    )


@cache
def _squares(name: str) -> Floats:
    limit = MODELS[name].tau_limit
    return np.minimum(np.arange(len(hundredths(name))) / _STEPS_A_UNIT, limit) ** 2
