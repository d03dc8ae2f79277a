"""The page at one moment: its files, the user's work on them, and the studies that follow."""

from functools import cached_property
from pathlib import Path

from xrrmeta._app.editing import EditedOutcome, edit_outcome
from xrrmeta._app.survey import Survey, reading_settings
from xrrmeta._app.wording import in_screen_words
from xrrmeta._app.work import FOREST, Work
from xrrmeta._common.column_names import heading_named, headings_of
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.outcomes.selection import Selection
from xrrmeta._records import Analysis, Reading
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.selection import SelectionSettings


class State:
    """It is never changed: an action makes the next one. The files are read when first needed."""

    def __init__(
        self, work: Work, earlier: "State | None" = None, files_changed: bool = False
    ) -> None:
        self.work = work
        self._survey: Survey | None = earlier._survey if earlier else None
        self._is_read: bool = bool(
            earlier
            and earlier._is_read
            and not files_changed
            and earlier.survey.settings == reading_settings(work.settings)
        )

    @property
    def survey(self) -> Survey:
        if not (self._survey and self._is_read):
            self._survey = Survey(reading_settings(self.work.settings), self._survey)
            self._is_read = True
        return self._survey

    @cached_property
    def edited(self) -> dict[str, EditedOutcome]:
        """Each outcome that has edits, by its key."""
        return {
            key: edit_outcome(self.survey.outcomes[key], edits, self.survey)
            for key, edits in self.work.edits.items()
        }

    @cached_property
    def unmatched(self) -> dict[str, str]:
        """Why a setting that names studies or columns cannot be followed, by the setting."""
        survey = self.survey
        # `without` can name only the studies that the edits leave.
        sensitivity = Selection(SelectionSettings(without=survey.settings.without))
        sensitivity.apply(Reading("", tuple(self.analyses)))
        reasons = {}
        for name, selection in (("exclude", survey.exclusion), ("without", sensitivity)):
            try:
                selection.refuse_unmatched()
            except InputError as error:
                reasons[name] = in_screen_words(str(error).replace(f"`{name}`", "It", 1))
        style, headings = (
            AnalysisSettings.parse(self.work.settings).forest,
            headings_of(*self.analyses),
        )
        for column in style.sheet_columns:
            if not heading_named(column, headings):
                key = "columns" if column in (style.columns or ()) else "sort"
                reasons[f"{FOREST}.{key}"] = f"No study has a column {quote(column)}."
        return reasons

    @cached_property
    def analyses(self) -> list[Analysis]:
        return [analysis for key in self.survey.outcomes for analysis in self.analyses_of(key)]

    def analyses_of(self, key: str) -> list[Analysis]:
        """Give an outcome's analyses as a run would get them."""
        edited = self.edited.get(key)
        return edited.analyses if edited else list(self.survey.outcomes[key].analyses)


class Change:
    """What an action asks for. Nothing of it takes effect if the action is refused."""

    def __init__(self, before: State) -> None:
        self.before, self.work = before, before.work.model_copy(deep=True)
        # Where each new file is waiting, by the name that it is to have.
        self.added: dict[str, Path] = {}
        self.removed: list[str] = []
        # What the user should be told of it.
        self.notices: list[str] = []
        # Whether the edits come from saved work, and so were not made on `before`.
        self.restores = False
