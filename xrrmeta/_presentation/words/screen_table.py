"""A screen of adverse events as tables: the terms by organ class, and the trials' arms."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._common.trials import arms_on
from xrrmeta._findings import Finding
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.words import findings_table, measures
from xrrmeta._presentation.words.naming import identifier
from xrrmeta._presentation.words.table import Line, TextTable
from xrrmeta._records import Trial

HIGHER, LOWER, NO_SIGNAL, TOO_FEW = (
    "Signal: higher",
    "Signal: lower",
    "No signal",
    "Too little data",
)
SIGNALS = HIGHER, LOWER
_BY_MOMENTS = (
    "These ratios are the paper's moment estimates, in which a trial with one event counts as much "
    "as one with hundreds. With the setting model=normal, each trial counts by its information."
)
_CAUTION = (
    "A signal is a hypothesis, to be checked against other evidence. A term without a signal is "
    "not shown to be safe: its interval says how much harm the trials leave possible."
)
_NO_CLASS = "Overall, or with no organ class"


class Term(NamedTuple):
    id: str
    name: str
    organ_class: str
    measure: str
    confidence_level: float
    ratio: float
    pvalue: float | None
    # Trials, each arm's counts, the ratio, and the two risks. `reason` stands for those it lacks.
    cells: tuple[str, ...]
    reason: str
    by_moments: bool

    @property
    def alpha(self) -> float:
        return round(1 - self.confidence_level, 15)


class Screened(NamedTuple):
    term: Term
    adjusted: Adjusted

    @property
    def verdict(self) -> str:
        if (qvalue := self.adjusted.screen_qvalue) is None:
            return TOO_FEW
        if qvalue >= self.term.alpha:
            return NO_SIGNAL
        return HIGHER if self.term.ratio > 1 else LOWER

    @property
    def line(self) -> Line:
        term = self.term
        if term.pvalue is None:
            return Line((term.name, *term.cells), term.reason)
        values = (term.pvalue, self.adjusted.screen_qvalue)
        shown = (
            rounding.ABSENT if it is None else rounding.pvalue(it, term.alpha) for it in values
        )
        return Line((term.name, *term.cells, *shown, self.verdict))


def term_of(finding: Finding) -> Term:
    analysis, totals, interval = finding.analysis, finding.totals, finding.interval
    cells: tuple[str, ...] = ()
    if finding.status != "invalid":
        counts = (f"{events:,}/{rounding.size(size)}" for events, size in (totals[:2], totals[2:]))
        cells = (f"{len(analysis.studies):,}", *counts)
    if interval and finding.risks:
        cells += (
            measures.with_limits(interval.ratios),
            *findings_table.risks_per_thousand(finding.risks),
        )
    return Term(
        identifier(finding),
        inert(" – ".join(filter(None, [analysis.analysis, analysis.subgroup]))),
        inert(analysis.organ_class) or _NO_CLASS,
        measures.measure_name(finding),
        finding.settings.confidence_level,
        interval.ratios[0] if interval and interval.studies_used else 1.0,
        finding.evidence.screen_pvalue,
        cells,
        findings_table.NO_RESULT.get(finding.status, "Not screened."),
        finding.settings.declared_statistic.weighs_studies_alike,
    )


def screened_terms(findings: Iterable[Finding]) -> list[Screened]:
    return [Screened(term_of(it), it.adjusted) for it in findings if it.analysis.screened]


def by_organ_class(terms: Iterable[Screened]) -> list[tuple[str, list[Screened]]]:
    """Within a class, the smallest p comes first."""

    def order(it: Screened) -> tuple[bool, str, float]:
        return it.term.organ_class != _NO_CLASS, it.term.organ_class, it.term.pvalue or 2

    return [
        (name, list(members))
        for name, members in groupby(sorted(terms, key=order), lambda it: it.term.organ_class)
    ]


def header(term: Term) -> tuple[str, ...]:
    return (
        *("Term", "Trials", "Treated", "Control"),
        f"{term.measure.capitalize()} (exact {rounding.level(term.confidence_level)} interval)",
        *("Per 1,000, control", "Per 1,000, treated (interval)", "p", "q", "Screen"),
    )


def terms_table(terms: Sequence[Screened]) -> TextTable:
    lines = []
    for name, members in by_organ_class(terms):
        lines += [Line((name,), heading=True), *(it.line for it in members)]
    return TextTable(header(terms[0].term), lines, notes=notes(terms[0].term))


def notes(term: Term) -> tuple[str, ...]:
    return (
        "Counts are patients with the event, over patients or exposure time. The risk with "
        "treatment follows from the control arms' risk and the exact ratio.",
        f"q is the false discovery rate at which a term is a signal, here under {term.alpha:g}. "
        "Terms with too few events, or events in too few trials, ever to be significant have none, "
        "and do not count against the others. Intervals are not adjusted.",
    )


def cautions(term: Term) -> list[str]:
    return [_CAUTION, *[_BY_MOMENTS] * term.by_moments]


def overview(terms: Sequence[Screened]) -> str:
    counts = Counter(it.verdict for it in terms)
    signals = counts[HIGHER] + counts[LOWER]
    found = (
        f"{counts[HIGHER]:,} higher and {counts[LOWER]:,} lower with treatment"
        if signals
        else "none"
    )
    return (
        f"Of {rounding.counted(len(terms), 'term', 'terms')}, {len(terms) - counts[TOO_FEW]:,} had "
        f"data enough to be tested. Signals, at a false discovery rate of "
        f"{rounding.level(terms[0].term.alpha)}: {found}."
    )


def trials_table(trials: Sequence[Trial]) -> TextTable:
    def line(trial: Trial) -> Line:
        sides = ("; ".join(arms_on(trial, side)) for side in ("treated", "control"))
        unused = "; ".join([*arms_on(trial, "both"), *arms_on(trial, "")])
        remark = f"Left out: {trial.left_out}." if trial.left_out else " ".join(trial.warnings)
        return Line(tuple(map(inert, (trial.id, *sides, unused, remark))))

    columns = ("Trial", "Treated arms", "Control arms", "Arms not used", "Remarks")
    return TextTable(columns, list(map(line, trials)), text_columns=len(columns))
