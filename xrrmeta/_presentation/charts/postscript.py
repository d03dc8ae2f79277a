"""Encapsulated PostScript, translated from the PDF that vl-convert draws.

The two share one model of drawing, so each operator has its counterpart. Letters become outlines,
which need no font. PostScript has no transparency, so a translucent colour is mixed with white.
"""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fontTools.cffLib import CFFFontSet
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from pypdf import PdfReader
from pypdf.generic import ContentStream

from xrrmeta._errors import RunError

_PROLOGUE = """\
/m {moveto} def /l {lineto} def /c {curveto} def /h {closepath} def
/q {gsave} def /Q {grestore} def /cm {6 array astore concat} def /rgb {setrgbcolor} def
/w {setlinewidth} def /J {setlinecap} def /j {setlinejoin} def /M {setmiterlimit} def
/n {newpath} def /W {clip} def /W* {eoclip} def
/re {4 2 roll moveto 1 index 0 rlineto 0 exch rlineto neg 0 rlineto closepath} def"""
_SAME = ("m", "l", "c", "h", "re", "cm", "w", "J", "j", "M", "n", "W", "W*")
_FILLS = {"f": "fill", "f*": "eofill", "B": "fill", "B*": "eofill"}
_STROKES = ("S", "B", "B*")
# Colours are always RGB, and text is always filled.
_IGNORED = ("cs", "CS", "BT", "ET", "Tr")


@dataclass(frozen=True)
class _State:
    fill: Sequence[float] = (0, 0, 0)
    stroke: Sequence[float] = (0, 0, 0)
    fill_opacity: float = 1
    stroke_opacity: float = 1
    group_opacity: float = 1


class _Outline(BasePen):  # type: ignore[misc]
    """Writes a glyph as a path."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.steps: list[str] = []

    def _moveTo(self, point: Sequence[float]) -> None:
        self.steps.append(f"{_numbers(point)} m")

    def _lineTo(self, point: Sequence[float]) -> None:
        self.steps.append(f"{_numbers(point)} l")

    def _curveToOne(self, *points: Sequence[float]) -> None:
        self.steps.append(f"{' '.join(map(_numbers, points))} c")

    def _closePath(self) -> None:
        self.steps.append("h")


class _Font:
    """An embedded font, in which a character's code is the number of its glyph."""

    def __init__(self, font: Any) -> None:
        descriptor = font["/DescendantFonts"][0].get_object()["/FontDescriptor"]
        data = descriptor["/FontFile2" if "/FontFile2" in descriptor else "/FontFile3"].get_data()
        if data[:4] in (b"\0\1\0\0", b"true", b"OTTO"):
            whole = TTFont(io.BytesIO(data))
            # A subset has no names for its glyphs.
            names = [f"glyph{number}" for number in range(whole["maxp"].numGlyphs)]
            whole.setGlyphOrder(names)
            self._glyphs, self.em = whole.getGlyphSet(), whole["head"].unitsPerEm
        else:
            compact = CFFFontSet()
            compact.decompile(io.BytesIO(data), None)
            top = compact.topDictIndex[0]
            names, self._glyphs, self.em = top.charset, top.CharStrings, 1 / top.FontMatrix[0]
        self._names = names

    def outline(self, number: int) -> list[str]:
        pen = _Outline(self._glyphs)
        self._glyphs[self._names[number]].draw(pen)
        return pen.steps


class _Translator:
    def __init__(self, reader: PdfReader) -> None:
        self._reader = reader
        self._fonts: dict[str, _Font] = {}
        self._glyph_names: dict[tuple[str, int], str] = {}
        # A procedure for each glyph that is used.
        self.definitions: list[str] = []

    def translate(self, content: Any, resources: Any, state: _State) -> Iterator[str]:
        saved, font, size, text_matrix = [], "", 0.0, ""
        for operands, code in ContentStream(content, self._reader, "bytes").operations:
            operator = code.decode()
            if operator in _SAME:
                if (operator, operands) != ("cm", [1, 0, 0, 1, 0, 0]):
                    yield f"{_numbers(operands)} {operator}".lstrip()
            elif operator == "q":
                saved.append(state)
                yield operator
            elif operator == "Q":
                state = saved.pop()
                yield operator
            elif operator == "d":
                yield f"[{_numbers(operands[0])}] {_numbers(operands[1:])} setdash"
            elif operator in ("scn", "SCN", "gs"):
                state = _changed(state, operator, operands, resources)
            elif operator in _FILLS or operator in _STROKES:
                yield _painted(operator, state)
            elif operator == "Tm":
                text_matrix = _numbers(operands)
            elif operator == "Tf":
                font, size = self._load(resources["/Font"][operands[0]]), float(operands[1])
            elif operator == "Tj" and len(glyph := operands[0].original_bytes) == 2:
                scale = f"{size / self._fonts[font].em:.6g} dup scale"
                colour = _colour(state.fill, state.fill_opacity * state.group_opacity)
                name = self._glyph(font, int.from_bytes(glyph))
                yield f"q {text_matrix} cm {scale} {colour} {name} Q"
            elif operator == "Do" and "/BBox" in (form := resources["/XObject"][operands[0]]):
                within = _State(group_opacity=state.group_opacity * state.fill_opacity)
                yield f"q {_numbers(form.get('/Matrix', [1, 0, 0, 1, 0, 0]))} cm"
                yield from self.translate(form, form["/Resources"], within)
                yield "Q"
            elif operator not in _IGNORED:
                raise RunError(
                    "This figure holds something that EPS cannot, such as a coloured emoji "
                    f"(PDF's operator {operator}). Save it as PDF or TIFF."
                )

    def _load(self, font: Any) -> str:
        if (name := str(font["/BaseFont"])) not in self._fonts:
            self._fonts[name] = _Font(font)
        return name

    def _glyph(self, font: str, number: int) -> str:
        if (font, number) not in self._glyph_names:
            name = self._glyph_names[font, number] = f"g{len(self._glyph_names)}"
            self.definitions += [f"/{name} {{n", *self._fonts[font].outline(number), "fill} def"]
        return self._glyph_names[font, number]


def eps_of(pdf: bytes) -> bytes:
    reader = PdfReader(io.BytesIO(pdf))
    page, translator = reader.pages[0], _Translator(reader)
    drawing = [*translator.translate(page["/Contents"], page["/Resources"], _State())]
    size = float(page.mediabox.width), float(page.mediabox.height)
    written = [
        "%!PS-Adobe-3.0 EPSF-3.0",
        f"%%BoundingBox: 0 0 {_numbers([math.ceil(side) for side in size])}",
        f"%%HiResBoundingBox: 0 0 {_numbers(size)}",
        "%%Creator: xrrmeta",
        "%%LanguageLevel: 2",
        "%%EndComments",
        "save 200 dict begin",
        _PROLOGUE,
        *translator.definitions,
        *drawing,
        "end restore showpage",
        "%%EOF\n",
    ]
    return "\n".join(written).encode("ascii")


def _changed(state: _State, operator: str, operands: Sequence[Any], resources: Any) -> _State:
    if operator == "scn":
        return replace(state, fill=operands)
    if operator == "SCN":
        return replace(state, stroke=operands)
    given = resources["/ExtGState"][operands[0]]
    return replace(
        state,
        fill_opacity=float(given.get("/ca", state.fill_opacity)),
        stroke_opacity=float(given.get("/CA", state.stroke_opacity)),
    )


def _painted(operator: str, state: _State) -> str:
    steps = []
    if operator in _FILLS:
        colour = _colour(state.fill, state.fill_opacity * state.group_opacity)
        steps.append(f"q {colour} {_FILLS[operator]} Q")
    if operator in _STROKES:
        steps.append(f"{_colour(state.stroke, state.stroke_opacity * state.group_opacity)} stroke")
    return " ".join([*steps, "n"])


def _colour(channels: Sequence[float], opacity: float) -> str:
    return f"{_numbers([1 - opacity * (1 - float(it)) for it in channels])} rgb"


def _numbers(values: Sequence[Any]) -> str:
    return " ".join(f"{round(float(value), 6) + 0:.7g}" for value in values)
