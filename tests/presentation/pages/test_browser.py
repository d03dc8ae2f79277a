"""The report as opened from disk in Chromium. A console message or a request fails any test."""

import io
import math
import re
import shutil

import pytest
from pypdf import PdfReader

from tests.presentation.chromium import open_report
from tests.presentation.findings import (
    MARKUP,
    found,
    full_of_markup,
    infarction,
    invalid,
    renamed,
    with_subgroups,
    write_report,
)
from xrrmeta._presentation.words.naming import identifier
from xrrmeta._records import Problem

COMMON = ((5, 43, 14, 43),)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    plain = found(((1, 100, 2, 100), (2, 100, 1, 100)))
    findings = [renamed(plain, analysis=str(n), name=f"Outcome {n}") for n in range(60)]
    findings += [
        renamed(infarction(), review="rosiglitazone", name="Infarctus précoce"),
        renamed(found(COMMON), review="common", name="Nausea"),
        renamed(found(((0, 9, 0, 9),)), review="empty", name="Death"),
        invalid(),
        full_of_markup(),
    ]
    outdir = tmp_path_factory.mktemp("many")
    write_report(iter(findings), iter([Problem("unreadable", MARKUP, MARKUP)]), outdir)
    return outdir


def listed(page):
    page.wait_for_selector("#list[aria-busy=false]")
    return page.locator("#list tbody a").all_text_contents()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_few_analyses_need_only_the_one_file(page, complaints, tmp_path):
    findings = [renamed(infarction(), name="Infarction"), invalid()]
    write_report(findings, [], tmp_path)
    shutil.rmtree(tmp_path / "report")
    open_report(page, tmp_path)
    assert "ERR_FILE_NOT_FOUND" in complaints.pop()
    assert page.locator("a[href]:not([href^='#'])").count() == 0
    assert not page.is_visible("#alone")
    assert page.locator(".chart > svg").count() == 4
    assert page.locator("[data-kind=forest] svg").first.get_by_text("27/1,456").is_visible()
    page.click("#list a >> nth=1")
    assert "more events than patients" in page.inner_text(".inline:target")

    with page.expect_download() as download:
        page.click("text=Save as SVG")
    assert download.value.suggested_filename.endswith("-forest.svg")
    assert "27/1,456" in download.value.path().read_text()


def test_the_front_page(page, many):
    open_report(page, many)
    assert page.locator(".counts li").all_text_contents() == [
        "63 Analysed",
        "1 No events",
        "1 Invalid",
    ]
    # Of the 63, the common events are one where only Peto's method excludes 1.
    peto = page.locator("#agreement tr", has_text="Peto-F")
    everything, rare = ([int(n) for n in row.split()[1:]] for row in peto.all_inner_texts())
    assert (sum(everything), sum(rare), everything[1] - rare[1]) == (63, 62, 1)
    assert page.locator("#agreement .role-mark.mark-rect path").count() == 2 * 5 * 4

    assert page.get_attribute("footer a >> nth=0", "href") == "summary.csv"
    assert page.inner_text("#shown") == "1 to 50 of 65"
    page.click("#next")
    assert listed(page)[0] == "Outcome 50"
    page.fill("#search", "PRECOCE rosi")
    assert listed(page) == ["Infarctus précoce"]
    page.fill("#search", "(")
    assert len(listed(page)) == 1
    page.fill("#search", "")
    page.select_option("#differs", "DL")
    assert "Nausea" in listed(page)
    assert "Outcome 1" not in listed(page)
    page.check("#rare")
    assert "Nausea" not in listed(page)
    page.uncheck("#rare")
    page.select_option("#differs", "")
    page.select_option("#status", "no_events")
    assert listed(page) == ["Death"]


def test_sorting_and_links_by_keyboard(page, many):
    open_report(page, many)
    page.press("[data-sort=effect]", "Enter")
    assert listed(page)[0] == "Nausea"
    page.keyboard.press("Enter")
    assert listed(page)[1] == "Infarctus précoce"
    page.press("[data-sort=title]", "Enter")
    assert listed(page).index("Outcome 9") + 1 == listed(page).index("Outcome 10")

    page.press("#list a:text('Infarctus')", "Enter")
    page.wait_for_selector("#analysis [data-kind=pvalue] svg")
    assert page.inner_text(":focus") == page.title() == "Infarctus précoce"
    assert not page.is_visible("#list")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    page.wait_for_selector("#list a:text('Infarctus'):focus")


def test_markup_appears_literally_and_fits_a_phone(page, many):
    open_report(page, many, f"#{identifier(full_of_markup())}")
    assert page.inner_text("#analysis h2") == f"{MARKUP} – {MARKUP}"
    assert page.inner_text(".warnings") == MARKUP
    assert page.locator("#analysis .chart > svg").count() == 7
    labels = set(page.locator("[data-kind=forest] text").all_text_contents())
    assert {"<b>&lt;x</b>", "</text>'+1+'", "<!--", "<i>T</i>", "]]>"} <= labels

    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function(
        "() => document.querySelector('#analysis svg').width.baseVal.value < 420"
    )
    assert fits(page)
    page.click("nav a")
    page.fill("#search", "onerror")
    assert listed(page) == [f"{MARKUP} – {MARKUP}"]
    assert page.text_content("#problems li").count(MARKUP) == 2
    assert page.locator("img, b, i").count() == 0
    assert fits(page)


def printed(page):
    """Each page's text, and the sizes in points of all the text."""
    sizes = set()

    def note(text, matrix, text_matrix, _font, size):
        sizes.update(
            [round(size * math.hypot(*matrix[:2]) * math.hypot(*text_matrix[:2]), 1)]
            if text.strip()
            else []
        )

    pages = PdfReader(io.BytesIO(page.pdf(format="A4", prefer_css_page_size=True))).pages
    return [" ".join(it.extract_text(visitor_text=note).split()) for it in pages], sizes


def test_a_tall_plot_prints_the_same_from_any_window(page, tmp_path):
    write_report([found(((1, 90, 2, 91), *[(0, 9, 0, 9)] * 129))], [], tmp_path)
    results = []
    for width in (400, 1400):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto("about:blank")
        open_report(page, tmp_path)
        assert ("2/91" in page.text_content("[data-kind=forest] .chart")) == (width == 1400)
        results.append(printed(page))
        assert page.locator(".sheets").count() == 0
    assert results[0] == results[1]
    pages, sizes = results[0]
    sheets = [text for text in pages if "0/9" in text]
    assert len(sheets) == 3
    assert all("(95% CI)" in text and "(log scale)" in text for text in sheets)
    assert re.findall(r"Trial (\d+)", " ".join(sheets)) == [str(n + 1) for n in range(130)]
    assert "2/91" in sheets[0]
    assert min(sizes) >= 6.5


def test_a_filtered_list_has_an_address_and_prints_whole(page, many):
    open_report(page, many)
    page.fill("#search", "outcome")
    page.check("#rare")
    page.click("[data-sort=title]")
    page.click("[data-sort=title]")
    page.click("#next")
    last_page = [f"Outcome {n}" for n in range(9, -1, -1)]
    assert listed(page) == last_page
    assert page.url.endswith("#analyses?search=outcome&rare=1&sort=-title&page=2")
    page.click("#list a >> nth=0")
    page.wait_for_selector("#analysis h2")
    page.reload()
    page.wait_for_selector("body[data-ready]")
    page.go_back()
    page.wait_for_selector("#list a:text('Outcome 0')")
    assert (listed(page), page.input_value("#search")) == (last_page, "outcome")

    pages = [text for text in printed(page)[0] if re.search(r"Outcome \d", text)]
    assert re.findall(r"Outcome (\d+)", " ".join(pages)) == [str(n) for n in range(59, -1, -1)]
    assert len(pages) > 1
    assert all("Studies Rate ratio 95% CI" in text for text in pages)
    assert "60 of the 65 analyses. Search: “outcome”. Rare events only" in pages[0]
    assert listed(page) == last_page


def test_the_counts_add_up_and_the_list_follows_the_primary_method(page, tmp_path):
    findings = [*with_subgroups(primary="As published"), invalid()]
    findings.append(renamed(found(primary="As published"), review="other"))
    write_report(findings, [], tmp_path)
    open_report(page, tmp_path)
    counts = page.locator("#published button").all()
    assert sum(int(it.locator("strong").inner_text()) for it in counts) == len(findings)
    for button in counts:
        button.click()
        assert len(listed(page)) == int(button.locator("strong").inner_text())
    page.select_option("#against", "")
    first, *_, last = page.locator("#list tbody tr").all_inner_texts()
    assert f"{findings[0].primary.comparator.estimate:.2f}\nrisk ratio" in first
    assert f"Exact: odds ratio {findings[0].interval.ratios[0]:.2f}" in first
    assert "Exact result in place of As published" in last
    assert "by the review's own method" in page.inner_text("#analyses .note >> nth=0")

    page.set_viewport_size({"width": 360, "height": 700})
    ratios = page.locator("#list td:nth-child(3), .results td:nth-child(3)")
    assert max(ratios.evaluate_all("all => all.map(it => it.getBoundingClientRect().right)")) < 360


def test_a_large_report_moved_from_its_folder_says_so(page, complaints, tmp_path):
    write_report([invalid()] * 201, [], tmp_path)
    shutil.rmtree(tmp_path / "report")
    open_report(page, tmp_path, f"#{identifier(invalid())}")
    assert "Keep report.html beside the folder" in page.inner_text("#analysis")
    page.click("nav a")
    assert "cannot open them" in page.inner_text("#alone")
    page.click("#next")
    assert len(listed(page)) == 50
    assert page.locator("#list a[href], footer a[href]").count() == 0
    assert all("ERR_FILE_NOT_FOUND" in complaint for complaint in complaints)
    complaints.clear()


def test_a_report_of_nothing(page, tmp_path):
    write_report([], [Problem("unreadable", "The file is empty.", "a.csv")], tmp_path)
    open_report(page, tmp_path)
    assert page.is_visible("text=The file is empty.")


def test_a_forest_plot_with_subgroups_stands_beneath_the_published_result(page, tmp_path):
    write_report(with_subgroups(), [], tmp_path)
    open_report(page, tmp_path)
    overall = page.locator(".inline").first
    assert overall.locator(".against dt").all_text_contents() == [
        "Exact: odds ratio",
        "As published: risk ratio",
    ]
    labels = overall.locator("[data-kind=forest] text").all_text_contents()
    order = [
        "Children",
        "Trial C3",
        "Subtotal (any heterogeneity)",
        "Adults",
        "Trial A1",
        "Total (exact, any heterogeneity)",
        "Prediction for a new study",
    ]
    assert sorted(order, key=labels.index) == order
    assert any(label.startswith("Test of subgroup differences: p = ") for label in labels)
    assert overall.locator("[data-kind=bound] .mark-area path").count() == 1
    cells = page.locator(".findings tbody tr").first.locator("td").all_text_contents()
    assert (cells[2:4], cells[-1]) == (["1,211 (6)", "52"], "")
    page.click("#published button >> nth=0")
    assert len(listed(page)) == int(page.inner_text("#published strong >> nth=0"))


def test_the_front_page_of_a_long_list_loads_the_rest_only_when_asked(page, tmp_path, monkeypatch):
    monkeypatch.setattr("xrrmeta._presentation.pages.site.ENTRIES_IN_LIST", 1000)
    write_report(
        (renamed(found(), analysis=str(n), name=f"Outcome {n}") for n in range(1250)), [], tmp_path
    )
    loaded = []
    page.on("request", lambda request: loaded.append(request.url.rpartition("/")[2]))
    open_report(page, tmp_path)
    assert loaded == ["report.html", "analyses-0.js"]
    page.fill("#search", "outcome 1249")
    assert listed(page) == ["Outcome 1249"]
    assert loaded[2:] == ["list-1.js"]
