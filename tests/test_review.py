"""`xrrmeta review` and `xrrmeta.review`, as a reviewer uses them."""

import json
import re

import pandas as pd
import pytest

import xrrmeta
from tests.support import PAPER_DATA, ROOT, columns, run, write_table
from xrrmeta._statistics.exact.curve import CurveQuestion

TABLE = [(9, 300, 1, 298), (12, 410, 5, 405), (0, 40, 0, 42)]
WRITTEN = ("report.html", "report.docx", "results.xlsx")


def test_the_papers_data_get_three_lines_and_every_document(tmp_path):
    data = PAPER_DATA / "rosiglitazone_mi.csv"
    printed = run("xrrmeta", "review", data, "--outdir", "out", cwd=tmp_path).stdout
    first = " ".join(printed.split("=\n")[1].split("\n\n")[0].split())
    assert first.startswith("The odds are higher in the treated arm than in the control arm: odds")
    assert "95% CI" in first
    assert not re.search("[μντ]|grid|seed|guarantee", first)
    assert (ROOT / "README.md").read_text("utf-8").split("```text\n")[1].split("```")[0] in printed
    lines = re.findall(r"^(One common|Typical|Any) \w+ +(\S+) +(\S+) to (\S+)", printed, re.M)
    assert [line[0] for line in lines] == ["One common", "Typical", "Any"]
    [row] = pd.read_csv(tmp_path / "out" / "summary.csv").itertuples()
    shown = [float(number) for line in lines[1:] for number in line[1:]]
    stored = [row.ratio, row.ratio_low, row.ratio_high, row.ratio, row.any_low, row.any_high]
    assert shown == pytest.approx(stored, abs=0.005)
    assert (row.model, row.tau_prior, row.measure) == ("normal", "typical", "odds_ratio")
    assert all((tmp_path / "out" / name).is_file() for name in WRITTEN)


def test_the_summary_is_on_the_ratios_scale(tmp_path):
    review = xrrmeta.review(write_table(tmp_path / "a.csv", TABLE))
    [row], [result] = review.summary.itertuples(), review.results
    assert not {"estimate", "ci_low", "ci_high", "nu"} & set(review.summary)
    assert result == xrrmeta.analyze(tmp_path / "a.csv", preset="review")[0]
    assert (row.id, row.ratio, row.conclusion) == (result.id, result.ratio, "higher")
    assert row.any_low < row.ratio_low < row.common_low < row.ratio < row.ratio_high < row.any_high
    assert result.comparators.method.tolist() == ["Exact-CE", "MH-RR"]
    assert xrrmeta.pvalue(*columns(TABLE), preset="review") == result.pvalue


def test_what_is_saved_is_what_was_computed(tmp_path, monkeypatch):
    data = write_table(tmp_path / "a.csv", TABLE)
    review = xrrmeta.review(data)
    write_table(data, TABLE[1:])
    monkeypatch.delattr(CurveQuestion, "answer")
    for _ in range(2):
        review.save(tmp_path)
        [row] = pd.read_csv(tmp_path / "summary.csv").itertuples()
        assert (row.studies, row.ratio) == (3, pytest.approx(review.results[0].ratio))
    assert {*WRITTEN, "a.csv"} < {path.name for path in tmp_path.iterdir()}
    assert json.loads((tmp_path / "run.json").read_text())["settings"]["preset"] == "review"


def test_saving_a_data_frames_review_harms_no_file(tmp_path):
    frame = pd.read_csv(write_table(tmp_path / "a.csv", TABLE))
    (tmp_path / "summary.csv").write_text("mine")
    review = xrrmeta.review(frame)
    with pytest.raises(xrrmeta.InputError, match=r"summary\.csv"):
        review.save(tmp_path)
    assert (tmp_path / "summary.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("given", "model", "prior"),
    [
        ({"max_tau": 0.5}, "normal", ""),
        ({"tau_prior": "none"}, "normal", ""),
        ({"model": "beta"}, "beta", "typical"),
        ({"preset": "paper"}, "beta", ""),
    ],
)
def test_a_setting_outranks_the_preset(given, model, prior):
    result = xrrmeta.exact_meta(*columns(TABLE), **{"preset": "review"} | given)
    assert (result.model, result.tau_prior) == (model, prior)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"tau_prior": "typical", "max_tau": 1}, "tau_prior or max_tau, not both"),
        ({"tau_prior": "halfnormal"}, "should be typical, lognormal:MEAN,SD"),
        ({"tau_prior": "lognormal:0,-1"}, "SD and SCALE are above 0"),
        ({"tau_prior": "halfnormal:10"}, "lies mostly above τ = 1.81"),
    ],
)
def test_a_prior_that_cannot_be_used_is_refused(given, cause):
    with pytest.raises(xrrmeta.InputError, match=cause):
        xrrmeta.exact_meta(*columns(TABLE), **given)
