"""A figure's size on paper. Charts are laid out in pixels, in which all text is of one size."""

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.typesetting import FONT_SIZE

if TYPE_CHECKING:
    from xrrmeta._settings.forest import ForestSettings

POINTS_AN_INCH, POINTS_A_MILLIMETRE = 72, 72 / 25.4
# As on a screen, which gives text of 9 points.
POINTS_A_PIXEL = 0.75
DEFAULT_DPI = 300
_FONT_SIZE_AT_A_WIDTH = 8


class Size(NamedTuple):
    # The width in pixels, where one is stated, and the size of a pixel.
    room: float | None = None
    points: float = POINTS_A_PIXEL
    dpi: int = DEFAULT_DPI

    def points_for(self, width: float) -> float:
        """Give the size of a pixel at which a figure of this width has the stated one."""
        return self.points * self.room / width if self.room else self.points


def style_of(finding: Finding) -> "ForestSettings":
    return finding.forest or _defaults()


def size_of(style: "ForestSettings") -> Size:
    font_size = style.font_size or (style.width and _FONT_SIZE_AT_A_WIDTH)
    points = font_size / FONT_SIZE if font_size else POINTS_A_PIXEL
    dpi = style.dpi or DEFAULT_DPI
    if not style.width:
        return Size(None, points, dpi)
    # Vega's sizes are whole pixels, so the text grows by up to a part in a hundred.
    room = int((width := style.width * POINTS_A_MILLIMETRE) / points)
    return Size(room, width / room, dpi)


@cache
def _defaults() -> "ForestSettings":
    # A stage that only gathers pages starts sooner without the settings.
    from xrrmeta._settings.forest import ForestSettings

    return ForestSettings.model_construct()
