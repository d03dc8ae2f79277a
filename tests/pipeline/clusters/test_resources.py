"""What a submitted shard asks for, and that it finds the shards it was planned with."""

import json

from tests.support import paper_table, write_reviews
from xrrmeta._pipeline.tasks.chunks import in_chunks
from xrrmeta._pipeline.workflow.run import Run
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.table import Table


def planned(tmp_path, seconds, config=None, **context):
    job = Run({"outdir": str(tmp_path / "out"), **(config or {})}, **context)
    job.layout.work.mkdir(parents=True, exist_ok=True)
    job.layout.plan.write_text(json.dumps({"shards": [{"seconds": s} for s in seconds]}))
    return job


def test_resources_follow_the_predicted_cost_and_double_on_a_retry(tmp_path):
    job = planned(tmp_path, [1, 150, 16_000], submits_jobs=True)
    assert [job.threads(shard) for shard in "012"] == [1, 3, 8]
    assert job.request("0", threads=1, attempt=1) == (1536, 6)
    assert job.request("2", threads=8, attempt=1) == (5120, 105)
    assert job.request("2", threads=8, attempt=3) == (4 * 5120, 4 * 105)
    ratio = planned(tmp_path, [1], {"statistic": "likelihood_ratio"})
    assert ratio.request("0", threads=8, attempt=1).mem_mb == 9216


def test_automatic_shards_follow_the_input_only_when_they_are_submitted(tmp_path):
    reviews = write_reviews(tmp_path / "reviews", 1)
    (reviews / "large.csv").write_bytes(b"x" * 5_000_000)
    config = {"input": str(reviews), "outdir": str(tmp_path / "out")}
    assert Run(config).shards == 1
    assert Run(config | {"jobqueue": "slurm"}, submits_jobs=True).shards == 1
    assert Run(config, submits_jobs=True).shards == 3
    assert planned(tmp_path, [1, 1, 1], config, inside_job=True).shards == 3


def test_no_task_of_an_interval_grows_with_the_replicates():
    def longest_run(replicates):
        table = Table.from_counts(paper_table("rosiglitazone_mi"), False, False)
        question = CurveQuestion(table, MethodSettings(replicates=replicates))
        rounds = in_chunks(question, task_seconds=1, chunk_size=None)
        next(rounds)
        return max(len(call.arguments[2]) for call in rounds.send([question.estimate()]))

    assert longest_run(100_000_000) == longest_run(20_000_000)
