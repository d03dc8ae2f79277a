"""The columns of a forest plot and the order of its studies, as the setting `forest` asks."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from xrrmeta._common.column_names import (
    COLUMNS,
    SORT_KEYS,
    heading_named,
    headings_of,
    renamed,
    unknown_column,
)
from xrrmeta._common.text import inert
from xrrmeta._findings import Ratios
from xrrmeta._presentation.charts.forest_layout import Column, Entry, Role
from xrrmeta._presentation.words import sentences
from xrrmeta._records import Analysis, Study

if TYPE_CHECKING:
    from xrrmeta._settings.forest import ForestSettings

_SIGNS = {"low": "+", "high": "−", "serious": "−", "critical": "−"}
_UNSURE = "?"
_NUMERIC = re.compile(r"[-−+<>≤≥~]? ?[\d.,]+ ?%?")


class Row(NamedTuple):
    """A row with all that it could show. The columns choose from it."""

    role: Role
    label: str
    numbers: Ratios | None = None
    # The numbers in words, or why there are none.
    result: str = ""
    counts: tuple[str, str] = ("", "")
    # In percent.
    weight: float | None = None
    study: Study | None = None
    area: int = 60
    leads: bool = False
    ruled: bool = False


class Columns:
    """Turns rows into cells."""

    def __init__(
        self,
        analysis: Analysis,
        style: "ForestSettings",
        rows: Sequence[Row],
        headings: Sequence[str],
    ) -> None:
        """`headings` are those of the estimate and of the weight, if there are weights."""
        self._analysis, self._rows = analysis, rows
        self._result_heading, self._weight_heading = headings
        self.notices: list[str] = []
        # The meaning of the signs and letters of the risk of bias, if that is shown.
        self.key = ""
        self._is_chosen = style.columns is not None
        names = list(_default_columns(analysis) if style.columns is None else style.columns)
        self._sheet = headings_of(analysis) if style.columns else []
        given = dict(renamed(item, self._sheet) for item in names)
        names, folded = list(given), [name.casefold() for name in given]
        if "plot" not in folded:
            names.insert(folded.index("estimate") if "estimate" in folded else len(names), "plot")
        made = [(Column("Study", "text"), [row.label for row in rows])]
        # Our names of the columns that have something to show.
        self.shown: set[str] = set()
        for name, heading in {self._meaning(it): given.get(it, "") for it in names}.items():
            found = self._named(name) if isinstance(name, str) else self._from_sheet(name[0])
            made += _headed(found, heading) if heading else found
            if found and isinstance(name, str):
                self.shown.add(name)
        self.columns = [column for column, _ in made]
        cells = zip(*(cells for _, cells in made), strict=True)
        self.entries = [
            Entry(row.role, row_cells, row.numbers, row.area, row.leads, row.ruled)
            for row, row_cells in zip(rows, cells, strict=True)
        ]

    def _meaning(self, name: str) -> str | tuple[str]:
        """Give one of our names, or a sheet's heading in a tuple: its Weight is not our weight."""
        is_ours = name in COLUMNS or (name.casefold() in COLUMNS and name not in self._sheet)
        return name.casefold() if is_ours else (heading_named(name, self._sheet) or name,)

    def _named(self, name: str) -> list[tuple[Column, list[str]]]:
        rows = self._rows
        if name == "plot":
            return [(Column("", "plot"), [""] * len(rows))]
        if name == "estimate":
            return [(Column(self._result_heading, "result"), [row.result for row in rows])]
        if name == "counts":
            unit = "events/time" if self._analysis.person_time else "n/N"
            return [
                (Column(arm, "number", unit=unit), [row.counts[at] for row in rows])
                for at, arm in enumerate(sentences.arm_names(self._analysis))
            ]
        if name == "risk_of_bias":
            found = list(self._judgements())
        elif name == "weight":
            cells = ["" if row.weight is None else _percent(row.weight) for row in rows]
            found = [(Column(self._weight_heading, "number"), cells)] * bool(self._weight_heading)
        else:
            cells = [str((row.study and getattr(row.study, name)) or "") for row in rows]
            found = [(Column(name.capitalize(), "text"), cells)] * any(cells)
        if not found and self._is_chosen:
            self.notices.append(f"`forest` asks for the column {name}, which has nothing to show.")
        return found

    def _from_sheet(self, heading: str) -> list[tuple[Column, list[str]]]:
        if heading not in self._sheet:
            self.notices.append(unknown_column(heading, self._sheet))
            return []
        cells = self._cells(heading)
        is_numeric = all(len(cell) < 20 and _NUMERIC.fullmatch(cell) for cell in cells if cell)
        return [(Column(heading, "number" if is_numeric else "text"), cells)]

    def _cells(self, heading: str) -> list[str]:
        return [_cell(row.study, heading) if row.study else "" for row in self._rows]

    def _judgements(self) -> Iterator[tuple[Column, list[str]]]:
        judged = {domain: self._cells(domain) for domain in self._analysis.bias_domains}
        judged = {domain: cells for domain, cells in judged.items() if any(cells)}
        letters = [chr(ord("A") + at) if at < 26 else str(at + 1) for at in range(len(judged))]
        words: dict[str, dict[str, None]] = {"+": {}, _UNSURE: {}, "−": {}}
        for letter, cells in zip(letters, judged.values(), strict=True):
            signs = [cell and _SIGNS.get(cell.casefold().split()[0], _UNSURE) for cell in cells]
            for sign, cell in zip(signs, cells, strict=True):
                if sign:
                    words[sign][cell.casefold()] = None
            yield Column(letter, "judgement", over="Risk of bias" * (letter == "A")), signs
        if judged:
            meanings = [f"({sign}) {' or '.join(it)}" for sign, it in words.items() if it]
            domains = [
                f"{letter}:\N{NO-BREAK SPACE}{domain}"
                for letter, domain in zip(letters, judged, strict=True)
            ]
            self.key = inert(f"Risk of bias: {', '.join(meanings)}. {'; '.join(domains)}.")


def in_order(rows: list[Row], sort: str | None, headings: Sequence[str]) -> list[Row]:
    """Sort studies' rows. Those with no value stay last, and equal ones keep the file's order."""
    if not sort:
        return rows
    name = sort.removeprefix("-")
    is_ours = name in SORT_KEYS or (name.casefold() in SORT_KEYS and name not in headings)
    heading = None if is_ours else heading_named(name, headings)

    def value(row: Row) -> Any:
        assert row.study
        if not is_ours:
            return _naturally(_cell(row.study, heading or ""))
        return {
            "study": _naturally(row.label),
            "year": row.study.year,
            "estimate": row.numbers and row.numbers[0],
            "weight": row.numbers and (row.area if row.weight is None else row.weight),
        }[name.casefold()]

    known = [row for row in rows if value(row) is not None]
    known.sort(key=value, reverse=sort.startswith("-"))
    return known + [row for row in rows if value(row) is None]


def _default_columns(analysis: Analysis) -> list[str]:
    lacks_year = any(it.year and str(it.year) not in it.label for it in analysis.studies)
    return [*["year"] * lacks_year, "counts", "estimate", "weight", "risk_of_bias"]


def _headed(found: list[tuple[Column, list[str]]], heading: str) -> list[tuple[Column, list[str]]]:
    """Give columns the user's heading. The two of the counts take one each, with "vs" between."""
    if not found or found[0][0].kind in ("plot", "judgement"):
        return found
    headings = heading.split(" vs ", len(found) - 1)
    return [
        (column._replace(heading=headings[at]) if at < len(headings) else column, cells)
        for at, (column, cells) in enumerate(found)
    ]


def _percent(weight: float) -> str:
    return "<0.1%" if weight < 0.05 else f"{weight:.1f}%"


def _cell(study: Study, heading: str) -> str:
    return next((text for name, text in study.other_columns if name == heading), "")


def _naturally(text: str) -> tuple[float, list[Any]] | None:
    """Give a key that puts numbers first by their value, and "Trial 2" before "Trial 10"."""
    if not text:
        return None
    with suppress(ValueError):
        if math.isfinite(number := float(text.replace("−", "-"))):
            return number, []
    parts = re.split(r"(\d{1,30})", text.casefold())
    return math.inf, [int(part) if at % 2 else part for at, part in enumerate(parts)]
