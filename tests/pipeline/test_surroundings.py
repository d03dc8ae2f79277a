"""A run depends only on what it was given."""

import os
import shlex
import shutil
import subprocess
import threading

import pytest

from tests.support import command, read_rows, run, write_table
from xrrmeta._pipeline.stopping import hasten_exit

WORDS = ["xrrmeta", "run", "review.csv", "--cores", 1]
# Loaded by every process of the run, as on a file system that has no locks.
NO_LOCKS = """
import errno, fcntl
def refuse(*_):
    raise OSError(errno.ENOLCK, "No locks available")
fcntl.flock = fcntl.lockf = refuse
"""


@pytest.fixture
def folder(tmp_path):
    write_table(tmp_path / "review.csv", [(1, 50, 0, 50)])
    return tmp_path


def is_right(folder):
    [row] = read_rows(folder / "results/summary.csv")
    return (row["ci_low"], row["confidence_level"]) == ("0.049", "0.95")


def test_a_config_in_the_output_folder_and_a_profile_for_other_work_do_not_apply(folder):
    for path, text in {
        "results/config": "confidence_level: 0.5",
        "profile": "dry-run: true",
    }.items():
        (folder / path).mkdir(parents=True)
        (folder / path / "config.yaml").write_text(text)
    run(*WORDS, cwd=folder, env=os.environ | {"SNAKEMAKE_PROFILE": str(folder / "profile")})
    assert is_right(folder)


def test_a_run_whose_output_is_cut_off_finishes(folder):
    line = f"{shlex.join(command(*WORDS))} 2>&1 | head -n 1"
    subprocess.run(line, shell=True, cwd=folder, timeout=300, check=True, capture_output=True)
    assert is_right(folder)


@pytest.mark.long
def test_a_run_needs_no_locks_no_usable_cache_folder_and_no_which(folder):
    (folder / "sitecustomize.py").write_text(NO_LOCKS)
    (folder / "bin").mkdir()
    for name in ("bash", "sh"):
        (folder / "bin" / name).symlink_to(shutil.which(name))
    broken = {
        "PYTHONPATH": str(folder),
        "PATH": str(folder / "bin"),
        "XDG_CACHE_HOME": str(folder / "review.csv"),
    }
    assert "Traceback" not in run(*WORDS, cwd=folder, env=os.environ | broken).stderr
    assert is_right(folder)


@pytest.mark.long
def test_a_full_disk_under_the_cache_costs_only_time(folder):
    (folder / "cache").mkdir()
    script = (
        'mount -t tmpfs -o size=8k none cache && head -c 8192 /dev/zero >cache/full && exec "$@"'
    )
    private = ["unshare", "--mount", "--map-root-user", "sh", "-c", script, "sh"]
    if subprocess.run([*private, "true"], cwd=folder, capture_output=True).returncode:
        pytest.skip("a small file system cannot be mounted here")
    env = os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}
    done = subprocess.run(
        [*private, *command(*WORDS)], cwd=folder, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert is_right(folder)


def test_a_finished_run_waits_for_no_timer_of_snakemakes_and_spares_others():
    from snakemake.scheduling.job_scheduler import JobScheduler

    JobScheduler._schedule_reevalutation(None, 100)
    (other := threading.Timer(100, print)).start()
    hasten_exit()
    waiting = [
        thread
        for thread in threading.enumerate()
        if isinstance(thread, threading.Timer) and not thread.finished.is_set()
    ]
    for timer in waiting:
        timer.cancel()
    assert waiting == [other]
