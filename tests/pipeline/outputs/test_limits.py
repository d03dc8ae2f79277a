"""A full disk, and a limit on virtual memory."""

import os
import subprocess
from pathlib import Path

import pytest
from platformdirs import user_cache_path

from tests.pipeline.outputs.support import WAYS_IN, report, xrrmeta
from tests.support import command, read_rows
from xrrmeta._presentation.pages.front import warm_up

FIGURES = ["xrrmeta", "analyze", "main.csv", "--figures", "out"]
FOUR_GB = "ulimit -v 4194304"


def after(script, words, inside=(), **env):
    """Run a command in a shell, after this script."""
    whole = [*inside, "sh", "-c", f'{script} && exec "$@"', "sh", *command(*words)]
    return subprocess.run(whole, capture_output=True, text=True, timeout=600, env=os.environ | env)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "kilobytes"),
    [
        (WAYS_IN["analyze"], 300),
        (WAYS_IN["run"], 4),
        (WAYS_IN["run"], 400),
        (FIGURES, 4),
    ],
)
def test_a_full_disk_is_named_and_the_status_is_1(words, kilobytes, out):
    out.mkdir()
    private = ["unshare", "--mount", "--map-root-user"]
    mount = f"mount -t tmpfs -o size={kilobytes}k none out"
    if after(mount, ["python", "-V"], private).returncode:
        pytest.skip("a small file system cannot be mounted here")
    done = after(mount, words, private)
    assert done.returncode == 1, done.stderr
    assert "Traceback" not in done.stderr
    before, _, advice = done.stderr.splitlines()[-1].partition(": No space left on device. ")
    assert Path(before.removeprefix("Error: Cannot write ")).resolve().is_relative_to(out)
    assert advice == "Make room, and run the same command again."


@pytest.mark.slow
def test_a_limit_on_virtual_memory_is_named_and_the_results_are_kept(out):
    warm_up()  # The page's drawing script is then in the cache.
    words = [*WAYS_IN["analyze"], "--export", "docx", "xlsx"]
    done = after(FOUR_GB, words)
    assert done.returncode == 1
    assert "`ulimit -v` limits virtual memory to 4.0 GB" in done.stderr.splitlines()[-1]
    assert "All results but report.docx are in out" in done.stderr
    assert "stack trace" not in done.stderr
    assert read_rows(out / "summary.csv")[0]["status"] == "ok"
    assert all((out / name).exists() for name in ("report.html", "results.xlsx", "pvalues.parquet"))

    kernels = os.environ.get("NUMBA_CACHE_DIR") or str(user_cache_path("xrrmeta"))
    done = after(FOUR_GB, words, XDG_CACHE_HOME=str(out.parent), NUMBA_CACHE_DIR=kernels)
    assert "All results but report.html and report.docx are in out" in done.stderr
    assert "Distinct tables to compute: 0." in report("--export", "docx")


@pytest.mark.slow
def test_under_that_limit_figures_cost_no_printed_or_simulated_result(out):
    done = after(FOUR_GB, FIGURES)
    assert (done.returncode, "ulimit -v" in done.stderr) == (1, True)
    assert "0.25" in done.stdout
    done = after(FOUR_GB, WAYS_IN["simulate"])
    assert (done.returncode, "ulimit -v" in done.stderr.splitlines()[-1]) == (1, True)
    assert read_rows(out / "simulation/simulation.csv")


@pytest.mark.slow
def test_a_limit_that_is_high_enough_gives_the_same_figures(out):
    assert after(f"ulimit -v {2**30}", FIGURES).returncode == 0
    xrrmeta(*FIGURES[1:-1], "free")
    limited, free = (
        {it.name: it.read_bytes() for it in Path(f).glob("*.svg")} for f in (out, "free")
    )
    assert limited == free != {}
