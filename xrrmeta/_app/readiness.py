"""What keeps Analyse from running, and what a run would leave out."""

from xrrmeta._app import places
from xrrmeta._app.state import State
from xrrmeta._app.survey import Survey
from xrrmeta._app.wording import label_of
from xrrmeta._reading.cells.grid import quote


def unfinished(state: State) -> list[str]:
    """Name all that the page shows and that a run could not follow."""
    work = state.work
    reasons = [
        f"Mend “{label_of(value.name)}”{value.file and f' of {quote(value.file, 80)}'}. "
        + value.reason
        for value in work.refused
    ]
    reasons += [
        f"Finish or discard your changes to the roles in {quote(places.shown(place), 80)}."
        for place in work.drafts
    ]
    reasons += [
        f"Mend the counts of {quote(label)} in {quote(work.edits[key].title, 80)}, or untick it."
        for key, edited in state.edited.items()
        for label in edited.faulty
    ]
    return reasons


def blockers(state: State) -> list[str]:
    unmatched = [f"Mend “{label_of(name)}”. {why}" for name, why in state.unmatched.items()]
    if reasons := unfinished(state) + unmatched:
        return reasons
    analyses = state.analyses
    if any(not analysis.invalid_reason for analysis in analyses):
        return []
    if analyses:
        return ["Every analysis has a fault in its counts. Correct them, or untick the studies."]
    if state.survey.outcomes:
        return ["Everything is unticked."]
    if state.survey.settings.exclude:
        return [f"No study is left. Look at “{label_of('exclude')}”."]
    if state.survey.trials:
        return ["No trial is used yet. Choose the treated and the control arms."]
    return ["No studies have been read yet. Step 2 says what each file needs."]


def unread_places(survey: Survey) -> list[str]:
    """List each sheet, or else each file, that gave no studies and is not a safety record's."""
    found = [places.place_of(name) for name in survey.not_data]
    for file in survey.files.values():
        if file.unread:
            refused = [place for place, sheet in file.sheets.items() if sheet.refusal]
            damaged = [places.normal(it.file) for it in file.unread if it.kind == "unreadable"]
            found += refused
            found += [it for it in damaged if not any(_is_within(at, it) for at in refused)]
    return list(dict.fromkeys(found))


def _is_within(place: str, whole: str) -> bool:
    return place == whole or place.startswith(f"{whole} [")
