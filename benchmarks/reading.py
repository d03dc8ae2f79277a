"""How long it takes to read the corpus, beside the release."""

from benchmarks.measure import CURRENT, release, warm

_READ = """
import sys, time, warnings, pandas, xrrmeta
warnings.simplefilter("ignore")
read, start = xrrmeta.read, time.perf_counter()
read(sys.argv[1])
print(time.perf_counter() - start)
"""


def run(corpus):
    versions = warm(CURRENT), warm(release())
    trials = [
        [float(version.python("-c", _READ, corpus)) for version in versions] for _ in range(3)
    ]
    ours, released = map(min, zip(*trials, strict=True))
    return {"s": ours, "share of the release's time": ours / released}
