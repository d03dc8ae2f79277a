"""A drawing as the bytes of each kind of file."""

import io
from collections.abc import Callable

from xrrmeta._errors import InputError
from xrrmeta._presentation.charts.drawing import Drawing
from xrrmeta._presentation.charts.renderer import call_vl_convert
from xrrmeta._presentation.charts.sizes import POINTS_AN_INCH

# Four bytes each while it is drawn.
_MOST_DOTS = 250_000_000


def to_png(drawing: Drawing) -> bytes:
    scale = drawing.points * drawing.dpi / POINTS_AN_INCH
    if (dots := drawing.width * drawing.height * scale**2) > _MOST_DOTS:
        raise InputError(
            f"At {drawing.dpi} dpi this figure has {dots / 1e6:,.0f} million dots, which is over "
            f"the limit of {_MOST_DOTS / 1e6:,.0f} million. Lower the dpi, or save it as PDF."
        )
    # vl-convert takes a unit for a point, and rounds the number of dots down.
    scale *= (round(drawing.width * scale) + 0.01) / (drawing.width * scale)
    svg = drawing.svg(scale * POINTS_AN_INCH / drawing.dpi)
    return bytes(call_vl_convert("svg_to_png", svg, ppi=drawing.dpi))


def _to_pdf(drawing: Drawing) -> bytes:
    return bytes(call_vl_convert("svg_to_pdf", drawing.svg(drawing.points)))


def _to_tiff(drawing: Drawing) -> bytes:
    """Journals ask for no alpha channel, and for LZW compression."""
    from PIL.PngImagePlugin import PngImageFile  # Few runs need it, or the next.

    # `Image.open` would refuse a large image, in case a stranger had made it.
    image = PngImageFile(io.BytesIO(to_png(drawing))).convert("RGB")
    image.save(tiff := io.BytesIO(), "TIFF", compression="tiff_lzw", dpi=(drawing.dpi,) * 2)
    return tiff.getvalue()


def _to_eps(drawing: Drawing) -> bytes:
    from xrrmeta._presentation.charts.postscript import eps_of

    return eps_of(_to_pdf(drawing))


# By the suffix of a file's name.
ENCODERS: dict[str, Callable[[Drawing], bytes]] = {
    "svg": lambda drawing: drawing.svg().encode(),
    "png": to_png,
    "pdf": _to_pdf,
    "tiff": _to_tiff,
    "tif": _to_tiff,
    "eps": _to_eps,
}
