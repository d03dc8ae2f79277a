"""Keeps the user's edits with their studies when a file is read in another way."""

from collections import Counter

from xrrmeta._app.study_rows import StudyRow, distinct_rows, rows_by_analysis
from xrrmeta._app.survey import ReadOutcome, Survey
from xrrmeta._app.wording import some_of
from xrrmeta._app.work import OutcomeEdits, StudyEdit
from xrrmeta._reading.cells.grid import quote

_LOSSES_LISTED = 10


def carry_over(
    edits: dict[str, OutcomeEdits], before: Survey, after: Survey
) -> tuple[dict[str, OutcomeEdits], list[str]]:
    """Give the edits that still fit, and a notice of those that do not."""
    kept, lost = {}, []
    for key, outcome_edits in edits.items():
        old, new = before.outcomes.get(key), after.outcomes.get(key)
        if not (old and new):
            lost.append(f"every edit to {quote(outcome_edits.title, 80)}")
            continue
        moved, losses = _move(outcome_edits, old, before, new, after)
        lost += [f"{loss} in {quote(outcome_edits.title, 80)}" for loss in losses]
        if not moved.changes_nothing:
            kept[key] = moved
    listed = some_of(lost, _LOSSES_LISTED, "; ")
    notice = f"The data now read differently, so these edits were undone: {listed}."
    return kept, [notice] if lost else []


def _move(
    edits: OutcomeEdits, old: ReadOutcome, before: Survey, new: ReadOutcome, after: Survey
) -> tuple[OutcomeEdits, list[str]]:
    old_rows = distinct_rows(rows_by_analysis(old, before))
    new_rows = distinct_rows(rows_by_analysis(new, after))
    pairs = _same_studies(old_rows, new_rows)
    moved, lost = edits.model_copy(update={"studies": {}}), []
    same = sum(row.counts == match.counts for row, match in pairs)
    turned = sum(_turned(row) == match.counts for row, match in pairs)
    if turned > same:
        # The user has now said which way round the arms go, so an earlier swap must not undo that.
        moved.swapped, moved.names = False, (edits.names[1], edits.names[0])
    elif not same and (edits.swapped or any(edits.names)):
        moved.swapped, moved.names = False, ("", "")
        lost.append("the swap of the arms" if edits.swapped else "the arms' names")
    matches = {row.key: (row, match) for row, match in pairs}
    for key, edit in edits.studies.items():
        if key not in matches:
            lost.append(f"{'correcting' if edit.included else 'unticking'} {quote(edit.label)}")
            continue
        row, match = matches[key]
        counts = edit.counts
        if match.counts != (_turned(row) if turned > same else row.counts):
            lost += [f"correcting {quote(edit.label)}"] if counts else []
            counts = {}
        elif turned > same:
            counts = {(position + 2) % 4: typed for position, typed in counts.items()}
        if counts or not edit.included:
            label = match.name
            moved.studies[match.key] = StudyEdit(label=label, included=edit.included, counts=counts)
    return moved, lost


def _turned(row: StudyRow) -> tuple[float | str, ...]:
    return row.counts[2:] + row.counts[:2]


def _same_studies(old: list[StudyRow], new: list[StudyRow]) -> list[tuple[StudyRow, StudyRow]]:
    """Pair the rows by their keys, or else by where they stand in their file."""

    def place(row: StudyRow) -> object:
        return row.study.row or (row.study.label, row.study.subgroup)

    by_key = {row.key: row for row in new}
    old_times, new_times = Counter(map(place, old)), Counter(map(place, new))
    by_place = {place(r): r for r in new if old_times[place(r)] == new_times[place(r)] == 1}
    return [(row, match) for row in old if (match := by_key.get(row.key, by_place.get(place(row))))]
