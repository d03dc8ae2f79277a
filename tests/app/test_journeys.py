"""Whole journeys in Chromium, with no console message and no request to any other address."""

import shlex
import zipfile

import docx
import pytest

from tests.app.browsing import (
    analyse,
    download,
    drop,
    enter,
    press,
    settled,
    studies_shown,
    summary_of_report,
    totals,
    unfold,
)
from tests.app.samples import REVMAN, TRIALS, UNSETTLED, WITH_BIAS, record
from tests.presentation.findings import MARKUP
from tests.support import read_rows, run, shared


def test_from_a_revman_file_to_a_word_document(opened, tmp_path):
    drop(opened, "review.rm5", REVMAN)
    assert studies_shown(opened)[0]["studies"] == [
        ["Abel 2001", 6, 100, 2, 100],
        ["Brun 2004", 3, 50, 1, 50],
    ]
    report = analyse(opened)
    assert "Abel 2001" in report.locator("[data-kind=forest] text").all_text_contents()
    tables = docx.Document(download(opened, "Word", tmp_path)).tables
    rows = [[cell.text for cell in row.cells][:3] for table in tables for row in table.rows]
    assert ["As published", "risk ratio", "3.00"] in rows
    assert ["Typical heterogeneity", "3.11"] in [row[:2] for row in rows]
    opened.get_by_role("checkbox", name="Brun 2004").uncheck()
    enter(opened.get_by_label("Abel 2001, treated events"), "8")
    press(opened, "Swap the arms")
    assert "own method, the risk ratio is 0.25" in analyse(opened).locator("body").inner_text()


def test_edits_are_in_the_report_and_in_a_zip_that_reproduces_and_restores_them(
    opened, app, tmp_path
):
    drop(opened, "my trials.csv", UNSETTLED + "C,9,90,9,90\n")
    assert "No studies have been read yet" in opened.inner_text("#readiness")
    roles = {"r2": "events_treated", "n2": "n_treated", "r1": "events_control", "n1": "n_control"}
    for column, role in roles.items():
        settled(opened).get_by_label(f"Role of {column}").select_option(role)
    enter(settled(opened).get_by_label("Name of the control arm"), "Heparin")
    press(opened, "Swap the arms")
    enter(opened.get_by_label("B, treated events"), "6")
    opened.get_by_role("checkbox", name="C", exact=True).uncheck()
    assert totals(opened) == ["13/180 (Heparin) against 3/183"]
    unfold(opened, "More settings")
    opened.get_by_label("Most heterogeneity").fill("0,5")
    listed = analyse(opened).locator(".warnings").inner_text()
    edits = opened.locator(".edits li").all_text_contents()
    assert len(edits) == 4
    assert all(edit[1:] in listed for edit in edits)
    (summary,), shown = summary_of_report(opened, app), studies_shown(opened)
    assert (summary["events_treated"], summary["max_tau"]) == ("13", "0.5")

    saved = download(opened, "Everything", tmp_path)
    with zipfile.ZipFile(saved) as archive:
        names = archive.namelist()
        assert {"results/report.docx", "results/results.xlsx"} < set(names)
        assert any(name.endswith("-forest.pdf") for name in names)
        assert archive.read("input/my trials.csv").decode().startswith(UNSETTLED)
        archive.extractall(tmp_path, [name for name in names if not name.startswith("results/")])
    run(*shlex.split((tmp_path / "README.txt").read_text().splitlines()[-1]), cwd=tmp_path)
    assert read_rows(tmp_path / "results/summary.csv") == [summary]

    app.clear()
    opened.wait_for_selector("#reading", state="hidden")
    opened.set_input_files("#chooser", saved)
    assert studies_shown(settled(opened)) == shown
    assert opened.locator(".edits li").all_text_contents() == edits
    analyse(opened)
    assert summary_of_report(opened, app) == [summary]


@pytest.mark.long
def test_a_protocols_analysis_of_edited_studies_is_followed_and_restored(opened, app, tmp_path):
    drop(opened, "trials.csv", WITH_BIAS)
    enter(opened.get_by_label("Abel, treated events"), "2")
    opened.get_by_role("group", name="Form subgroups by").get_by_label("Bias").check()
    opened.get_by_label("Result that leads").select_option("MH-RR")
    opened.get_by_label("Ratio to rule out").fill("1,3")
    opened.get_by_label("Also analyse without").fill("bias = high")
    opened.get_by_label("Leave out of everything").fill("Diaz")
    report = analyse(opened)
    assert "Risk ratio 0.29" in report.locator("body").inner_text()
    rows = summary_of_report(opened, app)
    assert 0 < float(rows[0]["margin_pvalue"]) < float(rows[0]["pvalue"])
    assert [(it["subgroup_by"], it["studies"]) for it in rows] == [
        ("", "3"),
        ("Bias", "2"),
        ("Bias", "1"),
    ]

    settings, saved = app.ask("GET", "state")["settings"], download(opened, "Everything", tmp_path)
    with zipfile.ZipFile(saved) as archive:
        archive.extractall(tmp_path, ["README.txt", "config.yaml", "edited/studies.csv"])
    run(*shlex.split((tmp_path / "README.txt").read_text().splitlines()[-1]), cwd=tmp_path)
    assert read_rows(tmp_path / "results/summary.csv") == rows
    assert "without" in {it["kind"] for it in read_rows(tmp_path / "results/sensitivity.csv")}
    app.clear()
    opened.set_input_files("#chooser", saved)
    assert totals(opened) == ["4/243 against 15/243"]
    assert app.ask("GET", "state")["settings"] == settings


def test_the_shared_sheet_that_is_refused_is_mended_by_an_offer(opened):
    opened.set_input_files("#chooser", shared("data/sheets/r2_before_r1.csv"))
    seen = []
    for offer in range(2):
        settled(opened).locator(".offers button").nth(offer).click()
        seen.append([study[1:] for study in studies_shown(settled(opened))[0]["studies"]])
        unfold(opened, "Columns of")
        press(opened, "Forget my choices")
    assert seen[0] == [counts[2:] + counts[:2] for counts in seen[1]] != seen[1]


def tab_to(page, name, key="Tab"):
    """Press a key until the focus is on the control with this name."""
    name_in_focus = """() => {
        const it = document.activeElement;
        return (it.ariaLabel ?? (it.labels?.[0] ?? it).textContent).trim();
    }"""
    for _ in range(40):
        page.keyboard.press(key)
        if page.evaluate(name_in_focus).startswith(name):
            return
    pytest.fail(f"{key} never reaches {name}")


def test_by_keyboard_alone_at_a_narrow_width_with_markup_shown_literally(opened):
    opened.set_viewport_size({"width": 360, "height": 700})
    keys, label = opened.keyboard, MARKUP.replace('"', "")[:55]
    tab_to(opened, "Paste cells")
    keys.press("Enter")
    keys.insert_text(
        f"study\tarm\tevents\tn\n{label}\t<b>Drug</b>\t1\t50\n{label}\tPlacebo\t6\t52\n"
        "Brun\t<b>Drug</b>\t2\t70\nBrun\tPlacebo\t3\t70\nCruz\t<b>Drug</b>\t0\t9\nCruz\tPlacebo\t1\t9"
    )
    tab_to(opened, "Use these cells")
    keys.press("Enter")
    assert totals(opened) == ["3/129 (<b>Drug</b>) against 10/131 (Placebo)"]
    assert label in opened.inner_text(".studies")

    tab_to(opened, "Columns of")
    keys.press("Enter")
    # The roles that the arrows pass on their way take no effect.
    tab_to(opened, "Role of events")
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp"):
        keys.press(key)
        assert settled(opened).locator(".draft").count() == 0
    tab_to(opened, "Not usedTreatedControl<b>Drug</b>")
    keys.press("ArrowDown")
    keys.press("Enter")
    assert totals(opened) == ["10/131 (Placebo) against 3/129 (<b>Drug</b>)"]

    tab_to(opened, "Swap the arms")
    keys.press("Enter")
    tab_to(settled(opened), f"{label}, treated events")
    keys.press("ArrowDown")
    keys.type("4")
    keys.press("ArrowDown")
    tab_to(opened, "Cruz", "Shift+Tab")
    keys.press("Space")
    assert totals(opened) == ["5/120 (<b>Drug</b>) against 9/122 (Placebo)"]
    tab_to(opened, "Recommended for reviews")
    keys.press("ArrowDown")
    tab_to(opened, "Analyse")
    keys.press("Enter")
    opened.wait_for_selector("#results-heading:focus")
    assert "rate ratio" in opened.frame_locator("iframe").locator(".verdict").inner_text().lower()
    assert opened.locator("img, b").count() == 0
    assert opened.evaluate("document.documentElement.scrollWidth <= innerWidth")
    labelled = "all => all.every(it => it.labels.length || it.ariaLabel)"
    assert opened.locator("input, select, textarea").evaluate_all(labelled)


def test_a_registry_screen(opened):
    for number in range(3):
        drop(opened, f"NCT9000000{number}.json", record(number))
    assert "Which arms are treated" in opened.inner_text("#record")
    opened.get_by_label("Treated arms").fill("drug*")
    enter(opened.get_by_label("Control arms"), "placebo")
    assert totals(opened)[0] == "27/300 (Drugamab 10 mg) against 6/300 (Placebo)"
    opened.get_by_label("Trials", exact=True).get_by_label("NCT90000001").uncheck()
    assert totals(opened)[0].startswith("18/200")
    opened.get_by_label("Studies of Rash").get_by_label("NCT90000000, treated events").fill("8")
    report = analyse(opened)
    assert "2 used, 1 left out" in report.locator("#trials").inner_text()
    report.get_by_role("link", name="Rash").last.click()
    report.locator("#analysis [data-kind=forest] svg").wait_for()
    assert "from 9/100 to 8/100" in report.locator("#analysis").inner_text()


@pytest.mark.slow
def test_long_work_outlasts_a_reload_and_is_cancelled_by_its_button_or_by_a_change(opened):
    drop(opened, "trials.csv", TRIALS)
    press(opened, "Try the example")
    opened.get_by_role("radio", name="The published XRRmeta method: ").check()
    unfold(opened, "More settings")
    replicates = opened.get_by_label("Replicates", exact=True)
    replicates.fill("100,000,000")
    opened.click("#run")
    opened.wait_for_selector("#status:has-text('%')")

    opened.reload()
    opened.wait_for_selector("#status:has-text('%')")
    assert replicates.input_value() == "100,000,000"
    opened.click("#cancel")
    opened.wait_for_selector("#status:has-text('Cancelled')")
    press(opened, "Analyse")
    press(opened, "Remove trials.csv")
    assert "That change cancelled the work" in opened.inner_text("#notices")
    unfold(opened, "More settings")
    replicates.fill("")
    analyse(opened)
    opened.reload()
    assert "1.02 to 3.98" in opened.frame_locator("iframe").locator(".verdict").inner_text()
