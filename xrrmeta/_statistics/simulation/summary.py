"""From each data set's outcomes to the rows of simulation.csv."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.simulation.cells import Cell

Row = dict[str, Any]

# A method misses its type I error when it lies more than this many standard errors above α.
STANDARD_ERRORS_ALLOWED = 3


def summarise(
    null: Cell, effect: Cell, outcomes: tuple[Floats, Floats], methods: Sequence[str], alpha: float
) -> Iterator[Row]:
    """Give each method's row, from a cell without an effect and its partner with one."""
    datasets = len(outcomes[0])
    allowed = alpha + STANDARD_ERRORS_ALLOWED * math.sqrt(alpha * (1 - alpha) / datasets)
    for column, method in enumerate(methods):
        without, with_effect = (outcome[:, column].T for outcome in outcomes)
        if np.isnan(without[0]).all():
            continue
        yield {
            "heterogeneity": null.heterogeneity,
            "event_rate": null.model.event_rate,
            "studies": null.studies,
            "rate_ratio": round(effect.model.ratio, 6),
            "method": method,
            "datasets": datasets,
            **_mean("type_i_error", without[1]),
            "keeps_level": bool(without[1].mean() <= allowed),
            **_mean("power", with_effect[1]),
            **_mean("coverage_no_effect", without[2]),
            **_mean("coverage_effect", with_effect[2]),
            **_mean("width_no_effect", without[3]),
            **_mean("width_effect", with_effect[3]),
            "computable": round(float(np.mean([without[0], with_effect[0]])), 6),
        }


def _mean(name: str, values: Floats) -> Row:
    values = values[~np.isnan(values)]
    count = len(values)
    return {
        name: round(float(values.mean()), 6) if count else None,
        f"{name}_se": round(float(values.std(ddof=1)) / math.sqrt(count), 6) if count > 1 else None,
    }
