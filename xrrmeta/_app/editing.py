"""Applies the user's edits to what was read, and puts each of them into words for the report."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xrrmeta._app import typed_numbers
from xrrmeta._app.study_rows import StudyRow, rows_by_analysis
from xrrmeta._app.survey import ReadOutcome, Survey, title_of
from xrrmeta._app.wording import some_of
from xrrmeta._app.work import OutcomeEdits, StudyEdit
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.formats.edited_table import COUNTS, problems_of_counts
from xrrmeta._reading.outcomes.outcome import Outcome
from xrrmeta._reading.outcomes.swap import swapped
from xrrmeta._reading.problems import is_guess
from xrrmeta._records import AS_PUBLISHED, Analysis, Problem, Reading, Study

EDITED = "Edited: "
_TITLES_LISTED = 10
_WANTED_ROWS = re.compile(r".* in row \d+ (is|are) meant to be used")
_PUBLISHED = f"“{AS_PUBLISHED}” is now the review's method on these studies, and not its result."


class Correction(NamedTuple):
    """A row's counts with the user's own among them."""

    study: Study | None
    # Why they cannot be used, and the positions of the counts at fault.
    fault: str = ""
    at: tuple[int, ...] = ()


@dataclass
class EditedOutcome:
    analyses: list[Analysis] = field(default_factory=list)
    # Each analysis that the edits leave without studies.
    skipped: list[Problem] = field(default_factory=list)
    # Each edit in words, and the studies whose corrected counts cannot be used.
    sentences: list[str] = field(default_factory=list)
    faulty: list[str] = field(default_factory=list)


def read_count(typed: str, position: int, person_time: bool) -> float:
    is_time = person_time and position % 2
    return (typed_numbers.follow_up_time if is_time else typed_numbers.whole_number)(typed)


def corrected(row: StudyRow, edit: StudyEdit, person_time: bool) -> Correction:
    counts: list[float] = []
    for position, as_read in enumerate(row.counts):
        value = edit.counts.get(position, as_read)
        try:
            count = read_count(value, position, person_time) if isinstance(value, str) else value
        except InputError as error:
            return Correction(None, str(error), (position,))
        counts.append(float(count) if person_time and position % 2 else int(count))
    for start in (0, 2):
        events, size = counts[start : start + 2]
        if not size:
            return Correction(None, "An arm cannot be empty.", (start + 1,))
        if events > size and not person_time:
            fault = f"There cannot be {events:,} events among {size:,} patients."
            return Correction(None, fault, (start, start + 1))
    return Correction(row.study._replace(**dict(zip(COUNTS, counts, strict=True))))  # type: ignore[arg-type]


def edit_outcome(outcome: ReadOutcome, edits: OutcomeEdits, survey: Survey) -> EditedOutcome:
    result = EditedOutcome()
    for analysis, rows in zip(outcome.analyses, rows_by_analysis(outcome, survey), strict=True):
        edited, notes = _edit_analysis(analysis, rows, edits, result.faulty)
        if edits.included and (edited.studies or edited.invalid_reason):
            result.analyses.append(edited)
        else:
            title = title_of(analysis) + (analysis.subgroup and f", {analysis.subgroup}")
            why = "all its studies were unticked" if edits.included else "it was unticked"
            note = _note(analysis, f"{quote(title, 200)} is left out, since {why}.")
            notes = [note._replace(kind="skipped")]
            result.skipped += notes
        result.sentences += [note.reason for note in notes]
    result.sentences = list(dict.fromkeys(result.sentences))
    result.faulty = list(dict.fromkeys(result.faulty)) if edits.included else []
    return result


def edited_reading(survey: Survey, edited: dict[str, EditedOutcome]) -> Reading:
    """Give all that the files hold, with the edits, as one reading."""
    analyses: list[Analysis] = []
    problems = list(survey.problems)
    for key, outcome in survey.outcomes.items():
        analyses += edited[key].analyses if key in edited else outcome.analyses
        problems += edited[key].skipped if key in edited else []
    changed = [it.analyses[0] for it in edited.values() if it.analyses and it.sentences]
    if changed and len(survey.outcomes) > 1:
        problems += _front_page_notes(changed)
    problems = [problem for problem in problems if not is_overtaken(problem, analyses)]
    return Reading("", tuple(analyses), tuple(problems), trials=tuple(survey.trials))


def is_overtaken(problem: Problem, analyses: list[Analysis]) -> bool:
    """Tell whether this is a guess that some rows are wanted, and none of them is still used."""
    if not (is_guess(problem) and (named := _WANTED_ROWS.search(problem.reason))):
        return False
    rows = set(map(int, re.findall(r"in row (\d+)", named[0])))
    of_file = (analysis for analysis in analyses if analysis.file.startswith(problem.file))
    return not any(study.row in rows for analysis in of_file for study in analysis.studies)


def _front_page_notes(changed: list[Analysis]) -> Iterator[Problem]:
    """Point to the edits from a report's first page, which may show no analysis in full."""
    titles = some_of(list(map(title_of, changed)), _TITLES_LISTED, "; ")
    reason = f"{titles}. Each edit is listed with its analysis, and in problems.csv."
    yield Problem("warning", EDITED + reason, changed[0].file, changed[0].review)


def _edit_analysis(
    analysis: Analysis, rows: list[StudyRow], edits: OutcomeEdits, faulty: list[str]
) -> tuple[Analysis, list[Problem]]:
    heading = with_arms(analysis, edits)
    notes = [_note(heading, reason) for reason in _arm_sentences(analysis, heading, edits)]
    studies: list[Study] = []
    settled: set[Problem] = set()
    for row in rows:
        edit = edits.studies.get(row.key)
        study = None if row.faults else row.study
        if edit and not edit.included:
            study, reason = None, f"{quote(row.name)} is left out, since it was unticked."
        elif edit and (correction := corrected(row, edit, analysis.person_time)).study:
            study, reason = correction.study, _correction_sentence(row, correction.study, edits)
        else:
            faulty += [row.name] if edit else []
            reason = ""
        if reason:
            notes.append(_note(heading, reason, row.study.row))
            settled.update(row.faults)
        if study:
            studies.append(_turned(study) if edits.swapped else study)
    edited = replace(heading, studies=tuple(studies))
    as_read = [(_turned(study) if edits.swapped else study)[1:5] for study in analysis.studies]
    if (published := heading.published) and (published.table or edited.table != as_read):
        # Only the file's own counts can tell which method gave its result.
        start = 2 if edits.swapped else 0
        whole = tuple((*it[start:], *it[:start]) for it in published.table or analysis.table)
        edited = replace(edited, published=published._replace(table=whole))
        if edited.table != as_read:
            notes.append(_note(heading, _PUBLISHED))
    kept = [_moved(problem, heading) for problem in _still_true(analysis, rows, settled)]
    said = {problem.reason for problem in kept}
    checked = [it for it in problems_of_counts(edited) if it.reason not in said] if studies else []
    return replace(edited, problems=(*notes, *checked, *kept)), notes


def _still_true(analysis: Analysis, rows: list[StudyRow], settled: set[Problem]) -> list[Problem]:
    """Give the reading's problems, without those of mended rows or of the studies as a whole."""
    of_counts = {problem.reason for problem in problems_of_counts(analysis)}
    mended_all = all(set(row.faults) <= settled for row in rows)
    return [
        problem
        for problem in analysis.problems
        if problem not in settled
        and not (problem.reason in of_counts and (analysis.studies or settled))
        and not (mended_all and problem.reason.endswith("more faults follow."))
    ]


def with_arms(analysis: Analysis, edits: OutcomeEdits) -> Analysis:
    """Give the analysis the arms' edited names, in their edited order. Its studies stay."""
    before = analysis.treated_label, analysis.control_label
    treated, control = (new or old for new, old in zip(edits.names, before, strict=True))
    named = replace(analysis, treated_label=treated, control_label=control)
    if analysis.comparison == " vs ".join(before):
        named = replace(
            named,
            comparison=f"{treated} vs {control}",
            analysis=analysis.analysis.replace(analysis.comparison, f"{treated} vs {control}", 1),
        )
    return swapped(Outcome(named)).heading if edits.swapped else named


def _turned(study: Study) -> Study:
    return study._replace(
        events_treated=study.events_control,
        n_treated=study.n_control,
        events_control=study.events_treated,
        n_control=study.n_treated,
    )


def _arm_sentences(as_read: Analysis, heading: Analysis, edits: OutcomeEdits) -> Iterator[str]:
    if edits.swapped:
        name = f", {quote(heading.treated_label)}," if heading.treated_label else ""
        yield f"the arms were swapped. The treated arm{name} is the one that was read as control."
    sides = ("control", "treated") if edits.swapped else ("treated", "control")
    before = as_read.treated_label, as_read.control_label
    for side, old, new in zip(sides, before, edits.names, strict=True):
        if new:
            yield f"the {side} arm was named {quote(new)}{old and f', in place of {quote(old)}'}."


def _correction_sentence(row: StudyRow, study: Study, edits: OutcomeEdits) -> str:
    def pair(counts: tuple[float | str, ...], start: int) -> str:
        of_arm = counts[start : start + 2]
        return "/".join((it or "?") if isinstance(it, str) else f"{it:.15g}" for it in of_arm)

    changes = []
    starts = (2, 0) if edits.swapped else (0, 2)
    for side, start in zip(("treated", "control"), starts, strict=True):
        old, new = pair(row.counts, start), pair(study[1:5], start)
        if old == "?/?":
            changes.append(f"the {side} arm was entered as {new}")
        elif old != new:
            changes.append(f"the {side} arm was corrected from {old} to {new}")
    return f"in {quote(row.name)}, {' and '.join(changes) or 'the counts were confirmed'}."


def _note(heading: Analysis, reason: str, row: int | None = None) -> Problem:
    return _moved(Problem("warning", EDITED + reason, heading.file, row=row), heading)


def _moved(problem: Problem, heading: Analysis) -> Problem:
    return problem._replace(
        review=heading.review, analysis=heading.analysis, subgroup=heading.subgroup
    )
