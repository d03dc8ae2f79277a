"""What controls false discoveries over many analyses."""

from typing import NamedTuple


class Evidence(NamedTuple):
    """One analysis's part in the q-values. It is small, since every one is held at once."""

    # None where there is no test.
    pvalue: float | None = None
    # Of an adverse event: p with the replicates that it needs, and the least that its totals allow.
    screen_pvalue: float | None = None
    least_pvalue: float | None = None


class Adjusted(NamedTuple):
    """Columns of summary.csv that need every finding of the run."""

    qvalue: float | None = None
    screen_qvalue: float | None = None
