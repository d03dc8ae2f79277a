"""report.docx: what a manuscript needs. A large run has one document for each review."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from xrrmeta._common import parallel, rounding
from xrrmeta._common.trials import count_trials
from xrrmeta._findings import Finding
from xrrmeta._methods.works import cited_in
from xrrmeta._presentation.charts.catalogue import figures_of
from xrrmeta._presentation.charts.volcano_chart import volcano
from xrrmeta._presentation.documents import Findings
from xrrmeta._presentation.documents.manuscript import Drawn, Manuscript, drawn
from xrrmeta._presentation.words import rounded_tables, screen_sentences, screen_table, sentences
from xrrmeta._presentation.words.findings_table import summary_of_findings
from xrrmeta._presentation.words.methods_paragraph import review_methods
from xrrmeta._presentation.words.naming import review_stem
from xrrmeta._presentation.words.screen_terms import by_pvalue, is_term, screened_terms
from xrrmeta._presentation.words.table import Line, TextTable
from xrrmeta._records import Problem, Trial

FOLDER = "documents"
MOST_IN_ONE_DOCUMENT = 50
_TITLE = "Exact random-effects meta-analysis"
_MOST_TERMS_IN_DETAIL = 20
_MOST_PROBLEMS = 50


def write(
    findings: Findings, problems: Sequence[Problem], trials: Sequence[Trial], path: Path
) -> None:
    sizes = Counter(finding.analysis.review for finding in findings())
    folder = path.parent / FOLDER
    if len(sizes) == 1 or sizes.total() <= MOST_IN_ONE_DOCUMENT:
        document = _document(list(_by_review(findings(), sizes)), trials)
    else:
        list(
            parallel.each(partial(_save_review, folder, trials), _by_review(findings(), sizes), len)
        )
        document = Manuscript(_TITLE)
        document.paragraph(
            f"These {sizes.total():,} analyses are too many for one file: each review has its own."
        )
        lines = [
            Line((name, f"{FOLDER}/{review_stem(name)}.docx", f"{size:,}"))
            for name, size in sizes.items()
        ]
        document.table(
            "The reviews", TextTable(("Review", "Document", "Analyses"), lines, text_columns=2)
        )
    _add_problems(document, problems)
    document.save(path)


def _save_review(folder: Path, trials: Sequence[Trial], review: list[Finding]) -> None:
    _document([review], trials).save(folder / f"{review_stem(review[0].analysis.review)}.docx")


def _by_review(findings: Iterable[Finding], sizes: Counter[str]) -> Iterator[list[Finding]]:
    unfinished: dict[str, list[Finding]] = {}
    for finding in findings:
        review = finding.analysis.review
        unfinished.setdefault(review, []).append(finding)
        if len(unfinished[review]) == sizes[review]:
            yield unfinished.pop(review)


def _document(reviews: Sequence[Sequence[Finding]], trials: Sequence[Trial]) -> Manuscript:
    everything = [finding for review in reviews for finding in review]
    document = Manuscript(_TITLE, landscape=any(it.analysis.screened for it in everything))
    detailed: list[Finding] = []
    for review in reviews:
        if ordinary := [it for it in review if not it.analysis.screened]:
            document.heading(f"Summary of findings: {review[0].analysis.review}")
            document.table("Summary of findings", summary_of_findings(ordinary))
        # A subgroup is shown within its overall result, where there is one.
        within = {
            (part.analysis.analysis, part.analysis.subgroup)
            for it in review
            for part in it.subgroups
        }
        detailed += [
            it for it in ordinary if (it.analysis.analysis, it.analysis.subgroup) not in within
        ]
        detailed += _add_screen(document, review, trials)
    if methods := review_methods(everything):
        document.heading("Methods")
        document.paragraph(methods)
    drawings = parallel.each(
        partial(_draw, document.room), detailed, lambda _: len(everything) / len(detailed)
    )
    for finding, figures in zip(detailed, drawings, strict=True):
        _add_analysis(document, finding, figures)
    if works := cited_in(methods):
        document.heading("References")
        for work in works:
            document.paragraph(work)
    return document


def _add_screen(
    document: Manuscript, review: Sequence[Finding], trials: Sequence[Trial]
) -> list[Finding]:
    """Add the screen, if the review is one. Give the terms that are then shown in full."""
    if not (terms := screened_terms(review)):
        return []
    document.heading("Screen of adverse events")
    document.paragraph(" ".join(screen_sentences.overview(terms)))
    document.paragraph(screen_sentences.CAUTION)
    for number, basis in screen_sentences.assumptions(terms[0].term.basis).items():
        document.paragraph(f"{number}: {basis[0].lower()}{basis[1:]}", "List Bullet")
    document.table(count_trials(trials), screen_table.trials_table(trials))
    document.figure(drawn(volcano(terms), document.room), "all terms")
    document.table(
        "The terms with events enough to be tested. summary.csv and Excel also have the others",
        screen_table.testable_terms_table(terms),
    )
    findings = dict(zip(terms, filter(is_term, review), strict=True))
    signals = [it for it in by_pvalue(terms) if it.is_signal and not it.term.is_always_shown]
    if signals[_MOST_TERMS_IN_DETAIL:]:
        document.paragraph(
            f"The {_MOST_TERMS_IN_DETAIL} strongest terms follow in full. The report has each."
        )
    always = [it for it in terms if it.term.is_always_shown]
    return [findings[it] for it in always + signals[:_MOST_TERMS_IN_DETAIL]]


def _draw(room: Sequence[int], finding: Finding) -> dict[str, Drawn]:
    """Draw the figures that a manuscript shows, which is most of the time that it takes."""
    figures = figures_of(finding).items()
    return {
        kind: drawn(figure, room, finding.forest)
        for kind, figure in figures
        if kind not in ("pvalue", "region")
    }


def _add_analysis(document: Manuscript, finding: Finding, figures: dict[str, Drawn]) -> None:
    analysis = finding.analysis
    title = sentences.numbered_title(analysis) if analysis.name else sentences.title(analysis)
    document.heading(title, new_page=finding.status == "ok")
    document.paragraph(sentences.source(finding.analysis), "Note")
    tables = rounded_tables.tables_of(finding)
    for signal in filter(None, map(screen_sentences.about_term, screened_terms([finding]))):
        document.paragraph(signal)
    for paragraph in sentences.paragraphs(finding):
        document.paragraph(" ".join(paragraph))
        if opening := tables.pop(rounded_tables.opening_table(finding), None):
            document.table(f"Results: {title}", opening)
    for warning in sentences.warnings_of(finding):
        document.paragraph(warning, "List Bullet")
    if forest := figures.pop("forest", None):
        document.figure(forest, title)
    for heading, table in tables.items():
        document.table(f"{heading}: {title}", table)
    for figure in figures.values():
        document.figure(figure, title)
    if finding.interval and finding.status == "ok":
        document.paragraph(rounded_tables.technical_note(finding, finding.interval), "Note")


def _add_problems(document: Manuscript, problems: Sequence[Problem]) -> None:
    if not problems:
        return
    document.heading("Files and outcomes with problems")
    for problem in problems[:_MOST_PROBLEMS]:
        document.paragraph(
            f"{problem.review} {problem.analysis}".strip() + f": {problem.reason}", "List Bullet"
        )
    if (more := len(problems) - _MOST_PROBLEMS) > 0:
        document.paragraph(f"problems.csv has {rounding.counted(more, 'other', 'others')}.")
