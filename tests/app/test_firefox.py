import os

import docx
import pytest

from tests.app.firefox import ABSENT, BACKSPACE, DOWN, ENTER, find_firefox, started_firefox
from tests.app.samples import UNSETTLED
from tests.support import wait_until


@pytest.mark.slow
def test_from_a_question_through_edits_to_a_word_document(app, tmp_path):
    if not find_firefox():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(ABSENT)
    (sheet := tmp_path / "trials.csv").write_text(UNSETTLED)
    with started_firefox(tmp_path / "profile", tmp_path) as firefox:

        def totals():
            return firefox.text("[aria-busy=false] .totals").partition(": ")[2]

        firefox.send("Navigate", url=app.address)
        firefox.type("#chooser", str(sheet))
        firefox.click("//button[starts-with(., 'Treated: r2')]")
        assert totals() == "3/183 against 14/180"
        firefox.click(".sheet summary")
        # The arrows pass three roles on their way from the treated arm's events to the control's.
        firefox.type("[aria-label='Role of r2']", DOWN * 4 + ENTER)
        assert totals() == "14/180 against 3/183"
        firefox.type("[aria-label='B, treated events']", f"{BACKSPACE}6")
        firefox.click("#run")
        is_ready = "return Boolean(frames[0]?.document.querySelector('[data-ready]'))"
        wait_until(lambda: firefox.send("ExecuteScript", script=is_ready, args=[]), 300)
        firefox.send("SwitchToFrame", element=firefox.find("iframe"))
        assert "from 7/80 to 6/80" in firefox.text(".warnings")
        assert "6/80" in firefox.text("[data-kind=forest] svg")
        firefox.send("SwitchToParentFrame")
        firefox.click("[data-download=word]")
        word = tmp_path / "report.docx"
        wait_until(lambda: word.exists() and word.stat().st_size)
    assert any("from 7/80 to 6/80" in it.text for it in docx.Document(word).paragraphs)
