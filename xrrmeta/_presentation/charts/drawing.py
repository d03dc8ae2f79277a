"""A figure drawn as SVG at its size on paper, with its title and caption."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from xrrmeta._presentation.charts import parts
from xrrmeta._presentation.charts.catalogue import definitions
from xrrmeta._presentation.charts.parts import PADDING, Figure
from xrrmeta._presentation.charts.renderer import call_vl_convert
from xrrmeta._presentation.charts.sizes import DEFAULT_DPI, POINTS_A_PIXEL, Size
from xrrmeta._presentation.charts.typesetting import FONT, FONT_SIZE, LINE_HEIGHT, lines

_TITLE_SIZE, _CAPTION_SIZE = 14, 11
_MOST_IN_TITLE = 500
_ROOT = re.compile(r'<svg [^>]*?width="([\d.]+)" height="([\d.]+)"[^>]*>(.*)</svg>\s*', re.DOTALL)
_TEXT = re.compile("<text.*?</text>")
_NEXT_LINE = re.compile(r'<tspan x="0" dy="([\d.]+)">')
_COLOUR = re.compile(r'(?:(?<= fill="#)|(?<= stroke="#))[0-9a-fA-F]{6}(?=")')
_TAG = re.compile("<[^>]*>")
_LUMINANCE = (0.299, 0.587, 0.114)


class Drawing(NamedTuple):
    """The content of an SVG, and its width and height in the chart's pixels."""

    body: str
    width: float
    height: float
    # The size of a pixel on paper.
    points: float = POINTS_A_PIXEL
    dpi: int = DEFAULT_DPI

    def svg(self, scale: float | None = None) -> str:
        """Give the SVG. Its size is in points, or else in bare units of `scale` to a pixel."""
        width, height = (
            f"{side * scale:.7g}" if scale else f"{side * self.points:.7g}pt"
            for side in (self.width, self.height)
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="{width}" '
            f'height="{height}" viewBox="0 0 {self.width:.7g} {self.height:.7g}">{self.body}</svg>'
        )


def draw_chart(spec: Mapping[str, Any]) -> Drawing:
    """Draw a Vega or Vega-Lite chart with inline data."""
    convert = "vega_to_svg" if "marks" in spec else "vegalite_to_svg"
    root = _ROOT.fullmatch(call_vl_convert(convert, dict(spec), allowed_base_urls=[]))
    assert root
    return Drawing(_TEXT.sub(_pin_lines, root[3]), float(root[1]), float(root[2]))


def draw(figure: Figure, size: Size, title: str = "", caption: str = "") -> Drawing:
    """Draw a figure. One that cannot be laid out as narrow as `size` is scaled down to it."""
    spec = definitions()[figure.chart]()
    spec["signals"][0]["value"] = figure.data
    if size.room:
        spec["signals"][1]["value"] = size.room
    chart = draw_chart(spec)
    width = max(chart.width, size.room or 0)
    heading, top = _paragraph(title[:_MOST_IN_TITLE], width, 0, _TITLE_SIZE, bold=True)
    top += PADDING * bool(title)
    legend, bottom = _paragraph(caption, width, top + chart.height - PADDING, _CAPTION_SIZE)
    height = bottom + PADDING
    body = (
        f'<rect width="{width:.7g}" height="{height:.7g}" fill="white"/>'
        f'<g transform="translate({(width - chart.width) / 2:.7g},{top:.7g})">{chart.body}</g>'
        f"{heading}{legend}"
    )
    return Drawing(body, width, height, size.points_for(width), size.dpi)


def in_grey(drawing: Drawing) -> Drawing:
    def grey(colour: re.Match[str]) -> str:
        channels = zip(_LUMINANCE, bytes.fromhex(colour[0]), strict=True)
        return f"{round(sum(weight * channel for weight, channel in channels)):02x}" * 3

    return drawing._replace(body=_TAG.sub(lambda tag: _COLOUR.sub(grey, tag[0]), drawing.body))


def _paragraph(
    text: str, width: float, top: float, size: int, bold: bool = False
) -> tuple[str, float]:
    """Give the SVG of a paragraph that is set beneath `top`, and where it ends."""
    if not text:
        return "", top
    broken: Sequence[str] = lines(text, (width - 2 * PADDING) * FONT_SIZE / size, bold)
    step, top = LINE_HEIGHT * size / FONT_SIZE, top + PADDING
    style = f'font-family="{FONT}" font-size="{size}px" fill="{parts.INK}"'
    style += ' font-weight="bold"' * bold
    return "".join(
        f'<text x="{PADDING}" y="{top + (at + 0.8) * step:.1f}" {style}>{escape(line)}</text>'
        for at, line in enumerate(broken)
    ), top + len(broken) * step


def _pin_lines(text: re.Match[str]) -> str:
    """Give each line its own y. With Vega's offsets, PNG and PDF scatter right-to-left lines."""
    offsets = accumulate(map(float, _NEXT_LINE.findall(text[0])))
    return _NEXT_LINE.sub(lambda _: f'<tspan x="0" y="{next(offsets):g}">', text[0])
