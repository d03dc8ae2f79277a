"""A guess reaches the user by every route."""

import pytest

import xrrmeta
from tests.support import ROOT, read_rows, run
from xrrmeta._cli.check import check
from xrrmeta._settings.reading import ReadSettings

GUESSES = ("Assumed: 'e1' is read as the treated arm's events", "Assumed: It is not UTF-8")


@pytest.fixture
def unclear(tmp_path):
    path = tmp_path / "unclear.csv"
    path.write_text("study,e1,n1,e2,n2\nMüller,1,100,4,90\nB,2,50,3,60", encoding="cp1252")
    return path


def missing_from(text):
    return [guess for guess in GUESSES if guess not in text]


@pytest.mark.parametrize(
    "function", [xrrmeta.read, pytest.param(xrrmeta.analyze, marks=pytest.mark.slow)]
)
def test_python(unclear, function):
    with pytest.warns(xrrmeta.InputWarning) as caught:
        function(unclear)
    assert not missing_from(" ".join(str(warning.message) for warning in caught))


def test_check(unclear, capsys):
    check([str(unclear)], ReadSettings())
    assert not missing_from(capsys.readouterr().out)


@pytest.mark.slow
def test_the_analyze_command(unclear):
    done = run("python", "-m", "xrrmeta", "analyze", unclear)
    assert not missing_from(done.stdout + done.stderr)


@pytest.mark.slow
def test_the_workflow(unclear, tmp_path):
    words = ["--snakefile", ROOT / "Snakefile", "--cores", 1, "--config", f"input={unclear.name}"]
    run("snakemake", *words, cwd=tmp_path)
    reasons = [row["reason"] for row in read_rows(tmp_path / "results" / "problems.csv")]
    assert not missing_from(" ".join(reasons))
    assert "is read as the treated arm" in (tmp_path / "results" / "report.html").read_text("utf-8")
