"""The stages' files in `work/` and `logs/`, which are known by both their name and their content.

They change too often to be recorded, and a user may have folders of these names too.
"""

import os
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from xrrmeta._common.atomic import PARTIAL_FILES
from xrrmeta._pipeline.outputs.record import RECORD_FOLDER, is_plain_file
from xrrmeta._pipeline.outputs.signatures import listing
from xrrmeta._pipeline.workflow.layout import Layout

_START_BYTES = 200
_RANDOM_NAME = re.compile("[0-9a-f]{24}")
_TIME = rb"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d{3} "
# A log's first line. Those of the first two releases have only their last to show for it.
_LOG_MARK = re.compile(_TIME + rb"(xrrmeta \S+ starts \w+\.|[a-z]+ took \d+\.\d\d s)\s*")
_LOG_NAME = re.compile(
    r"(ingest|assemble|parquet|report|conclude|simulate|(?:read|evaluate)-\d+)\.log"
)


def _starts(pattern: bytes) -> Callable[[Path], bool]:
    def check(path: Path) -> bool:
        if not is_plain_file(path):
            return False
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
        return not start or bool(re.match(pattern, start))

    return check


def _is_empty(path: Path) -> bool:
    return is_plain_file(path) and not path.stat().st_size


def _holds_sections(path: Path) -> bool:
    return (
        path.is_dir()
        and not path.is_symlink()
        and all(
            _RANDOM_NAME.fullmatch(inner.name) or inner.name == ".snakemake_timestamp"
            for inner in path.rglob("*")
        )
    )


_HANDED_ON = {
    r"ingested\.json": _starts(rb'\{"inputs": \[\{"path": '),
    r"plan\.json": _starts(rb'\{"shards": \[\{"(seconds|tables)": '),
    r"adjusted\.jsonl": _starts(rb"\[\[(null|NaN|[\d.e-]+), (null|NaN|[\d.e-]+)[],]"),
    r"batches-\d+\.bin": _starts(rb'\[\d+, \{("[0-9a-f]{32}": |\})'),
    r"read-\d+\.json": _starts(rb'\{"notes": \[[][]'),
    r"evaluated-\d+\.json": _starts(rb'\{"computed": \d+, "reused": '),
    r"sections-\d+": _holds_sections,
    r"(ingest|simulate|read-\d+)-[0-9a-f]{32}\.stamp|finished": _is_empty,
}
_OF_THE_RUN = {
    r"error\.json": _starts(rb'\{"status": [12], "message": '),
    # Where the file system has no locks, the file holds a process's number and its host.
    "lock": _starts(rb"\d+\n\S+\n"),
}
_OF_EARLIER_RELEASES = {
    r"shares-\d+": _holds_sections,
    r"analyses\.jsonl": _starts(rb'\{"review": ".*", "analysis": '),
    r"shard-\d+\.jsonl": _starts(rb'\["[0-9a-f]{32}", '),
    r"plan-[0-9a-f]{32}\.stamp": _is_empty,
}
_IN_WORK = _HANDED_ON | _OF_THE_RUN | _OF_EARLIER_RELEASES


def has_scratch_name(path: Path) -> bool:
    """Say whether a stage may use this name in `work/` or `logs/`."""
    return bool(_LOG_NAME.fullmatch(path.name) or re.fullmatch("|".join(_IN_WORK), path.name))


def is_scratch(path: Path) -> bool:
    """Say whether this is a file or folder that a stage left in `work/` or `logs/`."""
    for name, is_so in (_IN_WORK | {_LOG_NAME.pattern: _is_our_log}).items():
        if re.fullmatch(name, path.name):
            with suppress(OSError):
                if is_so(path):
                    return True
            # A stage may have just removed it.
            return not os.path.lexists(path)
    return False


def scratch_in_the_way(layout: Layout, jobs: int, with_logs: bool) -> list[Path]:
    """List the user's files under names that a run with up to `jobs` parts or shards would use."""
    names = "|".join(_HANDED_ON | _OF_THE_RUN)
    paths = [path for path in listing(layout.work) if re.fullmatch(names, path.name)]
    if with_logs:
        logs = (path for path in listing(layout.logs) if _LOG_NAME.fullmatch(path.name))
        # One that was ours, and was then added to, is renamed when its stage runs again.
        paths += [path for path in logs if not _starts(_TIME)(path)]

    def is_used(path: Path) -> bool:
        number = re.fullmatch(r"[a-z]+-(\d+)", path.stem)
        return not number or int(number[1]) < jobs

    return [path for path in paths if is_used(path) and not is_scratch(path)]


def remove_handed_on(layout: Layout) -> None:
    """Remove what the stages have left in `work/` for one another."""
    _remove_from_work(layout, "|".join(_HANDED_ON))


def remove_stamps(layout: Layout, stage: str) -> None:
    """Remove the stamps that name what a stage ran with before."""
    _remove_from_work(layout, rf"{stage}-[0-9a-f]{{32}}\.stamp")


def remove_leftovers(layout: Layout) -> None:
    """Remove what a killed run or an earlier release left. Only for the holder of the lock."""
    _remove_from_work(layout, "|".join([*_OF_EARLIER_RELEASES, r"error\.json"]))
    folders = (layout.work, layout.simulation, layout.excel_copies, layout.documents)
    for folder in (layout.outdir, layout.outdir / RECORD_FOLDER, *folders):
        for partial in filter(is_plain_file, folder.glob(PARTIAL_FILES)):
            partial.unlink()
    is_script = _starts(rb'receive(Part\(\d|\("(analyses|list)-\d)')
    for staging in layout.outdir.glob(".report.????????"):
        if staging.is_dir() and all(map(is_script, staging.iterdir())):
            shutil.rmtree(staging, ignore_errors=True)


def _remove_from_work(layout: Layout, names: str) -> None:
    for path in list(layout.work.glob("*")):
        if re.fullmatch(names, path.name) and is_scratch(path):
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            elif os.path.lexists(path):
                path.unlink()


def _is_our_log(path: Path) -> bool:
    if not is_plain_file(path):
        return False
    lines = path.read_bytes().splitlines()
    is_marked = not lines or _LOG_MARK.fullmatch(lines[0]) or _LOG_MARK.fullmatch(lines[-1])
    return bool(is_marked) and all(re.match(_TIME, line) for line in lines)
