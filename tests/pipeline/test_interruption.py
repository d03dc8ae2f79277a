import os
import signal
import subprocess

import psutil
import pytest

from tests.support import ROOT, command, run, stored_pieces, wait_until, write_reviews

REVIEWS = 36
SNAKEMAKE = ["snakemake", "--snakefile", ROOT / "Snakefile", "--cores", 2, "--config"]
SETTINGS = ["input=reviews", "search=grid", "shards=2", "nu_points=21"]


def start(words, folder):
    return subprocess.Popen(
        command(*words), cwd=folder, start_new_session=True, stderr=subprocess.PIPE, text=True
    )


def wait_for(condition, process):
    wait_until(lambda: condition() or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()


def alive(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(running, processes))


@pytest.mark.long
def test_a_run_with_two_writers_killed_at_any_stage_resumes_to_the_same_summary(tmp_path):
    reviews, out = write_reviews(tmp_path / "reviews", REVIEWS), tmp_path / "results"
    moments = [
        lambda: (out / "logs/ingest.log").exists(),
        lambda: len(stored_pieces(out)) >= 1,
        lambda: len(stored_pieces(out)) >= REVIEWS // 2,
        lambda: (out / "logs/assemble.log").exists(),
    ]
    finished = {}
    for reached in moments:
        process = start(SNAKEMAKE + SETTINGS, tmp_path)
        wait_for(reached, process)
        family = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
        assert process.returncode == -signal.SIGKILL
        wait_until(lambda family=family: not alive(family))
        assert finished.keys() <= stored_pieces(out).keys()
        finished = stored_pieces(out)

    run(*SNAKEMAKE, *SETTINGS, cwd=tmp_path)
    assert stored_pieces(out).keys() == finished.keys()
    assert len(list((out / "store").iterdir())) <= 5
    flags = ["--format", "csv", "--search", "grid", "--nu-points", 21]
    assert (out / "summary.csv").read_text() == run("xrrmeta", "analyze", reviews, *flags).stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "send", "number"),
    [
        ("xrrmeta", os.killpg, signal.SIGINT),
        ("xrrmeta", os.kill, signal.SIGINT),
        ("xrrmeta", os.kill, signal.SIGKILL),
        ("snakemake", os.kill, signal.SIGINT),
    ],
)
def test_stopping_a_long_run_leaves_no_workers(program, send, number, tmp_path):
    write_reviews(tmp_path / "reviews", 12)
    # The first review is quick, and the last far more work than the test would wait for.
    words = ["xrrmeta", "run", "reviews", "--cores", 2, "--search", "grid", "--replicates", 10**7]
    if program == "snakemake":
        words = [*SNAKEMAKE, "input=reviews", "search=grid", "replicates=10000000"]
    process = start(words, tmp_path)
    try:
        wait_for(lambda: stored_pieces(tmp_path / "results"), process)
        family = psutil.Process(process.pid).children(recursive=True)
        assert len(family) >= 3
        send(process.pid, number)
        errors = process.communicate(timeout=60)[1]
        wait_until(lambda: not alive(family), seconds=30)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == (
        1 if program == "snakemake" else 130 if number == signal.SIGINT else -number
    )
    assert "Traceback" not in errors


def test_a_second_run_does_not_write_to_a_folder_in_use(tmp_path):
    words = ["xrrmeta", "run", "--cores", 1, "--search", "grid", "--replicates", 10**7]
    process = start(words, tmp_path)
    try:
        wait_for((tmp_path / "results/logs/evaluate-0.log").exists, process)
        refusal = run(*words, cwd=tmp_path, status=2).stderr
        assert "Another run" in refusal
        assert f"delete {tmp_path / 'results' / 'work' / 'lock'}" in refusal
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
