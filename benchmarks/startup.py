"""What a user waits for on the paper's data."""

from benchmarks.measure import fastest, new_folder, snakemake
from tests import support


def run():
    empty = str(new_folder("cache"))
    first = snakemake("first", env={"XDG_CACHE_HOME": empty, "NUMBA_CACHE_DIR": empty})
    later = snakemake("later")
    path = support.PAPER_DATA / "rosiglitazone_mi.csv"
    return {
        "snakemake, compiling the kernels, s": first.seconds,
        "snakemake, later, s": later.seconds,
        "second analyze, s": fastest(lambda: support.run("xrrmeta", "analyze", path), 3),
    }
