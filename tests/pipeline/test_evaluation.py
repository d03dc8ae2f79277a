"""How jobs become tasks, and how a long wait is shown."""

import logging

import pytest
from xrrmeta._pipeline.tasks.jobs import Job

from tests.support import paper_table, random_table
from xrrmeta._pipeline import progress
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks import worker
from xrrmeta._pipeline.tasks.evaluation import Evaluator
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table


def run_here(evaluator, jobs):
    """The calls that the routines made."""
    made = []
    for routine in evaluator.routines(jobs):
        results = None
        while True:
            try:
                calls = routine.send(results)
            except StopIteration:
                break
            made += calls
            results = [call.function(*call.arguments) for call in calls]
    return made


def test_small_tables_are_packed_and_a_large_one_is_cut(tmp_path):
    settings, store = MethodSettings(search="grid"), Store(tmp_path)
    tables = [random_table(seed, 1) for seed in range(30)] + [paper_table("face_masks")]
    jobs = [Job.of(Table.from_counts(table), settings) for table in tables]
    calls = run_here(Evaluator(store, settings, jobs[-1].seconds * 16 / 6, 1), jobs)
    assert sum(call.function is worker.answer_all for call in calls) < 10
    assert sum(call.function.__name__ == "pvalues" for call in calls) in (6, 7)
    for job in jobs:
        assert (store.get(job.key) == CurveQuestion(job.table, settings).answer()).all()


@pytest.mark.parametrize("threads", [2, 8])
def test_costly_draws_are_repeated_only_to_occupy_every_worker(threads, tmp_path):
    table = Table.from_counts(paper_table("rosiglitazone_mi"))
    settings = MethodSettings(search="grid", replicates=1_000_000)
    job = Job.of(table, settings)
    [routine] = Evaluator(Store(tmp_path), settings, job.seconds, threads).routines([job])
    next(routine)
    assert len(routine.send([CurveQuestion(table, settings).estimate()])) == threads


@pytest.mark.parametrize("search", ["adaptive", "grid", "paper"])
@pytest.mark.parametrize("chunk_size", [1, 7])
def test_chunk_size_bounds_a_task_and_changes_nothing(search, chunk_size, tmp_path):
    settings, store = MethodSettings(search=search, step=0.01, replicates=500), Store(tmp_path)
    job = Job.of(Table.from_counts(paper_table("rosiglitazone_cvd")), settings)
    chunks = run_here(Evaluator(store, settings, 100.0, 1, chunk_size), [job])[1:]
    assert max(len(call.arguments[0]) for call in chunks) == chunk_size
    assert store.get(job.key).tobytes() == CurveQuestion(job.table, settings).answer().tobytes()


def test_a_log_gets_occasional_lines_with_the_time_left(monkeypatch):
    now, lines = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(progress.log, "handle", lambda record: lines.append(record.getMessage()))
    monkeypatch.setattr(progress.log, "isEnabledFor", lambda level: level >= logging.INFO)
    with progress.Progress("Evaluating", total=100) as shown:
        for _ in range(40):
            now[0] += 1
            shown.advance(1)
    assert lines == ["Evaluating: 15%, 0:01:25 left", "Evaluating: 30%, 0:01:10 left"]
