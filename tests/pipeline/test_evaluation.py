"""How jobs become tasks, and how a long wait is shown."""

import contextlib
import logging
import pickle
import zlib

import pytest

from tests.presentation.findings import analysis_of
from tests.support import paper_table, random_table
from xrrmeta._pipeline import progress
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks import worker
from xrrmeta._pipeline.tasks.batches import in_batches, questions_of
from xrrmeta._pipeline.tasks.evaluation import Evaluator
from xrrmeta._pipeline.tasks.filing import Folders
from xrrmeta._settings.analysis import ReportSettings


def evaluate(tables, folder, seconds_a_thread, chunk_size=None, **chosen):
    """The calls that were made. Every stored answer is checked against one made in one piece."""
    settings, made = ReportSettings(**chosen), []
    families = [[analysis_of(table, analysis=str(at))] for at, table in enumerate(tables)]
    batches = list(in_batches(families, settings))
    with Store(folder) as store:
        for routine in Evaluator(
            store, settings, Folders(folder, folder), seconds_a_thread, chunk_size
        ).routines(batches):
            results = None
            with contextlib.suppress(StopIteration):
                while True:
                    made += (calls := routine.send(results))
                    results = [call.function(*call.arguments) for call in calls]
        for batch in batches:
            questions = questions_of(batch, settings)
            for key in batch.costs:
                assert store.get(key).tobytes() == questions[key].answer().tobytes()
    return made


def chunks(calls):
    return [call.arguments for call in calls if call.function.__name__ == "tails"]


def test_small_analyses_share_a_task_and_a_large_one_is_cut_along_mu(tmp_path):
    tables = [random_table(seed, 1) for seed in range(30)]
    assert [call.function for call in evaluate(tables, tmp_path, 10)] == [worker.complete]
    cut = chunks(evaluate([paper_table("face_masks")], tmp_path, 0, search="grid", nu_points=40))
    assert len(cut) > 3
    assert sum(len(mu) for mu, _, _ in cut) == 999


def test_many_replicates_are_cut_too_and_none_is_drawn_twice(tmp_path):
    cut = chunks(
        evaluate(
            [paper_table("face_masks")], tmp_path, 0, search="grid", step=0.02, replicates=300_005
        )
    )
    assert len(cut) > 3
    assert [at for _, _, replicates in cut for at in replicates] == list(range(300_005))


@pytest.mark.parametrize(
    "chosen",
    [
        {"search": "adaptive"},
        {"search": "grid"},
        {"search": "paper"},
        {"model": "normal"},
        {"max_tau": 0.4},
    ],
)
@pytest.mark.parametrize("chunk_size", [1, 7])
def test_chunk_size_bounds_a_task_and_changes_nothing(chosen, chunk_size, tmp_path):
    tables = [paper_table("rosiglitazone_cvd")[:14], random_table(1, 2)]
    calls = evaluate(tables, tmp_path, 100, chunk_size, step=0.02, replicates=4000, **chosen)
    assert chunk_size / 2 < max(len(mu) for mu, _, _ in chunks(calls)) <= chunk_size


def test_the_last_batches_halve_and_the_order_is_kept():
    analyses = [analysis_of(random_table(0, 2), analysis=str(at)) for at in range(200)]
    batches = list(in_batches(([analysis] for analysis in analyses), ReportSettings()))
    assert [batch.size for batch in batches] == [100, 50, 25, 25]
    assert [analysis for batch in batches for analysis in batch.analyses()] == analyses


@pytest.mark.parametrize("worker_sees", ["everything", "nothing", "no store"])
def test_a_worker_writes_its_results_where_it_can_and_else_sends_them(worker_sees, tmp_path):
    settings, here = ReportSettings(), Folders(tmp_path / "store", tmp_path)
    (tmp_path / "a file").touch()
    there = {
        "everything": here,
        "nothing": Folders(tmp_path / "absent/store", tmp_path / "absent/sections"),
        "no store": here._replace(store=tmp_path / "a file"),
    }[worker_sees]
    families = [[analysis_of(random_table(seed, 2), analysis=str(seed))] for seed in range(30)]
    [batch] = in_batches(families, settings)
    with Store(here.store) as store:
        evaluator = Evaluator(store, settings, here, 100)
        [routine] = evaluator.routines([batch])
        [call] = next(routine)
        completed = call.function(*call.arguments[:-1], there)
        with pytest.raises(StopIteration):
            routine.send([completed])
        assert all(store.body(key) for key in batch.costs)
    assert (len(pickle.dumps(completed)) < 5000) == (worker_sees == "everything")
    assert not (tmp_path / "absent").exists()
    name, places = evaluator.sections[0]
    start, size = places["evidence"]
    assert len(pickle.loads(zlib.decompress((tmp_path / name).read_bytes()[start:][:size]))) == 30


def test_a_log_gets_occasional_lines_with_the_time_left(monkeypatch):
    now, lines = [0.0], []
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(progress.log, "handle", lambda record: lines.append(record.getMessage()))
    monkeypatch.setattr(progress.log, "isEnabledFor", lambda level: level >= logging.INFO)
    with progress.Progress("Evaluating", total=100) as shown:
        for _ in range(40):
            now[0] += 1
            shown.advance(1)
    assert lines == [f"Evaluating: {done}%, 0:01:{40 - done:02} left" for done in (4, 19, 34)]
