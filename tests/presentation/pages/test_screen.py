"""The report of a screen, in Chromium."""

from itertools import pairwise

import pytest

from tests.presentation.chromium import open_report
from tests.presentation.findings import MARKUP, screen, write_report
from xrrmeta._records import Arm, Trial

POINTS = "[data-kind=volcano] svg a"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    outdir = tmp_path_factory.mktemp("screen")
    arms = Arm(MARKUP, 300, "treated"), Arm("Placebo", 300, "control")
    trials = [Trial("T1", arms=arms), Trial("T2", left_out="it has one group")]
    write_report(screen(MARKUP), [], outdir, trials)
    return outdir


def listed(page):
    return page.locator("#terms a").all_text_contents()


def test_the_front_page_names_the_signals_and_what_each_number_rests_on(page, report):
    open_report(page, report)
    assert MARKUP in page.inner_text("#trials")
    assert "Left out: it has one group" in page.inner_text("#trials")
    verdict = page.inner_text("#screen .verdict")
    assert (
        "3 had events enough to be tested. At a false discovery rate of 5%, there are 2" in verdict
    )
    assert "Lower with treatment: Stroke." in verdict
    assert "not shown to be safe" in verdict
    test, ratio, _ = page.locator("#assumptions dd").all_text_contents()
    assert "no effect in any trial. It assumes nothing about heterogeneity" in test
    assert "It allows for any heterogeneity" in ratio

    assert listed(page)[:3] == [MARKUP, "Stroke", "Fall"]
    page.select_option("#term-order", "class")
    assert page.locator("#terms th[scope=rowgroup]").all_text_contents() == [
        "Gut",
        "Nerves",
        "Skin",
    ]
    page.select_option("#term-kind", "signals")
    assert listed(page) == ["Stroke", MARKUP]
    page.fill("#term-search", "nerv")
    page.click("#terms a")
    page.wait_for_selector("#analysis [data-kind=forest] svg")
    assert page.inner_text("#analysis h2") == "Stroke"
    assert page.inner_text("#analysis .verdict").startswith("Signal: lower with treatment.")
    page.click("nav a")
    page.wait_for_selector("#terms a:focus")
    assert page.locator("img").count() == 0
    page.click("#overall a")
    page.wait_for_selector("#analysis h2:has-text('All-cause deaths')")
    page.wait_for_selector("#analysis [data-kind=forest] svg")


def test_a_row_agrees_with_its_page_and_has_its_cautions(page, report):
    open_report(page, report)
    row = page.locator("#terms tr", has_text="Fall")
    cells = row.locator("td").all_text_contents()
    assert cells[4:7] == ["0.030", "–", "No signal (lower before adjustment)"]
    assert cells[-1] == "One study"
    row.locator("a").click()
    told = page.inner_text("#analysis .verdict")
    assert "this one has too few events to be one" in told
    assert "lower in the treated arm" in told


@pytest.mark.parametrize("width", [400, 1100])
def test_every_point_has_its_names_and_link_and_no_label_lies_on_another(page, report, width):
    open_report(page, report)
    page.set_viewport_size({"width": width, "height": 800})
    page.evaluate("repaint()")
    names = page.locator(f"{POINTS} title").all_text_contents()
    assert names[-3:] == ["Fall", "Stroke", MARKUP]
    assert len(names) == page.locator("[data-kind=volcano] .role-mark.mark-symbol path").count()
    labels = page.locator("[data-kind=volcano] .role-mark.mark-text text")
    assert labels.all_text_contents()[1:] == ["Stroke", "Fall"]
    boxes = [label.bounding_box() for label in labels.all()]
    assert all(a["y"] + a["height"] <= b["y"] + 1 for a, b in pairwise(boxes))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    page.locator(POINTS, has_text="and 10 more").first.click()
    assert len(listed(page)) == 15
    assert all(name.startswith("Rare") for name in listed(page))
    page.locator(POINTS, has_text="Stroke").click()
    assert page.inner_text("#analysis h2") == "Stroke"
