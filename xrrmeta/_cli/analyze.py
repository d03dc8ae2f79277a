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
from xrrmeta._pipeline.direct import read_input
from xrrmeta._pipeline.progress import Progress, log_to_screen
from xrrmeta._pipeline.workflow.layout import Layout, input_files
from xrrmeta._presentation.tables import rows as tables
from xrrmeta._presentation.tables.serialise import to_json, write_csv
from xrrmeta._reading import find_files
from xrrmeta._reading.problems import describe
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.workflow import AnalysisSettings, ReportSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.finding import families, find, first_questions
from xrrmeta._statistics.questions import Question, Unanswered, cause
from xrrmeta._statistics.screening import with_qvalues

log = logging.getLogger(__name__)


def analyze(arguments: argparse.Namespace, settings: ReportSettings) -> int:
    log_to_screen()
    if settings.export and not arguments.report:
        raise InputError("--export needs --report DIR, the folder to write the documents in.")
    layout = Layout(arguments.report) if arguments.report else None
    files = input_files(arguments.input, layout) if layout else find_files(arguments.input)
    given = read_input(files, settings)
    for reading in given.readings:
        for note in reading.notes:
            log.info("%s: %s", inert(Path(reading.source).name), inert(note))
    problems = given.problems
    findings = _find_all(given.usable(settings.strict, arguments.analysis), settings)
    for problem in problems:
        if problem.kind != "skipped":
            log.warning("Warning: %s", describe(problem))
    if arguments.format in ("csv", "json"):
        _print_rows(findings, problems, arguments.rows, arguments.format)
    elif arguments.format or not layout:
        from xrrmeta._presentation.terminal import print_findings

        print_findings(findings, sys.stdout, warnings=sys.stderr)
    if layout:
        from xrrmeta._presentation.outputs import write_all_reports, write_all_tables

        write_all_tables(lambda: findings, problems, layout.outdir)
        write_all_reports(lambda: findings, problems, settings, layout.outdir)
        log.info("Report: %s", layout.report)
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
