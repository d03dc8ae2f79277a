"""The recipes of docs/development.md, followed in a copy of the package."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

from tests.support import COUNT_COLUMNS, ROOT, command, read_rows, run

BLOCKS = re.findall(
    r"```python\n# (xrrmeta/\S+)\n(.*?)```",
    (ROOT / "docs" / "development.md").read_text(encoding="utf-8"),
    re.S,
)
ROWS = [("A", 9, 100, 1, 100), ("B", 7, 90, 2, 95), ("C", 8, 120, 1, 60)]
COMMAND = "python", "-m", "xrrmeta", "analyze", "trials.tilde", "--step", "0.01"
EVERYTHING = "--model", "two_point", "--report", "out", "--export", "txt", "--figures", "figures"


def follow(folder, remove=""):
    """Copy the package, and add the recipes to it, less one text."""
    shutil.copytree(ROOT / "xrrmeta", folder / "xrrmeta")
    assert not remove or sum(code.count(remove) for _, code in BLOCKS) == 1
    for path, code in BLOCKS:
        with (folder / path).open("a", encoding="utf-8") as file:
            file.write("\n" + (code.replace(remove, "") if remove else code))
    lines = ["~".join(map(str, row)) for row in [("study", *COUNT_COLUMNS), *ROWS]]
    (folder / "trials.tilde").write_bytes("\n".join(["TILDE", *lines]).encode())


@pytest.mark.slow
def test_each_recipe_works_from_the_command_to_the_report(tmp_path):
    follow(tmp_path)
    run(*COMMAND, *EVERYTHING, "--max-tau", "0", cwd=tmp_path)
    [row] = read_rows(tmp_path / "out" / "summary.csv")
    assert (row["model"], row["statistic"], row["events_treated"]) == ("two_point", "score", "24")
    # With no heterogeneity the score orders outcomes by the treated events' total.
    assert float(row["pvalue"]) == pytest.approx(two_sided_tail(), rel=1e-6)
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for words in ("rate ratios two values", "based on the score statistic", "Events by arm"):
        assert words in report
    assert "normal distribution" not in report.partition("<h3>Methods")[2].partition("</p>")[0]
    assert "The rate is higher" in (tmp_path / "out" / "report.txt").read_text(encoding="utf-8")
    [figure] = (tmp_path / "figures").glob("*-events.svg")
    assert "h24v15" in figure.read_text(encoding="utf-8")

    run(
        *COMMAND, "--statistic", "score", "--tau-prior", "typical", "--report", "beta", cwd=tmp_path
    )
    [beta] = read_rows(tmp_path / "beta" / "summary.csv")
    assert (beta["model"], beta["statistic"]) == ("beta", "score")
    assert float(row["pvalue"]) < float(beta["pvalue"]) < float(beta["any_pvalue"])


def two_sided_tail():
    pmf, mean = [1.0], 0
    for _, a, n1, c, n2 in ROWS:
        pmf = np.convolve(pmf, stats.binom.pmf(range(a + c + 1), a + c, n1 / (n1 + n2)))
        mean += (a + c) * n1 / (n1 + n2)
    return pmf[abs(np.arange(len(pmf)) - mean) >= 24 - mean].sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("remove", "named"),
    [
        ('        function="xrrmeta._statistics.exact.score:score",\n', "lacks both kernels and a"),
        ('        mu_name="the central contrast",\n', "argument: 'mu_name'"),
        ("_sheets", "formats.tilde is declared, but lacks read_sheets"),
        ('.write_text(text, encoding="utf-8")', "did not write report.txt"),
        (', "events", events_chart.definition', "'chart' and 'definition'"),
    ],
    ids=["statistic", "model", "format", "document", "figure"],
)
def test_an_incomplete_one_fails_and_names_what_it_lacks(tmp_path, remove, named):
    follow(tmp_path, remove)
    done = subprocess.run(
        command(*COMMAND, *EVERYTHING), cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode
    assert named in done.stderr
