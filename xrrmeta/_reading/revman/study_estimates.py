"""What RevMan's estimate for each study shows: the measure, a swap, or counts that do not fit."""

import math
from collections.abc import Sequence
from statistics import NormalDist, median
from typing import NamedTuple

from xrrmeta._reading.cells.grid import Row, quote
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.cells.notation import plain_number
from xrrmeta._reading.outcomes import effects
from xrrmeta._reading.outcomes.outcome import Entry, Outcome
from xrrmeta._records import Published

_RELATIVE_TOLERANCE = 1e-3
_LEVELS = {level: NormalDist().inv_cdf((1 + level) / 2) for level in (0.9, 0.95, 0.99)}
_QUANTILE_TOLERANCE = 0.02


class Stated(NamedTuple):
    entry: Entry
    counts: effects.Counts
    estimate: float
    upper: float
    rounding: float  # Half a unit of the last decimal.


class Scale(NamedTuple):
    measure: str
    swapped: bool

    def of(self, study: Stated) -> tuple[float, float] | None:
        counts = effects.with_events_swapped(study.counts) if self.swapped else study.counts
        return effects.effect(self.measure, counts)

    def error(self, study: Stated) -> float:
        found = self.of(study)
        return abs(found[0] - study.estimate) if found else math.inf

    def fits(self, study: Stated) -> bool:
        return self.error(study) <= study.rounding + _RELATIVE_TOLERANCE * abs(study.estimate)

    def level(self, studies: Sequence[Stated]) -> float | None:
        """The confidence level at which the limits follow from the counts."""
        quantiles = []
        for study in studies[:3]:
            found = self.of(study)
            if found and found[1] and self.measure == effects.RISK_DIFFERENCE:
                quantiles.append((study.upper - study.estimate) / found[1])
            elif found and found[1] and study.estimate > 0 < study.upper:
                quantiles.append(math.log(study.upper / study.estimate) / found[1])
        z = median(quantiles) if quantiles else 0
        return next(
            (at for at, quantile in _LEVELS.items() if abs(z - quantile) < _QUANTILE_TOLERANCE),
            None,
        )


_SCALES = [Scale(measure, swapped) for swapped in (False, True) for measure in effects.MEASURES]


def stated_estimates(
    table: NamedTable, rows: Sequence[Row], entries: Sequence[Entry], names: tuple[str, str]
) -> list[Stated]:
    """Of the studies that have one, from the columns of the estimate and its upper limit."""
    found = []
    at_estimate, at_upper = map(table.position, names)
    for row, entry in zip(rows, entries, strict=True):
        texts = row.cell(at_estimate), row.cell(at_upper)
        estimate, upper = plain_number(texts[0]), plain_number(texts[1])
        a, n1, c, n2 = (count.text for count in entry.counts)
        if estimate is not None and (estimate or upper):
            digits = a + n1 + c + n2
            if digits.isdecimal() and len(digits) < 40 and a and n1 and c and n2:
                decimals = max(len(text.replace(",", ".").partition(".")[2]) for text in texts)
                counts = int(a), int(n1), int(c), int(n2)
                rounding = 0.5 * 10.0 ** -max(decimals, 1)
                found.append(Stated(entry, counts, estimate, upper or 0, rounding))
    return found


def best_scale(studies: Sequence[Stated]) -> Scale | None:
    """The scale on which the counts give most of the estimates, if any gives half of them."""
    # RevMan shows 1 where every patient had the event, whatever the counts give.
    telling = [study for study in studies if not _everyone_had_it(study)]
    if not telling:
        return _SCALES[0] if studies else None
    scales = _SCALES
    for study in telling:
        scales = [scale for scale in scales if scale.fits(study)]
        if len(scales) <= 1:
            break
    if len(scales) > 1:
        # Equal risks give 1 on most scales, and then only the limits tell them apart.
        scales = [scale for scale in scales if scale.level(telling)] or scales
        scales = [scale for scale in scales if not scale.swapped] or scales
        return min(scales, key=lambda scale: round(sum(map(scale.error, telling)), 9))
    if scales and all(map(scales[0].fits, telling)):
        return scales[0]
    best = max(_SCALES, key=lambda scale: sum(map(scale.fits, telling)))
    return best if 2 * sum(map(best.fits, telling)) >= len(telling) else None


def _everyone_had_it(study: Stated) -> bool:
    a, n1, c, n2 = study.counts
    return study.estimate == 1 and a == n1 and c == n2


def implied_analysis(scale: Scale, studies: Sequence[Stated]) -> Published:
    peto = scale.measure == effects.PETO
    return Published(
        effects.ODDS_RATIO if peto else scale.measure,
        "Peto" if peto else "",
        hartung_knapp=False if peto else None,
        confidence_level=scale.level(studies) or 0.95,
    )


def report_misfits(
    outcome: Outcome, scale: Scale | None, studies: Sequence[Stated], column: str
) -> None:
    misfits = [study for study in studies if not (scale and scale.fits(study))]
    if not misfits:
        return
    first = misfits[0]
    more = f", nor that of {len(misfits) - 1} more" if len(misfits) > 1 else ""
    why = "Check the counts, which are used as they are."
    if all(map(_everyone_had_it, misfits)):
        why = "Every patient had the event, for which RevMan shows 1. The counts are used."
    reason = (
        f"The counts of {quote(first.entry.label)} do not give its {column!r}, "
        f"{first.estimate:g}{more}. {why}"
    )
    outcome.report("warning", reason, first.entry.row, column)
