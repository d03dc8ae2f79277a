"""Cochrane data packages from RevMan Web: the data rows, with their settings if present."""

import html
import math
import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, quote, tidy
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.cells.notation import is_false, is_missing
from xrrmeta._reading.outcomes.outcome import Entry, Outcome, Scope, parse_year
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.revman import risk_of_bias, study_estimates
from xrrmeta._reading.revman.published import (
    at_level,
    graph_labels,
    stated_analysis,
    stored_result,
    with_result,
)
from xrrmeta._records import Analysis, Reading
from xrrmeta._settings.reading import ReadSettings

_NUMBERS = ("Analysis group", "Analysis number")
_COUNTS = ("Experimental cases", "Experimental N", "Control cases", "Control N")
_RESULT = ("Mean", "CI start", "CI end")
_GRAPH_LABELS = ("Graph label (left)", "Graph label (right)")
_SCOPES: dict[str, Scope] = {
    "": "both",
    "SUBGROUP_AND_OVERALL": "both",
    "SUBGROUP_ONLY": "subgroup",
    "OVERALL_ONLY": "overall",
}
# Only true tags: labels such as "<65 or >80 years" must survive.
_BREAK = re.compile(r"</?(p|br|div|li|ul|ol)(\s[^<>]*=[^<>]*)?\s?/?>", re.IGNORECASE)
_STYLE = re.compile(r"</?(b|i|u|a|em|strong|su[bp]|span|font)(\s[^<>]*=[^<>]*)?>", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w{1,10};")


class SideFiles(NamedTuple):
    """The package's other tables, where they lie beside its data rows."""

    settings: Grid | None = None
    subgroups: Grid | None = None
    risk_of_bias: Grid | None = None


def find_package(grid: Grid) -> NamedTable | None:
    """The table, also if it lacks one of the two numbers: it must not pass for one analysis."""
    marks = [*((name, "Experimental N") for name in _NUMBERS), (*_NUMBERS, "Data type")]
    return next(filter(None, (NamedTable.find(grid, names) for names in marks)), None)


def read_package(
    table: NamedTable, beside: SideFiles, file: str, review: str, settings: ReadSettings
) -> Reading:
    if not table.has("Study"):
        raise InputError(
            "It is a part of a Cochrane data package that holds no studies. "
            "Give the package, or its -data-rows.csv."
        )
    table.require(*_NUMBERS)
    described = _index_settings(beside.settings)
    subgroup_results = _index_subgroup_results(beside.subgroups)
    judged = risk_of_bias.in_package(beside.risk_of_bias)
    grouped: dict[str, list[Row]] = {}
    for row in table.rows:
        grouped.setdefault(_analysis_id(table, row), []).append(row)
    outcomes = []
    for key in grouped | described:
        rows = grouped.get(key, [])
        about = described.get(key, {})
        name = table.get(rows[0], "Analysis name") if rows else about["Analysis name"]
        heading = Analysis(
            review,
            key,
            (),
            name=_plain(name),
            comparison=_plain(about.get("Analysis group name", "")),
            treated_label=_plain(about.get("Experimental group label", "")),
            control_label=_plain(about.get("Control group label", "")),
            file=file,
            favours=graph_labels(*(_plain(about.get(name, "")) for name in _GRAPH_LABELS)),
        )
        outcome = Outcome(heading, may_be_empty=True)
        _apply_settings(outcome, about)
        if not about.get("Data type") and not any(_has_case(table, row) for row in rows):
            outcome.skip_reason = (
                "no row has a case, so it is not binary or has no events "
                "(only the package's settings file tells which)"
            )
        if not outcome.skip_reason:
            table.require(*_COUNTS)
            outcome.entries = _entries(table, rows, judged)
            risk_of_bias.name_domains(outcome)
            outcome.subgroup_results = subgroup_results.get(key, {})
            if not outcome.heading.published:
                _infer_settings(outcome, table, rows, stated=bool(about))
        outcomes.append(outcome)
    notes = [
        "A Cochrane data package, " + ("with" if described else "without") + " its settings file.",
        table.describe(_COUNTS),
    ]
    return validate(file, outcomes, settings, notes, table.grid.separator)


def _analysis_id(table: NamedTable, row: Row) -> str:
    return ".".join(table.whole(row, name) for name in _NUMBERS)


def _index_settings(grid: Grid | None) -> dict[str, dict[str, str]]:
    if grid is None:
        return {}
    table = NamedTable.find(grid, _NUMBERS)
    if table is None:
        raise InputError("The settings file beside it has no column 'Analysis group'.")
    names = (
        "Analysis name",
        "Analysis group name",
        "Data type",
        "Experimental group label",
        "Control group label",
        "Overall estimates",
        "Subgroup estimates",
        "Swap event and non-event",
        "Statistical method",
        "Effect measure",
        "Analysis model",
        "Heterogeneity estimator",
        "CI method",
        "CI/PI level",
        "Estimate CI",
        *_GRAPH_LABELS,
        *_COUNTS,
        *_RESULT,
    )
    return {
        _analysis_id(table, row): {name: table.get(row, name) for name in names}
        for row in table.rows
    }


def _index_subgroup_results(grid: Grid | None) -> dict[str, dict[str, tuple[float, ...]]]:
    results: dict[str, dict[str, tuple[float, ...]]] = {}
    if grid and (table := NamedTable.find(grid, _NUMBERS)):
        for row in table.rows:
            name, number = _plain(table.get(row, "Subgroup")), table.get(row, "Subgroup number")
            of_analysis = results.setdefault(_analysis_id(table, row), {})
            result = stored_result(table.get(row, column) for column in _RESULT)
            of_analysis[f"{name} ({number})"] = result
            of_analysis[name] = () if name in of_analysis else result
    return results


def _apply_settings(outcome: Outcome, about: dict[str, str]) -> None:
    if not about:
        return
    if about["Data type"].casefold() not in ("", "dichotomous"):
        outcome.skip_reason = f"its data type is {quote(about['Data type'])}, not binary"
    if is_false(about["Overall estimates"]):
        outcome.pooling = "none" if is_false(about["Subgroup estimates"]) else "subgroups"
    swap = about["Swap event and non-event"]
    outcome.swap_events = bool(swap) and not is_false(swap)
    if not outcome.swap_events:
        outcome.stated_totals = tuple(about[name] for name in _COUNTS)
    published = stated_analysis(
        about["Effect measure"],
        about["Statistical method"],
        random="random" in about["Analysis model"].casefold(),
        estimator=about["Heterogeneity estimator"],
        interval=about["CI method"],
    )
    published = at_level(published, about["CI/PI level"] or about["Estimate CI"])
    published = with_result(published, (about[name] for name in _RESULT))
    outcome.heading = replace(outcome.heading, published=published)


def _infer_settings(outcome: Outcome, table: NamedTable, rows: list[Row], *, stated: bool) -> None:
    """From RevMan's estimate and weight for each study, where no settings file says."""
    studies = study_estimates.stated_estimates(table, rows, outcome.entries, _RESULT[::2])
    scale = study_estimates.best_scale(studies)
    if not scale and not stated and (kind := _other_data_type(table, rows)):
        outcome.skip_reason = f"its 'Mean' follows from {kind}, not from the counts"
        return
    study_estimates.report_misfits(outcome, scale, studies, "Mean")
    if not scale:
        return
    published = study_estimates.implied_analysis(scale, studies)
    outcome.heading = replace(outcome.heading, published=published)
    if not stated:
        outcome.swap_events = scale.swapped
        if table.has("Weight") and len(studies) > 1:
            _warn_if_not_pooled(outcome)


def _other_data_type(table: NamedTable, rows: list[Row]) -> str:
    """An outcome of another type can still hold counts that were once typed in."""
    kinds = set()
    for row in rows:
        names = ("Mean", "O-E", "Variance", "GIV Mean")
        mean, excess, variance, generic = (table.number(row, name) for name in names)
        log = math.log(mean) if mean > 0 else math.nan
        if variance > 0 and math.isclose(log, excess / variance, abs_tol=0.01):
            kinds.add("O-E and variance")
        elif generic and any(math.isclose(generic, stated, abs_tol=0.01) for stated in (mean, log)):
            kinds.add("generic inverse variance data")
        elif mean not in (0, 1):
            kinds.add("")
    return kinds.pop() if len(kinds) == 1 else ""


def _warn_if_not_pooled(outcome: Outcome) -> None:
    percent = sum(entry.weight for entry in outcome.entries if entry.scope != "subgroup")
    if percent > 150 or not any(entry.weight for entry in outcome.entries):
        shown = "pooled only within subgroups" if percent else "did not pool these studies"
        reason = f"The weights suggest that the authors {shown}. "
        outcome.report("warning", reason + "The package's settings file would settle it.")


def _has_case(table: NamedTable, row: Row) -> bool:
    cases = (table.get(row, name) for name in _COUNTS[::2])
    return any(text.strip("0.,") and not is_missing(text) for text in cases)


def _entries(
    table: NamedTable, rows: list[Row], judged: dict[str, risk_of_bias.Judgements]
) -> list[Entry]:
    domains = risk_of_bias.domains_of(table)
    subgroups = [(_plain(table.get(r, "Subgroup")), table.get(r, "Subgroup number")) for r in rows]
    numbers_of_name = Counter(name for name, _ in set(subgroups))
    entries = []
    for row, (subgroup, number) in zip(rows, subgroups, strict=True):
        if subgroup and number and numbers_of_name[subgroup] > 1:
            subgroup = f"{subgroup} ({number})"
        applicability = table.get(row, "Applicability")
        scope = _SCOPES.get(applicability.upper())
        fault = "" if scope else f"the applicability {quote(applicability)} is not known"
        entries.append(
            Entry(
                _plain(table.get(row, "Study")),
                table.counts(row, _COUNTS),
                row.number,
                parse_year(table.get(row, "Study year")),
                subgroup,
                scope or "both",
                table.misalignment(row) or fault,
                table.number(row, "Weight"),
                other_columns=risk_of_bias.in_row(row, domains)
                or judged.get(table.get(row, "Study"), ()),
            )
        )
    return entries


def _plain(text: str) -> str:
    if "<" not in text and "&" not in text:
        return text
    text = _STYLE.sub("", _BREAK.sub(" ", text[:2000]))
    return tidy(_ENTITY.sub(lambda entity: html.unescape(entity[0]), text))
