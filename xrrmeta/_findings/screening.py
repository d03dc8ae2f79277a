"""What controls false discoveries over many analyses."""

from typing import NamedTuple


class Evidence(NamedTuple):
    """One analysis's part in the q-values. It is small, since every one is held at once."""

    # None where there is no test.
    pvalue: float | None = None
    # Of an adverse event: p with the replicates that it needs, and the least that its totals allow.
    screen_pvalue: float | None = None
    least_pvalue: float | None = None
    # The same of its test of no effect in any trial, and the ratio that this test estimates.
    signal_pvalue: float | None = None
    least_signal_pvalue: float | None = None
    common_ratio: float | None = None


class Adjusted(NamedTuple):
    """Columns of summary.csv that need every finding of the run, in their order there."""

    qvalue: float | None = None
    screen_qvalue: float | None = None
    signal_qvalue: float | None = None
