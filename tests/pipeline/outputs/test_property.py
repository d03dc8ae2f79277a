"""Whatever the user has in the output folder, all of it outlasts a run, a refusal and a kill."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.pipeline.outputs.support import (
    COUNTS,
    OTHER_COUNTS,
    QUICK,
    WAYS_IN,
    contents,
    leftovers,
    report,
    run_here,
    xrrmeta,
)
from tests.support import ROOT, command, read_rows, write_table

# Raise it after changing how files are written.
ROUNDS = int(os.environ.get("XRRMETA_PROPERTY_ROUNDS", 1))
HEX = "0123456789abcdef" * 2
# Every name that we or an earlier release use, with one example of each that is made at random.
_LISTED = f"""
    summary.csv comparators.csv problems.csv sensitivity.csv studies.parquet pvalues.parquet
    run.json report.html report.docx results.xlsx report report/analyses-0.js report/analyses-7.js
    report/list-1.js for-excel for-excel/summary.csv documents documents/main-{HEX[:12]}.docx
    simulation simulation/simulation.csv simulation/simulation.html simulation/run.json
    simulation/event-rate-0.03.svg simulation/event-rate-0.5.png volcano.svg earlier-results
    earlier-results/summary.csv store store/01 store/01/{HEX} store/{HEX[:24]}.pack logs
    logs/ingest.log logs/evaluate-0.log logs/assemble.log logs/report.log logs/simulate.log
    logs/slurm work work/adjusted.jsonl work/ingested.json work/plan.json work/finished work/lock
    work/error.json work/batches-0.bin work/read-0.json work/evaluated-0.json work/evaluated-3.json
    work/sections-0 work/sections-1 work/shares-0 work/shares-2024 work/ingest-{HEX}.stamp
    work/simulate-{HEX}.stamp work/analyses.jsonl work/shard-0.jsonl work/keys-abcd1234
    work/jobs-1.json .xrrmeta .xrrmeta/tables.json .xrrmeta/lock .snakemake .report.abcd1234
"""
NAMES = [*_LISTED.split(), "summary (edited).csv"]

# An edit adds a line to a result or a log of ours. The other kinds take the place of what is there.
KINDS = ["file", "folder", "link", "edit"]
belongings = st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from(KINDS)), max_size=25)
histories = st.sampled_from(["empty", "ours", "format-1", "format-2"])


@contextlib.contextmanager
def users_folder(history, things):
    """Work beside such an out/, and give a check that all of the user's bytes are still there."""
    with tempfile.TemporaryDirectory() as top, contextlib.chdir(top):
        if history == "ours":
            report("--export", "xlsx")
        elif history != "empty":
            shutil.copytree(ROOT / "tests/release" / history / "results", "out")
        write_table(Path("main.csv"), OTHER_COUNTS)
        placed = [place(name, kind) for name, kind in things]
        # A later thing may have taken the place of an earlier one.
        theirs = set(placed) & set(contents(".").values())

        sizes = set(map(len, theirs))

        def check():
            paths = (f"{folder}/{name}" for folder, _, names in os.walk(".") for name in names)
            files = (it for it in paths if os.lstat(it).st_size in sizes and "./killed/" not in it)
            assert theirs - {Path(it).read_bytes() for it in files} == set()

        yield check


def place(name, kind):
    path, text = Path("out", name), f"The user's {kind}, called {name}.\n".encode()
    if any(os.path.lexists(it) and not it.is_dir() for it in path.parents):
        return None
    path.parent.mkdir(parents=True, exist_ok=True)
    if kind == "edit" and path.is_file() and not name.startswith(("work/", "store/")):
        text = path.read_bytes() + text
    elif path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
    if kind == "link":
        path.symlink_to(Path(name.replace("/", " ") + ".txt").absolute())
    elif kind == "folder":
        path.mkdir()
        path = path / "notes.txt"
    path.write_bytes(text)
    return text


def until_not_refused(attempt):
    """Do as each refusal says, and give the status and the words of the first other ending."""
    while True:
        before = contents("out")
        status, printed = attempt()
        if status != 2:
            return status, printed
        assert before.items() <= contents("out").items()
        listed, found, _ = printed.splitlines()[-1].partition(" in the way: ")
        assert found, printed
        names = listed.removeprefix("Error: ").rpartition(" ")[0].split(" and ")[0].split(", ")
        for name in names:
            if os.path.lexists(name):
                Path(name).rename(Path(tempfile.mkdtemp(dir="."), "moved"))


@contextlib.contextmanager
def before_each_change(look):
    """Call `look` before any file is deleted or renamed, when a kill could do the most harm."""

    def watched(change):
        return lambda *arguments, **options: (look(), change(*arguments, **options))[1]

    names = ("unlink", "remove", "rename", "replace", "rmdir")
    with patch.multiple(os, **{name: watched(getattr(os, name)) for name in names}):
        yield


def analyze(*flags):
    return run_here(*WAYS_IN["analyze"][1:], *flags)


def is_finished():
    return read_rows("out/summary.csv")[0]["events_treated"] == "2" and leftovers("out") == []


def outlasts_analyze(history, things, moment, *flags):
    with users_folder(history, things) as check:
        states = []

        def look():
            check()
            # The folder as a kill at this moment would leave it.
            if len(states) == moment:
                shutil.copytree("out", "killed", symlinks=True)
            states.append(None)

        def attempt():
            with before_each_change(look):
                return analyze(*flags)

        assert until_not_refused(attempt)[0] == 0
        check()
        assert is_finished()
        if Path("killed").exists():
            shutil.rmtree("out")
            Path("killed").rename("out")
            assert until_not_refused(lambda: analyze(*flags))[0] == 0
            check()
            assert is_finished()


@settings(max_examples=4 * ROUNDS)
@given(histories, belongings, st.integers(0, 50))
def test_every_byte_outlasts_analyze_at_every_moment(history, things, moment):
    outlasts_analyze(history, things, moment, "--export", "xlsx")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("history", "kind", "flags"),
    [
        ("empty", "file", ["docx", "--figures", "out"]),
        ("ours", "folder", []),
        ("empty", "link", []),
        ("format-2", "edit", []),
    ],
)
def test_so_it_does_under_all_names_at_once(history, kind, flags):
    files = [name for name in NAMES if not any(it.startswith(f"{name}/") for it in NAMES)]
    things = [(name, kind) for name in files]
    outlasts_analyze(history, things, 30, "--export", "xlsx", *flags)


def test_the_names_include_all_that_a_run_uses():
    seen = set()
    with users_folder("empty", []), before_each_change(lambda: seen.update(contents("out"))):
        write_table(Path("main.csv"), COUNTS)
        xrrmeta("analyze", "main.csv", "--report", "out", "--export", "xlsx", *QUICK)
    random = (".partial", ".pack")
    fixed = {name for name in seen if not name.startswith((".xrrmeta/", "work/sections-0/"))}
    assert (
        {"summary.csv", "work/plan.json"}
        < {it for it in fixed if not it.endswith(random)}
        < {*NAMES}
    )


# Loaded by every process of a run. It kills them all before their nth change to the output folder.
KILLER = """
import os, signal, sys
def count(event, arguments):
    if event in ("os.remove", "os.rename") and ".snakemake" not in str(arguments[0]):
        if os.path.abspath(arguments[0]).startswith({out!r}):
            with open({tally!r}, "a") as tally:
                tally.write(".")
                if tally.tell() == {moment}:
                    os.killpg(0, signal.SIGKILL)
sys.addaudithook(count)
"""


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize(("way", "changes"), [("run", 30), ("snakemake", 30), ("simulate", 9)])
def test_every_byte_outlasts_the_workflow_and_a_real_kill(way, changes, seed):
    random = Random(f"{way} {seed}")
    things = [(name, random.choice(KINDS)) for name in random.sample(NAMES, 20)]
    with users_folder(random.choice(["ours", "format-2"]), things) as check:
        places = {name: str(Path(name).resolve()) for name in ("out", "tally")}
        moment = random.randint(1, changes)
        Path("sitecustomize.py").write_text(KILLER.format(**places, moment=moment))

        def attempt():
            done = subprocess.run(
                command(*WAYS_IN[way]),
                env=os.environ | {"PYTHONPATH": str(Path.cwd())},
                start_new_session=True,
                capture_output=True,
                text=True,
                timeout=600,
            )
            check()
            return done.returncode, done.stderr

        for expected in (-signal.SIGKILL, 0):
            status, printed = until_not_refused(attempt)
            assert status == expected, printed
        assert leftovers("out") == []
        assert read_rows("out/simulation/simulation.csv") if way == "simulate" else is_finished()
