import dataclasses
import doctest
import inspect
import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import xrrmeta
from tests.support import PAPER_DATA, columns, paper_table, run, shared, write_table
from xrrmeta._api import counts, generate, review, simulation
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.exact.curve import CurveQuestion

TABLE = [(1, 100, 4, 100), (2, 90, 3, 95), (0, 40, 0, 42)]


@pytest.mark.parametrize("module", [counts, review, simulation])
def test_the_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


def test_the_keywords_are_those_of_the_settings():
    for path, text in generate.sources().items():
        assert path.read_text(encoding="utf-8") == text, "Run `make generated`."
    keywords = inspect.signature(xrrmeta.analyze).parameters
    assert set(AnalysisSettings.model_fields) < set(keywords)
    assert (keywords["seed"].annotation, keywords["seed"].default) == (int, 230611907)
    for function in (xrrmeta.exact_meta, xrrmeta.pvalue, xrrmeta.read, xrrmeta.review):
        for name in function.__kwdefaults__:
            assert f"\n{name} : " in inspect.getdoc(function)


def test_a_keyword_that_cannot_apply_gets_a_warning():
    with pytest.warns(xrrmeta.InputWarning, match="^sheet has no effect in exact_meta") as told:
        assert xrrmeta.exact_meta(*columns(TABLE), sheet="A") == xrrmeta.exact_meta(*columns(TABLE))
    assert told[0].filename == __file__
    with pytest.warns(xrrmeta.InputWarning, match="step and confidence_level have no effect"):
        xrrmeta.pvalue(*columns(TABLE), step=0.01, confidence_level=0.9, strict=False)


def test_equal_results_are_equal_whatever_they_lack():
    result = xrrmeta.exact_meta(*columns(TABLE))
    copy = pickle.loads(pickle.dumps(result))
    assert math.isnan(result.tau)
    assert (copy, hash(copy), str(copy)) == (result, hash(result), str(result))
    assert result != xrrmeta.exact_meta(*columns(TABLE[:2]))
    assert repr(result).startswith(f"Result(measure='rate_ratio', ratio={result.ratio}, ratio_low=")


def test_labels_name_the_studies_even_where_they_repeat():
    result = xrrmeta.exact_meta(*columns(TABLE), labels=["Lee", "Kim", "Lee"], leave_one_out=True)
    assert result.sensitivity.label.tolist() == ["Lee (row 1)", "Kim", "Lee (row 3)"]
    with pytest.raises(xrrmeta.InputError, match="labels has 1 elements, and the counts have 3"):
        xrrmeta.exact_meta(*columns(TABLE), labels=["Lee"])


def test_one_failed_computation_costs_only_its_own_analysis(tmp_path, monkeypatch):
    answer = CurveQuestion.answer

    def short_of_memory(question):
        if len(question.table.trials) == 1:
            raise MemoryError("No room.")
        return answer(question)

    monkeypatch.setattr(CurveQuestion, "answer", short_of_memory)
    files = [write_table(tmp_path / f"{n}.csv", TABLE[:n]) for n in (1, 2)]
    with pytest.warns(xrrmeta.InputWarning, match="MemoryError: No room"):
        assert [it.status for it in xrrmeta.analyze(files)] == ["failed", "ok"]
    with pytest.raises(RuntimeError, match="MemoryError: No room"):
        xrrmeta.exact_meta(*columns(TABLE[:1]))


@pytest.mark.parametrize(
    "code",
    ["import xrrmeta; xrrmeta.exact_meta", "from xrrmeta._cli.main import _parser; _parser(None)"],
)
def test_importing_and_help_load_nothing_heavy(code):
    loaded = run("python", "-c", f"{code}; import sys; print(*sys.modules)").stdout.split()
    assert "xrrmeta" in loaded
    assert not {"dask", "distributed", "snakemake", "numba", "pandas"} & set(loaded)


@pytest.mark.parametrize("convert", [tuple, np.array, pd.Series, lambda v: np.array(v, float)])
def test_any_array_like_gives_the_same_result(convert):
    assert xrrmeta.exact_meta(*map(convert, columns(TABLE))) == xrrmeta.exact_meta(*columns(TABLE))


def test_a_result_is_frozen_and_can_be_pickled():
    result = xrrmeta.exact_meta(*columns(TABLE))
    assert (result.studies, result.studies_used, result.status) == (3, 2, "ok")
    for ratio, mu in [("rr", "estimate"), ("rr_low", "ci_low"), ("rr_high", "ci_high")]:
        assert getattr(result, ratio) == getattr(result, mu) / (1 - getattr(result, mu))
    assert pickle.loads(pickle.dumps(result)).curve.equals(result.curve)
    assert list(result.comparators.method) == ["MH", "MH-CC", "Peto-F", "Peto-R", "DL"]
    assert "Peto-F" in str(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pvalue = 0


def test_no_events_give_no_estimate():
    result = xrrmeta.exact_meta([0, 0], [80, 40], [0, 0], [75, 42])
    assert (result.status, result.ci_low, result.ci_high, result.pvalue) == ("no_events", 0, 1, 1)
    assert math.isnan(result.estimate)
    assert xrrmeta.pvalue([0], [80], [0], [75]) == 1


def test_no_control_events_give_an_infinite_rate_ratio():
    result = xrrmeta.exact_meta([3, 2], [100, 60], [0, 0], [50, 60])
    assert (result.estimate, result.ci_high, result.rr, result.rr_high) == (
        1,
        1,
        math.inf,
        math.inf,
    )


def test_person_time_has_no_unit_and_no_cap():
    years = xrrmeta.exact_meta([7, 30], [2.5, 10.0], [11, 8], [4.0, 5.0], person_time=True)
    months = xrrmeta.exact_meta([7, 30], [30, 120], [11, 8], [48, 60], person_time=True)
    assert (years.ci_low, years.ci_high) == (months.ci_low, months.ci_high)
    assert (years.estimate, years.pvalue) == pytest.approx((months.estimate, months.pvalue))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: xrrmeta.exact_meta([5], [4], [0], [9]), "events_treated"),
        (lambda: xrrmeta.exact_meta([1, 2], [9], [0], [9]), "differ in length"),
        (lambda: xrrmeta.exact_meta([1], [9], [0], [9], level=0.9), "Unknown setting 'level'"),
        (lambda: xrrmeta.pvalue([1], [9], [0], [9], mu=1), "mu is 1"),
        (lambda: xrrmeta.pvalue([1], [9], [0], [9], mu=float("nan")), "mu is nan"),
        (lambda: xrrmeta.pvalue([1], [9], [0], [9], nu=0.1), "from 0 to 0.0833"),
        (lambda: xrrmeta.read("no-such-file.csv"), "no-such-file.csv"),
        (lambda: xrrmeta.read(3), "path"),
    ],
)
def test_bad_input_raises_a_value_error_that_names_it(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_row_that_is_left_out_is_warned_of():
    with pytest.warns(xrrmeta.InputWarning, match="row 2"):
        result = xrrmeta.exact_meta([1, None], [9, 9], [0, 1], [9, 9])
    assert result.studies == 1


def test_read_keeps_the_good_files_and_warns_of_the_bad(tmp_path):
    write_table(tmp_path / "good.csv", TABLE)
    write_table(tmp_path / "bad.csv", [(84, 21, 0, 20), (1, 50, 3, 50)])
    with pytest.warns(xrrmeta.InputWarning, match="bad.csv"):
        assert list(xrrmeta.read(tmp_path).review) == ["good"] * 3
    with pytest.raises(xrrmeta.InputError, match="strict"):
        xrrmeta.read(tmp_path, strict=True)


def test_a_frame_is_accepted_where_a_file_is():
    path = PAPER_DATA / "rosiglitazone_cvd.csv"
    expected = xrrmeta.exact_meta(*columns(paper_table("rosiglitazone_cvd")))
    for source in (path, pd.read_csv(path), xrrmeta.read(path)):
        [result] = xrrmeta.analyze(source)
        assert result.curve.equals(expected.curve)


def test_sensitivity_analyses_are_ordinary_analyses_of_subsets():
    frame = pd.DataFrame(TABLE, columns=["ai", "n1i", "ci", "n2i"]).assign(year=[2005, 1999, 1990])
    [result] = xrrmeta.analyze(frame, leave_one_out=True, cumulative=True)
    rows = result.sensitivity
    assert list(rows[rows.kind == "cumulative"].label) == ["1990", "1999", "2005"]
    subsets = [TABLE[1:], TABLE[::2], TABLE[:2], TABLE[2:], TABLE[1:], TABLE]
    expected = [xrrmeta.exact_meta(*columns(subset)) for subset in subsets]
    assert list(zip(rows.ci_low, rows.pvalue, strict=True)) == [
        (e.ci_low, e.pvalue) for e in expected
    ]


@pytest.mark.filterwarnings("ignore::xrrmeta.InputWarning")
def test_the_awkward_tables():
    folder = shared("data/awkward")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        if expected["status"] == "invalid":
            with pytest.raises(xrrmeta.InputError, match=name):
                xrrmeta.analyze(folder / name)
            continue
        [result] = xrrmeta.analyze(folder / name)
        del expected["why"]
        assert {key: getattr(result, key) for key in expected} == pytest.approx(expected, abs=1e-4)
