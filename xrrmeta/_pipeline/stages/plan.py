"""Analyses to shards of distinct tables, with their predicted cost."""

import heapq
import json
from contextlib import ExitStack

from xrrmeta._common.atomic import replacement, write_text
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.tasks.jobs import Job
from xrrmeta._pipeline.workflow.analyses_file import read_analyses
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.subsets import subsets


def run(stage: Stage) -> None:
    layout, method = stage.layout, MethodSettings.pick(stage.settings)
    shards = [{"tables": 0, "seconds": 0.0} for _ in range(stage.settings.shards or 1)]
    lightest = [(0.0, index) for index in range(len(shards))]
    seen: set[str] = set()
    with ExitStack() as stack:
        paths = [stack.enter_context(replacement(layout.shard(i))) for i in range(len(shards))]
        files = [stack.enter_context(path.open("w")) for path in paths]
        for analysis in read_analyses(layout.analyses):
            if analysis.invalid_reason:
                continue
            for table in subsets(analysis, stage.settings).with_events():
                job = Job.of(table, method)
                if job.key in seen:
                    continue
                seen.add(job.key)
                index = lightest[0][1]
                print(job.to_line(), file=files[index])
                shards[index]["tables"] += 1
                shards[index]["seconds"] += job.seconds
                heapq.heapreplace(lightest, (shards[index]["seconds"], index))
    write_text(layout.plan, json.dumps({"shards": shards}))
