"""What a user waits for on the paper's data, beside the release."""

from benchmarks.measure import CURRENT, fastest, new_folder, release, snakemake, warm
from tests.support import PAPER_DATA


def waits(version):
    path = PAPER_DATA / "rosiglitazone_mi.csv"
    empty = str(new_folder("cache"))
    first = snakemake(
        "first", env={"XDG_CACHE_HOME": empty, "NUMBA_CACHE_DIR": empty}, version=version
    )
    return {
        "snakemake, compiling the kernels": first.seconds,
        "snakemake, later": min(snakemake("later", version=version).seconds for _ in range(3)),
        "second analyze": fastest(lambda: version.xrrmeta("analyze", path)),
        "--help": fastest(lambda: version.xrrmeta("--help")),
    }


def run():
    ours, released = waits(warm(CURRENT)), waits(warm(release()))
    for name, seconds in ours.items():
        yield f"{name}, s", seconds
        yield f"{name}, share of the release's time", seconds / released[name]
