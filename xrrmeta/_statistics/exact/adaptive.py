"""The search that spends its work where it can change a limit.

It scans all of (0, 1) at every ν, follows the ν that accepts furthest to the edge of the hull, and
then looks into each stretch of μ outside the hull where some ν could still accept.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.evaluations import Asking, Evaluations
from xrrmeta._statistics.exact.grid import Floats, Integers, logit
from xrrmeta._statistics.exact.machinery import lanes
from xrrmeta._statistics.exact.machinery.jit import helper, kernel
from xrrmeta._statistics.exact.machinery.memory import TILE
from xrrmeta._statistics.exact.table import Table

_SCAN = 0.5 + 0.5 * np.sin(np.pi * np.linspace(-0.5, 0.5, 17))
# With fewer events than this in an arm, one outcome can carry much of α.
_FEW_EVENTS = 30
_MANY_STUDIES = 10
# The most chance that the first replicates put a p on the other side of α than all of them do.
ROUGH_ERROR = 1e-7
# A stretch with no more points than this is evaluated whole, to save rounds.
_SHORT = 6
# And the same chance for a stretch that is passed over, if p wanders in it as `_could_hide` says.
_UNLIKELY = -math.log(ROUGH_ERROR)
# What is wanted of a cell.
_ROUGH, _FULL = 1, 2
Marks = NDArray[np.int8]


class _Rules(NamedTuple):
    alpha: float
    # A rough p below the first, or above the second, settles its side of α. Both 0: none is rough.
    sure_below: float
    sure_above: float
    # The variance of a rough p near α, and of a full one.
    rough_noise: float
    noise: float
    # Whether one outcome can carry much of α.
    jumps: bool
    # Whether there are studies enough for T to be nearly continuous.
    smooth: bool


class _Known(NamedTuple):
    p: Floats
    rough: NDArray[np.bool_]
    # The rows in which any p is known, and the first and last rows of the hull.
    rows: Integers
    hull: Integers


def rules_out(part: Floats | float, whole: Floats | float, replicates: int) -> NDArray[np.bool_]:
    """Say whether the first replicates' part in the tail rules out this part among all of them.

    The first replicates are a sample of all, without replacement, so Hoeffding's bound holds: a
    part q arises from one beyond `whole` with a chance of at most exp(-replicates·KL(q, whole)).
    """
    q = np.clip(part, 1e-300, 1 - 1e-16)
    divergence = q * np.log(q / whole) + (1 - q) * np.log((1 - q) / (1 - whole))
    return np.asarray(replicates * divergence >= _UNLIKELY)


@lru_cache(maxsize=16)
def sure_limits(replicates: int, alpha: float) -> tuple[float, float]:
    """Find the rough p below which, and that above which, its side of α is settled."""
    counts = np.arange(replicates + 1)
    q = counts / replicates
    # Among all replicates, the deciding share lies a little under α.
    sides = np.where(q < alpha, alpha - 1 / (4 * replicates), alpha)
    open_counts = counts[~rules_out(q, sides, replicates)]
    return (open_counts[0] + 0.5) / (replicates + 1), (open_counts[-1] + 1.5) / (replicates + 1)


def adaptive(
    known: Evaluations, table: Table, settings: MethodSettings, estimate: float
) -> Asking[None]:
    events = sum(trial.events for trial in table.trials)
    treated = sum(trial.events_treated for trial in table.trials)
    alpha, few = settings.alpha, known.rough_replicates
    spread = 0.0 if table.enumerable else alpha * (1 - alpha)
    rules = _Rules(
        alpha,
        *(sure_limits(few, alpha) if few else (0.0, 0.0)),
        spread / (few or 1),
        spread / settings.replicates,
        table.enumerable or min(treated, events - treated) < _FEW_EVENTS,
        len(table.trials) >= _MANY_STUDIES,
    )
    # T is 0 at the estimate, so the hull starts there, with no grid point in it as yet.
    hull = np.array([known.mu.searchsorted(estimate), known.mu.searchsorted(estimate, "right") - 1])
    if few:
        yield from known.rows(np.array([known.middle]))
    yield from known.rows(np.append(known.nearest(_SCAN), known.within(hull)), rough=True)
    # With room to read a tile of marks from the last row on.
    marks = np.zeros((len(known.p) + TILE, known.p.shape[1]), np.int8)
    rows, wanted = np.empty((2, len(known.p)), np.int64), np.empty((2, *known.p.shape), np.bool_)
    while True:
        counts = _next_cells(
            _Known(known.p, known.rough, known.known(), hull), rules, marks, rows, wanted
        )
        if not any(counts):
            break
        for rough, count in enumerate(counts):
            if count:
                yield from known.cells(rows[rough, :count], wanted[rough, :count], bool(rough))
    yield from known.rows(_to_draw(known, int(hull[0]), int(hull[1]), estimate, events), rough=True)


@helper
def _accepts(known: _Known, rules: _Rules, row: int, column: int) -> bool:
    return bool(
        known.p[row, column] >= (rules.sure_above if known.rough[row, column] else rules.alpha)
    )


@helper
def _depth(p: float) -> float:
    """Put p on a scale on which it falls about linearly."""
    return float((-math.log(p)) ** 0.5)


@helper
def _approach_edge(known: _Known, rules: _Rules, edge: int, way: int, marks: Marks) -> bool:
    """Mark points about where the ν that reaches furthest should stop accepting."""
    p, column, gap, inner, outer = known.p, -1, 0, 0.0, -1.0
    if not 0 < edge < len(p) - 1:
        return False
    for j in range(p.shape[1]):
        if _accepts(known, rules, edge, j):
            distance = 1
            while math.isnan(p[edge + way * distance, j]):
                distance += 1
            if distance == 1:
                return False
            if (p[edge + way * distance, j], p[edge, j]) >= (outer, inner):
                column, gap, inner, outer = j, distance, p[edge, j], p[edge + way * distance, j]
    if column < 0:
        return False
    if not rules.sure_above or (gap > _SHORT and (outer < rules.alpha / 20 or inner > 0.9)):
        parts, mark = (6, _ROUGH) if rules.sure_above else (12, _FULL)
        for part in range(1, parts):
            marks[edge + way * max(gap * part // parts, 1), column] = mark
        return True
    start, level, end = _depth(inner), _depth(rules.alpha), _depth(outer)
    guess = gap * (level - start) / max(end - start, 1e-9)
    for side in (-1.0, -0.3, 0.3, 1.0):
        step = round(guess + side * max(gap / 10, 1.5))
        marks[edge + way * min(max(step, 1), gap - 1), column] = _FULL
    return True


@helper
def _near(alpha: float, noise: float) -> float:
    return float(0.75 * alpha - 2 * noise**0.5)


@helper
def _could_hide(known: _Known, rules: _Rules, left: int, right: int, column: int) -> int:
    """Judge if p could reach α between two known points: 0 if not, 2 if anywhere, and else 1.

    On one side of the estimate, an outcome that is in Wald's tail anywhere between two μ is in
    the tail at one of them. So p can jump, but to little more than the sum of the two.

    With many events the jumps are small. With many studies too, p only wanders as replicates
    enter and leave the tail.
    A Brownian bridge of variance v, whose ends lie a and b below α, reaches it with a chance of
    exp(-2ab/v). The tail is taken to be wholly renewed within a tenth of the interval's width.
    """
    alpha, a, b = rules.alpha, known.p[left, column], known.p[right, column]
    noise_a = rules.rough_noise if known.rough[left, column] else rules.noise
    noise_b = rules.rough_noise if known.rough[right, column] else rules.noise
    near_a, near_b = a >= _near(alpha, noise_a), b >= _near(alpha, noise_b)
    if rules.jumps:
        if min(a, b) >= alpha / 4 or (near_a and near_b):
            return 2
        return int(near_a or near_b or a + b >= alpha / 2)
    if not rules.smooth:
        return int(near_a) + int(near_b)
    renewed = min(10 * (right - left) / (known.hull[1] - known.hull[0] + 2), 1.0)
    variance = 2 * max(rules.noise, 1e-4 * alpha) * renewed
    if max(a, b) >= alpha or renewed == 1:
        return int(near_a or near_b)
    return int((near_a or near_b) and 2 * (alpha - a) * (alpha - b) < _UNLIKELY * variance)


@helper
def _find_fall(
    known: _Known, rules: _Rules, left: int, right: int, column: int, marks: Marks
) -> bool:
    """Mark a stretch from its higher end to just past where p should be far from α."""
    start, end = (left, right) if known.p[left, column] > known.p[right, column] else (right, left)
    high, low, level = known.p[start, column], known.p[end, column], _near(rules.alpha, rules.noise)
    if rules.jumps or not low < level < high:
        return False
    gap, way = right - left, 1 if start == left else -1
    reach = gap * (_depth(level) - _depth(high)) / (_depth(low) - _depth(high))
    past = min(int(1.2 * reach) + 1, gap - 1)
    marks[start + way * past, column] = _FULL
    if not rules.smooth:
        for step in range(1, int(0.7 * reach) + 1):
            marks[start + way * step, column] = _FULL
    elif past > 1:
        marks[start + way * (past // 2), column] = _FULL
    return True


@helper
def _look_outside(known: _Known, rules: _Rules, column: int, marks: Marks) -> None:
    """Mark the rough p that settle nothing, and each stretch that could hide acceptance."""
    low, high, left, left_in_doubt = known.hull[0], known.hull[1], -1, False
    for right in known.rows:
        p = known.p[right, column]
        if math.isnan(p):
            continue
        in_doubt = known.rough[right, column] and p > rules.sure_below and not low <= right <= high
        if in_doubt:
            marks[right, column] = _FULL
        first = left + 1 if left + 1 < low else max(left, high) + 1
        last = min(right, low) - 1 if left + 1 < low else right - 1
        if left >= 0 and first <= last and not (in_doubt or left_in_doubt):
            could = _could_hide(known, rules, left, right, column)
            if could and last - first + 2 < right - left:  # It reaches into the hull.
                end, edge = (first, high) if first > left + 1 else (last, low)
                inner = known.p[left if first > left + 1 else right, column]
                close = rules.jumps and inner >= rules.alpha and 0 <= edge < len(known.p)
                marks[end, column] = _ROUGH if rules.sure_above and not close else _FULL
            elif could:
                whole = could == 2 or last - first < (_SHORT if rules.jumps else 3)
                parts = right - left if whole else 4
                if not whole and _find_fall(known, rules, left, right, column, marks):
                    parts = 0
                for part in range(1, parts):
                    marks[left + max((right - left) * part // parts, 1), column] = _FULL
        left, left_in_doubt = right, in_doubt


@kernel
def _next_cells(
    known: _Known, rules: _Rules, marks: Marks, rows: Integers, wanted: NDArray[np.bool_]
) -> tuple[int, int]:
    """Fill in the rows and cells to evaluate in full, and those to do roughly, and count the rows.

    It updates the hull, and leaves `marks` as zeros.
    """
    p, hull = known.p, known.hull
    for row in known.rows:
        for column in range(p.shape[1]):
            if _accepts(known, rules, row, column):
                hull[0], hull[1] = min(hull[0], row), max(hull[1], row)
    moving = False
    for side in range(2):
        moving |= _approach_edge(known, rules, hull[side], 2 * side - 1, marks)
    for column in range(0 if moving else p.shape[1]):
        _look_outside(known, rules, column, marks)
    full, rough, columns = 0, 0, p.shape[1]
    for row in range(len(p)):
        # Most rows have no mark.
        unmarked = lanes.at_least(0, lanes.load_from(marks, row * columns, TILE)) == 2**TILE - 1
        if unmarked and columns <= TILE:
            continue
        kinds = 0
        for column in range(columns):
            mark, marks[row, column] = marks[row, column], 0
            wanted[0, full, column], wanted[1, rough, column] = mark == _FULL, mark == _ROUGH
            kinds |= mark
        rows[0, full] = rows[1, rough] = row
        full, rough = full + (kinds & _FULL > 0), rough + (kinds & _ROUGH > 0)
    return full, rough


def _to_draw(known: Evaluations, low: int, high: int, estimate: float, events: int) -> Integers:
    """Choose points to draw in the hull, closer towards the estimate, as a small ν needs."""
    if high - low < 2:
        return np.empty(0, np.int64)
    ends = known.mu[[low, high]].tolist()
    centre = logit(estimate := min(max(estimate, ends[0]), ends[1]))
    shares = [1 / 27] * (events > 300) + [1 / 9] * (events > 30) + [0.3, 0.6]
    logits = [centre + share * (logit(end) - centre) for end in ends for share in shares]
    at = known.nearest(1 / (1 + np.exp(-np.array(logits))))
    rows = known.known()
    distance = np.abs(at[:, None] - rows[~np.isnan(known.p[rows]).any(axis=1)]).min(axis=1)
    return np.asarray(at[distance > np.abs(at - known.mu.searchsorted(estimate)) / 4])
