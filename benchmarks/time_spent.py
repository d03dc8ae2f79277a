"""Where the time of a one-core run of the corpus goes."""

import time
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

from benchmarks.measure import compile_kernels, new_folder
from xrrmeta._pipeline import direct
from xrrmeta._pipeline.stages import evaluate, ingest
from xrrmeta._presentation.pages import part
from xrrmeta._presentation.tables import rows
from xrrmeta._settings.workflow import WorkflowSettings
from xrrmeta._statistics import finding, heterogeneity
from xrrmeta._statistics.classical import findings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.tipping import TippingQuestion

PARTS = {
    "reading": (ingest, "run"),
    "intervals": (CurveQuestion, "answer"),
    "tipping points": (TippingQuestion, "answer"),
    "intervals by bound": (heterogeneity, "by_bound"),
    "comparators": (finding, "classical_findings"),
    "of them, as published": (findings._Repeater, "__call__"),
    "funnels": (finding, "funnel"),
    "studies' intervals": (finding, "study_ratios"),
    "pages": (part, "blocks_of"),
    "rows": (rows, "csv_text"),
    "joining the tables": (direct.assemble, "run"),
    "joining the report": (direct.report, "run"),
    "Parquet": (direct.parquet, "run"),
}


def run(corpus):
    compile_kernels()
    seconds = Counter()

    def timed(name, function):
        def call(*arguments):
            start = time.perf_counter()
            result = function(*arguments)
            result = list(result) if hasattr(result, "__next__") else result
            seconds[name] += time.perf_counter() - start
            return result

        return call

    settings = WorkflowSettings.parse({"input": str(corpus), "outdir": str(new_folder("time"))})
    with ExitStack() as stack:
        stack.enter_context(patch.object(evaluate, "SECONDS_WORTH_A_CLUSTER", float("inf")))
        for name, (owner, attribute) in PARTS.items():
            stack.enter_context(
                patch.object(owner, attribute, timed(name, getattr(owner, attribute)))
            )
        timed("whole", direct.run_directly)(settings, 1)
    return {"s": seconds["whole"]} | {
        f"{name}, %": 100 * seconds[name] / seconds["whole"] for name in PARTS
    }
