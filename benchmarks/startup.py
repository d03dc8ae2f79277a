"""What a user waits for on the paper's data, beside the release."""

import numpy as np

from benchmarks.measure import CURRENT, fastest, new_folder, release, snakemake, warm
from tests.support import PAPER_DATA


def first_use(version):
    empty = str(new_folder("cache"))
    env = {"XDG_CACHE_HOME": empty, "NUMBA_CACHE_DIR": empty}
    return snakemake("first", env=env, version=version).seconds


def command(*words):
    return lambda version: fastest(lambda: version.xrrmeta(*words), 1)


# Each wait, and how often it is timed.
WAITS = {
    "snakemake, compiling the kernels": (first_use, 1),
    "snakemake, later": (lambda version: snakemake("later", version=version).seconds, 5),
    "second analyze": (command("analyze", PAPER_DATA / "rosiglitazone_mi.csv"), 15),
    "--help": (command("--help"), 5),
}


def run():
    """The two take turns, since a machine's speed drifts."""
    versions = warm(CURRENT), warm(release())
    for name, (wait, repeats) in WAITS.items():
        ours, released = np.median([list(map(wait, versions)) for _ in range(repeats)], axis=0)
        yield f"{name}, s", ours
        yield f"{name}, share of the release's time", ours / released
