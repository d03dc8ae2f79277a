"""DataFrames in and out."""

import io
from dataclasses import replace

import pandas as pd
import pytest

from tests.reading.helpers import BODY, DATA_ROWS, HEADER, RM5, TABLE, only, refusal, table
from xrrmeta._reading.dispatch import read_frame
from xrrmeta._reading.formats.dataframe import studies_frame
from xrrmeta._settings.reading import ReadSettings

FRAME = pd.read_csv(io.StringIO(HEADER + BODY))


@pytest.mark.parametrize("frame", [FRAME, FRAME.set_index("study"), FRAME.convert_dtypes()])
def test_a_frame_or_its_parquet(read, frame):
    for reading in (read_frame(frame, ReadSettings()), read(frame.to_parquet())):
        assert table(reading) == TABLE
        assert [(study.label, study.row) for study in only(reading).studies] == [("A", 1), ("B", 2)]


def test_two_levels_of_column_names():
    names = pd.MultiIndex.from_product([["Control", "Drug"], ["Events", "Total"]])
    assert (
        table(read_frame(pd.DataFrame([[4, 90, 1, 100]], columns=names), ReadSettings()))
        == TABLE[:1]
    )


def test_a_frame_without_counts_is_a_problem():
    assert "'study'" in refusal(read_frame(FRAME.iloc[:, :3], ReadSettings()))


def essence(analyses):
    return [(replace(a, problems=()), a.invalid_reason) for a in analyses]


@pytest.mark.parametrize("subgroups", [False, True])
def test_the_table_of_studies_reads_back(read, subgroups):
    sources = {
        "package": DATA_ROWS,
        "rm5": RM5,
        "times": "study,x1i,t1i,x2i,t2i\nNA,5,1.286,0,2.125",
        "invalid": HEADER + BODY + "C,9,1,1,1",
        "totals": f"{HEADER}{BODY}TOTAL,1,20,0,20",
    }
    readings = [read(text, name, subgroups=subgroups) for name, text in sources.items()]
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    frame = studies_frame(analyses)
    assert len(frame) == sum(len(analysis.studies) for analysis in analyses)
    for again in (
        read_frame(frame, ReadSettings()),
        read_frame(frame, ReadSettings(subgroups=subgroups)),
        read(frame.to_parquet()),
        read(frame.to_csv()),
    ):
        assert essence(again.analyses) == essence(analyses)


def test_no_analyses_give_an_empty_frame():
    assert "events_treated" in studies_frame([])
