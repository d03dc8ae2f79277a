"""A plain, slow transcription of the paper. It shares no code with the package.

A table has one row a study: treated events, treated size, control events, control size.
"""

import itertools
from functools import cache

import numpy as np
from scipy import integrate, special, stats

TIE = 1e-9


def nu_sup(mu):
    return mu * (1 - mu) * min(mu / (1 + mu), (1 - mu) / (2 - mu))


def shapes(mu, nu):
    total = (mu * (1 - mu) - nu) / nu
    return mu * total, (1 - mu) * total


def informative(table):
    return [row for row in table if row[0] + row[2]]


def balanced_outcomes(y1, n1, y2, n2, person_time=False):
    """Section 3.2.2: treated events, all events and probability, with the larger arm resampled."""
    if not person_time:
        y1, y2 = min(y1, n1), min(y2, n2)
    events, large, small = (y1, n1, n2) if n1 > n2 else (y2, n2, n1)
    # Twelve standard deviations each way hold all that a double can tell.
    centre, reach = events * small / large, 6 * events**0.5 + 40
    kept = np.arange(max(0, int(centre - reach)), min(events, int(centre + reach)) + 1)
    if person_time:
        weight = stats.binom.pmf(kept, events, small / large)
    else:
        # scipy's hypergeom.pmf takes far too long with arms of millions.
        weight = np.exp(stats.hypergeom.logpmf(kept, large, events, small))
    treated, total = (kept, kept + y2) if n1 > n2 else (np.full_like(kept, y1), kept + y1)
    some = total > 0
    return treated[some], total[some], weight[some] / weight[some].sum()


@cache
def expectations(y1, n1, y2, n2, person_time=False):
    treated, total, weight = balanced_outcomes(y1, n1, y2, n2, person_time)
    corrected = (treated + 0.5) / (total + 1)
    return np.array([treated / total, corrected, corrected**2, 1 / (total + 1)]) @ weight


def moments_of_sums(sums, k):
    """The estimate, its variance, the corrected mean and ν."""
    a, b, c, d = sums
    m = b / k
    nu = np.maximum(0, (c - m * d) / (k - d) - m**2)
    return a / k, (m * (1 - m) * d + (k - d) * nu) / k**2, m, nu


def moments(table, person_time=False):
    table = informative(table)
    return moments_of_sums(sum(expectations(*row, person_time) for row in table), len(table))


def wald(table, mu, person_time=False):
    estimate, variance, _, _ = moments(table, person_time)
    return (estimate - mu) ** 2 / variance


@cache
def pmf(n, ratio, mu, nu):
    """Step 1a with π integrated out numerically, on the logit scale."""
    y = np.arange(n + 1)
    log_choose = special.gammaln(n + 1) - special.gammaln(y + 1) - special.gammaln(n - y + 1)

    def binomial(logit):
        shifted = logit + np.log(ratio)
        return log_choose + y * special.log_expit(shifted) + (n - y) * special.log_expit(-shifted)

    if nu == 0:
        return np.exp(binomial(special.logit(mu)))
    a, b = shapes(mu, nu)
    x = np.linspace(-45, 45, 4501)[:, None]
    beta = a * special.log_expit(x) + b * special.log_expit(-x) - special.betaln(a, b)
    return integrate.trapezoid(np.exp(binomial(x) + beta), x, axis=0)


def probability(table, mu, nu):
    return np.prod([pmf(y1 + y2, n1 / n2, mu, nu)[y1] for y1, n1, y2, n2 in table])


def likelihood_ratio(table, mu, points, levels):
    """The first maximum is over `points` of (μ, share of ν_sup), the second over `levels`."""

    def best(candidates):
        return max(probability(table, m, share * nu_sup(m)) for m, share in candidates)

    null = best((mu, share) for share in levels)
    return np.log(max(best(points), null) / null)


def outcomes(table):
    """Every table with the same totals and arm sizes."""
    studies = [
        [(y, n1, y1 + y2 - y, n2) for y in range(y1 + y2 + 1)]
        for y1, n1, y2, n2 in informative(table)
    ]
    return list(itertools.product(*studies))


def enumerated_pvalue(table, mu, nu, statistic=wald):
    observed = statistic(informative(table), mu)
    tail = [o for o in outcomes(table) if statistic(o, mu) >= observed * (1 - TIE) - 1e-15]
    return sum(probability(outcome, mu, nu) for outcome in tail)


def draw_treated_events(table, mu, nu, replicates, random):
    """Step 1a: one row a replicate."""
    y1, n1, y2, n2 = np.transpose(table)
    size = (replicates, len(table))
    contrast = random.beta(*shapes(mu, nu), size) if nu else np.full(size, mu)
    chance = special.expit(special.logit(contrast) + np.log(n1 / n2))
    return random.binomial((y1 + y2).astype(int), chance)


def simulated_pvalue(table, mu, nu, replicates, seed):
    """Steps 1a and 1b."""
    table = informative(table)
    drawn = draw_treated_events(table, mu, nu, replicates, np.random.default_rng(seed))
    sums = 0
    for (y1, n1, y2, n2), column in zip(table, drawn.T, strict=True):
        values, at = np.unique(column, return_inverse=True)
        sums += np.array([expectations(y, n1, y1 + y2 - y, n2) for y in values.tolist()])[at]
    estimate, variance, _, _ = moments_of_sums(sums.T, len(table))
    return np.mean((estimate - mu) ** 2 / variance >= wald(table, mu) * (1 - TIE))
