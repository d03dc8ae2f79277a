import csv
import io
import json

import pytest

from tests.support import PAPER_DATA, run, write_table
from xrrmeta._cli.main import main

INFARCTION = str(PAPER_DATA / "rosiglitazone_mi.csv")


def test_the_three_formats_give_the_same_result(capsys):
    printed = {}
    for form in ("table", "csv", "json"):
        assert main(["analyze", INFARCTION, "--format", form, "--confidence-level", "0.9"]) == 0
        printed[form] = capsys.readouterr().out
    [row], [record] = csv.DictReader(io.StringIO(printed["csv"])), json.loads(printed["json"])
    assert list(row) == list(record)
    assert float(row["ci_low"]) == record["ci_low"] > 0.515
    assert f"{record['rr_low']:.2f} to {record['rr_high']:.2f}" in printed["table"]


def test_comparators_and_figures(capsys, tmp_path):
    words = ["--format", "json", "--rows", "comparators", "--figures", str(tmp_path)]
    assert main(["analyze", INFARCTION, *words, "--figure-format", "pdf"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["estimate"] == pytest.approx(1.4269, abs=1e-4)
    assert [path.read_bytes()[:4] for path in tmp_path.glob("[!.]*")] == [b"%PDF"] * 4


def test_a_mapping_is_given_as_pairs_or_as_json(capsys, tmp_path):
    (tmp_path / "odd.csv").write_text('w,"x, all",y,z\n1,100,4,100\n')
    roles = {"events_treated": "w", "n_treated": "x, all", "events_control": "y", "n_control": "z"}
    for text in (json.dumps(roles), ",".join(f"{role}={name}" for role, name in roles.items())):
        assert (
            main(["analyze", str(tmp_path / "odd.csv"), "--format", "json", "--columns", text]) == 0
        )
        assert json.loads(capsys.readouterr().out)[0]["estimate"] == 0.2


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["analyze", "absent.csv"], "absent.csv"),
        (["analyze", INFARCTION, "--replicates", "many"], "'replicates' is 'many'"),
        (["analyze", INFARCTION, "--analysis", "7"], "no analysis '7'"),
        (["analyze", "bad.csv"], "events_treated"),
        (["analyze", "empty.csv"], "empty.csv"),
        (["run", "--cores", "0"], "--cores"),
        (["run", "absent.csv"], "absent.csv"),
        (["run", "empty.csv"], "nothing to analyse"),
        (["run", "bad.csv", INFARCTION, "--strict"], "strict"),
        (["run", "--outdir", "bad.csv"], "Cannot write to outdir"),
        (["simulate", "--event-rates", "3"], "event_rates"),
    ],
)
def test_a_mistake_gets_a_message_and_status_2(words, named, tmp_path):
    write_table(tmp_path / "bad.csv", [(84, 21, 0, 20)])
    (tmp_path / "empty.csv").touch()
    done = run("xrrmeta", *words, status=2, cwd=tmp_path)
    assert named in done.stderr
    assert "Traceback" not in done.stderr


def test_an_unreadable_file_among_many_is_in_the_last_line(capsys, tmp_path):
    (tmp_path / "empty.csv").touch()
    assert main(["analyze", INFARCTION, str(tmp_path), "--format", "csv"]) == 0
    printed = capsys.readouterr()
    assert len(printed.out.splitlines()) == 2
    assert printed.err.splitlines()[-1].startswith("Unreadable files: 1")
