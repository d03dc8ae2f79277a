"""How the normal model's time and memory grow with the studies, and how well time is predicted."""

import json
import resource
import sys
import time

import numpy as np

from benchmarks.measure import CURRENT, compile_kernels, sample, warm
from tests.statistics.exact.test_sizes import like_studies
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.normal.questions import HeterogeneityQuestion
from xrrmeta._statistics.exact.table import Table

NORMAL = MethodSettings(model="normal")
# Studies, and events in each. The last of each list is near a limit of a valid table.
SERIES = (
    [(20, 10), (200, 10), (2000, 10)],
    [(20, 2200), (200, 2200), (2000, 2200)],
    [(5, 700_000)],
)


def timed(rows):
    """The seconds of CPU time that a table's statements take, and those predicted."""
    table = Table.from_counts(rows, odds=True)
    questions = CurveQuestion(table, NORMAL), HeterogeneityQuestion(table, NORMAL)
    start = time.process_time()
    for question in questions:
        question.answer()
    return time.process_time() - start, sum(question.seconds() for question in questions)


def in_a_new_process(studies, events):
    """The same, and the process's peak memory in MiB."""
    printed = warm(CURRENT).python("-m", "benchmarks.normal_sizes", studies, events)
    return json.loads(printed)


def run(corpus):
    for series in SERIES:
        before = None
        for studies, events in series:
            seconds, predicted, memory = in_a_new_process(studies, events)
            name = f"{studies} studies of {events} events"
            yield f"{name}, s", seconds
            if before:
                yield f"{name}, times a tenth of the studies", seconds / before
            yield f"{name}, times the prediction", seconds / predicted
            yield f"{name}, peak MiB", memory
            before = seconds
    compile_kernels()
    tables = [it.table for it in sample(corpus) if Table.from_counts(it.table, odds=True).trials]
    seconds, predicted = np.array([timed(rows) for rows in tables]).T
    ratios = seconds / predicted
    yield "the corpus, times the prediction", seconds.sum() / predicted.sum()
    yield "its analyses: least, median and greatest", np.percentile(ratios, [0, 50, 100]).round(2)
    yield "within 3 times", f"{(np.abs(np.log(ratios)) <= np.log(3)).sum()} of {len(ratios)}"


if __name__ == "__main__":
    for count in (12, 151):  # These load the kernels.
        timed(like_studies(count, 6, 0.2))
    times = timed(like_studies(*map(int, sys.argv[1:]), 0.2))
    print(json.dumps([*times, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024]))
