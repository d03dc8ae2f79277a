"""`xrrmeta check`: what would be analysed, and every problem, with no computing."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence

from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.problems import lines_of
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

# Of a safety record's hundreds of terms, these and any with a problem are listed.
_TERMS_SHOWN = 10


def check(inputs: Sequence[str], settings: ReadSettings) -> int:
    """Print the findings. The status is 2 where a run would be refused, else 0."""
    try:
        files = find_files(inputs)
    except InputError as error:
        print(inert(str(error)), file=sys.stderr)
        return 2
    tally: Counter[str] = Counter()
    for reading in read_files(files, settings):
        print("\n".join(map(inert, _describe(reading))), end="\n\n")
        for analysis in reading.analyses:
            tally["invalid analyses" if analysis.invalid_reason else "ready"] += 1
            tally.update(problem.kind for problem in analysis.problems)
        tally.update(problem.kind for problem in reading.problems)
    print(
        f"Analyses: {tally['ready']:,} ready, {tally['invalid analyses']:,} invalid, "
        f"{tally['skipped']:,} skipped. Rows left out: {tally['left_out']:,}. "
        f"Warnings: {tally['warning']:,}. Unreadable files: {tally['unreadable']:,}."
    )
    faults = tally["unreadable"] + tally["invalid analyses"]
    return 2 if not tally["ready"] or (settings.strict and faults) else 0


def _describe(reading: Reading) -> Iterator[str]:
    yield reading.source
    yield from (f"  {note}" for note in reading.notes)
    shown = [
        analysis
        for index, analysis in enumerate(reading.analyses)
        if index < _TERMS_SHOWN or analysis.problems or not analysis.screened
    ]
    for analysis in shown:
        yield f"  {_title(analysis)}"
        if not analysis.invalid_reason:
            yield f"      {_counts(analysis)}"
        yield from (f"      {_problem(problem)}" for problem in analysis.problems)
    if more := len(reading.analyses) - len(shown):
        yield f"  And {more:,} more terms."
    for problem in reading.problems:
        where = " ".join(filter(None, (problem.analysis, problem.subgroup)))
        yield f"  {where} {_problem(problem)}" if where else f"  {_problem(problem)}"
        yield from (f"    {line}" for line in lines_of(problem)[1:])


def _title(analysis: Analysis) -> str:
    name = "" if analysis.analysis.endswith(analysis.name) else analysis.name
    subgroup = analysis.subgroup and f"[{analysis.subgroup_title}]"
    return " ".join(filter(None, (analysis.review, analysis.analysis, name, subgroup)))


def _counts(analysis: Analysis) -> str:
    events_treated, n_treated, events_control, n_control = map(
        sum, zip(*analysis.table, strict=True)
    )
    studies = len(analysis.studies)
    over = " in time " if analysis.person_time else "/"
    return (
        f"{studies:,} {'study' if studies == 1 else 'studies'}: "
        f"{analysis.treated_label or 'treated'} {events_treated:,}{over}{n_treated:,.12g}, "
        f"{analysis.control_label or 'control'} {events_control:,}{over}{n_control:,.12g}"
    )


def _problem(problem: Problem) -> str:
    kind = problem.kind.replace("_", " ")
    # An invalid row's reason already says where it is.
    where = f", row {problem.row}" if problem.row and problem.kind != "invalid" else ""
    return f"{kind}{where}: {lines_of(problem)[0]}"
