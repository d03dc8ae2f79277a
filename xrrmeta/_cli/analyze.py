"""`xrrmeta analyze`: results on standard output, and everything else on standard error."""

import argparse
import logging
import sys
from collections.abc import Sequence
from pathlib import Path

from xrrmeta._common.column_names import headings_of
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError, RunError
from xrrmeta._findings import Finding
from xrrmeta._pipeline.cores import usable_cores
from xrrmeta._pipeline.progress import Progress, exporting, log_to_screen
from xrrmeta._presentation.tables import rows as tables
from xrrmeta._presentation.tables.serialise import to_json, write_csv
from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.problems import describe, refuse_unusable
from xrrmeta._records import Analysis, Problem
from xrrmeta._settings.analysis import AnalysisSettings, ReportSettings
from xrrmeta._settings.forest import refuse_unknown_columns
from xrrmeta._statistics.false_discoveries import with_qvalues
from xrrmeta._statistics.finding import certain_questions, families, find
from xrrmeta._statistics.questions import from_memory

log = logging.getLogger(__name__)


def analyze(arguments: argparse.Namespace, settings: ReportSettings) -> int:
    """Print the results of the input files or, with --report, write them to a folder."""
    log_to_screen()
    if arguments.report:
        return _report(arguments, settings)
    if settings.export:
        raise InputError("--export needs --report DIR, the folder to write the documents in.")
    readings = list(read_files(find_files(arguments.input), settings))
    for reading in readings:
        for note in reading.notes:
            log.info("%s: %s", inert(Path(reading.source).name), inert(note))
    problems = [problem for reading in readings for problem in reading.problems]
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    within = [problem for analysis in analyses for problem in analysis.problems]
    refuse_unusable(len(analyses), problems + within, settings.strict)
    if not (chosen := [a for a in analyses if arguments.analysis in (None, a.analysis)]):
        raise InputError(
            f"There is no analysis {arguments.analysis!r}. `xrrmeta check` lists them."
        )
    refuse_unknown_columns(settings.forest, headings_of(*chosen))
    _check_figures_folder(arguments, any(analysis.screened for analysis in chosen))
    in_full = bool(arguments.figures) or arguments.format in ("csv", "json")
    findings = _find_all(chosen, settings, in_full)
    for problem in problems:
        if problem.kind != "skipped":
            log.warning("Warning: %s", describe(problem))
    _show(findings, problems, arguments)
    for kind, what in (("skipped", "Outcomes skipped"), ("unreadable", "Unreadable files")):
        if count := sum(problem.kind == kind for problem in problems):
            log.warning("%s: %d. `xrrmeta check` says why.", what, count)
    if failed := [finding.message for finding in findings if finding.status == "failed"]:
        raise RunError(f"Analyses that failed: {len(failed)}. {failed[0]}")
    if all(finding.status == "invalid" for finding in findings):
        raise InputError(inert(findings[0].message))
    return 0


def _report(arguments: argparse.Namespace, settings: ReportSettings) -> int:
    from xrrmeta._pipeline.direct import run_directly, stored_findings
    from xrrmeta._pipeline.stopping import stop_on_signal
    from xrrmeta._pipeline.workflow import handover
    from xrrmeta._pipeline.workflow.layout import Layout
    from xrrmeta._pipeline.workflow.run import last_line
    from xrrmeta._settings.workflow import WorkflowSettings

    def show(layout: Layout) -> None:
        if arguments.format or arguments.figures:
            _show(stored_findings(layout, whole), handover.file_problems(layout), arguments)

    def check(layout: Layout) -> None:
        _check_figures_folder(arguments, is_screen=bool(handover.trials(layout)))

    # Only reading shows whether there will be a volcano plot too.
    _check_figures_folder(arguments, is_screen=False)
    stop_on_signal()
    whole = WorkflowSettings.parse(
        dict(settings) | {"input": arguments.input, "outdir": arguments.report}
    )
    run_directly(whole, arguments.cores or usable_cores(), arguments.analysis, show, check)
    log.info("%s", last_line(Layout(arguments.report)))
    return 0


def _show(findings: list[Finding], problems: list[Problem], arguments: argparse.Namespace) -> None:
    if arguments.format in ("csv", "json"):
        _print_rows(findings, problems, arguments.rows, arguments.format)
    elif arguments.format or not arguments.report:
        from xrrmeta._presentation.terminal import print_findings

        print_findings(findings, sys.stdout, warnings=sys.stderr)
    if arguments.figures:
        _save_figures(findings, arguments)


def _find_all(
    analyses: Sequence[Analysis], settings: AnalysisSettings, drawn: bool
) -> list[Finding]:
    grouped = list(families(analyses))
    asked = {question for family in grouped for question in certain_questions(family, settings)}
    with Progress("Analysing", sum(question.seconds() for question in asked) or 1) as progress:
        answers = from_memory(lambda question: progress.advance(question.seconds()))
        return with_qvalues(list(find(grouped, settings, answers, drawn)))


def _print_rows(findings: list[Finding], problems: list[Problem], which: str, form: str) -> None:
    columns, rows_of = tables.TABLES[which]
    rows = [row for finding in findings for row in rows_of(finding)]
    if which == "problems":
        rows = [problem._asdict() | {"id": problem.id} for problem in problems] + rows
    else:
        for row in (row for finding in findings for row in tables.problem_rows(finding)):
            log.warning("Warning: %s", inert(f"{row['review']} {row['analysis']}: {row['reason']}"))
    if form == "json":
        print(to_json(rows))
    else:
        sys.stdout.reconfigure(encoding="utf-8", newline="")  # type: ignore[union-attr]
        write_csv(sys.stdout, rows, columns)


def _check_figures_folder(arguments: argparse.Namespace, is_screen: bool) -> None:
    if arguments.figures:
        from xrrmeta._pipeline.outputs.figures import refuse_obstacles_to_figures

        refuse_obstacles_to_figures(Path(arguments.figures), arguments.figure_format, is_screen)


def _save_figures(findings: list[Finding], arguments: argparse.Namespace) -> None:
    from xrrmeta._pipeline.outputs.figures import publish_figures
    from xrrmeta._pipeline.outputs.results import tie_to_the_tables

    with exporting("Drawing", len(findings), arguments.cores or usable_cores()):
        saved = publish_figures(findings, Path(arguments.figures), arguments.figure_format)
    if arguments.report:
        tie_to_the_tables(Path(arguments.report), saved)
    for path in saved:
        log.info("Saved %s", path)
