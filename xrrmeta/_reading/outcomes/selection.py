"""Leaves out the studies that `exclude` names, and checks that every selector names some study."""

from collections.abc import Iterable
from dataclasses import replace

from xrrmeta._common.trials import describe_trials
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._records import Analysis, Problem, Reading, Study
from xrrmeta._settings.selection import SelectionSettings, cells_of, match_key, selects

_MOST_LISTED = 60


class Selection:
    """Applies `exclude` to the readings of one run, and remembers what they held."""

    def __init__(self, settings: SelectionSettings) -> None:
        self._exclude = settings.exclude
        self._unmatched = {
            **dict.fromkeys(settings.without, "without"),
            **dict.fromkeys(settings.exclude, "exclude"),
        }
        self._is_idle = not self._unmatched
        # The first few values under each heading.
        self._seen: dict[str, dict[str, None]] = {}

    def apply(self, reading: Reading) -> Reading:
        if self._is_idle:
            return reading
        for analysis in reading.analyses:
            self._note(analysis.studies)
        analyses = [self._reduced(analysis) for analysis in reading.analyses]
        emptied = [it for it in analyses if not (it.studies or it.invalid_reason)]
        reason = "`exclude` leaves none of its studies."
        skipped = [_problem(it, "skipped", reason) for it in emptied if not it.subgroup]
        reading = replace(
            reading,
            analyses=tuple(it for it in analyses if it.studies or it.invalid_reason),
            problems=(*reading.problems, *skipped),
        )
        return self._with_trials_marked(reading) if reading.trials else reading

    @property
    def unmatched(self) -> list[str]:
        return list(self._unmatched)

    def refuse_unmatched(self) -> None:
        """Raise an error that lists what there is, if a selector has matched no study."""
        if not (self._unmatched and self._seen):
            return
        selector, setting = next(iter(self._unmatched.items()))
        column, equals, _ = selector.partition("=")
        heading = next(
            (it for it in self._seen if equals and match_key(it) == match_key(column)), ""
        )
        if heading:
            there = f"Column {quote(heading)} holds {_first_seen(self._seen[heading])}."
        elif equals:
            there = f"The columns are {_first_seen(self._seen)}."
        else:
            there = f"The studies are {_first_seen(self._seen.get('study', ()))}."
        raise InputError(f"`{setting}` names {quote(selector)}, which matches no study. {there}")

    def _note(self, studies: Iterable[Study]) -> None:
        for study in studies:
            for selector in [it for it in self._unmatched if selects(it, study)]:
                del self._unmatched[selector]
            for heading, text in cells_of(study) if self._unmatched else ():
                if len(values := self._seen.setdefault(heading, {})) <= _MOST_LISTED:
                    values[text] = None

    def _selector_of(self, study: Study) -> str:
        return next((selector for selector in self._exclude if selects(selector, study)), "")

    def _reduced(self, analysis: Analysis) -> Analysis:
        if not any(selectors := [self._selector_of(study) for study in analysis.studies]):
            return analysis
        pairs = list(zip(analysis.studies, selectors, strict=True))
        told = [
            _problem(analysis, "left_out", _why(study, selector), study.row)
            for study, selector in pairs
            if selector
        ]
        # Only all of the file's studies can tell which method gave its result.
        published = analysis.published and analysis.published._replace(table=tuple(analysis.table))
        return replace(
            analysis,
            studies=tuple(study for study, selector in pairs if not selector),
            problems=(*analysis.problems, *told),
            published=published,
        )

    def _with_trials_marked(self, reading: Reading) -> Reading:
        trials = tuple(
            trial._replace(left_out="`exclude` names it")
            if self._selector_of(Study(trial.id, 0, 0, 0, 0))
            else trial
            for trial in reading.trials
        )
        if trials == reading.trials:
            return reading
        return replace(reading, trials=trials, notes=describe_trials(trials))


def selected(reading: Reading, settings: SelectionSettings) -> Reading:
    """Apply the selection to a reading that is a run by itself."""
    selection = Selection(settings)
    reading = selection.apply(reading)
    selection.refuse_unmatched()
    return reading


def _why(study: Study, selector: str) -> str:
    by_name = match_key(selector) == match_key(study.label)
    return f"{quote(study.label)} is excluded, as asked{'' if by_name else f' ({selector})'}."


def _problem(analysis: Analysis, kind: str, reason: str, row: int | None = None) -> Problem:
    place = analysis.file, analysis.review, analysis.analysis, analysis.subgroup
    return Problem(kind, reason, *place, row)  # type: ignore[arg-type]


def _first_seen(names: Iterable[str]) -> str:
    """Quote the names that were kept. The others were not, so they cannot be counted."""
    quoted = list(map(quote, names))
    return ", ".join(quoted[:_MOST_LISTED]) + (" and more" if quoted[_MOST_LISTED:] else "")
