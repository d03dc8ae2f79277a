"""A Word document, built from headings, paragraphs, tables and figures."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from docx import Document
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Emu, Mm, Pt, RGBColor

from xrrmeta._common.atomic import replacement
from xrrmeta._common.text import inert
from xrrmeta._presentation.charts.drawing import Drawing, draw, in_grey
from xrrmeta._presentation.charts.forest_layout import sheets
from xrrmeta._presentation.charts.formats import to_png
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.charts.sizes import Size, size_of
from xrrmeta._presentation.charts.typesetting import FONT, pixels
from xrrmeta._presentation.words.table import Line, TextTable
from xrrmeta._settings.forest import ForestSettings
from xrrmeta._version import __version__

_A4, _MARGIN = (Mm(210), Mm(297)), Mm(18)
# A pixel of a chart, so that its text is 8 points where there is room.
_POINTS_A_PIXEL = 8 / 12
_ROOM_FOR_CAPTION = Mm(35)
# In a chart's pixels, as `pixels` measures: a cell's margins, and the text that stays on one line.
_PADDING, _UNBROKEN, _LONGEST_LABEL = 20, 100, 420
_ROOM_FOR_LABEL = 230
# Word shows the marks that isolate right-to-left names as boxes. These older ones do much the same.
_ISOLATES = str.maketrans({"\u2068": "\u200e", "\u2069": "\u200e"})
_MOST_ROWS_KEPT_TOGETHER = 15
# Word 2016 and later draw this SVG in place of the picture that holds it.
_VECTOR = (
    f'<a:extLst {nsdecls("a", "r")}><a:ext uri="{{{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}}}">'
    '<svg:svgBlip xmlns:svg="http://schemas.microsoft.com/office/drawing/2016/SVG/main" '
    'r:embed="{}"/></a:ext></a:extLst>'
)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _clean(text: str) -> str:
    return inert(text.translate(_ISOLATES))


class Drawn(NamedTuple):
    """A figure that is ready to be placed."""

    figure: Figure
    # For each printed page, the drawing and its PNG.
    pictures: list[tuple[Drawing, bytes]]


def drawn(figure: Figure, room: Sequence[int], style: ForestSettings | None = None) -> Drawn:
    """Draw a figure to fit a page. A tall forest plot is cut between rows, each with the axis."""
    is_sized = style and (style.width or style.font_size)
    size, pictures = size_of(style) if style and is_sized else Size(points=_POINTS_A_PIXEL), []
    for data in sheets(figure.data) if "cuts" in figure.data else [figure.data]:
        drawing = draw(figure._replace(data=data), size)
        drawing = in_grey(drawing) if style and style.greyscale else drawing
        fitting = room[0] / Pt(drawing.width), room[1] / Pt(drawing.height)
        drawing = drawing._replace(points=min(drawing.points, *fitting))
        pictures.append((drawing, to_png(drawing)))
    return Drawn(figure, pictures)


class Manuscript:
    def __init__(self, title: str, landscape: bool = False) -> None:
        self._document = document = Document()
        properties = document.core_properties
        properties.title, properties.author, properties.comments = (
            _clean(title)[:250],
            f"xrrmeta {__version__}",
            "",
        )
        section = document.sections[0]
        width, height = _A4[::-1] if landscape else _A4
        section.page_width, section.page_height = width, height
        section.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = (
            _MARGIN
        )
        self._room = width - 2 * _MARGIN, height - 2 * _MARGIN - _ROOM_FOR_CAPTION
        self._numbers = {"Table": 0, "Figure": 0}
        self._pictures = 0
        self._styles = self._define_styles()
        footer = section.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        self._field(footer, "PAGE", "1")
        document.add_heading(_clean(title), 0)

    def heading(self, text: str, level: int = 1, new_page: bool = False) -> None:
        self._document.add_heading(
            _clean(text), level
        ).paragraph_format.page_break_before = new_page

    def paragraph(self, text: str, style: str = "Normal") -> Any:
        return self._document.add_paragraph(_clean(text), style)

    def table(self, caption: str, table: TextTable) -> None:
        self._caption("Table", caption).paragraph_format.keep_with_next = True
        widths = self._widths(table)
        made = self._document.add_table(0, len(widths), "Table Grid")
        made.autofit = False
        for column, width in zip(made.columns, widths, strict=True):
            column.width = width
        short = len(table.lines) <= _MOST_ROWS_KEPT_TOGETHER
        lines = [Line(table.header, heading=True)]
        for line in table.lines:
            lines += [line, Line((), line.remark)] if line.remark else [line]
        for at, (texts, reason, heading, leads, remark) in enumerate(lines):
            row = made.add_row()
            marks = row._tr.get_or_add_trPr()
            marks.extend([_element("cantSplit"), *([] if at else [_element("tblHeader")])])
            cells, texts = row.cells, (*texts, reason) if reason else texts
            if len(texts) < len(cells):
                cells[len(texts) - 1].merge(cells[-1])
            for column, (cell, text) in enumerate(zip(cells, texts, strict=False)):
                paragraph = cell.paragraphs[0]
                # By its id: looking up a style by name takes longer than all the rest.
                paragraph._p.style = self._styles["Table Heading" if heading else "Table Text"]
                paragraph.add_run(_clean(text)).bold = leads or None
                if heading or remark or (short and at < len(lines) - 1):
                    paragraph.paragraph_format.keep_with_next = True
                if column >= table.text_columns and not (reason and column == len(texts) - 1):
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if heading:
                    cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill="E8EEF5"))
        self.paragraph(" ".join(table.notes), "Note")

    @property
    def room(self) -> list[int]:
        """The width and height that a figure may take, in plain numbers of Word's unit."""
        return [int(length) for length in self._room]

    def figure(self, ready: Drawn, subject: str) -> None:
        """Add a figure with its caption."""
        figure = ready.figure
        name = figure.title or f"{figure.heading}: {subject}"
        for drawing, png in ready.pictures:
            self._picture(drawing, png, name)
        self._caption("Figure", name).paragraph_format.keep_with_next = bool(figure.caption)
        if figure.caption:
            self.paragraph(figure.caption, "Note")

    def save(self, path: Path) -> None:
        with replacement(path) as partial:
            self._document.save(str(partial))

    def _picture(self, drawing: Drawing, png: bytes, description: str) -> None:
        """Add a drawing as SVG, with a PNG for programs that cannot show that."""
        paragraph = self._document.add_paragraph()
        paragraph.paragraph_format.keep_with_next = True
        width = Pt(drawing.width * drawing.points)
        inline = paragraph.add_run().add_picture(io.BytesIO(png), width)._inline
        inline.docPr.set("descr", _clean(description))
        self._pictures += 1
        # Word tries only the first font of a list.
        svg = drawing.svg().replace(f'font-family="{FONT}"', 'font-family="Arial, sans-serif"')
        body, name = self._document.part, PackURI(f"/word/media/figure{self._pictures}.svg")
        part = Part(name, "image/svg+xml", svg.encode(), body.package)
        vector = parse_xml(_VECTOR.format(body.relate_to(part, RELATIONSHIP_TYPE.IMAGE)))
        inline.find(f".//{qn('a:blip')}").append(vector)

    def _caption(self, kind: str, text: str) -> Any:
        """Numbered by a field, so that Word can number it again in a manuscript."""
        self._numbers[kind] += 1
        paragraph = self._document.add_paragraph(f"{kind} ", "Caption")
        self._field(paragraph, f"SEQ {kind} \\* ARABIC", str(self._numbers[kind]))
        paragraph.add_run(_clean(f". {text}"))
        return paragraph

    def _field(self, paragraph: Any, instruction: str, shown: str) -> None:
        field = _element("fldSimple", instr=instruction)
        field.append(paragraph.add_run(shown)._r)
        paragraph._p.append(field)

    def _widths(self, table: TextTable) -> list[Emu]:
        """Numbers keep to one line where they can, and the columns of text share the rest."""
        least, wanted = [], []
        for at, heading in enumerate(table.header):
            texts = [
                line.cells[at] for line in table.lines if at < len(line.cells) and not line.heading
            ]
            longest, word = (
                max(map(pixels, texts), default=0),
                1.12 * max(map(pixels, heading.split())),
            )
            least.append(
                max(min(longest, _UNBROKEN if at else _ROOM_FOR_LABEL), min(word, _UNBROKEN))
                + _PADDING
            )
            wanted.append(
                max(min(max(longest, pixels(heading) / 2), _LONGEST_LABEL) + _PADDING, least[-1])
            )
        room = self._room[0] / Pt(8.5 / 12)
        share = min(max((room - sum(least)) / (sum(wanted) - sum(least) or 1), 0), 1)
        widths = [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
        return [Emu(int(self._room[0] * width / sum(widths))) for width in widths]

    def _define_styles(self) -> dict[str, str]:
        styles, ids = self._document.styles, {}
        for name, size, after in (
            ("Table Text", 8.5, 2),
            ("Table Heading", 8.5, 2),
            ("Note", 8.5, 10),
        ):
            style = styles.add_style(name, styles["Normal"].type)
            style.base_style, style.font.size, ids[name] = (
                styles["Normal"],
                Pt(size),
                style.style_id,
            )
            style.font.bold = name == "Table Heading"
            style.paragraph_format.space_before, style.paragraph_format.space_after = (
                Pt(2),
                Pt(after),
            )
            style.paragraph_format.line_spacing = 1
        styles["Normal"].font.name, styles["Normal"].font.size = "Arial", Pt(10)
        styles["Normal"].paragraph_format.space_after = Pt(6)
        styles["Title"].font.size = Pt(20)
        styles["Caption"].font.color.rgb = RGBColor(0, 0, 0)
        (
            styles["Caption"].paragraph_format.space_before,
            styles["Caption"].paragraph_format.space_after,
        ) = Pt(6), Pt(3)
        return ids
