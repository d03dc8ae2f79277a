"""The forest plot changes as its controls are set, and nothing is computed again."""

import shutil

import docx
import pytest

from tests.app.browsing import analyse, download, drop, enter, settled, summary_of_report, unfold
from tests.app.samples import TRIALS, WITH_BIAS


def plot_with(page, text):
    """Wait for a plot that shows this text, and give all its texts."""
    plot = page.frame_locator("iframe").locator("[data-kind=forest] svg", has_text=text).first
    plot.wait_for()
    return plot.locator("text").all_text_contents()


@pytest.mark.slow
def test_the_plot_follows_its_controls_with_nothing_to_compute_from(opened, app, tmp_path):
    drop(opened, "trials.csv", WITH_BIAS)
    report, rows = analyse(opened), summary_of_report(opened, app)
    report.locator("[data-kind=forest]").first.scroll_into_view_if_needed()
    assert "Bias" not in plot_with(opened, "Abel")
    # With the input and the stored results gone, only the held findings can give a report.
    (folder,) = app.scratch.glob("xrrmeta-*")
    shutil.rmtree(folder / "results")
    (folder / "input/trials.csv").rename(tmp_path / "trials.csv")

    unfold(opened, "Lay out the forest plot")
    opened.get_by_label("Label on the left").fill("Favours aspirin")
    opened.get_by_label("Label on the right").fill("Favours placebo")
    opened.get_by_role("group", name="Columns of the plot").get_by_label("Bias").check()
    opened.get_by_label("Order of the studies").select_option(label="Study, reversed")
    enter(opened.get_by_label("Ends of the axis"), "0,02 to 50")
    texts = " ".join(plot_with(opened, "0.02"))
    assert all(text in texts for text in ("Favours aspirin", "Favours placebo", "Bias", "high"))
    assert texts.index("Brun") < texts.index("Abel")
    assert opened.evaluate("document.activeElement.id") == "setting-forest.limits"
    assert summary_of_report(opened, app) == rows
    assert not (folder / "results").exists()

    (tmp_path / "trials.csv").rename(folder / "input/trials.csv")
    enter(opened.get_by_label("Width in millimetres"), "5")
    opened.get_by_role("button", name="Word").click()
    assert "Mend “Width in millimetres”" in settled(opened).inner_text("#error")
    opened.get_by_label("Width in millimetres").fill("")
    opened.get_by_role("textbox", name="Caption").fill("Deaths in four trials.")
    word = docx.Document(download(opened, "Word", tmp_path))
    assert any("Deaths in four trials." in it.text for it in word.paragraphs)
    report.get_by_text("Deaths in four trials.").first.wait_for()


def test_a_column_that_has_gone_blocks_the_run_and_the_layout_goes_with_the_data(tab):
    tab.add("bias.csv", WITH_BIAS)
    tab.add("plain.csv", TRIALS)
    tab.act("lay_out", name="forest.sort", typed="-Bias")
    tab.act("lay_out", name="forest.parts", typed=["title"])
    tab.act("lay_out", name="forest.limits", typed="2 to 3")
    assert tab.settings["forest"] == {"sort": "-Bias", "caption": False, "favours": False}
    tab.act("remove_files", names=["bias.csv"])
    assert tab.view["blockers"] == [
        "Mend “Ends of the axis”. Give two ends with no effect between them, such as 0.1 to 10.",
        "Mend “Order of the studies”. No study has a column 'Bias'.",
    ]
    tab.act("remove_files", names=["plain.csv"])
    tab.add("plain.csv", TRIALS)
    assert ("forest" in tab.settings, tab.view["blockers"]) == (False, [])
