"""As far as Linux can stand in for Windows: no POSIX-only names, spawned processes, and cp1252."""

import os
import subprocess
from pathlib import Path

import pytest
from numpy._core._multiarray_umath import __cpu_dispatch__

from tests.app.support import started_app
from tests.support import command, read_rows, write_reviews
from xrrmeta._cli.main import main
from xrrmeta._common import atomic

# Loaded by every process. The modules that themselves choose by the platform are loaded first.
NOT_POSIX = """
import asyncio, multiprocessing, os, psutil, signal, subprocess, sys, types
import multiprocessing.resource_tracker as tracker
tracker._HAVE_SIGMASK = False
subprocess.signal = psutil.signal = types.SimpleNamespace(**vars(signal))
for name in ("SIGHUP", "SIGKILL", "SIGUSR1", "SIGALRM", "pthread_sigmask", "pthread_kill", "alarm"):
    delattr(signal, name)
for name in ("fork", "killpg", "setsid", "geteuid", "sched_getaffinity", "getpgid"):
    delattr(os, name)
multiprocessing.get_all_start_methods = lambda: ["spawn"]
sys.modules["multiprocessing.forkserver"] = None
"""
TABLE = "study,outcome,ai,n1i,ci,n2i\nИванов 2001,心筋梗塞,1,50,4,50\n"


@pytest.fixture
def like_windows(tmp_path):
    (tmp_path / "startup").mkdir()
    (tmp_path / "startup/sitecustomize.py").write_text(NOT_POSIX)
    (tmp_path / "labels.csv").write_text(TABLE, encoding="utf-8")
    return {"PYTHONPATH": str(tmp_path / "startup"), "PYTHONIOENCODING": "cp1252"}


def printed(folder, env, *words):
    done = subprocess.run(
        command(*words), cwd=folder, env=os.environ | env, capture_output=True, encoding="cp1252"
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout


def test_check_analyze_and_print_never_fail_for_the_encoding(tmp_path, like_windows):
    assert (
        printed(
            tmp_path,
            like_windows,
            "python",
            "-c",
            "import signal; print(hasattr(signal, 'SIGHUP'))",
        )
        == "False\n"
    )
    assert "\\u5fc3" in printed(tmp_path, like_windows, "xrrmeta", "check", "labels.csv")
    assert "mu = " in printed(tmp_path, like_windows, "xrrmeta", "analyze", "labels.csv")
    code = "import xrrmeta; print(*xrrmeta.analyze('labels.csv'))"
    assert "mu = " in printed(tmp_path, like_windows, "python", "-c", code)


@pytest.mark.slow
def test_a_large_report_is_made_by_spawned_workers(tmp_path, like_windows):
    write_reviews(tmp_path / "reviews", 12)
    words = [
        "analyze",
        "reviews",
        "labels.csv",
        "--search",
        "grid",
        "--replicates",
        40_000,
        "--export",
        "xlsx",
    ]
    spy = (
        "\nopen(os.path.dirname(__file__) + '/started', 'a').write(' '.join(sys.orig_argv) + '\\n')"
    )
    (tmp_path / "startup/sitecustomize.py").write_text(NOT_POSIX + spy)
    printed(tmp_path, like_windows, "xrrmeta", *words, "--cores", 2, "--report", "out")
    assert (tmp_path / "startup/started").read_text().count("spawn_main(") == 2
    rows = read_rows(tmp_path / "out/summary.csv")
    assert ({row["status"] for row in rows}, len(rows), rows[0]["name"]) == ({"ok"}, 13, "心筋梗塞")
    assert (tmp_path / "out/for-excel/summary.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_the_page_works(tmp_path, like_windows):
    with started_app(tmp_path, **like_windows) as app:
        app.ask("PUT", "files?name=labels.csv", TABLE.encode())
        app.finish()
        assert "心筋梗塞" in app.request("GET", "results/summary.csv").body.decode()


def test_a_result_that_is_open_in_excel_is_named_and_nothing_is_lost(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("xrrmeta._pipeline.stopping.stop_on_signal", lambda: None)
    Path("labels.csv").write_text(TABLE, encoding="utf-8")
    assert main(["analyze", "labels.csv", "--report", "out"]) == 0
    before, opener = {path: path.read_bytes() for path in Path("out").glob("[!.]*.*")}, Path.open

    def held_by_excel(path, mode="r", *rest, **options):
        if path.name == "comparators.csv" and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return opener(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", held_by_excel)
    assert main(["analyze", "labels.csv", "--report", "out", "--step", "0.1"]) == 1
    assert "comparators.csv: it is open in another program" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path("out").glob("[!.]*.*")} == before


def test_a_result_that_is_opened_during_the_run_is_kept_beside_it(tmp_path, monkeypatch):
    (tmp_path / "summary.csv").write_text("old")
    replace = Path.replace

    def held_by_excel(path, target):
        if target.name == "summary.csv":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held_by_excel)
    with pytest.raises(atomic.FileInUse, match=r"the new one is summary \(new\).csv"):
        atomic.write_text(tmp_path / "summary.csv", "new")
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == ["new", "old"]


@pytest.mark.long
def test_results_are_the_same_without_avx(tmp_path):
    write_reviews(tmp_path / "reviews", 12)
    words = ["xrrmeta", "analyze", "reviews", "--format", "csv", "--replicates", 4000]
    plain = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
    }
    plain["NPY_DISABLE_CPU_FEATURES"] = " ".join(__cpu_dispatch__)
    for flags in ([], ["--statistic", "likelihood_ratio"], ["--model", "normal"]):
        assert printed(tmp_path, plain, *words, *flags) == printed(tmp_path, {}, *words, *flags)
