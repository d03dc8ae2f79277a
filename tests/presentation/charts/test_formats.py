"""Saved figures, read back by other programs than wrote them."""

import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageFilter
from pypdf import PdfReader

from tests.presentation.findings import found, full_of_markup
from xrrmeta._errors import InputError
from xrrmeta._presentation.charts.files import save_figure


@pytest.mark.parametrize("kind", ["forest", "pvalue"])
def test_every_format_has_the_stated_width_and_resolution(tmp_path, kind):
    for suffix in ("png", "tiff", "pdf", "eps", "svg"):
        save_figure(found(), kind, tmp_path / f"a.{suffix}", width=127, dpi=200)
    for suffix in ("png", "tiff"):
        with Image.open(tmp_path / f"a.{suffix}") as image:
            assert (image.width, round(image.info["dpi"][0])) == (1000, 200)
    assert (image.mode, image.info["compression"]) == ("RGB", "tiff_lzw")
    assert PdfReader(tmp_path / "a.pdf").pages[0].mediabox.width == pytest.approx(360)
    assert "\n%%BoundingBox: 0 0 360 " in (tmp_path / "a.eps").read_text()
    assert ' width="360pt"' in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_the_text_has_the_stated_size(tmp_path):
    save_figure(
        found(), "forest", tmp_path / "a.pdf", width=250, font_size=10, title=False, caption=False
    )
    sizes = set()

    def note(text, matrix, _text_matrix, _font, size):
        sizes.update([abs(size * matrix[0])] if text.strip() else [])

    PdfReader(tmp_path / "a.pdf").pages[0].extract_text(visitor_text=note)
    assert list(sizes) == pytest.approx([10], abs=0.02)


@pytest.mark.skipif(not shutil.which("gs"), reason="Ghostscript is not installed")
@pytest.mark.parametrize("kind", ["forest", "bound"])
def test_ghostscript_draws_the_eps_as_it_does_the_pdf(tmp_path, kind):
    pictures = []
    for suffix in ("eps", "pdf"):
        save_figure(full_of_markup(), kind, source := tmp_path / f"a.{suffix}", width=127)
        options = "-q", "-dSAFER", "-dEPSCrop", "-r300", "-sDEVICE=png16m"
        subprocess.run(["gs", *options, "-o", tmp_path / "a.png", source], check=True)
        # Ghostscript fills an outline a little more heavily than it draws a letter.
        with Image.open(tmp_path / "a.png") as image:
            pictures.append(np.asarray(image.filter(ImageFilter.GaussianBlur(2)), float))
    assert "image" not in (tmp_path / "a.eps").read_text()
    eps, pdf = (it[-min(map(len, pictures)) :].ravel() for it in pictures)
    assert np.corrcoef(eps, pdf)[0, 1] > 0.97


@pytest.mark.parametrize("kind", ["forest", "bound"])
@pytest.mark.parametrize("greyscale", [True, False])
def test_greyscale_leaves_no_colour(tmp_path, kind, greyscale):
    save_figure(found(), kind, tmp_path / "a.png", greyscale=greyscale, dpi=60)
    with Image.open(tmp_path / "a.png") as image:
        assert np.ptp(np.asarray(image.convert("RGB")), axis=2).any() != greyscale


def test_a_picture_too_large_for_memory_is_refused(tmp_path):
    with pytest.raises(InputError, match="Lower the dpi"):
        save_figure(found(), "forest", tmp_path / "a.tiff", width=1000, dpi=2400)
    assert not list(tmp_path.iterdir())
