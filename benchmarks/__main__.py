"""Runs the benchmarks and prints their figures. Those that need --corpus say so without it."""

import argparse
import importlib
import os
import platform
import tempfile
from pathlib import Path

from llvmlite import binding

NEEDS_CORPUS = {
    "kernel": False,
    "startup": False,
    "growth": False,
    "scheduler": False,
    "one_grid": False,
    "reading": True,
    "corpus": True,
    "two_workers": True,
    "tenfold": True,
    "agreement": True,
    "large_counts": True,
    "simulation": False,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(NEEDS_CORPUS)}")
    parser.add_argument("--corpus", type=Path, help="a folder of reviews")
    parser.add_argument("--keep", type=Path, help="an empty folder in which to keep the runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NEEDS_CORPUS):
        parser.error(f"no benchmark is named {', '.join(unknown)}")

    processor = f"{os.cpu_count()} cores, {binding.get_host_cpu_name()}"
    print(f"{processor}, {platform.system()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XRRMETA_BENCHMARK_FOLDER"] = str(Path(arguments.keep or scratch).absolute())
        for name in arguments.names or NEEDS_CORPUS:
            print(f"\n## {name}", flush=True)
            if NEEDS_CORPUS[name] and not arguments.corpus:
                print("Not run: it needs --corpus.")
                continue
            inputs = [arguments.corpus.absolute()] if NEEDS_CORPUS[name] else []
            for label, figure in importlib.import_module(f"benchmarks.{name}").run(*inputs).items():
                shown = (
                    f"{figure:,.{0 if abs(figure) >= 1000 else 3}f}"
                    if isinstance(figure, float)
                    else figure
                )
                print(f"{label}: {shown}", flush=True)


if __name__ == "__main__":
    main()
