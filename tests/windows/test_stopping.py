import pytest

from tests.support import read_rows, run, stored_pieces, wait_until, write_reviews
from tests.windows.support import (
    TWO_WORKERS,
    family_of,
    in_new_console,
    press_ctrl_c,
    wait_until_ended,
)

# The first review is quick, and the last far more work than a test would wait for.
ENDLESS = ["--search", "grid", "--replicates", 10**7]
COMMANDS = {
    "analyze": ["analyze", "reviews", "--cores", 2, "--report"],
    "run": ["run", "reviews", *TWO_WORKERS, "--outdir"],
}


def wait_for_work(process, out):
    wait_until(lambda: stored_pieces(out) or process.poll() is not None, seconds=600)
    assert process.poll() is None, process.stderr.read()
    family = family_of(process)
    assert sum("--multiprocessing-fork" in member.cmdline() for member in family) >= 2
    return family


@pytest.mark.parametrize("name", COMMANDS)
def test_ctrl_c_leaves_no_worker_and_the_folder_can_be_used_again(name, tmp_path):
    write_reviews(tmp_path / "reviews", 12)
    words = ["xrrmeta", *COMMANDS[name], "out"]
    with in_new_console(*words, *ENDLESS, cwd=tmp_path) as process:
        family = wait_for_work(process, tmp_path / "out")
        press_ctrl_c(process)
        errors = process.communicate(timeout=120)[1]
        wait_until_ended(family)
    assert (process.returncode, "Traceback" in errors) == (130, False), errors
    run(*words, cwd=tmp_path)
    assert len(read_rows(tmp_path / "out/summary.csv")) == 12


def test_a_second_run_is_refused_and_a_killed_run_leaves_no_worker(tmp_path):
    write_reviews(tmp_path / "reviews", 12)
    words = ["xrrmeta", *COMMANDS["analyze"], "out"]
    with in_new_console(*words, *ENDLESS, cwd=tmp_path) as process:
        family = wait_for_work(process, tmp_path / "out")
        assert "Another run" in run(*words, cwd=tmp_path, status=2).stderr
        process.kill()
        wait_until_ended(family)
    run(*words, cwd=tmp_path)
    assert len(read_rows(tmp_path / "out/summary.csv")) == 12
