"""The columns of a file that can form subgroups, and the action that chooses among them."""

from xrrmeta._app import places
from xrrmeta._app.state import Change
from xrrmeta._app.survey import Survey
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._records import SUBGROUP_COLUMN


def offered_columns(survey: Survey, file: str) -> list[tuple[str, bool]]:
    """List the columns that divide a file's studies, each with whether it is chosen."""
    offered: dict[str, bool] = {}
    for place, columns in _dividing_columns(survey, file).items():
        chosen = survey.settings.for_file(place).subgroup_by
        for column in (*columns, *chosen):
            offered[column] = offered.get(column, False) or column in chosen
    return list(offered.items())


def form_subgroups(change: Change, file: str, columns: list[str]) -> None:
    """Divide each of a file's sheets by those of these columns that it has."""
    work, by_place = change.work, _dividing_columns(change.before.survey, file)
    if not by_place:
        raise InputError(f"{quote(file, 200)} no longer has any studies.")
    for place, available in by_place.items():
        choices = places.choices_for(work.settings, place)
        choices["subgroup_by"] = [column for column in columns if column in available]
        if not (choices["subgroup_by"] or work.settings.get("subgroup_by")):
            del choices["subgroup_by"]
        work.settings = places.with_choices(work.settings, place, choices)


def _dividing_columns(survey: Survey, file: str) -> dict[str, list[str]]:
    """Give each sheet's columns in which some studies are alike and some differ."""
    found: dict[str, dict[str, None]] = {}
    for outcome in survey.outcomes.values():
        if outcome.file != file:
            continue
        place, studies = places.normal(outcome.first.file), outcome.first.studies
        labels: dict[str, set[str]] = {}
        for study in studies:
            for heading, text in study.other_columns:
                labels.setdefault(heading, set()).add(text)
        columns = [heading for heading, texts in labels.items() if 1 < len(texts) < len(studies)]
        # Once any is chosen, the file's subgroup column counts only if it is chosen too.
        if columns and any(study.subgroup for study in studies):
            columns.insert(0, _subgroup_column(survey, place))
        found.setdefault(place, {}).update(dict.fromkeys(columns))
    return {place: list(columns) for place, columns in found.items()}


def _subgroup_column(survey: Survey, place: str) -> str:
    if not (sheet := survey.sheet_at(place)):
        return SUBGROUP_COLUMN
    named = (sheet.names[index] for index, role in sheet.roles.items() if role == "subgroup")
    return next(named, SUBGROUP_COLUMN)
