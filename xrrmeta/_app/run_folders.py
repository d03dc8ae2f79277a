"""Each job's files lie in a folder of their own, so that no tab can mix two runs."""

import re
import shutil
from pathlib import Path

REPORT = "report.html"
# The kinds of job that make a report: from the data, or from the last report's findings.
ANALYSE, REDRAW = "report", "redraw"
_RUNS = Path("runs")
_OF_A_REPORT = re.compile(
    r"report\.html|report/(analyses|list)-\d+\.js|(summary|comparators|problems)\.csv"
)
# Of reports, and of downloads. An earlier report may still be open in a tab by itself.
_KEPT = 5


def report_file(run: int, name: str) -> Path | None:
    """Find a file that a run's report loads or links to, and no other."""
    path = _RUNS / str(run) / name
    return path if _OF_A_REPORT.fullmatch(name) and path.is_file() else None


def download_file(run: int, name: str) -> Path:
    return _RUNS / str(run) / name


def linked_tables(results: Path) -> list[Path]:
    return [path for path in results.glob("*.csv") if _OF_A_REPORT.fullmatch(path.name)]


def keep_report(run: int, results: Path) -> None:
    """Copy the report out of the folder of results, which the next job writes over."""
    folder = new_folder(run, holds_report=True)
    (folder / "report").mkdir()
    for path in [*results.glob("*"), *results.glob("report/*")]:
        name = path.relative_to(results).as_posix()
        if _OF_A_REPORT.fullmatch(name):
            shutil.copyfile(path, folder / name)


def new_folder(run: int, holds_report: bool = False) -> Path:
    """Make a run's folder, and delete the oldest of its kind."""
    alike = [it for it in _RUNS.glob("*") if (it / REPORT).exists() == holds_report]
    for old in sorted(alike, key=lambda it: -int(it.name))[_KEPT - 1 :]:
        shutil.rmtree(old, ignore_errors=True)
    (folder := _RUNS / str(run)).mkdir(parents=True)
    return folder
