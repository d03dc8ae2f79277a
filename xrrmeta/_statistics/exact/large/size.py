"""Which tables are too large for a grid of likelihoods. The totals and arm sizes alone decide."""

import math
from functools import lru_cache

from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.machinery.memory import MAX_TABLE_ENTRIES, TILE
from xrrmeta._statistics.exact.model import Cost
from xrrmeta._statistics.exact.table import Table

# With more, the grid's costs are rounded so coarsely that ratios which differ count as tied.
_MOST_STUDIES = 150
# Of the grid that memory allows, in standard errors. A wider one widens the interval.
_WIDEST_SPACING = 1.0
_LEVELS, _MOST_POINTS_A_LEVEL = 16, 64 * TILE


def pooled_rows(table: Table) -> float:
    """Estimate how many outcomes the studies have in all, once large counts are pooled."""
    counts = (len(table.possible(trial)) for trial in table.trials)
    return sum(min(count, 4 * math.pi * math.sqrt(count)) for count in counts)


@lru_cache(maxsize=8)
def is_large(table: Table) -> bool:
    """Say whether the table's likelihood ratio comes from parabolas, and not from a grid."""
    if table.enumerable:
        return False
    errors = math.pi * math.sqrt(sum(len(table.possible(trial)) for trial in table.trials))
    points = min(MAX_TABLE_ENTRIES / (pooled_rows(table) * _LEVELS), _MOST_POINTS_A_LEVEL)
    return len(table.trials) > _MOST_STUDIES or errors > _WIDEST_SPACING * points


def has_large_statistic(table: Table, settings: MethodSettings) -> bool:
    """Say whether the chosen statistic takes its form for large tables."""
    return settings.declared_statistic.has_large_form and is_large(table)


def simulated_cost(table: Table, pmf_seconds: float = 0.0) -> Cost:
    """Predict a simulated likelihood ratio's cost. A model adds what its pmfs take at a point."""
    rows, studies = pooled_rows(table), len(table.trials)
    if is_large(table):
        point = 4e-8 * rows + 8e-6 * studies + pmf_seconds
        return Cost(1e-5 * rows + 100 * pmf_seconds, point, 1e-9 * (80 + 4 * studies))
    return Cost(1e-3 + 5e-6 * rows, 1e-5 + 4.5e-7 * rows + pmf_seconds, 1e-9 * (7 + 6 * studies))
