"""Whole journeys in Chromium, with no console message and no request to any other address."""

import json
import shlex
import zipfile

import docx
import pytest

from tests.presentation.findings import MARKUP
from tests.support import run, shared

REVMAN = """<?xml version="1.0" encoding="UTF-8"?>
<COCHRANE_REVIEW><STUDIES_AND_REFERENCES>
<STUDY ID="A" NAME="Abel 2001"/><STUDY ID="B" NAME="Brun 2004"/>
</STUDIES_AND_REFERENCES><ANALYSES_AND_DATA><COMPARISON NO="1"><NAME>Drug against placebo</NAME>
<DICH_OUTCOME NO="1" EFFECT_MEASURE="RR" METHOD="MH" RANDOM="NO" TOTALS="YES"><NAME>Bleeding</NAME>
<DICH_DATA STUDY_ID="A" EVENTS_1="6" TOTAL_1="100" EVENTS_2="2" TOTAL_2="100"/>
<DICH_DATA STUDY_ID="B" EVENTS_1="3" TOTAL_1="50" EVENTS_2="1" TOTAL_2="50"/>
</DICH_OUTCOME></COMPARISON></ANALYSES_AND_DATA></COCHRANE_REVIEW>"""
# The shape of a sheet in which nothing says which arm is treated.
UNSETTLED = "study,r2,n2,r1,n1\nA,1,100,7,100\nB,2,83,7,80\n"


@pytest.fixture
def opened(app, page, allowed_addresses):
    allowed_addresses.append(app.address)
    page.set_default_timeout(120_000)  # The kernels may still have to be compiled.
    page.goto(app.address)
    return settled(page)


def settled(page):
    page.wait_for_selector("body[aria-busy=false]")
    return page


def drop(page, name, text):
    script = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        const event = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
        document.getElementById("drop").dispatchEvent(event);
    }"""
    page.evaluate(script, [name, text])
    settled(page)


def counts(page):
    return settled(page).locator("#analyses tbody tr").first.locator("td").all_text_contents()[2:]


def analyse(page):
    page.click("#run")
    report = page.frame_locator("iframe")
    report.locator("body[data-ready]").wait_for()
    return report


def download(page, name, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_a_revman_file_to_a_word_document(opened, tmp_path):
    drop(opened, "review.rm5", REVMAN)
    assert counts(opened) == ["9/150", "3/150"]
    opened.get_by_label("Odds ratio, by the usual").check()
    report = analyse(opened)
    assert report.locator(".against dd").first.inner_text().startswith("3.00")
    assert "Abel 2001" in report.locator("[data-kind=forest] text").all_text_contents()
    results = docx.Document(download(opened, "Word", tmp_path)).tables[1]
    assert [cell.text for cell in results.rows[2].cells][:3] == [
        "As published",
        "risk ratio",
        "3.00",
    ]
    assert results.rows[1].cells[1].text == "odds ratio"


def test_a_refused_sheet_is_mended_from_the_lists_and_the_zip_reproduces_it(opened, app, tmp_path):
    drop(opened, "my trials.csv", UNSETTLED)
    assert opened.is_visible("#sheets .question")
    assert not opened.is_visible("#run")
    roles = {
        "r2": "Treated: events",
        "n2": "Treated: patients",
        "r1": "Control: events",
        "n1": "Control: patients",
    }
    for column, role in roles.items():
        settled(opened).get_by_label(f"Role of {column}").select_option(label=role)
    assert counts(opened) == ["3/183", "14/180"]
    # A role that is taken changes places.
    opened.get_by_label("Role of r1").select_option(label="Treated: events")
    assert counts(opened) == ["14/183", "3/180"]
    opened.get_by_label("Most heterogeneity").fill("0,5")
    analyse(opened)
    summary = app.request("GET", "results/summary.csv").body
    assert b",0.5," in summary

    with zipfile.ZipFile(download(opened, "Everything", tmp_path)) as archive:
        assert {"results/report.docx", "results/results.xlsx"} < set(archive.namelist())
        assert any(name.endswith("-forest.pdf") for name in archive.namelist())
        archive.extractall(
            tmp_path, [name for name in archive.namelist() if not name.startswith("results/")]
        )
    run(*shlex.split((tmp_path / "README.txt").read_text().splitlines()[-1]), cwd=tmp_path)
    assert (tmp_path / "results/summary.csv").read_bytes() == summary


def test_the_shared_sheet_that_is_refused_is_mended_by_an_offer(opened):
    opened.set_input_files("#chooser", shared("data/sheets/r2_before_r1.csv"))
    seen = set()
    for offer in range(2):
        settled(opened).get_by_role("button", name="Read it this way").nth(offer).click()
        seen.add(tuple(text.split()[0] for text in counts(opened)))
        opened.get_by_role("button", name="Undo my changes").click()
    one, other = seen
    assert one == other[::-1]


def test_pasted_cells_by_keyboard_at_a_narrow_width_with_markup_shown_literally(opened):
    opened.set_viewport_size({"width": 360, "height": 700})
    opened.press("#open-paste", "Enter")
    label = MARKUP.replace('"', "")[:55]
    opened.keyboard.insert_text(
        f"study\tarm\tevents\tn\n{label}\t<b>Drug</b>\t1\t50\n{label}\tPlacebo\t6\t52\n"
    )
    opened.keyboard.press("Tab")
    opened.keyboard.press("Enter")
    assert counts(opened) == ["1/50 (<b>Drug</b>)", "6/52 (Placebo)"]
    assert label in opened.inner_text("#sheets")
    opened.get_by_label("<b>Drug</b>").select_option("control")
    settled(opened).locator(".sides").get_by_label("Placebo").select_option("treated")
    assert counts(opened) == ["6/52 (Placebo)", "1/50 (<b>Drug</b>)"]
    opened.press("#run", "Enter")
    opened.wait_for_selector("#results-heading:focus")
    assert opened.locator("img, b").count() == 0
    assert opened.evaluate("document.documentElement.scrollWidth <= innerWidth")
    labelled = "all => all.every(it => it.labels.length || it.ariaLabel)"
    assert opened.locator("input, select, textarea").evaluate_all(labelled)


def record(number):
    groups = [
        {"id": code, "title": title, "seriousNumAffected": affected, "seriousNumAtRisk": 100}
        for code, title, affected in (("EG000", "Drugamab 10 mg", 9), ("EG001", "Placebo", 2))
    ]
    stats = [
        {"groupId": it["id"], "numAffected": it["seriousNumAffected"], "numAtRisk": 100}
        for it in groups
    ]
    events = {
        "eventGroups": groups,
        "seriousEvents": [{"term": "Rash", "organSystem": "Skin", "stats": stats}],
    }
    design = {
        "studyType": "INTERVENTIONAL",
        "designInfo": {"allocation": "RANDOMIZED", "interventionModel": "PARALLEL"},
    }
    protocol = {"identificationModule": {"nctId": f"NCT9000000{number}"}, "designModule": design}
    return json.dumps(
        {"protocolSection": protocol, "resultsSection": {"adverseEventsModule": events}}
    )


def test_a_registry_screen(opened):
    for number in range(3):
        drop(opened, f"NCT9000000{number}.json", record(number))
    assert opened.is_visible("#ask-arms")
    opened.get_by_label("Treated arms").fill("drug*")
    opened.get_by_label("Control arms").fill("placebo")
    opened.keyboard.press("Enter")
    assert counts(opened) == ["27/300 (Drugamab 10 mg)", "6/300 (Placebo)"]
    opened.get_by_role("checkbox", name="NCT90000001").uncheck()
    assert counts(opened)[0].startswith("18/200")
    report = analyse(opened)
    assert "2 used, 1 left out" in report.locator("#trials").inner_text()
    report.get_by_role("link", name="Rash").click()
    report.locator("#analysis [data-kind=forest] svg").wait_for()


def test_long_work_outlasts_a_reload_and_can_be_cancelled(opened, complaints):
    opened.click("#example")
    settled(opened).click("text=More settings")
    replicates = opened.get_by_label("Replicates", exact=True)
    replicates.fill("many")
    opened.click("#run")
    assert "'replicates' is 'many'" in settled(opened).inner_text("#error")
    assert "400" in complaints.pop()
    replicates.fill("100000000")
    opened.click("#run")
    opened.wait_for_selector("#status:has-text('%')")

    opened.reload()
    opened.wait_for_selector("#status:has-text('%')")
    assert replicates.input_value() == "100000000"
    opened.click("#cancel")
    opened.wait_for_selector("#status:has-text('Cancelled')")
    opened.click("text=More settings")
    replicates.fill("")
    analyse(opened)
    opened.reload()
    assert "1.02 to 3.98" in opened.frame_locator("iframe").locator(".verdict").inner_text()
