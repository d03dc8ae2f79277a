"""The report, and the files that the page offers. Paths start in the page's own folder."""

import shutil
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from xrrmeta._app import run_folders, saved_work
from xrrmeta._app.places import INPUT
from xrrmeta._version import __version__

if TYPE_CHECKING:
    from xrrmeta._pipeline.workflow.layout import Layout
    from xrrmeta._settings.workflow import WorkflowSettings

RESULTS = "results"
# It is there only if the user has edited a study, and a job then reads it in place of the input.
EDITED = Path("edited", "studies.csv")
# Each download's documents, and whether it has the figures.
KINDS = {
    "word": (["docx"], False),
    "excel": (["xlsx"], False),
    "figures": ([], True),
    "everything": (["docx", "xlsx"], True),
}
MOST_WITH_FIGURES = 50
_FIGURES = Path("figures")


class Job(NamedTuple):
    number: int
    # One that makes a report, or one of KINDS.
    kind: str
    settings: dict[str, Any]
    # The text of the zip's record of edits.
    saved_edits: str


def make(job: Job, outcome: dict[str, Any]) -> None:
    """Do a job, filling in `outcome` as far as it gets. What is stored is not computed again."""
    from xrrmeta._app import redrawing
    from xrrmeta._pipeline.cores import usable_cores
    from xrrmeta._pipeline.direct import run_directly
    from xrrmeta._settings.workflow import WorkflowSettings

    export, with_figures = KINDS.get(job.kind, ([], False))
    settings = WorkflowSettings.parse(
        job.settings | {"input": _data(), "outdir": RESULTS, "export": export}
    )
    if job.kind == run_folders.REDRAW:
        redrawing.redraw(job.number, settings.forest)
        outcome["has_report"] = True
        return
    # Those of earlier files or settings.
    for folder in (_FIGURES, Path(RESULTS, "documents")):
        shutil.rmtree(folder, ignore_errors=True)

    def finish(layout: "Layout") -> None:
        if with_figures:
            outcome["text"] = _save_figures(layout, settings)
        if job.kind == "figures" and not any(_FIGURES.iterdir()):
            outcome["text"] += " There is nothing to download."
        elif job.kind in KINDS:
            outcome["download"] = _write_download(job, layout).name
        else:
            run_folders.keep_report(job.number, layout.outdir)
            redrawing.hold_findings(layout)
        outcome["has_report"] = True

    run_directly(settings, usable_cores(), before_concluding=finish, with_findings=True)


def _data() -> str:
    return EDITED.as_posix() if EDITED.exists() else INPUT


def _readme() -> str:
    lines = [
        f"{saved_work.MADE_BY} {__version__}. Open {RESULTS}/{run_folders.REPORT}.",
        "To go on with the work, drop this zip on the page that `xrrmeta app` opens.",
    ]
    if EDITED.exists():
        lines.append(f"{INPUT} has your files unchanged, and {_data()} the edited studies.")
    command = f"xrrmeta analyze {_data()} --config {saved_work.CONFIG} --report {RESULTS}"
    return "\n".join([*lines, "In this folder, this gives the same numbers:", "", command, ""])


def _save_figures(layout: "Layout", settings: "WorkflowSettings") -> str:
    """Save the figures, and say which analyses have none, if any."""
    from xrrmeta._common import parallel
    from xrrmeta._pipeline.cores import usable_cores
    from xrrmeta._pipeline.direct import stored_findings
    from xrrmeta._pipeline.progress import exporting
    from xrrmeta._presentation.charts.files import FIGURE_FORMATS, save_figures, save_volcano

    everything = stored_findings(layout, settings)
    findings = [it for it in everything if it.status == "ok"]
    # Whoever states a size is preparing for a journal. Others are spared these large files.
    formats = [
        *FIGURE_FORMATS,
        *["tiff", "eps"] * bool(settings.forest.width or settings.forest.dpi),
    ]
    _FIGURES.mkdir()
    save_volcano(findings, _FIGURES, formats)
    if (note := _about_missing_figures(len(everything), len(findings))) and findings:
        (_FIGURES / "README.txt").write_text(f"{note}\n", encoding="utf-8")
    findings = sorted(findings, key=lambda it: it.evidence.pvalue or 0)[:MOST_WITH_FIGURES]
    with exporting("Drawing", len(findings), usable_cores()):
        save = partial(save_figures, folder=_FIGURES, suffixes=formats)
        list(parallel.each(save, findings))
    return note


def _about_missing_figures(analyses: int, with_result: int) -> str:
    if not with_result:
        return "No analysis has an estimate, so there are no figures."
    if with_result > MOST_WITH_FIGURES:
        return (
            f"The download has the figures of only {MOST_WITH_FIGURES} of the {analyses:,} "
            "analyses: those with the smallest p. The report can save any other."
        )
    if with_result < analyses:
        return (
            f"The download has the figures of {with_result} of the {analyses:,} analyses. "
            "An analysis with no estimate has none."
        )
    return ""


def _write_download(job: Job, layout: "Layout") -> Path:
    kind, folder = job.kind, run_folders.new_folder(job.number)
    if kind == "excel" or (kind == "word" and not layout.documents.exists()):
        return Path(shutil.copy(layout.workbook if kind == "excel" else layout.document, folder))
    path = folder / f"xrrmeta-{kind}.zip"
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        if kind == "word":
            _add(archive, [layout.document, layout.documents])
            return path
        _add(archive, [_FIGURES])
        if kind == "everything":
            results = [
                path for path in layout.outdir.iterdir() if path not in (layout.store, layout.work)
            ]
            _add(archive, [Path(INPUT), EDITED, *results])
            archive.writestr(saved_work.CONFIG, saved_work.config_text(job.settings))
            archive.writestr(saved_work.EDITS, job.saved_edits)
            archive.writestr(saved_work.README, _readme())
    return path


def _add(archive: ZipFile, paths: Iterable[Path]) -> None:
    for top in paths:
        for path in [top] if top.is_file() else sorted(top.rglob("*")):
            if path.is_file() and not any(part.startswith(".") for part in path.parts):
                archive.write(path)
