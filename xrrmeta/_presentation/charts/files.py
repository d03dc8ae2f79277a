"""Figures as SVG, PNG and PDF files."""

import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from os import PathLike
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import DiskFull, naming_a_full_disk
from xrrmeta._errors import InputError
from xrrmeta._findings import Finding
from xrrmeta._presentation.charts import forest_chart, parts
from xrrmeta._presentation.charts.catalogue import FIGURES, available_kinds, definitions, obstacle
from xrrmeta._presentation.charts.renderer import call_vl_convert
from xrrmeta._presentation.charts.volcano_chart import volcano
from xrrmeta._presentation.words import sentences
from xrrmeta._presentation.words.naming import file_stem
from xrrmeta._presentation.words.screen_terms import screened_terms

FIGURE_KINDS = tuple(FIGURES)
FIGURE_FORMATS = ("svg", "png", "pdf")
VOLCANO = "volcano"

_CAPTION_WIDTH = 680
# Three times the screen's 96 dots an inch is about what journals ask for.
_PNG_SCALE = 3
_PNG_SIZE_AT = 16
_TEXT = re.compile("<text.*?</text>")
_NEXT_LINE = re.compile(r'<tspan x="0" dy="([\d.]+)">')


def figure_spec(finding: Finding, kind: str) -> parts.Spec:
    """A whole Vega specification, with the title and caption that the page gives as text."""
    if kind not in FIGURES:
        raise InputError(f"Unknown figure {kind!r}. Choose from {', '.join(FIGURE_KINDS)}.")
    if (reason := obstacle(finding, kind)) or not finding.interval:
        raise InputError(f"No {kind} figure for {sentences.source(finding.analysis)}: {reason}.")
    return _titled(
        FIGURES[kind].build(finding, finding.interval), sentences.title(finding.analysis)
    )


def _titled(figure: parts.Figure, title: str) -> parts.Spec:
    spec = _bare_spec(figure)
    spec["title"] = {
        "text": parts.lines(title[:500], 0.8 * _CAPTION_WIDTH),
        "subtitle": parts.lines(f"{figure.heading}. {figure.caption}", _CAPTION_WIDTH),
        "anchor": "start",
        "frame": "bounds",
        "offset": 14,
        "font": parts.FONT,
        "fontSize": 14,
        "subtitleFont": parts.FONT,
        "subtitleFontSize": 11,
        "subtitleColor": parts.MUTED,
        "subtitlePadding": 6,
    }
    return spec


def _bare_spec(figure: parts.Figure) -> parts.Spec:
    spec = definitions()[figure.chart]()
    spec["signals"][0]["value"] = figure.data
    return spec


def pictures(figure: parts.Figure) -> Iterator[tuple[bytes, float, float]]:
    """For each printed page that the figure needs, a PNG and its width and height in pixels."""
    for data in forest_chart.sheets(figure.data) if figure.chart == "forest" else [figure.data]:
        png = call_vl_convert(
            "svg_to_png", to_svg(_bare_spec(figure._replace(data=data))), scale=_PNG_SCALE
        )
        width, height = struct.unpack_from(">II", png, _PNG_SIZE_AT)
        yield png, width / _PNG_SCALE, height / _PNG_SCALE


def save_figure(finding: Finding, kind: str, path: str | PathLike[str]) -> None:
    save_chart(figure_spec(finding, kind), path)


def save_figures(finding: Finding, folder: Path, suffixes: Sequence[str]) -> list[Path]:
    """Save each figure that the finding has, in each format."""
    saved = []
    for kind in available_kinds(finding):
        paths = [folder / f"{file_stem(finding)}-{kind}.{suffix}" for suffix in suffixes]
        save_chart(figure_spec(finding, kind), *paths)
        saved += paths
    return saved


def save_volcano(findings: Sequence[Finding], folder: Path, suffixes: Sequence[str]) -> list[Path]:
    """Save the volcano plot in each format, if the findings are a screen."""
    if not (terms := screened_terms(findings)):
        return []
    paths = [folder / f"{VOLCANO}.{suffix}" for suffix in suffixes]
    save_chart(_titled(volcano(terms), "Screen of adverse events"), *paths)
    return paths


def save_chart(spec: Mapping[str, Any], *paths: str | PathLike[str]) -> None:
    """Save a Vega or Vega-Lite chart with inline data, in the format of each path's suffix."""
    svg = to_svg(spec)
    for path in map(Path, paths):
        suffix = path.suffix.lower().removeprefix(".")
        if suffix not in FIGURE_FORMATS:
            raise InputError(
                f"Cannot save a figure as {path.name!r}: end it in .svg, .png or .pdf."
            )
        if suffix == "png":
            content = call_vl_convert("svg_to_png", svg, scale=_PNG_SCALE)
        else:
            content = call_vl_convert("svg_to_pdf", svg) if suffix == "pdf" else svg.encode()
        try:
            with naming_a_full_disk(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        except DiskFull:
            raise
        except OSError as error:
            raise InputError(f"Cannot write {str(path)!r}: {error.strerror}.") from None


def to_svg(spec: Mapping[str, Any]) -> str:
    convert = "vega_to_svg" if "marks" in spec else "vegalite_to_svg"
    return _TEXT.sub(_pin_lines, call_vl_convert(convert, dict(spec), allowed_base_urls=[]))


def _pin_lines(text: re.Match[str]) -> str:
    """Give each line its own y. With Vega's offsets, PNG and PDF scatter right-to-left lines."""
    offsets = accumulate(map(float, _NEXT_LINE.findall(text[0])))
    return _NEXT_LINE.sub(lambda _: f'<tspan x="0" y="{next(offsets):g}">', text[0])
