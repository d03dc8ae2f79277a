"""A whole search for one table, in this process."""

from xrrmeta._exact.interval import Evaluation
from xrrmeta._exact.pvalues import ExactTest
from xrrmeta._exact.search import run_search, start_search
from xrrmeta._exact.table import Table
from xrrmeta._settings.method import MethodSettings


def evaluate(table: Table, settings: MethodSettings) -> Evaluation:
    test = ExactTest(table, settings)
    estimate = test.estimate()
    search = start_search(table, settings, estimate)
    return Evaluation(estimate.mu, estimate.nu, run_search(search, test.pvalues))
