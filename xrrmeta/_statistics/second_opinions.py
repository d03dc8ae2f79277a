"""The results that a finding's sentences set beside its exact one, whatever its comparators."""

import math
from statistics import NormalDist

import numpy as np

from xrrmeta._findings import Comparator, Finding
from xrrmeta._methods.comparators import COMMON_EFFECT, ODDS_RATIO, RATE_RATIO
from xrrmeta._statistics.classical.common_effect import TreatedTotal, score
from xrrmeta._statistics.classical.effects import Rates
from xrrmeta._statistics.classical.mantel_haenszel import rate_ratio_sums
from xrrmeta._statistics.exact.table import Table

# Equal weights have moved an estimate if it lies outside the weighted one's interval, or differs
# from it by a standard error and by the first factor. A difference within the second never counts.
NOTABLE_FACTOR, _SLIGHT_FACTOR = 1.25, 1.05
# The exact test is not tried where the score is under this part of its critical value.
_HOPELESS = 0.75


def common_effect(finding: Finding) -> Comparator | None:
    """Test one common effect: always beside a prior or a bound of 0, and else if it shows more.

    Beside a prior it has the result's measure. Otherwise it is the comparator Exact-CE.
    """
    settings, person_time = finding.settings, finding.analysis.person_time
    always = settings.prior or settings.max_tau == 0
    if not always and finding.conclusion != "inconclusive":
        return None
    odds = finding.measure == "odds_ratio" if settings.prior else not person_time
    measure = ODDS_RATIO if odds else RATE_RATIO
    name = COMMON_EFFECT.name
    found = next((c for c in finding.comparators if c[:2] == (name, measure)), None)
    if not found:
        table = Table.from_counts(finding.analysis.table, person_time, odds)
        critical = NormalDist().inv_cdf(1 - settings.alpha / 2)
        if not table.trials or not (always or abs(score(table)) > _HOPELESS * critical):
            return None
        total = TreatedTotal(table)
        if not always and total.pvalue() >= settings.alpha:
            return None
        numbers = *total.estimate(settings.confidence_level), total.pvalue(), 0.0, math.nan
        found = Comparator(
            name, measure, *numbers, "", "", COMMON_EFFECT.description, COMMON_EFFECT.sources
        )
    shows_more = found.pvalue < settings.alpha and found.conclusion != "inconclusive"
    return found if found.conclusion and (always or shows_more) else None


def weighted_estimate(finding: Finding) -> Comparator | None:
    """Give the Mantel-Haenszel rate ratio, if weighing the studies alike has moved from it.

    Its variance is Greenland and Robins's for rates, since the exact ratio is one of rates too.
    """
    interval, settings = finding.interval, finding.settings
    if not (interval and interval.studies_used > 1):
        return None
    if not settings.declared_statistic.weighs_studies_alike:
        return None
    rates = Rates(*np.array(finding.analysis.table, float).T)
    above, below, spread = map(float, rate_ratio_sums(rates))
    if not (above and below):
        return None
    ratio, error = above / below, math.sqrt(spread / above / below)
    margin = math.exp(min(NormalDist().inv_cdf(1 - settings.alpha / 2) * error, 700))
    factor = max(min(margin, max(NOTABLE_FACTOR, math.exp(min(error, 700)))), _SLIGHT_FACTOR)
    if ratio / factor <= interval.ratios[0] <= ratio * factor:
        return None
    pvalue = math.erfc(abs(math.log(ratio)) / error / math.sqrt(2))
    numbers = ratio, ratio / margin, ratio * margin, pvalue, 0.0, math.nan
    return Comparator("Mantel-Haenszel", RATE_RATIO, *numbers, "", sources=("Greenland 1985",))
