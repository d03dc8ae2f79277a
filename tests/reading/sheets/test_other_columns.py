"""A study keeps the cells of its row that have no role."""

from tests.reading.helpers import HEADER, only
from xrrmeta._reading.sheets.rows import other_columns


def others(reading):
    return [dict(study.other_columns) for study in only(reading).studies]


def test_cells_without_a_role_are_kept_under_their_headings(read):
    text = f"year,Risk of bias,{HEADER.strip()},Country\n2001,Low,A,1,100,4,90,Peru\n"
    reading = read(text + "2002,High,B,2,50,3,60,\n")
    assert others(reading) == [{"Risk of bias": "Low", "Country": "Peru"}, {"Risk of bias": "High"}]


def test_headings_that_repeat_or_are_missing_are_told_apart(read):
    reading = read(f"{HEADER.strip()},Note,Note,\nA,1,100,4,90,x,y,z\n")
    assert others(reading) == [{"#6 Note": "x", "#7 Note": "y", "#8": "z"}]


def test_the_rows_of_a_studys_arms_are_merged(read):
    reading = read(
        "study,arm,events,n,Country,Route\n"
        "A,Drug,1,100,Peru,oral\nA,Placebo,4,90,,injected\nA,Other,1,80,Peru,nasal\n",
        treated_arms="Drug",
    )
    assert others(reading) == [{"Country": "Peru", "Route": "oral; injected"}]


def test_a_wide_sheet_keeps_the_columns_that_can_group_studies(read):
    notes = range(other_columns.MOST_COLUMNS + 50)
    lines = [HEADER.strip() + "".join(f",note {i}" for i in notes) + ",Bias"]
    for row, bias in enumerate(["Low", "High", "Low"]):
        lines.append(f"S{row},1,100,4,9{row}" + f",{'text' * 99}{row}" * len(notes) + f",{bias}")
    found = others(read("\n".join(lines)))
    assert [cells["Bias"] for cells in found] == ["Low", "High", "Low"]
    assert len(found[0]) == other_columns.MOST_COLUMNS
    assert max(map(len, found[0].values())) == other_columns.LONGEST_TEXT


def test_a_long_sheet_keeps_fewer_columns(read, monkeypatch):
    monkeypatch.setattr(other_columns, "MOST_CELLS", 4)
    reading = read(f"{HEADER.strip()},Note,Bias\nA,1,100,4,90,x,Low\nB,2,50,3,60,x,High\n")
    assert others(reading) == [{"Bias": "Low"}, {"Bias": "High"}]
