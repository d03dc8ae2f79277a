"""Figures saved as files."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import DiskFull, naming_a_full_disk
from xrrmeta._common.column_names import headings_of
from xrrmeta._errors import InputError
from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.catalogue import FIGURES, FOREST, available_kinds, obstacle
from xrrmeta._presentation.charts.drawing import Drawing, draw, draw_chart, in_grey
from xrrmeta._presentation.charts.formats import ENCODERS
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.charts.sizes import size_of, style_of
from xrrmeta._presentation.charts.volcano_chart import volcano
from xrrmeta._presentation.words import sentences
from xrrmeta._presentation.words.naming import file_stem
from xrrmeta._presentation.words.screen_terms import screened_terms
from xrrmeta._settings.forest import ForestSettings, refuse_unknown_columns

log = logging.getLogger(__name__)

FIGURE_KINDS = tuple(FIGURES)
# Those that are saved where none is chosen.
FIGURE_FORMATS = ("svg", "png", "pdf")
VOLCANO = "volcano"


def figure_of(finding: Finding, kind: str) -> Figure:
    """Build one figure as `finding.forest` lays it out, or raise an error that says why not."""
    if kind not in FIGURES:
        raise InputError(f"Unknown figure {kind!r}. Choose from {', '.join(FIGURE_KINDS)}.")
    if (reason := obstacle(finding, kind)) or not finding.interval:
        raise InputError(f"No {kind} figure for {sentences.source(finding.analysis)}: {reason}.")
    return FIGURES[kind].build(finding, finding.interval)


def drawing_of(finding: Finding, kind: str, **changes: Any) -> Drawing:
    """Draw one figure with its title and caption. `changes` outrank `finding.forest`."""
    style = style_of(finding) if kind == FOREST.name else _for_others(finding)
    if changes:
        style = style.with_changes(changes)
        finding = replace(finding, forest=style)
        refuse_unknown_columns(ForestSettings.parse(changes), headings_of(finding.analysis))
    figure = figure_of(finding, kind)
    for notice in figure.notices:
        log.warning("Warning: %s: %s", sentences.source(finding.analysis), notice)
    return _framed(figure, sentences.title(finding.analysis), style)


def save_figure(finding: Finding, kind: str, path: str | PathLike[str], /, **changes: Any) -> None:
    save_drawing(drawing_of(finding, kind, **changes), path)


def save_figures(finding: Finding, folder: Path, suffixes: Sequence[str]) -> list[Path]:
    """Save each figure that the finding has, in each format."""
    saved = []
    for kind in available_kinds(finding):
        paths = [folder / f"{file_stem(finding)}-{kind}.{suffix}" for suffix in suffixes]
        save_drawing(drawing_of(finding, kind), *paths)
        saved += paths
    return saved


def save_volcano(findings: Sequence[Finding], folder: Path, suffixes: Sequence[str]) -> list[Path]:
    """Save the volcano plot in each format, if the findings are a screen."""
    if not (terms := screened_terms(findings)):
        return []
    paths = [folder / f"{VOLCANO}.{suffix}" for suffix in suffixes]
    drawing = _framed(volcano(terms), "Screen of adverse events", _for_others(findings[0]))
    save_drawing(drawing, *paths)
    return paths


def save_chart(spec: Mapping[str, Any], *paths: str | PathLike[str]) -> None:
    """Save a Vega or Vega-Lite chart with inline data."""
    save_drawing(draw_chart(spec), *paths)


def save_drawing(drawing: Drawing, *paths: str | PathLike[str]) -> None:
    """Save a drawing in the format of each path's suffix."""
    for path in map(Path, paths):
        if not (encode := ENCODERS.get(path.suffix.lower().removeprefix("."))):
            raise InputError(
                f"Cannot save a figure as {path.name!r}: end it in .svg, .png, .pdf, .tiff or .eps."
            )
        content = encode(drawing)
        try:
            with naming_a_full_disk(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        except DiskFull:
            raise
        except OSError as error:
            raise InputError(f"Cannot write {str(path)!r}: {error.strerror}.") from None


def _for_others(finding: Finding) -> ForestSettings:
    """The words that are set for the forest plot describe no other figure."""
    style = style_of(finding)
    return style.model_copy(update={"title": bool(style.title), "caption": bool(style.caption)})


def _framed(figure: Figure, name: str, style: ForestSettings) -> Drawing:
    title = name if style.title is True else style.title or ""
    caption = f"{figure.heading}. {figure.caption}" if style.caption is True else style.caption
    drawing = draw(figure, size_of(style), title, caption or "")
    return in_grey(drawing) if style.greyscale else drawing
