"""Paths and helpers that the tests share."""

import csv
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from xrrmeta._pipeline.store import packs

ROOT = Path(__file__).parents[1]
PAPER_DATA = ROOT / "xrrmeta" / "_data"
COUNT_COLUMNS = ["events_treated", "n_treated", "events_control", "n_control"]


def shared(relative):
    """A path in the reference material beside the checkout. Skips the test where it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path


def read_rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def paper_table(name):
    rows = read_rows(PAPER_DATA / f"{name}.csv")
    return [tuple(int(row[column]) for column in COUNT_COLUMNS) for row in rows]


def command(*words):
    """A program of this environment, whether or not it is active."""
    return [str(Path(sys.executable).parent / words[0]), *map(str, words[1:])]


def run(*words, status=0, **options):
    options = {"timeout": 600} | options
    done = subprocess.run(command(*words), capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    return done


def write_table(path, table):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        rows = [(f"Study {number}", *row) for number, row in enumerate(table, 1)]
        csv.writer(file).writerows([["study", *COUNT_COLUMNS], *rows])
    return path


def random_table(seed, studies, rate=0.03):
    """Unequal arms, a few events in each, and some studies with none."""
    random = np.random.default_rng(seed)
    sizes = random.integers(20, 300, (studies, 2))
    events = random.binomial(sizes, rate * random.random((studies, 2)) * 2)
    events[0, seed % 2] += 1
    return [
        (a, n1, c, n2) for (a, c), (n1, n2) in zip(events.tolist(), sizes.tolist(), strict=True)
    ]


def write_reviews(folder, count):
    """Small and large analyses, some enumerated and some simulated."""
    for seed in range(count):
        write_table(folder / f"review{seed:03}.csv", random_table(seed, 1 + seed % 12))
    return folder


def stored_pieces(outdir):
    """Each finished piece with where it lies, which changes if it is written again."""
    pieces = {}
    for pack in sorted(outdir.glob("store/*.pack"), key=lambda path: path.stat().st_mtime_ns):
        with pack.open("rb") as file:
            for key, place in packs.places(file):
                if packs.body_at(file, key, place):
                    pieces[key.hex()] = pack.name, place.start
    return pieces


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.02)


def columns(table):
    """The four arguments of `exact_meta`."""
    return [list(column) for column in zip(*table, strict=True)]
