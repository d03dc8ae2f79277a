"""`xrrmeta analyze`: results on standard output, and everything else on standard error."""

import argparse
import logging
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from xrrmeta._common.text import inert
from xrrmeta._errors import InputError, RunError
from xrrmeta._findings import Finding
from xrrmeta._pipeline.progress import Progress, log_to_screen
from xrrmeta._presentation.tables import rows as tables
from xrrmeta._presentation.tables.serialise import to_json, write_csv
from xrrmeta._reading import find_files, read_files
from xrrmeta._reading.problems import describe, refuse_unusable
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.workflow import AnalysisSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.finding import families, find, first_questions
from xrrmeta._statistics.questions import Question, Unanswered, cause
from xrrmeta._statistics.screening import with_qvalues

log = logging.getLogger(__name__)


def analyze(arguments: argparse.Namespace, settings: AnalysisSettings) -> int:
    log_to_screen()
    analyses, problems = _read(arguments.input, arguments.analysis, settings)
    findings = _find_all(analyses, settings)
    for problem in problems:
        if problem.kind != "skipped":
            log.warning("Warning: %s", describe(problem))
    if arguments.format == "table":
        from xrrmeta._presentation.terminal import print_findings

        print_findings(findings, sys.stdout, warnings=sys.stderr)
    else:
        _print_rows(findings, problems, arguments.rows, arguments.format)
    if arguments.figures:
        _save_figures(findings, Path(arguments.figures), arguments.figure_format)

    for kind, what in (("skipped", "Outcomes skipped"), ("unreadable", "Unreadable files")):
        if count := sum(problem.kind == kind for problem in problems):
            log.warning("%s: %d. `xrrmeta check` says why.", what, count)
    if failed := [finding.message for finding in findings if finding.status == "failed"]:
        raise RunError(f"Analyses that failed: {len(failed)}. {failed[0]}")
    if all(finding.status == "invalid" for finding in findings):
        raise InputError(inert(findings[0].message))
    return 0


def _read(
    inputs: Sequence[str], only: str | None, settings: AnalysisSettings
) -> tuple[list[Analysis], list[Problem]]:
    analyses: list[Analysis] = []
    problems: list[Problem] = []
    for reading in read_files(find_files(inputs), settings):
        for note in reading.notes:
            log.info("%s: %s", inert(Path(reading.source).name), inert(note))
        analyses += reading.analyses
        problems += reading.problems
    own = [problem for analysis in analyses for problem in analysis.problems]
    refuse_unusable(len(analyses), problems + own, settings.strict)
    chosen = [analysis for analysis in analyses if only in (None, analysis.analysis)]
    if not chosen:
        raise InputError(f"There is no analysis {only!r}. `xrrmeta check` lists them.")
    return chosen, problems


def _find_all(analyses: Sequence[Analysis], settings: AnalysisSettings) -> list[Finding]:
    grouped = list(families(analyses))
    asked = {question for family in grouped for question in first_questions(family, settings)}
    with Progress("Analysing", sum(question.seconds() for question in asked) or 1) as progress:

        @cache
        def answers(question: Question) -> Floats:
            try:
                return question.answer()
            except Exception as error:
                raise Unanswered(cause(error)) from error
            finally:
                progress.advance(question.seconds())

        return with_qvalues(list(find(grouped, settings, answers)))


def _print_rows(findings: list[Finding], problems: list[Problem], which: str, form: str) -> None:
    rows_of, columns = {
        "summary": (lambda finding: [tables.summary_row(finding)], tables.SUMMARY_COLUMNS),
        "comparators": (tables.comparator_rows, tables.COMPARATOR_COLUMNS),
        "sensitivity": (tables.sensitivity_rows, tables.SENSITIVITY_COLUMNS),
        "problems": (tables.problem_rows, tables.PROBLEM_COLUMNS),
    }[which]
    rows = [row for finding in findings for row in rows_of(finding)]
    if which == "problems":
        rows = [problem._asdict() for problem in problems] + rows
    else:
        for row in (row for finding in findings for row in tables.problem_rows(finding)):
            log.warning("Warning: %s", inert(f"{row['review']} {row['analysis']}: {row['reason']}"))
    if form == "json":
        print(to_json(rows))
    else:
        sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
        write_csv(sys.stdout, rows, columns)


def _save_figures(findings: list[Finding], folder: Path, suffix: str) -> None:
    from xrrmeta._presentation.charts.files import available_kinds, file_stem, save_figure

    for finding in findings:
        for kind in available_kinds(finding):
            path = folder / f"{file_stem(finding)}-{kind}.{suffix}"
            save_figure(finding, kind, path)
            log.info("Saved %s", path)
