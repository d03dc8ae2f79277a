"""results.xlsx: the result tables, with numbers as numbers and users' text as text."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from xrrmeta._common import parallel
from xrrmeta._common.atomic import is_disk_full, replacement
from xrrmeta._common.text import columns as width_of
from xrrmeta._common.text import inert
from xrrmeta._errors import RunError
from xrrmeta._findings import Finding
from xrrmeta._presentation.documents import Findings
from xrrmeta._presentation.tables import columns, rows
from xrrmeta._presentation.tables.for_excel import EXCEL_ROWS
from xrrmeta._presentation.words import screen_table
from xrrmeta._presentation.words.screen_terms import Screened, by_pvalue, is_term, term_of
from xrrmeta._records import Problem, Trial

_TABLES = {
    "Summary": (columns.SUMMARY, rows.TABLES["summary"].rows),
    "Findings": (columns.FINDINGS, lambda finding: [rows.findings_row(finding)]),
    "Comparators": (columns.COMPARATORS, rows.comparator_rows),
    "Studies": (columns.STUDIES, rows.study_rows),
    "Sensitivity": (columns.SENSITIVITY, rows.sensitivity_rows),
    "Problems": (columns.PROBLEMS, rows.problem_rows),
}
_WIDEST = 48
_TALLEST_LINES = 8


class _Sheet:
    """A table that goes on in further sheets where one cannot hold it."""

    def __init__(self, book: "_Book", name: str, header: Sequence[str]) -> None:
        self._book, self._name, self._header = book, name, header
        # A header has its filter's button beside it.
        self._widths = [width_of(text) + 3 for text in header]
        self._sheets: list[Any] = []
        self._start()

    def add(self, values: Iterable[Any]) -> None:
        if self._row == EXCEL_ROWS:
            self._start()
        sheet, styles, cells = self._sheets[-1], self._book.styles, list(values)
        texts = {
            at: inert(value) for at, value in enumerate(cells) if isinstance(value, str) and value
        }
        lines = max(
            (math.ceil(width_of(text) / (_WIDEST - 4)) for text in texts.values()), default=1
        )
        if lines > 1:
            sheet.set_row(self._row, 15 * min(lines, _TALLEST_LINES))
        for at, value in enumerate(cells):
            if text := texts.get(at):
                self._write_text(at, text)
            elif isinstance(value, bool):
                sheet.write_boolean(self._row, at, value, styles["whole"])
            elif isinstance(value, float) and math.isinf(value):
                sheet.write_string(self._row, at, str(value), styles["whole"])
            elif isinstance(value, int | float) and not math.isnan(value):
                kind = "whole" if value % 1 == 0 else "tiny" if abs(value) < 1e-3 else "fraction"
                sheet.write_number(self._row, at, value, styles[kind])
                self._widths[at] = max(
                    self._widths[at], len(f"{value:.0f}") + 7 * (kind != "whole")
                )
        self._row += 1

    def finish(self) -> None:
        for sheet in self._sheets:
            for at, width in enumerate(self._widths):
                sheet.set_column(at, at, min(width + 1, _WIDEST))
            rows_used = self._row if sheet is self._sheets[-1] else EXCEL_ROWS
            sheet.autofilter(0, 0, rows_used - 1, len(self._header) - 1)

    def _write_text(self, at: int, text: str) -> None:
        sheet, style = self._sheets[-1], self._book.styles["text"]
        if text.startswith("<r>"):  # XlsxWriter would take it for markup of its own.
            sheet.write_rich_string(
                self._row, at, text[0], self._book.styles["plain"], text[1:30_000], style
            )
        else:
            sheet.write_string(self._row, at, text, style)
        self._widths[at] = max(self._widths[at], width_of(text) + 2)

    def _start(self) -> None:
        number = len(self._sheets) + 1
        sheet = self._book.workbook.add_worksheet(
            f"{self._name} {number}" if number > 1 else self._name
        )
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        sheet.repeat_columns(0, 1)
        for at, text in enumerate(self._header):
            sheet.write_string(0, at, text, self._book.styles["header"])
        self._sheets.append(sheet)
        self._row = 1


class _Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook, self._sheets = workbook, list[_Sheet]()
        looks: dict[str, dict[str, Any]] = {
            "header": {"bold": True, "bottom": 1, "bg_color": "#E8EEF5", "align": "center"},
            # As text, a label is not taken for a formula or a date even when it is edited.
            "text": {"num_format": "@", "text_wrap": True, "align": "left", "indent": 1},
            "plain": {},
            "whole": {"num_format": "0", "align": "right"},
            "fraction": {"num_format": "0.0000"},
            "tiny": {"num_format": "0.0E+00"},
        }
        self.styles = {
            name: workbook.add_format(look | {"valign": "top"}) for name, look in looks.items()
        }

    def sheet(self, name: str, header: Iterable[str]) -> _Sheet:
        self._sheets.append(_Sheet(self, name, list(header)))
        return self._sheets[-1]

    def close(self) -> None:
        for sheet in self._sheets:
            sheet.finish()
        self.workbook.close()


def write(
    findings: Findings, problems: Sequence[Problem], trials: Sequence[Trial], path: Path
) -> None:
    with replacement(path) as partial:
        book = _Book(Workbook(partial, {"constant_memory": True, "use_zip64": True}))
        explained = {name: table for name, (table, _) in _TABLES.items()}
        if _write_screen(book, findings(), trials):
            explained = {"Screen": columns.SCREEN} | explained
        sheets = {
            name: book.sheet(name, (c.name for c in table)) for name, (table, _) in _TABLES.items()
        }
        for problem in problems:
            sheets["Problems"].add(getattr(problem, column.name) for column in columns.PROBLEMS)
        for finding in parallel.counted(findings()):
            for name, (table, rows_of) in _TABLES.items():
                for row in rows_of(finding):
                    sheets[name].add(row[column.name] for column in table)
        meanings = book.sheet("Columns", ("sheet", "column", "meaning"))
        for name, table in explained.items():
            for column in table:
                meanings.add((name, *column))
        try:
            book.close()
        except FileCreateError as error:
            if is_disk_full(cause := error.args[0]):
                raise cause from None
            raise RunError(f"Cannot write {path}: {error}") from None


def _write_screen(book: _Book, findings: Iterable[Finding], trials: Sequence[Trial]) -> bool:
    found = {}
    for finding in findings:
        if is_term(finding):
            found[Screened(term_of(finding), finding.adjusted)] = rows.findings_row(finding)
    if not found:
        return False
    sheet = book.sheet("Screen", (column.name for column in columns.SCREEN))
    for term in by_pvalue(found):
        row = found[term] | {"screen": term.verdict}
        sheet.add(row[column.name] for column in columns.SCREEN)
    table = screen_table.trials_table(trials)
    sheet = book.sheet("Trials", table.header)
    for line in table.lines:
        sheet.add(line.cells)
    return True
