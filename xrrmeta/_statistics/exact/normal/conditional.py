"""A study's treated events y, given its total and its log ratio t: P(y) ∝ w(y)·exp(t·y).

w is C(N1, y)·C(N2, n - y) for the odds ratio, and C(n, y)·(N1/N2)^y for the rate ratio.
"""

import math
from typing import NamedTuple

import numpy as np

from xrrmeta._statistics.exact.grid import Floats, Integers
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.table import Table

# Outcomes less likely than this share of the likeliest cannot change a sum.
NEGLIGIBLE_WEIGHT = 1e-18
# No table within the limits has a finite log ratio beyond this.
FAR = 80.0


class Studies(NamedTuple):
    """Study k's possible outcomes have the rows from `offsets[k]`."""

    offsets: Integers
    observed: Integers
    # w at the next row over w at this, and 0 at a study's last. It falls from row to row.
    steps: Floats
    log_weights: Floats
    # Scratch space, one entry a row.
    work: Floats


def studies_of(table: Table) -> Studies:
    steps, logs, offsets, observed = [], [], [0], []
    for trial in table.trials:
        steps.append(table.steps(trial))
        logs.append(np.append(0, np.log(steps[-1][:-1]).cumsum()))
        observed.append(offsets[-1] + trial.events_treated - table.possible(trial).start)
        offsets.append(offsets[-1] + len(steps[-1]))
    return Studies(
        np.array(offsets),
        np.array(observed),
        np.concatenate(steps),
        np.concatenate(logs),
        np.empty(offsets[-1]),
    )


@helper
def mode_at(studies: Studies, study: int, factor: float) -> int:
    """Find the row of a study's likeliest outcome, where exp(t) is `factor`."""
    mode, above = studies.offsets[study], studies.offsets[study + 1] - 1
    while mode < above:
        middle = (mode + above) // 2
        if studies.steps[middle] * factor > 1:
            mode = middle + 1
        else:
            above = middle
    return mode  # type: ignore[no-any-return]


@helper
def tilt(studies: Studies, study: int, t: float) -> tuple[int, int, int, float]:
    """Fill `work` with P(y) over P(mode). Gives its first row, the mode, its last, and its sum."""
    first, last = studies.offsets[study], studies.offsets[study + 1] - 1
    steps, work, factor = studies.steps, studies.work, math.exp(min(max(t, -FAR), FAR))
    low = high = mode = mode_at(studies, study, factor)
    work[mode] = total = weight = 1.0
    while high < last and weight > NEGLIGIBLE_WEIGHT:
        weight *= steps[np.uint64(high)] * factor
        high += 1
        work[np.uint64(high)] = weight
        total += weight
    weight = 1.0
    while low > first and weight > NEGLIGIBLE_WEIGHT:
        low -= 1
        weight *= 1 / (steps[np.uint64(low)] * factor)
        work[np.uint64(low)] = weight
        total += weight
    return low, mode, high, total


@helper
def at_ratio(studies: Studies, study: int, t: float) -> tuple[float, float, float]:
    """Give log P(observed y), the observed y less the mean, and the variance."""
    low, mode, high, total = tilt(studies, study, t)
    mean = square = 0.0
    for row in range(low, high + 1):
        part = studies.work[np.uint64(row)] * (row - mode)
        mean += part
        square += part * (row - mode)
    mean, observed = mean / total, studies.observed[study]
    height = studies.log_weights[observed] - studies.log_weights[mode] + t * (observed - mode)
    return height - math.log(total), observed - mode - mean, square / total - mean * mean


@kernel
def fill_variances(studies: Studies, thetas: Floats, out: Floats) -> None:
    for study in range(len(out)):
        for at in range(len(thetas)):
            out[study, at] = at_ratio(studies, study, thetas[at])[2]


@helper
def _shortfall(studies: Studies, study: int, t: float, part: int, tail: float) -> float:
    """Give what falls through 0 at the estimate (part 0), lower limit (1) or upper limit (2)."""
    if part == 0:
        return at_ratio(studies, study, t)[1]
    low, _, high, total = tilt(studies, study, t)
    below = 0.0
    for row in range(low, min(studies.observed[study] + part - 1, high + 1)):
        below += studies.work[row]
    return below / total - (1 - tail if part == 1 else tail)


@kernel
def _fill_intervals(studies: Studies, tail: float, out: Floats) -> None:
    for study in range(len(out)):
        for part in range(3):
            t, reach = 0.0, FAR / 2
            if part != 2 and studies.observed[study] == studies.offsets[study]:
                t = -math.inf
            elif part != 1 and studies.observed[study] == studies.offsets[study + 1] - 1:
                t = math.inf
            while reach > 1e-9 and math.isfinite(t):
                t += math.copysign(reach, _shortfall(studies, study, t, part, tail))
                reach /= 2
            out[study, part] = math.exp(t)


def conditional_odds_ratios(table: Table, alpha: float) -> list[tuple[float, float, float]]:
    """Give each study's conditional maximum-likelihood estimate and its exact limits."""
    out = np.empty((len(table.trials), 3))
    _fill_intervals(studies_of(table), alpha / 2, out)
    return [(estimate, low, high) for estimate, low, high in out.tolist()]
