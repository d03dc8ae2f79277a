"""The report as opened from disk in Chromium. A console message or a request fails any test."""

import shutil

import pytest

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


def test_a_few_analyses_need_only_the_one_file(page, tmp_path):
    findings = [renamed(infarction(), name="Infarction"), invalid()]
    write_report(findings, [], tmp_path)
    shutil.rmtree(tmp_path / "report")
    open_report(page, tmp_path)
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


def test_a_tall_plot_prints_in_sheets(page, tmp_path):
    write_report([found(((1, 90, 2, 90), *[(0, 9, 0, 9)] * 120))], [], tmp_path)
    open_report(page, tmp_path)
    assert page.locator(".sheet:visible").count() == 0
    page.emulate_media(media="print")
    heights = [sheet.bounding_box()["height"] for sheet in page.locator(".sheet").all()]
    assert len(heights) == 3
    assert all(300 < height < 1100 for height in heights)
    assert not page.is_visible("[data-kind=forest] .chart > svg")


def test_a_large_report_moved_from_its_folder_says_so(page, complaints, tmp_path):
    write_report([invalid()] * 201, [], tmp_path)
    shutil.rmtree(tmp_path / "report")
    open_report(page, tmp_path, f"#{identifier(invalid())}")
    assert "Keep report.html beside the folder" in page.inner_text("#analysis")
    assert "ERR_FILE_NOT_FOUND" in complaints.pop()


def test_a_report_of_nothing(page, tmp_path):
    write_report([], [Problem("unreadable", "The file is empty.", "a.csv")], tmp_path)
    open_report(page, tmp_path)
    assert page.is_visible("text=The file is empty.")


def test_a_forest_plot_with_subgroups_leads_with_the_published_result(page, tmp_path):
    write_report(with_subgroups(), [], tmp_path)
    open_report(page, tmp_path)
    overall = page.locator(".inline").first
    assert overall.locator(".against dt").all_text_contents() == [
        "As published: risk ratio",
        "Exact: odds ratio",
    ]
    labels = overall.locator("[data-kind=forest] text").all_text_contents()
    order = [
        "Children",
        "Trial C3",
        "Subtotal, exact",
        "Adults",
        "Trial A1",
        "All studies, exact odds ratio",
        "A new study, exact",
    ]
    assert sorted(order, key=labels.index) == order
    assert any(label.startswith("Difference between subgroups: p = ") for label in labels)
    assert sum(
        float(label[:-1]) for label in labels if label.endswith("%") and "=" not in label
    ) == pytest.approx(100, abs=0.3)
    assert (
        "odds ratios and risk ratios"
        in overall.locator("[data-kind=forest] figcaption").inner_text()
    )
    assert overall.locator("[data-kind=bound] .mark-area path").count() == 1
    cells = page.locator(".findings tbody tr").first.locator("td").all_text_contents()
    assert (cells[1:3], cells[4], cells[-1]) == (["6", "1,211"], "52", "")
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
    assert loaded == ["report.html"]
    page.fill("#search", "outcome 1249")
    assert listed(page) == ["Outcome 1249"]
    assert loaded[1:] == ["list-1.js"]
