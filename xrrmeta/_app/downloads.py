"""The report, and the files that the page offers. Paths start in the page's own folder."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import ZIP_DEFLATED, ZipFile

from xrrmeta._version import __version__

if TYPE_CHECKING:
    from xrrmeta._pipeline.workflow.layout import Layout
    from xrrmeta._settings.workflow import WorkflowSettings

INPUT, RESULTS, FOLDER = "input", "results", "downloads"
# Each download's documents, and whether it has the figures.
KINDS = {
    "word": (["docx"], False),
    "excel": (["xlsx"], False),
    "figures": ([], True),
    "everything": (["docx", "xlsx"], True),
}
COMMAND = f"xrrmeta analyze {INPUT} --config config.yaml --report {RESULTS}"
MOST_WITH_FIGURES = 50
_FIGURES = Path("figures")
_README = f"""\
Made by xrrmeta {__version__}. Open {RESULTS}/report.html.
In this folder, this gives the same numbers:

{COMMAND}
"""


def make(kind: str, chosen: dict[str, Any], outcome: dict[str, Any]) -> None:
    """`outcome` is filled in as far as the work gets. What is stored is not computed again."""
    from xrrmeta._pipeline.cores import usable_cores
    from xrrmeta._pipeline.direct import run_directly
    from xrrmeta._settings.workflow import WorkflowSettings

    export, with_figures = KINDS.get(kind, ([], False))
    settings = WorkflowSettings.parse(
        chosen | {"input": INPUT, "outdir": RESULTS, "export": export}
    )
    # Those of earlier files or settings.
    for folder in (_FIGURES, Path(FOLDER), Path(RESULTS, "documents")):
        shutil.rmtree(folder, ignore_errors=True)

    def finish(layout: "Layout") -> None:
        outcome["has_report"] = True
        if with_figures:
            _save_figures(layout, settings)
        if kind in KINDS:
            outcome["download"] = _pack(kind, layout, chosen).name

    run_directly(settings, usable_cores(), before_concluding=finish)


def _save_figures(layout: "Layout", settings: "WorkflowSettings") -> None:
    from xrrmeta._pipeline.direct import stored_findings
    from xrrmeta._pipeline.progress import Progress
    from xrrmeta._presentation.charts.files import FIGURE_FORMATS, save_figures, save_volcano

    findings = [it for it in stored_findings(layout, settings) if it.status == "ok"]
    _FIGURES.mkdir()
    save_volcano(findings, _FIGURES, FIGURE_FORMATS)
    if len(findings) > MOST_WITH_FIGURES:
        note = f"These are the {MOST_WITH_FIGURES} analyses with the smallest p.\n"
        (_FIGURES / "README.txt").write_text(note)
        findings = sorted(findings, key=lambda it: it.evidence.pvalue or 1)[:MOST_WITH_FIGURES]
    with Progress("Drawing", len(findings) or 1) as bar:
        for finding in findings:
            save_figures(finding, _FIGURES, FIGURE_FORMATS)
            bar.advance(1)


def _pack(kind: str, layout: "Layout", chosen: dict[str, Any]) -> Path:
    import yaml

    Path(FOLDER).mkdir()
    if kind == "excel" or (kind == "word" and not layout.documents.exists()):
        return Path(shutil.copy(layout.workbook if kind == "excel" else layout.document, FOLDER))
    path = Path(FOLDER, f"xrrmeta-{kind}.zip")
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        if kind == "word":
            _add(archive, [layout.document, layout.documents])
            return path
        _add(archive, [_FIGURES])
        if kind == "everything":
            results = [
                path for path in layout.outdir.iterdir() if path not in (layout.store, layout.work)
            ]
            _add(archive, [Path(INPUT), *results])
            archive.writestr("config.yaml", yaml.safe_dump(chosen, allow_unicode=True))
            archive.writestr("README.txt", _README)
    return path


def _add(archive: ZipFile, paths: Iterable[Path]) -> None:
    for top in paths:
        for path in [top] if top.is_file() else sorted(top.rglob("*")):
            if path.is_file() and not any(part.startswith(".") for part in path.parts):
                archive.write(path)
