"""A screen of adverse events as tables: its terms, and its trials' arms."""

from collections.abc import Sequence

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._common.trials import arms_on
from xrrmeta._presentation.words.screen_terms import Basis, Screened, by_organ_class, by_pvalue
from xrrmeta._presentation.words.table import Line, TextTable
from xrrmeta._records import Trial


def header(basis: Basis) -> tuple[str, ...]:
    level, unit = rounding.level(basis.confidence_level), _unit(basis)
    return (
        *("Term", "Trials", "Treated", "Control", "p", "q", "Screen"),
        f"{basis.measure.capitalize()} ({level} CI), {basis.heterogeneity}",
        *(f"Control, {unit}", f"Difference {unit} ({level} CI)", "Cautions"),
    )


def line(screened: Screened) -> Line:
    term = screened.term
    cells = (term.name, *term.counts)
    if term.pvalue is not None:
        cells += (*_pvalues(screened), screened.verdict)
        if term.effects:
            return Line((*cells, *term.effects, term.cautions))
    return Line(cells, term.reason or "In each trial, every patient or none had the event.")


def testable_terms_table(terms: Sequence[Screened]) -> TextTable:
    """List by organ class the terms that could be signals, and those that are always shown."""
    lines = []
    for name, members in by_organ_class(
        it for it in terms if it.is_testable or it.term.is_always_shown
    ):
        lines += [Line((name,), heading=True), *map(_line_for_a_page, members)]
    basis = terms[0].term.basis
    return TextTable(header(basis)[:-1], lines, notes=notes(basis))


def _line_for_a_page(screened: Screened) -> Line:
    """Put the cautions beside the term's name, since a page has no room for their column."""
    whole, term = line(screened), screened.term
    if whole.reason:
        return whole
    name = f"{term.name}. Caution: {term.cautions}." if term.cautions else term.name
    return Line((name, *whole.cells[1:-1]))


def signals_table(terms: Sequence[Screened]) -> TextTable:
    """List the signals in few enough columns for a terminal."""
    lines = [
        Line((it.term.name, it.verdict, *it.term.counts[1:], _pvalues(it)[1]))
        for it in by_pvalue(terms)
        if it.is_signal
    ]
    return TextTable(("Term", "Screen", "Treated", "Control", "q"), lines, text_columns=2)


def notes(basis: Basis) -> tuple[str, ...]:
    size = "years of exposure" if basis.person_time else "patients at risk"
    withheld = (
        "A difference is withheld where weighing the trials alike has moved the ratio far from "
        "the weighted one."
    )
    return (
        f"Counts are patients with the event, over {size}.",
        "A term with too few events ever to be a signal has no q, and does not count against the "
        "others. “Before adjustment” marks a difference that a term shows when it is taken alone, "
        "as some will by chance among so many. The intervals are not adjusted.",
        *[withheld] * basis.by_moments,
    )


def trials_table(trials: Sequence[Trial]) -> TextTable:
    def line(trial: Trial) -> Line:
        sides = ("; ".join(arms_on(trial, side)) for side in ("treated", "control"))
        unused = "; ".join([*arms_on(trial, "both"), *arms_on(trial, "")])
        remark = f"Left out: {trial.left_out}." if trial.left_out else " ".join(trial.warnings)
        return Line(tuple(map(inert, (trial.id, *sides, unused, remark))))

    columns = ("Trial", "Treated arms", "Control arms", "Arms not used", "Remarks")
    return TextTable(columns, list(map(line, trials)), text_columns=len(columns))


def _unit(basis: Basis) -> str:
    return "per 1,000 years" if basis.person_time else "per 1,000"


def _pvalues(screened: Screened) -> list[str]:
    alpha = screened.term.basis.alpha
    values = screened.term.pvalue, screened.qvalue
    return [rounding.ABSENT if it is None else rounding.pvalue(it, alpha) for it in values]
