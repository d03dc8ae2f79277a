"""Divides each outcome into its overall analysis and the subgroups that are asked for."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import label_key, name_key, quote, quote_some
from xrrmeta._reading.cells.notation import is_missing
from xrrmeta._reading.outcomes.outcome import Entry, Outcome
from xrrmeta._settings.reading import ReadSettings

# Where there is no overall result, the studies without a label must stand somewhere.
NO_SUBGROUP = "(no subgroup)"
_YEAR = "year"
# R writes this for a missing value, but it is also North America.
_AMBIGUOUS = "NA"
_STUDIES_SHOWN, _COLUMNS_SHOWN = 5, 40

# The entries under each label, with "" for those that have none.
Groups = dict[str, list[Entry]]


def subgroup_label(cell: str) -> str:
    """Give a cell as a subgroup's name, or nothing for a mark of absence such as a dash.

    Whole words, such as an "Unclear" risk of bias, are names.
    """
    is_name = cell == _AMBIGUOUS or cell.casefold().startswith(("un", "not "))
    return cell if is_name or not is_missing(cell) else ""


def chosen_columns(names: Sequence[str], available: Iterable[str]) -> list[str]:
    """Find the columns that `subgroup_by` names, or raise an error that lists those there are."""
    columns = list(dict.fromkeys(available))

    def column(name: str) -> str:
        alike = (it for it in columns if name_key(it) == name_key(name) != "")
        return name if name in columns else next(alike, "")

    chosen = []
    for name in names:
        for part in [name] if column(name) else name.split(","):
            if not column(part):
                there = (
                    f"These can: {quote_some(columns, _COLUMNS_SHOWN)}." if columns else "None can."
                )
                raise InputError(
                    f"`subgroup_by` names {quote(part.strip())}, which is no column that can form "
                    f"subgroups here. {there}"
                )
            chosen.append(column(part))
    return list(dict.fromkeys(chosen))


class Divider:
    """Divides the outcomes of one table."""

    def __init__(self, outcomes: Sequence[Outcome], settings: ReadSettings) -> None:
        self._outcomes = outcomes = [outcome for outcome in outcomes if not outcome.skip_reason]
        # The file's subgroup column is "" unless `subgroup_by` names it.
        self._columns = [""] if settings.subgroups else []
        self._notice = ""
        # The columns with a label that another has too, such as "Yes".
        self._confusable: set[str] = set()
        if settings.subgroup_by and outcomes:
            # A table of studies from xrrmeta may hold their subgroups already.
            given = {outcome.heading.subgroup_by for outcome in outcomes} - {""}
            chosen = chosen_columns(settings.subgroup_by, [*self._available(), *sorted(given)])
            self._columns = [column for column in chosen if column not in given]
            labels = {column: self._labels(column) for column in self._columns}
            uses = Counter(label for found in labels.values() for label in found)
            uses.update({outcome.heading.subgroup for outcome in outcomes})
            self._confusable = {c for c in labels if any(uses[it] > 1 for it in labels[c])}
        elif settings.asks_for_subgroups and not self._has_subgroups():
            others = quote_some(self._available(), _COLUMNS_SHOWN)
            self._notice = "`subgroups` is set, but no study has a subgroup." + (
                f" `subgroup_by` can form them from these columns: {others}." if others else ""
            )

    def parts(self, outcome: Outcome) -> list[Outcome]:
        """Give the overall analysis and the subgroups, as far as each is wanted."""
        stated = _groups(outcome, "")
        is_divided = any(stated) and not outcome.heading.subgroup
        entries = [entry for entry in outcome.entries if entry.scope != "subgroup"]
        if is_divided and (outcome.pooling != "overall" or not entries):
            parts = _without_overall_result(outcome, stated)
        else:
            overall = replace(outcome, entries=entries, problems=list(outcome.problems))
            columns = () if outcome.heading.subgroup else self._columns
            parts = [overall, *(it for c in columns for it in self._subgroups(outcome, c, overall))]
            if self._notice:
                overall.report("warning", self._notice)
        if outcome.pooling == "none" or (outcome.pooling == "subgroups" and not is_divided):
            for part in parts:
                part.report("warning", "The review's authors chose not to pool these studies.")
        return parts

    def _subgroups(self, outcome: Outcome, column: str, overall: Outcome) -> Iterator[Outcome]:
        """Give the subgroups by one column, and tell the overall analysis of any doubt."""
        groups = _groups(outcome, column)
        unlabelled = groups.pop("", [])
        if groups.keys() == {_AMBIGUOUS} and column not in outcome.strata:
            unlabelled += groups.pop(_AMBIGUOUS)
        where = f"column {quote(column or outcome.subgroup_column)}"
        if unlabelled and (groups or column):
            names = quote_some((entry.label for entry in unlabelled), _STUDIES_SHOWN)
            reason = f"Studies with no label in {where} are in none of its subgroups: {names}."
            overall.report("warning", reason, unlabelled[0].row)
        if _AMBIGUOUS in groups:
            reason = (
                f"{_AMBIGUOUS!r} in {where} is taken for the name of a subgroup. If it means that "
                "the label is missing, empty those cells."
            )
            overall.report("warning", reason, groups[_AMBIGUOUS][0].row)
        for label, entries in groups.items():
            name = f"{column}: {label}" if column in self._confusable else label
            stored = outcome.subgroup_results.get(label, ()) if _is_stated(outcome, column) else ()
            yield _subgroup(outcome, name, column, entries, stored)

    def _has_subgroups(self) -> bool:
        return any(
            outcome.heading.subgroup or any(entry.subgroup for entry in outcome.entries)
            for outcome in self._outcomes
        )

    def _available(self) -> list[str]:
        columns: dict[str, None] = {}
        for outcome in self._outcomes:
            columns |= dict.fromkeys(outcome.strata)
            for entry in outcome.entries:
                if entry.subgroup:
                    columns[outcome.subgroup_column] = None
                if entry.year:
                    columns[_YEAR] = None
                columns |= dict.fromkeys(heading for heading, _ in entry.other_columns)
        return list(columns)

    def _labels(self, column: str) -> set[str]:
        return {label for outcome in self._outcomes for label in _groups(outcome, column) if label}


def _is_stated(outcome: Outcome, column: str) -> bool:
    """Whether this is the column of the subgroups that the file itself states."""
    return column in ("", outcome.subgroup_column)


def _groups(outcome: Outcome, column: str) -> Groups:
    if column in outcome.strata:
        labelled = [(entry.subgroup, entry) for entry in outcome.strata[column]]
    elif _is_stated(outcome, column):
        labelled = [(it.subgroup, it) for it in outcome.entries if it.scope != "overall"]
    else:
        spellings: dict[str, str] = {}
        cells = ((_cell(it, column), it) for it in outcome.entries if it.scope != "subgroup")
        labelled = [(spellings.setdefault(label_key(text), text), it) for text, it in cells]
    groups: Groups = {}
    for label, entry in labelled:
        groups.setdefault(label, []).append(entry)
    return groups


def _cell(entry: Entry, column: str) -> str:
    otherwise = str(entry.year or "") if column == _YEAR else ""
    return subgroup_label(dict(entry.other_columns).get(column, otherwise))


def _subgroup(
    outcome: Outcome, name: str, column: str, entries: list[Entry], stored: tuple[float, ...]
) -> Outcome:
    published = outcome.heading.published
    heading = replace(
        outcome.heading,
        subgroup=name,
        subgroup_by=column,
        published=published and published._replace(stored=stored),
    )
    # What spoils the outcome spoils each subgroup. The rest is said once.
    faults = [p._replace(subgroup=name) for p in outcome.problems if p.kind == "invalid"]
    return replace(
        outcome,
        heading=heading,
        entries=entries,
        problems=faults,
        stated_totals=(),
        may_be_empty=True,
    )


def _without_overall_result(outcome: Outcome, groups: Groups) -> list[Outcome]:
    names = {label: label or NO_SUBGROUP for label in groups}
    parts = [
        _subgroup(outcome, name, "", groups[label], outcome.subgroup_results.get(name, ()))
        for label, name in names.items()
    ]
    first = parts[0]
    first.problems = [p._replace(subgroup=first.heading.subgroup) for p in outcome.problems]
    reason = "The authors did not pool across subgroups, so there is no overall result."
    first.report("warning", reason)
    for entry in outcome.entries:
        if entry.scope == "overall":
            reason = f"{quote(entry.label)} is left out: it is only for the overall result."
            first.report("left_out", reason, entry.row)
    return parts
