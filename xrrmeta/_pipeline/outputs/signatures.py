"""The names that a run's results have, and how to tell such a result from a file of the user's.

The first two releases kept no record, and a record can be lost in copying. A signature shows that
a file began as ours. It cannot show that nobody has changed it, so it never permits a deletion.
"""

import mmap
import os
import zipfile
import zlib
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path

from xrrmeta._pipeline.outputs.record import is_plain_file

Signature = Callable[[Path], bool]
# The end of a name that holds the digest of an analysis or a review.
NAME_DIGEST = 12 * "[0-9a-f]"


def _has_columns(*names: str) -> Signature:
    def check(path: Path) -> bool:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            # A spreadsheet may have saved it again, with quotes or semicolons.
            header = file.readline(10_000).strip().replace('"', "").replace(";", ",")
        return set(names) <= set(header.split(","))

    return check


def _holds(*texts: bytes) -> Signature:
    def check(path: Path) -> bool:
        with (
            path.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content,
        ):
            return all(content.rfind(text) >= 0 for text in texts)

    return check


def _member_holds(member: str, *texts: bytes) -> Signature:
    def check(path: Path) -> bool:
        with zipfile.ZipFile(path) as archive, archive.open(member) as file:
            start = file.read(100_000)
        return all(text in start for text in texts)

    return check


def _is_beside_a_simulation(path: Path) -> bool:
    return has_signature(path.with_name("run.json"), "simulation/run.json")


_TABLES = {
    "summary.csv": _has_columns("review", "analysis", "status", "studies_used", "ci_low"),
    "comparators.csv": _has_columns("review", "analysis", "subgroup", "method", "ci_low", "tau2"),
    "problems.csv": _has_columns("kind", "file", "review", "analysis", "row", "column", "reason"),
    "sensitivity.csv": _has_columns("review", "analysis", "kind", "label", "studies_used"),
}
_RUN = _holds(b'"format_version":', b'"method_version":', b'"xrrmeta":')
_PARQUET = _holds(b"xrrmeta_format_version")
_SCRIPT = _holds(b"receive", b");\n")
_WORD = _member_holds("docProps/core.xml", b"xrrmeta")

# By shell pattern, what every report has or may have.
REPORT = {
    **_TABLES,
    **{f"for-excel/{name}": signature for name, signature in _TABLES.items()},
    "run.json": _RUN,
    "studies.parquet": _PARQUET,
    "pvalues.parquet": _PARQUET,
    "report.html": _holds(b'<body class="xrrmeta"'),
    "report/analyses-[0-9]*.js": _SCRIPT,
    "report/list-[0-9]*.js": _SCRIPT,
}
# What each of the released kinds of `export` adds.
EXPORTED = {
    "docx": {"report.docx": _WORD, f"documents/*{NAME_DIGEST}.docx": _WORD},
    "xlsx": {"results.xlsx": _member_holds("xl/workbook.xml", b'"Comparators"', b'"Columns"')},
}
SIMULATION = {
    **{
        f"simulation/event-rate-[0-9]*[0-9].{suffix}": _is_beside_a_simulation
        for suffix in ("svg", "png", "pdf")
    },
    "simulation/simulation.csv": _has_columns("heterogeneity", "event_rate", "type_i_error_se"),
    "simulation/simulation.html": _holds(b"<title>xrrmeta simulation</title>"),
    "simulation/run.json": _RUN,
}
REPORT_AND_DOCUMENTS = REPORT | EXPORTED["docx"] | EXPORTED["xlsx"]
_ALL = REPORT_AND_DOCUMENTS | SIMULATION


def has_signature(path: Path, name: str) -> bool:
    """Say whether a file looks like the result that we give this name."""
    try:
        return any(
            fnmatchcase(name, pattern) and is_plain_file(path) and signature(path)
            for pattern, signature in _ALL.items()
        )
    except (OSError, ValueError, KeyError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        return False


def listing(folder: Path) -> list[Path]:
    """List all that a folder holds, also in lower case where case makes no difference."""
    paths = set(folder.glob("*"))
    lowered = {path.with_name(path.name.lower()) for path in paths} - paths
    return sorted(paths.union(filter(os.path.lexists, lowered)))


def names_matching(folder: Path, *patterns: str) -> list[str]:
    """List the names of all that these patterns match in a folder, broken links included."""
    paths = (
        path
        for pattern in map(Path, patterns)
        for path in listing(folder / pattern.parent)
        if fnmatchcase(path.name, pattern.name)
    )
    return [path.relative_to(folder).as_posix() for path in paths]
