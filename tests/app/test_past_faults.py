"""A journey in Chromium for each way in which the page once misled."""

import docx
import pytest

from tests.app.browsing import (
    DELAYS,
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
    visit,
)
from tests.app.samples import TRIALS, UNSETTLED, record, workbook
from tests.support import shared

pytestmark = pytest.mark.slow
PLACEBO_FIRST = "study\tarm\tevents\tn\nAbel\tPlacebo\t6\t52\nAbel\tDrug\t1\t50\n"


def paste(page, text):
    if not page.is_visible("#cells"):
        press(page, "Paste cells")
    page.fill("#cells", text)
    press(page, "Use these cells")


def counts(page):
    return [[word for word in line.split() if "/" in word] for line in totals(page)]


@pytest.mark.parametrize(
    ("name", "treated", "column", "expected"),
    [
        ("two_drugs", "Ticagrelor", "Prasugrel Events", [["43/4,730", "45/2,356"]]),
        (
            "two_drugs_two_outcomes",
            "Apixaban",
            "Warfarin bleeds",
            [["35/2,913", "56/2,908"], ["47/2,913", "80/2,908"]],
        ),
    ],
)
def test_changing_the_treated_arm_turns_every_outcome_round(
    opened, name, treated, column, expected
):
    opened.set_input_files("#chooser", shared(f"data/faults/reading/{name}.xlsx"))
    press(opened, f"Treated: {treated}")
    assert counts(opened) == expected
    unfold(opened, "Columns of")
    opened.get_by_label(f"Role of {column}").select_option(label="Treated: events")
    assert counts(opened) == [arms[::-1] for arms in expected]

    opened.get_by_label(f"Role of {column}").select_option(label="Treated: patients")
    assert "not in use yet" in settled(opened).inner_text(".draft")
    assert "Finish or discard" in opened.inner_text("#readiness")
    press(opened, "Discard them")
    assert counts(opened) == [arms[::-1] for arms in expected]


def test_choices_do_not_outlive_their_paste_and_a_second_paste_replaces_nothing(opened):
    paste(opened, PLACEBO_FIRST)
    unfold(opened, "Columns of")
    opened.locator(".sides").get_by_label("Placebo").select_option("treated")
    assert totals(opened) == ["6/52 (Placebo) against 1/50 (Drug)"]
    press(opened, "Remove pasted.tsv")
    paste(opened, PLACEBO_FIRST.replace("6", "7"))
    assert totals(opened) == ["1/50 (Drug) against 7/52 (Placebo)"]
    paste(opened, PLACEBO_FIRST.replace("6", "8"))
    assert sorted(counts(opened)) == [["1/50", "7/52"], ["1/50", "8/52"]]
    assert "Both are used until you remove one" in opened.inner_text("#notices")


def test_the_last_of_many_files_and_sheets_can_be_settled(opened):
    files = [
        {"name": f"f{at:02}.csv", "mimeType": "text/csv", "buffer": UNSETTLED.encode()}
        for at in range(12)
    ]
    opened.set_input_files("#chooser", files)
    drop(opened, "g.xlsx", workbook(**{f"S{at}": UNSETTLED for at in range(22)}))
    for name in ("f11.csv", "g.xlsx [S21]"):
        opened.locator(".question", has_text=name).locator(".offers button").first.click()
        settled(opened)
    assert len(totals(opened)) == 2
    assert "f04.csv and 27 more" in opened.inner_text("#readiness")


def test_a_damaged_file_stands_out_and_a_sheet_of_notes_is_dismissed(opened):
    book = workbook(Deaths=TRIALS, Notes="Searched in May\nTwo of us read each paper")
    drop(opened, "book.xlsx", book)
    drop(opened, "cut.xlsx", book[:2000])
    assert opened.locator("#files .unread").count() == 2
    assert "cut.xlsx could not be read" in opened.inner_text(".damage")
    assert "book.xlsx [Notes], cut.xlsx" in opened.inner_text("#readiness")
    press(opened, "Remove the file")
    press(opened, "Go on without it")
    assert opened.locator(".question, .damage, .unread, .omission, .notes").count() == 0
    assert counts(opened) == [["3/243", "15/243"]]


def test_a_refused_value_stays_and_nothing_runs_until_it_is_mended(opened, app):
    drop(opened, "trials.csv", TRIALS)
    unfold(opened, "More settings")
    level = opened.get_by_label("Confidence level")
    level.fill("ninety")
    for _ in range(2):
        # As a hand does: the reply to the change comes before the button is released.
        opened.click("#run", delay=200, force=True)
        assert "“ninety” is not a number" in settled(opened).inner_text("#error")
    assert "Mend “Confidence level”" in opened.inner_text("#readiness")
    assert (level.input_value(), "job" in app.ask("GET", "job")) == ("ninety", False)

    for typed, shown in (("95", "95%"), ("90%", "90%"), ("0,975", "97.5%")):
        enter(level, typed)
        assert level.input_value() == shown
    opened.get_by_label("Replicates", exact=True).fill("10.000")
    analyse(opened)
    assert summary_of_report(opened, app)[0]["confidence_level"] == "0.975"
    assert app.ask("GET", "state")["settings"]["replicates"] == 10_000


def test_quick_changes_to_arm_lists_all_hold(opened):
    for number in range(3):
        drop(opened, f"NCT9000000{number}.json", record(number))
    opened.evaluate(DELAYS % (1, 200))
    for at, side in enumerate(opened.locator(".sides select").all()):
        side.select_option(("treated", "control")[at % 2])
    assert counts(opened)[0] == ["27/300", "6/300"]


def test_a_second_tab_downloads_only_what_it_shows(opened, second_tab, app, tmp_path):
    drop(opened, "trials.csv", TRIALS)
    analyse(opened)
    # In the background, a tab does not follow the other's changes.
    visit(second_tab, app).evaluate("Object.defineProperty(document, 'hidden', {value: true})")
    second_tab.evaluate("addEventListener('focus', it => it.stopImmediatePropagation(), true)")
    press(opened, "Swap the arms")
    press(second_tab, "Word")
    assert "changed in another tab" in second_tab.inner_text("#error")
    assert counts(second_tab) == [["15/243", "3/243"]]
    assert not second_tab.is_visible("#results")
    analyse(second_tab)
    word = docx.Document(download(second_tab, "Word", tmp_path))
    assert any("the arms were swapped" in it.text for it in word.paragraphs)


def test_a_report_in_its_own_tab_stays_one_run(opened, second_tab, app):
    drop(opened, "trials.csv", TRIALS)
    analyse(opened)
    second_tab.goto(opened.evaluate("document.getElementById('alone').href"))
    first = second_tab.inner_text(".verdict")
    press(opened, "Swap the arms")
    assert "Analyse again" in opened.inner_text("#status")
    assert analyse(opened).locator(".verdict").inner_text() != first
    second_tab.reload()
    assert second_tab.inner_text(".verdict") == first
    linked = second_tab.evaluate("document.querySelector('[href=\"summary.csv\"]').href")
    assert ",3,243,15,243," in second_tab.request.get(linked).text()


def test_any_of_two_thousand_studies_can_be_corrected_with_few_drawn_at_once(opened):
    rows = "".join(f"Trial {at},1,100,2,100\n" for at in range(1, 2001))
    drop(opened, "many.csv", TRIALS.partition("\n")[0] + "\n" + rows)
    assert len(studies_shown(opened)[0]["studies"]) == 100
    opened.get_by_label("Show").select_option(label="1,901 to 2,000 of 2,000")
    enter(opened.get_by_label("Trial 2000, treated events"), "5")
    opened.get_by_label("Find among 2,000 studies").fill("trial 777")
    opened.get_by_role("checkbox", name="Trial 777").uncheck()
    assert counts(opened) == [["2,003/199,900", "3,998/199,900"]]
