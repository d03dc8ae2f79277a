"""The documents that `export` asks for. Each format is one module here, with `write`."""

from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path

from xrrmeta._common.declarations import load
from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._errors import RunError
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
    """Write the documents of these kinds. `problems` are those that belong to no analysis."""
    for document in (DOCUMENTS[kind] for kind in dict.fromkeys(kinds)):
        load(document.writer)(findings, problems, trials, outdir / document.file)
        if not (outdir / document.file).is_file():
            raise RunError(f"{document.writer} did not write {document.file}.")
