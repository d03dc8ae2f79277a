"""Plain tables, as people lay them out: one outcome or many, one row a study or an arm."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Grid, Row, misalignment, name_key, quote
from xrrmeta._reading.cells.notation import Notation, is_missing, looks_numeric, split_fraction
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome, parse_year
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.problems import guess
from xrrmeta._reading.sheets import vocabulary
from xrrmeta._reading.sheets.arms import pair_arms, settle_arms
from xrrmeta._reading.sheets.columns import SIDES, Layout
from xrrmeta._reading.sheets.header import find_header
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._reading.sheets.summary_rows import drop_totals, is_total_label
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

_GROUPING = ("review", "comparison", "outcome")
# Even with arms and headings among them, so many rows are too many studies.
_MOST_ROWS_OF_OUTCOME = 10 * MAX_STUDIES
_NO_NAME = "(blank)"
_WHOLE_STUDY = re.compile(r"overall|total|all( patients| participants)?", re.IGNORECASE)
_WITH_PERCENTAGE = re.compile(r"([^()]{1,20}?) ?\([\d., ]{1,10}(%?)\)")


def read_plain(seen: SheetPreview, review: str, settings: ReadSettings) -> Reading:
    grid, file = seen.grid, seen.place
    layout, position = find_header(seen, settings)
    seen.show_header(layout.names, position)
    seen.roles = {index: role for role, index in layout.roles.items()}
    table = _PlainTable(grid, layout, position)
    if not table.rows:
        raise InputError("It has a header and no studies.")
    notes = layout.describe()
    heading = Analysis(review, "1", (), file=file)
    if layout.by_arm:
        arms = settle_arms(layout, table.rows, settings)
        heading = replace(heading, treated_label=arms.treated, control_label=arms.control)
        notes.append(f"One row an arm: treated = {arms.treated!r}, control = {arms.control!r}.")
    if settings.person_time or layout.size_kind("treated") == "time":
        heading = replace(heading, person_time=True)
        notes.append("The sizes are follow-up times.")
    outcomes = []
    for own_heading, rows in table.divide(heading):
        outcome = Outcome(
            own_heading, sizes=(layout.size_kind("treated"), layout.size_kind("control"))
        )
        outcomes.append(outcome)
        if len(rows) > _MOST_ROWS_OF_OUTCOME:
            why = f"{len(rows):,} rows are over the limit of {MAX_STUDIES:,} studies"
            outcome.report("invalid", f"{outcome.place()}: {why}.")
            continue
        rows = table.study_rows(rows, outcome)
        outcome.entries = [table.entry(row) for row in rows]
        if layout.by_arm:
            pair_arms(outcome, [row.cell(layout.roles["arm"]) for row in rows], arms)
        cells = (count.text for entry in outcome.entries for count in entry.counts)
        drop_totals(outcome, Notation.infer(cells, settings, grid.separator))
        _separate_whole_studies_from_parts(outcome)
        if table.is_continuous(rows):
            outcome.skip_reason = "it has standard deviations and no events, so it is not binary"
    reading = validate(file, outcomes, settings, notes, grid.separator)
    warnings = [Problem("warning", guess(text), file, review) for text in layout.warnings]
    for row in table.loose_rows:
        reason = f"{quote(' '.join(row.cells).strip())} is left out: it is not a study."
        warnings.append(Problem("left_out", reason, file, review, row=row.number))
    return replace(reading, problems=(*warnings, *reading.problems))


class _PlainTable:
    def __init__(self, grid: Grid, layout: Layout, position: int) -> None:
        self.grid = grid
        self.layout = layout
        self.roles = layout.roles
        self.count_columns = layout.count_columns
        self.column_names = {index: layout.name(index) for index in self.count_columns}
        self.header = grid.rows[max(position, 0)]
        if position > 0 and grid.rows[position - 1].width > self.header.width:
            self.header = self.header._replace(width=len(layout.names))
        self.header_keys = [
            self._count_keys(row) for row in grid.rows[max(position - 1, 0) : position + 1]
        ]
        self.rows = [row for row in grid.rows[position + 1 :] if not _is_rule(row)]
        self.loose_rows = [row for row in grid.rows[: max(position, 0)] if self._has_numbers(row)]
        self.spread_columns = [
            index
            for index, name in enumerate(layout.names)
            if re.fullmatch(r"sd([12ect]i?|treated|treatment|control)", name_key(name))
        ]
        parents: list[int] = []
        for role in (*_GROUPING, "subgroup"):
            if role in self.roles:
                self._fill_down(self.roles[role], parents)
                parents.append(self.roles[role])
        if layout.by_arm:
            self._continue_studies()

    def _count_keys(self, row: Row) -> list[str]:
        return [row.cell(index).casefold() for index in self.count_columns]

    def _has_numbers(self, row: Row) -> bool:
        return all(looks_numeric(row.cell(index)) for index in self.count_columns)

    def _is_header(self, row: Row) -> bool:
        keys = self._count_keys(row)
        return any(keys) and keys in self.header_keys and not self._has_numbers(row)

    def _is_text_only(self, row: Row) -> bool:
        """A heading or a footnote, or a study of which only the name is known."""
        if self.grid.separator == " " and row.width != self.header.width:
            return sum(map(looks_numeric, row.cells)) < 2
        if row.cells[0].startswith("#") and not self._has_numbers(row):
            return True
        return not any(self._count_keys(row))

    def _fill_down(self, index: int, parents: Sequence[int]) -> None:
        """Repeat a name that is written once for the rows below it, as merged cells leave it."""
        rows = [row for row in self.rows if not self._is_header(row)]
        written = [[*map(row.cell, parents), row.cell(index)] for row in rows if row.cell(index)]
        if not rows or not rows[0].cell(index) or len(set(map(tuple, written))) < len(written):
            return
        filled = []
        above = rows[0]
        for row in rows:
            if row.cell(index):
                above = row
            elif all(row.cell(parent) == above.cell(parent) for parent in parents) and (
                self._label(row) or not self._is_text_only(row)
            ):
                _put(row, index, above.cell(index))
                filled.append(row)
        if any(not is_total_label(self._label(row)) for row in filled):
            self.layout.warnings.append(
                f"Empty cells in column {self.layout.name(index)!r}, first in row "
                f"{filled[0].number}, are read as repeating the cell above."
            )

    def _continue_studies(self) -> None:
        """A study's second arm often leaves the label empty."""
        for above, row in zip(self.rows, self.rows[1:], strict=False):
            if not row.cell(self.roles["study"]) and row.cell(self.roles["arm"]):
                for role in ("study", "year"):
                    if role in self.roles and not row.cell(self.roles[role]):
                        _put(row, self.roles[role], above.cell(self.roles[role]))

    def divide(self, heading: Analysis) -> list[tuple[Analysis, list[Row]]]:
        """The rows of each outcome. Names that differ only in case are one name."""
        indices = [self.roles.get(role) for role in _GROUPING]
        if indices == [None] * len(indices):
            return [(heading, self.rows)]
        groups: dict[tuple[str, ...], list[Row]] = {}
        for row in self.rows:
            key = tuple(row.cell(index).casefold() for index in indices)
            unplaced = not key[-1] if "outcome" in self.roles else not any(key)
            label = self._label(row)
            unlabelled = "study" in self.roles and not row.cell(self.roles["study"])
            sums_all = is_total_label(label) if unplaced else unlabelled and is_total_label(key[-1])
            if self._is_header(row) or sums_all or (unplaced and self._is_text_only(row)):
                self.loose_rows.append(row)
            else:
                groups.setdefault(key, []).append(row)
        reviews, comparisons, outcomes = ({key[i] for key in groups} for i in range(3))
        spelling: dict[str, str] = {}
        divided = []
        for rows in groups.values():
            review, comparison, name = (rows[0].cell(index) for index in indices)
            review = spelling.setdefault(review.casefold(), review)
            analysis = name or (_NO_NAME if len(outcomes) > 1 else "")
            if len(comparisons) > 1:
                analysis = ": ".join(filter(None, (comparison or _NO_NAME, analysis)))
            own = replace(
                heading,
                review=review or (_NO_NAME if len(reviews) > 1 else heading.review),
                analysis=analysis or "1",
                name=name,
                comparison=comparison,
            )
            divided.append((own, rows))
        return divided

    def study_rows(self, rows: list[Row], outcome: Outcome) -> list[Row]:
        """Without headings and repeated headers, which must not hide a second outcome."""
        blocks: list[list[Row]] = [[]]
        for row in rows:
            if self._is_header(row) or self._is_text_only(row):
                why = "it repeats the header" if self._is_header(row) else "it has no counts"
                text = quote(self._label(row) or " ".join(row.cells).strip())
                outcome.report("left_out", f"{text} is left out: {why}.", row.number)
                blocks.append([])
                continue
            if blocks[-1] and row.number > blocks[-1][-1].number + 1 and len(blocks[-1]) > 2:
                blocks.append([])
            blocks[-1].append(row)
        seen: set[str] = set()
        for block in blocks if not self.roles.keys() & {"outcome", "subgroup", "arm"} else ():
            labels = {self._label(row) for row in block} - {""}
            if len(labels) > 1 and 2 * len(labels & seen) > len(labels):
                reason = (
                    f"{outcome.place(block[0].number)}: a second table of the same studies begins, "
                    "perhaps for another outcome. Add a column named outcome or subgroup."
                )
                outcome.report("invalid", reason, block[0].number)
                break
            seen |= labels
        return [row for block in blocks for row in block]

    def is_continuous(self, rows: list[Row]) -> bool:
        def any_nonzero(indices: Sequence[int]) -> bool:
            cells = (row.cell(index) for row in rows for index in indices)
            return any(cell.strip("0.,") and not is_missing(cell) for cell in cells)

        events = [index for role, index in self.roles.items() if role.startswith("events")]
        return bool(events) and any_nonzero(self.spread_columns) and not any_nonzero(events)

    def _label(self, row: Row) -> str:
        label = row.cell(self.roles.get("study"))
        if label:
            return label
        # "Total" often stands in the first column, whatever that is.
        names = {self.roles.get(role) for role in (*_GROUPING, "subgroup")}
        before = enumerate(row.cells[: min(self.count_columns)])
        return next((cell for i, cell in before if i not in names and is_total_label(cell)), "")

    def entry(self, row: Row) -> Entry:
        label = self._label(row)
        year = parse_year(row.cell(self.roles.get("year")))
        if "study" in self.roles and label:
            by_author = name_key(self.layout.names[self.roles["study"]]) in vocabulary.AUTHOR_NAMES
            if year and by_author and str(year) not in label:
                label = f"{label} {row.cell(self.roles['year'])}"
            elif "year" not in self.roles and (end := re.search(r"\D[ (]\d{4}[a-z]?\)?$", label)):
                year = parse_year(end[0])
        elif "study" not in self.roles:
            label = label or f"Row {row.number}"
        sides = ("",) if self.layout.by_arm else SIDES
        subgroup = row.cell(self.roles.get("subgroup"))
        return Entry(
            label,
            tuple(count for side in sides for count in self._counts(row, side)),
            row.number,
            year,
            "" if is_missing(subgroup) else subgroup,
            fault=misalignment(self.grid, self.header, row, max(self.count_columns)),
        )

    def _counts(self, row: Row, side: str) -> list[Count]:
        if side in self.roles:
            index = self.roles[side]
            text = row.cell(index)
            # A lone number is no fraction, and must not pass for both counts.
            unsplit = (text, text) if is_missing(text) else (f"{text} (not events/total)", "")
            parts = split_fraction(text) or unsplit
            return [Count(part, self.column_names[index], row.number) for part in parts]
        suffix = side and f"_{side}"
        counts = []
        for measure in ("events", self.layout.size_kind(side)):
            index = self.roles[measure + suffix]
            text, name = row.cell(index), self.column_names[index]
            match = _WITH_PERCENTAGE.fullmatch(text)
            if match and (match[2] or "%" in name):
                text = match[1]
            counts.append(Count(text, name, row.number))
        return counts


def _put(row: Row, index: int, text: str) -> None:
    row.cells.extend([""] * (index + 1 - len(row.cells)))
    row.cells[index] = text


def _is_rule(row: Row) -> bool:
    """A line drawn across a text table."""
    return all(re.fullmatch(r"[-=_+: ]{3,}", cell) for cell in row.cells if cell)


def _separate_whole_studies_from_parts(outcome: Outcome) -> None:
    """A study may have an "Overall" row beside its subgroups, with the same patients."""
    whole = {(e.label, e.year) for e in outcome.entries if _WHOLE_STUDY.fullmatch(e.subgroup)}
    for position, entry in enumerate(outcome.entries):
        if _WHOLE_STUDY.fullmatch(entry.subgroup):
            outcome.entries[position] = entry._replace(subgroup="", scope="overall")
        elif (entry.label, entry.year) in whole:
            outcome.entries[position] = entry._replace(scope="subgroup")
            reason = f"{quote(entry.label)} is left out of the overall result: its row for all "
            outcome.report("left_out", reason + "patients is used instead.", entry.row)
