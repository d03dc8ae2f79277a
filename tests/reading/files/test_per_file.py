"""Settings for some files of a run."""

import pytest

import xrrmeta
from tests.reading.helpers import BODY, HEADER, TABLE, cells, read_paths, table, workbook, zipped
from xrrmeta._settings.reading import ReadSettings, names_place

UNCLEAR = f"study,p,q,u,w\n{BODY}"
SWAPPED = [(c, n2, a, n1) for a, n1, c, n2 in TABLE]


def columns(names):
    roles = HEADER.strip().split(",")[1:]
    return {"columns": dict(zip(roles, names, strict=True))}


def test_each_file_has_its_own_and_later_entries_win(tmp_path):
    for name, text in {"a.csv": UNCLEAR, "b.csv": UNCLEAR, "c.txt": HEADER + BODY}.items():
        (tmp_path / name).write_text(text)
    per_file = {"*.csv": columns("pquw"), "b.csv": columns("uwpq")}
    assert list(map(table, read_paths(tmp_path, per_file=per_file))) == [TABLE, SWAPPED, TABLE]


@pytest.mark.parametrize(
    ("content", "name", "second"),
    [
        (workbook({"A": cells(UNCLEAR), "B": cells(UNCLEAR)}), "all.xlsx", "all.xlsx [B]"),
        (zipped({"a.csv": UNCLEAR, "b.csv": UNCLEAR}), "all.zip", "all.zip/b.csv"),
    ],
    ids=["workbook", "zip"],
)
def test_a_sheet_or_a_member_of_a_zip(read, content, name, second):
    reading = read(content, name, per_file={name: columns("pquw"), second: columns("uwpq")})
    assert [analysis.table for analysis in reading.analyses] == [TABLE, SWAPPED]


def test_a_key_names_whole_parts_of_a_path():
    assert names_place("a.csv", "C:\\reviews\\a.csv")
    assert names_place("reviews", "reviews/a.csv")
    assert not names_place("a.csv", "reviews/data.csv")


@pytest.mark.parametrize("own", [{"strict": True}, {"colums": {}}, {"decimal": "dot"}])
def test_a_wrong_entry_is_refused(own):
    with pytest.raises(xrrmeta.InputError, match=next(iter(own))):
        ReadSettings.parse({"per_file": {"a.csv": own}})
