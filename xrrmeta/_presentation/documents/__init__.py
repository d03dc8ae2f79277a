"""The documents that `export` asks for. Each format is one module here, with `write`."""

from collections.abc import Callable, Collection, Iterable, Sequence
from importlib import import_module
from pathlib import Path

from xrrmeta._common.export_files import EXPORT_FILES
from xrrmeta._findings import Finding
from xrrmeta._records import Problem, Trial

# Gives the run's findings afresh, in order and with their q-values, each time it is called.
Findings = Callable[[], Iterable[Finding]]


def write_documents(
    kinds: Collection[str],
    findings: Findings,
    problems: Sequence[Problem],
    trials: Sequence[Trial],
    outdir: Path,
) -> None:
    """`problems` are those of no analysis."""
    for kind, name in EXPORT_FILES.items():
        if kind in kinds:
            import_module(f"{__package__}.{kind}").write(findings, problems, trials, outdir / name)
