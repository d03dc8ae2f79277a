"""Paths and helpers that the tests share."""

import csv
from pathlib import Path

import pytest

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
