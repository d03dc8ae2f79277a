import csv
import io
import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control

from tests.presentation.findings import found, infarction, invalid, renamed, write_tables
from tests.support import read_rows
from xrrmeta._presentation.tables import for_excel
from xrrmeta._presentation.tables import rows as tables
from xrrmeta._presentation.tables.serialise import csv_line, to_json, write_csv
from xrrmeta._records import Problem
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.false_discoveries import with_qvalues
from xrrmeta._statistics.finding import find
from xrrmeta._statistics.questions import Unanswered

NO_EVENTS = ((0, 10, 0, 12),)
NO_CONTROL_EVENTS = ((2, 100, 0, 100), (3, 80, 0, 82))


def test_summary_of_the_infarction_data():
    row = tables.summary_row(infarction())
    assert tuple(row) == tables.SUMMARY_COLUMNS
    assert ",".join(row).startswith(
        "review,analysis,name,subgroup,status,message,studies,studies_used,statistic,"
        "estimate,ci_low,ci_high,pvalue,rr,rr_low,rr_high,nu,pvalue_method,mc_error"
    )
    assert (row["studies"], row["studies_used"], row["events_treated"]) == (48, 38, 86)
    assert row["rr"] == pytest.approx(0.673101 / 0.326899, rel=1e-5)


def without_memory(question):
    raise Unanswered("No memory.")


def test_the_files(tmp_path):
    usual = found()
    failed = next(find([[usual.analysis]], AnalysisSettings(), without_memory))
    findings = [found(subsets=True), found(NO_EVENTS), invalid(), failed, found(NO_CONTROL_EVENTS)]
    write_tables(
        iter(with_qvalues(findings)), iter([Problem("unreadable", "Empty.", "a.csv")]), tmp_path
    )

    ok, empty, bad, lost, infinite = read_rows(tmp_path / "summary.csv")
    assert float(ok["pvalue"]) == usual.interval.pvalue
    adjusted = false_discovery_control([float(row["pvalue"]) for row in (ok, infinite)])
    assert [float(row["qvalue"]) for row in (ok, infinite)] == pytest.approx(adjusted)
    shown = ("status", "estimate", "ci_low", "ci_high", "pvalue", "qvalue")
    assert [empty[name] for name in shown] == ["no_events", "", "0.0", "1.0", "1.0", ""]
    assert [bad[name] for name in shown] == ["invalid", "", "", "", "", ""]
    assert "more events than patients" in bad["message"]
    assert (lost["status"], lost["message"]) == ("failed", "The computation failed: No memory.")
    assert (infinite["rr"], infinite["rr_high"]) == ("inf", "inf")

    comparators = read_rows(tmp_path / "comparators.csv")
    assert len(comparators) == 20
    assert all(bool(row["estimate"]) != bool(row["message"]) for row in comparators)
    kinds = [row["kind"] for row in read_rows(tmp_path / "problems.csv")]
    assert kinds == ["unreadable", "invalid", "failed"]
    subsets = read_rows(tmp_path / "sensitivity.csv")
    assert [row["label"] for row in subsets][2:4] == ["Trial 3", "1990"]
    assert subsets[2]["pvalue"] == ok["pvalue"]


def test_the_summary_does_not_say_where_a_file_lies():
    finding = renamed(invalid("In /home/a/trials.csv, row 3: bad."), file="/home/a/trials.csv")
    assert tables.summary_row(finding)["message"] == "In trials.csv, row 3: bad."
    assert tables.problem_rows(finding)[0]["file"] == "/home/a/trials.csv"


def test_an_interrupted_write_leaves_the_old_files(tmp_path):
    def interrupted():
        yield {"comparators": tables.csv_text("comparators", [found()])}
        raise KeyboardInterrupt

    write_tables([], [], tmp_path)
    before = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert [text.count("\n") for text in before.values()] == [1] * 4
    with pytest.raises(KeyboardInterrupt):
        tables.gather_tables(interrupted(), [], [], tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


def test_a_batch_gives_each_analysis_its_own_comparators(tmp_path):
    findings = [found(), found(NO_CONTROL_EVENTS), found(person_time=True), invalid()]
    findings += [found(confidence_level=0.8), found(((1, 9, 2, 9),) * 3)]
    write_tables(findings, [], tmp_path)
    alone = io.StringIO()
    rows = [row for finding in findings for row in tables.comparator_rows(finding)]
    write_csv(alone, rows, tables.COMPARATOR_COLUMNS)
    assert (tmp_path / "comparators.csv").read_text() == alone.getvalue()
    assert [row["method"] for row in rows if row["measure"] == "rate ratio"] == ["MH", "DL"]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
def test_text_is_never_a_formula_and_numbers_are_untouched(text):
    file = io.StringIO()
    write_csv(file, [{"a": text, "b": -0.1, "c": None, "d": "1.10"}], "abcd")
    _, (guarded, *others) = csv.reader(io.StringIO(file.getvalue()))
    assert guarded.startswith("'")
    assert guarded.endswith(text.strip())
    assert others == ["-0.1", "", "1.10"]


LABELS = st.text(";|,\"'=+-@ \t\n\r\0a1中", max_size=8)


@given(st.lists(LABELS, min_size=2, max_size=4), st.sampled_from(",;|\t"))
def test_no_cell_is_a_formula_whichever_separator_splits_the_line(labels, separator):
    (cells,) = csv.reader([csv_line(labels)], delimiter=separator)
    assert not any(cell.startswith(tuple("=+-@")) or cell.lstrip()[:1] == "=" for cell in cells)


@pytest.mark.parametrize(
    "label", ["a; b", "HIV; +ve", 'say "no", twice', "x=1", "a|b", "张伟 2019", "O'Neil", " "]
)
def test_other_text_reads_back_as_it_was(label):
    assert list(csv.reader([csv_line([label, label])])) == [[label, label]]


def test_shards_of_text_gather_into_the_same_files(tmp_path):
    raw = [renamed(found(subsets=True), name="a\0b"), invalid(), found(NO_CONTROL_EVENTS)]
    findings = with_qvalues(raw)
    write_tables(findings, [], tmp_path)
    texts = [
        {name: tables.csv_text(name, part) for name in tables.TABLES} for part in (raw[:1], raw[1:])
    ]
    tables.gather_tables(texts, [finding.adjusted for finding in findings], [], tmp_path / "shards")
    for name in tables.TABLES:
        assert (tmp_path / f"shards/{name}.csv").read_bytes() == (
            tmp_path / f"{name}.csv"
        ).read_bytes()


def test_excel_gets_a_marked_copy_and_scripts_the_file_as_it_was(tmp_path, monkeypatch):
    finding = renamed(found(), name="心肌梗死")
    write_tables([finding], [], tmp_path)
    plain, copies = (tmp_path / "summary.csv").read_bytes(), tmp_path / "for-excel"
    assert plain.startswith(b"review,")
    assert (copies / "summary.csv").read_bytes() == b"\xef\xbb\xbf" + plain

    monkeypatch.setattr(for_excel, "EXCEL_ROWS", 2)
    write_tables([finding] * 2, [], tmp_path / "long")
    assert not (tmp_path / "long/for-excel/summary.csv").exists()


def test_json_has_no_nan_or_infinity():
    text = to_json({"rows": [{"rr": math.inf, "nu": math.nan, "p": 0.5}]})
    assert json.loads(text) == {"rows": [{"rr": None, "nu": None, "p": 0.5}]}


def test_qvalues_leave_out_analyses_without_events():
    findings = with_qvalues([found(NO_EVENTS), found(NO_CONTROL_EVENTS)])
    rows = list(map(tables.summary_row, findings))
    assert [row["qvalue"] for row in rows] == [None, rows[1]["pvalue"]]
