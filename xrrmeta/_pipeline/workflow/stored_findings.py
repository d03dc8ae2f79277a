"""The findings of a run, derived from its stored p-values."""

import json
import logging
from typing import Any

from xrrmeta._findings import Finding
from xrrmeta._pipeline.store.pieces import Store
from xrrmeta._pipeline.tasks.jobs import key_of
from xrrmeta._pipeline.tasks.worker import answer_all
from xrrmeta._pipeline.workflow.analyses_file import read_analyses
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._records import Problem
from xrrmeta._settings.workflow import AnalysisSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.finding import families, find
from xrrmeta._statistics.questions import Question, Unanswered
from xrrmeta._statistics.screening import with_qvalues

log = logging.getLogger(__name__)


def ingested(layout: Layout) -> dict[str, Any]:
    return dict(json.loads(layout.ingested.read_bytes()))


def file_problems(layout: Layout) -> list[Problem]:
    return [Problem(*problem) for problem in ingested(layout)["problems"]]


def failures_by_shard(layout: Layout) -> list[dict[str, str]]:
    shards = range(len(json.loads(layout.plan.read_bytes())["shards"]))
    return [json.loads(layout.receipt(shard).read_bytes())["failures"] for shard in shards]


def stored_findings(layout: Layout, settings: AnalysisSettings) -> list[Finding]:
    store = Store(layout.store)
    failures = {key: cause for shard in failures_by_shard(layout) for key, cause in shard.items()}

    def answers(question: Question) -> Floats:
        key = key_of(question)
        if key in failures:
            raise Unanswered(failures[key])
        numbers = store.get(key)
        if numbers is None:
            log.warning("Stored piece %s is damaged or missing; computing it again.", key)
            [result] = answer_all([question])
            if isinstance(result, str):
                raise Unanswered(result)
            store.put(key, numbers := result)
        return numbers

    return with_qvalues(list(find(families(read_analyses(layout.analyses)), settings, answers)))
