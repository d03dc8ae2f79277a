"""The report as opened from disk in Chromium. A console message or a request fails any test."""

import os
import shutil

import pytest

from tests.presentation.chromium import ABSENT, find_chromium, open_report, started_chromium
from tests.presentation.findings import MARKUP, found, full_of_markup, infarction, invalid, renamed
from xrrmeta._presentation.pages.site import write_report
from xrrmeta._presentation.words.naming import identifier
from xrrmeta._records import Problem

COMMON = ((5, 43, 14, 43),)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(ABSENT)
    with started_chromium() as browser:
        yield browser


@pytest.fixture
def complaints():
    return []


@pytest.fixture
def page(browser, complaints):
    page = browser.new_page(viewport={"width": 1100, "height": 800}, offline=True)
    page.set_default_timeout(20_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    yield page
    page.close()
    assert complaints == []
    assert all(url.startswith(("file:", "blob:", "data:")) for url in requests)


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
    return page.locator("#list tbody a").all_text_contents()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_few_analyses_need_only_the_one_file(page, tmp_path):
    findings = [renamed(infarction(), name="Infarction"), invalid()]
    write_report(findings, [], tmp_path)
    shutil.rmtree(tmp_path / "report")
    open_report(page, tmp_path)
    assert page.locator(".chart > svg").count() == 2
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
    page.press("[data-sort=mu]", "Enter")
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
    page.keyboard.press("Enter")
    page.wait_for_selector("#list a:text('Infarctus'):focus")


def test_markup_appears_literally_and_fits_a_phone(page, many):
    open_report(page, many, f"#{identifier(full_of_markup())}")
    assert page.inner_text("#analysis h2") == f"{MARKUP} – {MARKUP}"
    assert page.inner_text(".warnings") == MARKUP
    assert page.locator("#analysis .chart > svg").count() == 5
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


def test_a_tall_plot_prints_in_sheets(page, tmp_path):
    write_report([found(((1, 90, 2, 90), *[(0, 9, 0, 9)] * 120))], [], tmp_path)
    open_report(page, tmp_path)
    assert page.locator(".sheet:visible").count() == 0
    page.emulate_media(media="print")
    heights = [sheet.bounding_box()["height"] for sheet in page.locator(".sheet").all()]
    assert len(heights) == 3
    assert all(400 < height < 950 for height in heights)
    assert not page.is_visible("[data-kind=forest] .chart > svg")


def test_a_page_moved_from_its_folder_says_so(page, complaints, many, tmp_path):
    shutil.copy(many / "report.html", tmp_path)
    open_report(page, tmp_path, f"#{identifier(invalid())}")
    assert "Keep report.html beside the folder" in page.inner_text("#analysis")
    assert "ERR_FILE_NOT_FOUND" in complaints.pop()


def test_a_report_of_nothing(page, tmp_path):
    write_report([], [Problem("unreadable", "The file is empty.", "a.csv")], tmp_path)
    open_report(page, tmp_path)
    assert page.is_visible("text=The file is empty.")
