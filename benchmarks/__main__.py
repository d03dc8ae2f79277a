"""Runs the benchmarks and prints their figures. Those that need --corpus say so without it.

A benchmark is a module here with `run()` or `run(corpus)`, which gives its figures by name.
"""

import argparse
import importlib
import os
import platform
import re
import tempfile
from pathlib import Path

from llvmlite import binding

_RUN = re.compile(r"^def run\((?:(corpus)|\)|\w+(?:: \w+ )?=)", re.MULTILINE)


def benchmarks():
    """Each name, and whether it needs the corpus. Read as text, so that none is imported."""
    return {
        path.stem: bool(found[1])
        for path in sorted(Path(__file__).parent.glob("*.py"))
        if (found := _RUN.search(path.read_text(encoding="utf-8")))
    }


def main():
    needs_corpus = benchmarks()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(needs_corpus)}")
    parser.add_argument("--corpus", type=Path, help="a folder of reviews")
    parser.add_argument("--keep", type=Path, help="an empty folder in which to keep the runs")
    parser.add_argument(
        "--every", type=int, default=1, metavar="N", help="for normal_*: take every Nth analysis"
    )
    arguments = parser.parse_args()
    os.environ["XRRMETA_BENCHMARK_EVERY"] = str(arguments.every)
    if unknown := set(arguments.names) - set(needs_corpus):
        parser.error(f"no benchmark is named {', '.join(unknown)}")

    processor = f"{os.cpu_count()} cores, {binding.get_host_cpu_name()}"
    print(f"{processor}, {platform.system()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XRRMETA_BENCHMARK_FOLDER"] = str(Path(arguments.keep or scratch).absolute())
        for name in arguments.names or needs_corpus:
            print(f"\n## {name}", flush=True)
            if needs_corpus[name] and not arguments.corpus:
                print("Not run: it needs --corpus.")
                continue
            inputs = [arguments.corpus.absolute()] if needs_corpus[name] else []
            figures = importlib.import_module(f"benchmarks.{name}").run(*inputs)
            for label, figure in figures.items() if isinstance(figures, dict) else figures:
                shown = (
                    f"{figure:,.{0 if abs(figure) >= 1000 else 3}f}"
                    if isinstance(figure, float)
                    else figure
                )
                print(f"{label}: {shown}", flush=True)


if __name__ == "__main__":
    main()
