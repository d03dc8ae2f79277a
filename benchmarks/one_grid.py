"""Two workers on one large grid, against two one-core runs of it side by side."""

from benchmarks import two_workers
from tests.support import PAPER_DATA

GRID = ["search=grid", "step=0.0001", "replicates=500000"]


def run():
    return two_workers.compare(f"input={PAPER_DATA / 'rosiglitazone_mi.csv'}", *GRID)
