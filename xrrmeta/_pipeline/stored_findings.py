"""The findings of a run, derived from its stored p-values."""

import json
import logging
from collections.abc import Iterator
from typing import Any

from xrrmeta._exact.interval import assemble
from xrrmeta._exact.table import Table
from xrrmeta._findings import Finding, Interval
from xrrmeta._pipeline import tasks
from xrrmeta._pipeline.analyses_file import read_analyses
from xrrmeta._pipeline.jobs import key_of, unpack
from xrrmeta._pipeline.layout import Layout
from xrrmeta._pipeline.store import Store
from xrrmeta._pipeline.subsets import gather
from xrrmeta._records import Problem
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.workflow import AnalysisSettings

log = logging.getLogger(__name__)


class _FailedError(Exception):
    pass


def ingested(layout: Layout) -> dict[str, Any]:
    return dict(json.loads(layout.ingested.read_bytes()))


def file_problems(layout: Layout) -> list[Problem]:
    return [Problem(*problem) for problem in ingested(layout)["problems"]]


def failures_by_shard(layout: Layout) -> list[dict[str, str]]:
    shards = range(len(json.loads(layout.plan.read_bytes())["shards"]))
    return [json.loads(layout.receipt(shard).read_bytes())["failures"] for shard in shards]


def stored_findings(layout: Layout, settings: AnalysisSettings) -> Iterator[Finding]:
    method, store = MethodSettings.pick(settings), Store(layout.store)
    failures = {key: cause for shard in failures_by_shard(layout) for key, cause in shard.items()}

    def interval_of(table: Table) -> Interval:
        key = key_of(table, method)
        if key in failures:
            raise _FailedError(failures[key])
        numbers = store.get(key)
        if numbers is None:
            log.warning("Stored piece %s is damaged or missing; computing it again.", key)
            [result] = tasks.evaluate_tables([table], method)
            if isinstance(result, str):
                raise _FailedError(result)
            store.put(key, numbers := result)
        return assemble(table, unpack(numbers, table, method), method)

    for analysis in read_analyses(layout.analyses):
        try:
            yield gather(analysis, method, settings, interval_of)
        except _FailedError as cause:
            yield Finding.failure(analysis, method, str(cause))
