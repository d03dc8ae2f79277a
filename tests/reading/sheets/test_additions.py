"""No title, note or extra column changes a sheet's table silently."""

import csv
import io
import random

import pytest

from tests.reading.helpers import problems, refusal
from xrrmeta._reading.sheets.naming import vocabulary as v

TRIES = 25
STUDIES = [("Ames", 1, 100, 4, 90), ("Bell", 2, 50, 3, 60), ("Cole", 7, 210, 12, 205)]
WIDE = [list(map(str, study)) for study in STUDIES]
SHEETS = {
    "ours": [["study", "events_treated", "n_treated", "events_control", "n_control"], *WIDE],
    "metafor": [["study", "ai", "n1i", "ci", "n2i"], *WIDE],
    "words": [["Trial", "Aspirin deaths", "Aspirin N", "Placebo deaths", "Placebo N"], *WIDE],
    "numbers": [["study", "e1", "n1", "e2", "n2"], *WIDE],
    "two rows": [["", "Drug", "", "Placebo", ""], ["Study", *["Events", "Total"] * 2], *WIDE],
    "two drugs": [["Study", "Apixaban", "", "Warfarin", ""], ["", *["Events", "N"] * 2], *WIDE],
    "fractions": [["Study", "Aspirin", "Placebo"]]
    + [[name, f"{a}/{n}", f"{c}/{m}"] for name, a, n, c, m in WIDE],
    "one row an arm": [["study", "arm", "events", "n"]]
    + [[it[0], arm, *it[at : at + 2]] for it in WIDE for arm, at in (("Drug", 1), ("Placebo", 3))],
}
# The words that the reader knows are the ones that could mislead it.
WORDS = [
    sorted(word for word in words if word.isascii())
    for words in (v.CONTROL, v.TREATED, v.EVENTS | v.OUTCOMES, v.SIZE | v.TIME, v.KNOWN, v.STUDY)
] + [["versus", "Table", "2024", "1", "2", "C", "E", "T", "n", "placebo", "standard care", "total"]]


def phrase(rng, most):
    return " ".join(rng.choice(rng.choice(WORDS)) for _ in range(rng.randint(1, most)))


def loose_row(rng, width):
    filled = rng.sample(range(width + 1), rng.randint(1, 3))
    return [phrase(rng, 4) if index in filled else "" for index in range(width + 1)]


def with_title(rng, rows):
    return [loose_row(rng, len(rows[0])), *[[]] * rng.randint(0, 1), *rows]


def with_note(rng, rows):
    at = rng.randint(len(rows) - 2, len(rows))
    return [*rows[:at], loose_row(rng, len(rows[0])), *rows[at:]]


def with_column(rng, rows):
    start = next(index for index, row in enumerate(rows) if row[0] == "Ames")
    most, names = rng.choice([1, 9, 45, 3000]), [phrase(rng, 2) for _ in range(2)]
    cell = rng.choice([lambda: str(rng.randint(0, most)), lambda: rng.choice(names)])
    column = [phrase(rng, 2), *[""] * (start - 1), *(cell() for _ in rows[start:])]
    at = rng.choice([0, 1, len(rows[0])])
    return [[*row[:at], text, *row[at:]] for row, text in zip(rows, column, strict=True)]


def as_csv(rows):
    width, text = max(map(len, rows)), io.StringIO()
    csv.writer(text).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return text.getvalue()


def studies_of(reading):
    return sorted(study for analysis in reading.analyses for study in analysis.table)


def is_kept(plain, reading):
    """A column named deaths rightly adds an analysis, and one named outcome divides the studies."""
    tables = [analysis.table for analysis in reading.analyses]
    return plain.analyses[0].table in tables or studies_of(reading) == studies_of(plain)


def notices(reading):
    return {it.reason for kind in ("warning", "invalid") for it in problems(reading, kind)}


@pytest.mark.parametrize("add", [with_title, with_note, with_column])
@pytest.mark.parametrize("sheet", SHEETS)
def test_no_addition_changes_the_table_silently(read, sheet, add):
    plain, rng = read(as_csv(SHEETS[sheet])), random.Random(f"{sheet} {add.__name__}")
    assert studies_of(plain) == sorted(study[1:] for study in STUDIES)
    unchanged = 0
    for text in (as_csv(add(rng, SHEETS[sheet])) for _ in range(TRIES)):
        reading = read(text)
        if not reading.analyses:
            assert refusal(reading)
        elif is_kept(plain, reading):
            unchanged += 1
        else:
            assert notices(reading) - notices(plain), text
    assert unchanged > TRIES / 2 or add is with_note
