"""The Word and Excel files, read back by other libraries than wrote them."""

import math
import zipfile

import docx
import openpyxl
import pytest
from defusedxml import ElementTree

from tests.presentation.findings import MARKUP, found, invalid, renamed, screen, with_subgroups
from xrrmeta._common.trials import DEATHS
from xrrmeta._presentation.documents import write_documents, xlsx
from xrrmeta._presentation.tables.rows import summary_row
from xrrmeta._records import Arm, Problem, Trial

LABELS = ["=1+1", "x;=1+1", MARKUP, "<r><t>rich</t></r>", "_x0041_", "心筋梗塞 Инфаркт", "1.10"]
CONTROL = "bell\x07 null\x00 \ufffe"


def export(kind, findings, folder, problems=(), trials=()):
    write_documents([kind], lambda: findings, problems, trials, folder)


def labelled():
    table = ((1, 50, 2, 50),) * (len(LABELS) + 1)
    return renamed(
        found(table, labels=(*LABELS, CONTROL), replicates=200), name=CONTROL, review=MARKUP
    )


def rows(sheet):
    header, *rest = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rest]


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_the_workbook_holds_numbers_as_numbers_and_explains_each_column(tmp_path):
    findings = [*with_subgroups(), found(((3, 50, 0, 50),)), invalid()]
    export("xlsx", findings, tmp_path, [Problem("unreadable", "It is empty.", "a.csv")])
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    for row, finding in zip(rows(book["Summary"]), findings, strict=True):
        expected = {
            k: "inf" if v == math.inf else None if v == "" else v
            for k, v in summary_row(finding).items()
        }
        assert row == pytest.approx(expected, abs=1e-12)
    assert rows(book["Findings"])[0]["control_per_1000"] == pytest.approx(31_000 / 601)
    assert rows(book["Problems"])[0]["reason"] == "It is empty."
    explained = {(row["sheet"], row["column"]) for row in rows(book["Columns"]) if row["meaning"]}
    assert explained == {
        (sheet.title, cell.value) for sheet in book.worksheets[:-1] for cell in sheet[1]
    }
    assert {sheet.freeze_panes for sheet in book} == {"A2"}


def test_labels_stay_text_in_the_workbook(tmp_path):
    export("xlsx", [labelled()], tmp_path)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    read = [openpyxl.utils.escape.unescape(row["study"]) for row in rows(book["Studies"])]
    assert read == [*LABELS, r"bell\x07 null\x00 \ufffe"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_a_table_too_long_for_a_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "EXCEL_ROWS", 6)
    export("xlsx", [labelled()], tmp_path)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert [len(rows(book[name])) for name in ("Studies", "Studies 2")] == [5, 3]


def test_the_document_has_real_headings_tables_figures_methods_and_references(tmp_path):
    overall, *_ = findings = with_subgroups()
    export("docx", findings, tmp_path)
    document = docx.Document(tmp_path / "report.docx")
    headings = [p.text for p in document.paragraphs if p.style.name == "Heading 1"]
    assert headings == ["Summary of findings: review", "Methods", "Trial", "References"]
    summary, results, _, subgroups = map(cells, document.tables)
    assert [row[0] for row in summary] == ["Outcome", "Trial", "– Children", "– Adults"]
    assert results[1][2] == f"{overall.interval.ratios[0]:.2f}"
    assert results[2][:2] == ["As published", "risk ratio"]
    assert [row[0] for row in subgroups[1:]] == ["Children", "Adults"]
    text = " ".join(paragraph.text for paragraph in document.paragraphs)
    assert all(words in text for words in ("hypergeometric-normal", "Stijnen T", "Hartung J"))
    forest, _ = document.inline_shapes
    image = document.part.related_parts[
        forest._inline.graphic.graphicData.pic.blipFill.blip.embed
    ].image
    assert round(image.px_width / forest.width.inches) == 300
    vector = forest._inline.xpath(".//*[local-name()='svgBlip']/@r:embed")[0]
    assert b">Children</text>" in document.part.related_parts[vector].blob


def test_labels_stay_text_in_the_document(tmp_path):
    export("docx", [labelled(), invalid(MARKUP)], tmp_path)
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        text = "".join(ElementTree.fromstring(archive.read("word/document.xml")).itertext())
    assert text.count(MARKUP) >= 3
    assert r"bell\x07 null\x00" in text


def test_a_tall_forest_plot_is_cut_into_pages(tmp_path):
    export("docx", [found(((1, 90, 2, 90), *[(0, 9, 0, 9)] * 120))], tmp_path)
    heights = [shape.height.mm for shape in docx.Document(tmp_path / "report.docx").inline_shapes]
    assert len(heights) == 3 + 1
    assert max(heights) < 230


def test_many_analyses_get_one_document_a_review(tmp_path):
    empty = found(((0, 9, 0, 9),))
    findings = [renamed(empty, review=["CON", "a/b"][n % 2], analysis=str(n)) for n in range(60)]
    export("docx", findings, tmp_path)
    [_, *listed] = cells(docx.Document(tmp_path / "report.docx").tables[0])
    assert [(name, size) for name, _, size in listed] == [("CON", "30"), ("a/b", "30")]
    for _, path, _ in listed:
        assert len(docx.Document(tmp_path / path).tables[0].rows) == 31


def test_word_lists_a_screens_testable_terms_and_excel_all(tmp_path):
    trials = [Trial("T1", arms=(Arm("Drug", 300, "treated"), Arm("Placebo", 300, "control")))]
    for kind in ("docx", "xlsx"):
        export(kind, screen(), tmp_path, trials=trials)
    word = docx.Document(tmp_path / "report.docx")
    arms, terms = map(cells, word.tables[:2])
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    in_word = {row[0].partition(".")[0]: row[6] for row in terms[1:] if len(set(row)) > 1}
    assert f"{DEATHS}. Caution: One study." in [row[0] for row in terms]
    in_excel = {row["analysis"]: row["screen"] for row in rows(book["Screen"])}
    assert in_word == {
        "Rash": "Signal: higher",
        "Stroke": "Signal: lower",
        "Nausea": "No signal",
        DEATHS: "Too little data",
    }
    assert in_word.items() < in_excel.items()
    assert len(in_excel) == len(screen())
    plotted = [it.text.rpartition(" ")[2] for it in word.paragraphs if "Forest plot" in it.text]
    assert plotted == ["deaths", "Rash", "Stroke"]
    assert arms[1][1] == rows(book["Trials"])[0]["Treated arms"] == "Drug (n = 300)"
