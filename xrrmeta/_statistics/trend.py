"""Whether the studies' ratios go with their event rates, which both models assume they do not."""

import math

import numpy as np

from xrrmeta._records import Analysis

FEWEST_STUDIES = 10
# One in a hundred, on either side together.
_NOTABLE_Z = 2.576


def trend(analysis: Analysis) -> int:
    """Test whether the ratio goes with the event rate: 1 if it rises, -1 if it falls, else 0."""
    rows = [row for row in analysis.table if row[0] + row[2]]
    if len(rows) < FEWEST_STUDIES:
        return 0
    treated, n_treated, control, n_control = np.array(rows, float).T
    events, size = treated + control, n_treated + n_control
    above, below = (treated * n_control / size).sum(), (control * n_treated / size).sum()
    if not (above and below):
        return 0
    chance = above * n_treated / (above * n_treated + below * n_control)
    excess, variance = treated - events * chance, events * chance * (1 - chance)
    if not analysis.person_time:
        # Common events vary less than Poisson counts do.
        scale = np.maximum(1 - events / size, 1 / size)
        excess, variance = excess / scale, variance / scale
    spread = ((excess**2 / variance).sum() - len(rows) + 1) / (
        variance.sum() - (variance**2).sum() / variance.sum()
    )
    shrink = 1 / (1 + variance * max(spread, 0))
    weight, rate = variance * shrink, np.log(events / size)
    rate -= (weight * rate).sum() / weight.sum()
    information = float((weight * rate**2).sum())
    z = (
        float((excess * shrink * rate).sum()) / math.sqrt(information)
        if information > 1e-12
        else 0.0
    )
    return int(math.copysign(abs(z) > _NOTABLE_Z, z))
