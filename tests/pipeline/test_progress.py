"""Slow work shows that it is under way, and exports use other processes."""

import logging
import os

import pytest

from tests.presentation.findings import found
from tests.support import wait_until
from xrrmeta._common import parallel
from xrrmeta._common.activity import ACTIVITY
from xrrmeta._pipeline import progress
from xrrmeta._presentation.documents import xlsx
from xrrmeta._statistics.exact.machinery import jit


@pytest.fixture
def lines(monkeypatch):
    lines = []
    for name in ("_SECONDS_TO_FIRST_LINE", "_SECONDS_BETWEEN_LINES", "_SECONDS_BETWEEN_TICKS"):
        monkeypatch.setattr(progress, name, 0.001)
    monkeypatch.setattr(progress.log, "handle", lambda record: lines.append(record.getMessage()))
    monkeypatch.setattr(progress.log, "isEnabledFor", lambda level: level >= logging.INFO)
    return lines


def test_one_long_search_shows_how_far_it_is(lines):
    with progress.Progress("Analysing", total=10):
        ACTIVITY.searched += 4
        wait_until(lambda: any(line.startswith("Analysing: 40%") for line in lines))


def test_compiling_is_named_while_it_lasts(lines):
    with progress.Progress("Analysing", total=10):
        assert jit.numba.njit(lambda x: x + 1)(1) == 2
    assert any("compiling" in line for line in lines)
    assert not ACTIVITY.compiling


def with_process(number):
    return number, os.getpid()


@pytest.mark.parametrize("cores", [1, 2])
def test_an_export_keeps_its_order_in_other_processes_and_shows_progress(cores, lines, monkeypatch):
    monkeypatch.setattr(parallel, "SECONDS_ALONE", 0)
    with progress.exporting("Drawing", 10, cores):
        numbers, processes = zip(*parallel.each(with_process, range(10)), strict=True)
        wait_until(lambda: any(line.startswith("Drawing: 100%") for line in lines))
    assert numbers == tuple(range(10))
    assert (os.getpid() in processes) == (cores == 1)


def test_a_workbook_shows_how_many_of_its_analyses_are_written(tmp_path):
    done = []
    findings = [found()] * 3
    with parallel.using(2, done.append):
        xlsx.write(lambda: findings, (), (), tmp_path / "results.xlsx")
    assert done == [1, 1, 1]
