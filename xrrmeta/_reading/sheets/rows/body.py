"""The rows under a header: which are studies, and what their cells say."""

import re
from collections.abc import Sequence

from xrrmeta._reading.cells.grid import Grid, Row, misalignment, name_key, quote
from xrrmeta._reading.cells.notation import (
    Notation,
    is_missing,
    looks_numeric,
    plain_number,
    split_fraction,
)
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome, parse_year
from xrrmeta._reading.outcomes.subgroups import subgroup_label
from xrrmeta._reading.sheets.layout import ArmColumns, Block, Layout
from xrrmeta._reading.sheets.naming.vocabulary import AUTHOR_NAMES
from xrrmeta._reading.sheets.rows.other_columns import cells_of
from xrrmeta._reading.sheets.rows.summary_rows import is_total_label

GROUPING = ("review", "comparison", "outcome")
_WITH_PERCENTAGE = re.compile(r"([^()]{1,20}?) ?\(([\d., ]{1,10})(%?)\)")


class Body:
    """The rows of a sheet below its header."""

    def __init__(self, grid: Grid, layout: Layout, header: range) -> None:
        self.grid = grid
        self.layout = layout
        self.labels = layout.labels
        self.count_columns = layout.count_columns
        self.column_names = {index: layout.name(index) for index in self.count_columns}
        above = grid.rows[max(header.stop - 2, 0) : header.stop] if header else []
        self.header = above[-1] if above else grid.rows[header.stop]
        if above and above[0].width > self.header.width:
            self.header = self.header._replace(width=len(layout.names))
        self.header_keys = [self._count_keys(row) for row in above]
        # Copies, since empty cells are filled in.
        self.rows = [
            row._replace(cells=row.cells.copy())
            for row in grid.rows[header.stop :]
            if not _is_rule(row)
        ]
        self.loose_rows = [row for row in grid.rows[: header.start] if self._has_numbers(row)]
        self.other_headings: dict[int, str] = {}
        self._drop_notes_below()
        parents: list[int] = []
        for role in (*GROUPING, "subgroup"):
            if role in self.labels:
                self._fill_down(self.labels[role], parents)
                parents.append(self.labels[role])
        if layout.by_arm:
            self.continue_studies()

    def _count_keys(self, row: Row) -> list[str]:
        return [row.cell(index).casefold() for index in self.count_columns]

    def _has_numbers(self, row: Row) -> bool:
        return all(looks_numeric(row.cell(index)) for index in self.count_columns)

    def is_header(self, row: Row) -> bool:
        keys = self._count_keys(row)
        return any(keys) and keys in self.header_keys and not self._has_numbers(row)

    def has_counts(self, row: Row) -> bool:
        """Tell the row of a study or of an arm from a header, a note or a total."""
        is_total = is_total_label(self.label(row))
        return not (is_total or self.is_header(row) or self.is_text_only(row))

    def is_text_only(self, row: Row) -> bool:
        """A heading or a footnote, or a study of which only the name is known."""
        if self.grid.separator == " " and row.width != self.header.width:
            return sum(map(looks_numeric, row.cells)) < 2
        if row.cells[0].startswith("#") and not self._has_numbers(row):
            return True
        return not any(self._count_keys(row))

    def _drop_notes_below(self) -> None:
        """Pooled results and notes spill words and decimals into the columns of counts."""
        arms = self.layout.arms
        needed = 1 if self.layout.by_arm else 2
        notes: list[int] = []
        for position in reversed(range(len(self.rows))):
            row = self.rows[position]
            cells = [text for text in self._count_keys(row) if not is_missing(text)]
            filled = sum(all(row.cell(index) for index in arm.counts) for arm in arms)
            if filled >= needed and any(text[0].isdigit() or looks_numeric(text) for text in cells):
                self.loose_rows += [self.rows.pop(note) for note in notes][::-1]
                return
            values = [Notation().value(text) for text in cells]
            is_odd = any(value is None or value < 0 or value % 1 for value in values)
            if is_odd and not any(map(split_fraction, cells)):
                notes.append(position)

    def _fill_down(self, index: int, parents: Sequence[int]) -> None:
        """Repeat a name that is written once for the rows below it, as merged cells leave it."""
        rows = [row for row in self.rows if not self.is_header(row)]
        written = [[*map(row.cell, parents), row.cell(index)] for row in rows if row.cell(index)]
        if not rows or not rows[0].cell(index) or len(set(map(tuple, written))) < len(written):
            return
        filled = []
        above = rows[0]
        for row in rows:
            if row.cell(index):
                above = row
            elif all(row.cell(parent) == above.cell(parent) for parent in parents) and (
                self.label(row) or not self.is_text_only(row)
            ):
                _put(row, index, above.cell(index))
                filled.append(row)
        if any(not is_total_label(self.label(row)) for row in filled):
            self.layout.guesses.append(
                f"Empty cells in column {self.layout.name(index)!r}, first in row "
                f"{filled[0].number}, are read as repeating the cell above."
            )

    def fill_down_group(self, index: int) -> None:
        self._fill_down(index, [])

    def continues_study(self, row: Row) -> bool:
        """A study's second arm or outcome often leaves the label empty."""
        if "study" not in self.labels or self.label(row):
            return False
        if self.layout.by_arm:
            return bool(row.cell(self.layout.arms[0].names))
        return any(row.cells[: min(self.count_columns)])

    def continue_studies(self) -> None:
        for above, row in zip(self.rows, self.rows[1:], strict=False):
            if self.continues_study(row):
                for role in ("study", "year"):
                    if role in self.labels and not row.cell(self.labels[role]):
                        _put(row, self.labels[role], above.cell(self.labels[role]))

    def study_rows(self, rows: list[Row], outcome: Outcome) -> list[Row]:
        """Without headings and repeated headers, which must not hide a second outcome."""
        blocks: list[list[Row]] = [[]]
        for row in rows:
            if self.is_header(row) or self.is_text_only(row):
                why = "it repeats the header" if self.is_header(row) else "it has no counts"
                text = quote(self.label(row) or " ".join(row.cells).strip())
                outcome.report("left_out", f"{text} is left out: {why}.", row.number)
                blocks.append([])
                continue
            if blocks[-1] and row.number > blocks[-1][-1].number + 1 and len(blocks[-1]) > 2:
                blocks.append([])
            blocks[-1].append(row)
        seen: set[str] = set()
        divided = self.labels.keys() & {"outcome", "subgroup"} or self.layout.by_arm
        for block in () if divided else blocks:
            labels = {self.label(row) for row in block} - {""}
            if len(labels) > 1 and 2 * len(labels & seen) > len(labels):
                reason = (
                    f"{outcome.place(block[0].number)}: a second table of the same studies begins, "
                    "perhaps for another outcome. Add a column named outcome or subgroup."
                )
                outcome.report("invalid", reason, block[0].number)
                break
            seen |= labels
        return [row for block in blocks for row in block]

    def is_continuous(self, rows: list[Row], block: Block) -> bool:
        def any_nonzero(indices: Sequence[int]) -> bool:
            cells = (row.cell(index) for row in rows for index in indices)
            return any(cell.strip("0.,") and not is_missing(cell) for cell in cells)

        if any_nonzero([arm.events for arm in block.arms]):
            return False
        keys = enumerate(map(name_key, self.layout.names))
        spread = r"sd([12ect]i?|treated|treatment|control)"
        return any_nonzero([index for index, key in keys if re.fullmatch(spread, key)])

    def label(self, row: Row) -> str:
        if label := row.cell(self.labels.get("study")):
            return label
        # "Total" often stands in the first column, whatever that is.
        names = {self.labels.get(role) for role in (*GROUPING, "subgroup")}
        before = enumerate(row.cells[: min(self.count_columns)])
        return next((cell for i, cell in before if i not in names and is_total_label(cell)), "")

    def entry(self, row: Row, arms: Sequence[ArmColumns]) -> Entry:
        label = self.label(row)
        year = parse_year(row.cell(self.labels.get("year")))
        if "study" in self.labels and label:
            by_author = name_key(self.layout.names[self.labels["study"]]) in AUTHOR_NAMES
            if year and by_author and str(year) not in label:
                label = f"{label} {row.cell(self.labels['year'])}"
            elif "year" not in self.labels and (end := re.search(r"\D[ (]\d{4}[a-z]?\)?$", label)):
                year = parse_year(end[0])
        elif "study" not in self.labels:
            label = label or f"Row {row.number}"
        subgroup = row.cell(self.labels.get("subgroup"))
        return Entry(
            label,
            tuple(count for arm in arms for count in self._counts(row, arm)),
            row.number,
            year,
            subgroup_label(subgroup),
            fault=misalignment(self.grid, self.header, row, max(self.count_columns)),
            other_columns=cells_of(row, self.other_headings),
        )

    def _counts(self, row: Row, arm: ArmColumns) -> list[Count]:
        if arm.size is None:
            text = row.cell(arm.events)
            # A lone number is no fraction, and must not pass for both counts.
            unsplit = (text, text) if is_missing(text) else (f"{text} (not events/total)", "")
            parts = split_fraction(text) or unsplit
            return [Count(part, self.column_names[arm.events], row.number) for part in parts]
        counts = []
        for index in arm.counts:
            text, name = row.cell(index), self.column_names[index]
            match = _WITH_PERCENTAGE.fullmatch(text)
            if match and (match[3] or "%" in name or _is_share(match, row.cell(arm.size))):
                text = match[1]
            is_nonevents = index == arm.size and arm.kind == "nonevents"
            counts.append(Count(text, name, row.number, is_nonevents))
        return counts


def _is_share(match: re.Match[str], size: str) -> bool:
    """Whether the 3.4 of "12 (3.4)" is the percentage of this size."""
    count, stated, n = Notation().value(match[1]), plain_number(match[2]), Notation().value(size)
    return (
        count is not None
        and stated is not None
        and bool(n and abs(100 * count / n - stated) < 0.51)
    )


def _put(row: Row, index: int, text: str) -> None:
    row.cells.extend([""] * (index + 1 - len(row.cells)))
    row.cells[index] = text


def _is_rule(row: Row) -> bool:
    """A line drawn across a text table, or dashes where a row of units has none."""
    pattern = r"[-=_+: ]{3,}" if row.cells[0] else r"[-=_+: ]+"
    return all(re.fullmatch(pattern, cell) for cell in row.cells if cell)
