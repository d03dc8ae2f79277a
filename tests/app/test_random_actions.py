"""Random actions in two tabs, with delayed replies: what is shown is what is analysed."""

import json
import random
from collections import defaultdict

import docx
import pandas as pd
import pytest

from tests.app.browsing import (
    DELAYS,
    analyse,
    download,
    settled,
    studies_shown,
    summary_of_report,
    visit,
)
from tests.app.samples import BY_ARM, TRIALS, TWO_OUTCOMES, UNSETTLED
from tests.support import COUNT_COLUMNS, wait_until

SEED = 1
QUICK = {"preset": "review", "guess_arms": False, "step": 0.05, "nu_points": 3, "replicates": 200}
SHEETS = [TRIALS, TRIALS.replace("Abel,1", "Abel,3"), TWO_OUTCOMES, BY_ARM, UNSETTLED]
# How often each control is used, its selector, the start of its text, and what can be entered.
CONTROLS = [
    (4, ".outcome button", "Swap the arms", None),
    (2, ".studies thead input", "", ["Aspirin", "Heparin", ""]),
    (5, ".studies td input:enabled", "", ["4", "9", "30", "1,000", "x"]),
    (3, ".studies tbody [type=checkbox]", "", None),
    (1, ".top [type=checkbox]", "", None),
    (1, ".edits button", "", None),
    (2, ".columns select", "", ["events_treated", "events_control", "n_treated", ""]),
    (2, ".sides select", "", ["treated", "control", ""]),
    (3, ".offers button", "", None),
    (1, "#files button", "×", None),
    (2, "#setting-confidence_level", "", ["90%", "0,99", "", "most"]),
    (1, "#setting-preset input", "", None),
    (2, "[id='setting-forest.title']", "", ["Deaths", "Harm", ""]),
]
# One script finds a control and uses it, so that no reply can come in between.
USE = """([selector, text, chance, entered]) => {
    const found = [...document.querySelectorAll(selector)].filter((it) => it.textContent.startsWith(text));
    const control = found[Math.floor(chance * found.length)];
    if (!control) return false;
    if (entered === null) control.click();
    else {
        control.value = entered;
        for (const name of ["input", "change", "blur"]) control.dispatchEvent(new Event(name));
    }
    return true;
}"""  # noqa: E501
MENDING = [
    (".draft button", "Discard", None),
    ("#setting-confidence_level[aria-invalid=true]", "", ""),
    (".outcome:has([aria-invalid=true]) .edits button", "", None),
    (".offers button", "", None),
    (".top [type=checkbox]:not(:checked)", "", None),
    (".edits button", "", None),
]


def add_sheet(tab, text):
    sheet = {"name": "trials.csv", "mimeType": "text/csv", "buffer": text.encode()}
    tab.set_input_files("#chooser", sheet)


def act_at_random(tab, app, chance):
    # With more outcomes, the page would fold some away.
    if chance.random() < 0.2 and len(app.ask("GET", "state")["files"]) < 2:
        add_sheet(settled(tab), chance.choice(SHEETS))
        settled(tab)
    for _ in range(20):
        _, selector, text, values = chance.choices(CONTROLS, [it[0] for it in CONTROLS])[0]
        if tab.evaluate(USE, [selector, text, chance.random(), values and chance.choice(values)]):
            return


def shown(tab):
    """Give the level, and the arms and counts of each analysis."""
    level = tab.input_value("#setting-confidence_level") or "95%"
    tables = [(it["arms"], [study[1:] for study in it["studies"]]) for it in studies_shown(tab)]
    return level, sorted(tables)


def in_workbook(path):
    sheets = pd.read_excel(path, None, engine="openpyxl", keep_default_na=False)
    tables = defaultdict(list)
    for _, row in sheets["Studies"].iterrows():
        tables[row["id"], row["treated_label"], row["control_label"]].append([*row[COUNT_COLUMNS]])
    (level,) = set(sheets["Summary"]["confidence_level"])
    return f"{level:.0%}", sorted((arms, table) for (_, *arms), table in tables.items())


def make_ready(tab):
    """Mend whatever blocks Analyse, which must be refused until then."""
    if not settled(tab).locator("#files li").count():
        add_sheet(tab, TRIALS)
    while settled(tab).locator("#readiness .question").count():
        tab.click("#run", force=True)
        assert "Nothing was started" in settled(tab).inner_text("#error")
        assert any(tab.evaluate(USE, [where, text, 0, value]) for where, text, value in MENDING)


def wait_for_both(tabs, app):
    """Wait until no job runs, and each tab has drawn the last change."""
    for tab in tabs:
        settled(tab)
    wait_until(lambda: not app.ask("GET", "job")["running"], 300)
    revision = str(app.ask("POST", "actions", "{}")["revision"])
    for tab in tabs:
        tab.wait_for_selector(f"body[data-revision='{revision}'] #bar[hidden]", state="attached")


def check_report(tab, app):
    level, tables = shown(tab)
    report = analyse(tab)
    rows = summary_of_report(tab, app)
    assert {f"{float(row['confidence_level']):.0%}" for row in rows} == {level}
    sums = [[int(row[column]) for column in COUNT_COLUMNS] for row in rows]
    assert sorted(sums) == sorted(
        [sum(column) for column in zip(*table, strict=True)] for _, table in tables
    )
    analysed = [
        it for it, row in zip(studies_shown(tab), rows, strict=True) if row["status"] == "ok"
    ]
    for at, analysis in enumerate(analysed):
        (plot := report.locator("[data-kind=forest]").nth(at)).scroll_into_view_if_needed()
        plot.locator("svg").wait_for()
        drawn = " ".join(plot.locator("text").all_text_contents()).replace(",", "").split()
        for _, a, n1, c, n2 in analysis["studies"]:
            assert a + c == 0 or {f"{a}/{n1}", f"{c}/{n2}"} <= {*drawn}


@pytest.mark.parametrize(
    "steps", [pytest.param(5, marks=pytest.mark.slow), pytest.param(12, marks=pytest.mark.long)]
)
def test_the_studies_the_report_and_the_downloads_agree(steps, opened, second_tab, app, tmp_path):
    chance, tabs = random.Random(SEED), [opened, visit(second_tab, app)]
    app.ask("PUT", "settings", json.dumps(QUICK))
    downloads = []
    for number, tab in enumerate(tabs):
        tab.evaluate(DELAYS % (SEED + number, 80))
        tab.on("download", lambda started: downloads.append(started))
    add_sheet(opened, TWO_OUTCOMES)
    seen = set()
    for _ in range(steps):
        wait_for_both(tabs, app)
        busy, other = chance.sample(tabs, 2)
        before = shown(other)
        downloads.clear()
        races = other.is_visible("#results") and chance.random() < 0.3
        for _ in range(chance.randint(1, 4)):
            act_at_random(busy if races else chance.choice([busy, busy, other]), app, chance)
        if races:
            # It may be refused or cancelled, but must never give what the other tab shows.
            if chance.random() < 0.5:
                settled(busy)
            before = shown(other)
            other.evaluate(USE, ["#results:not([hidden]) [data-download=excel]", "", 0, None])
        wait_for_both(tabs, app)
        assert all(in_workbook(started.path()) == before for started in downloads)

        make_ready(busy)
        wait_for_both(tabs, app)
        assert shown(busy) == shown(other)
        check_report(busy, app)
        other.wait_for_selector(f"iframe[src='{busy.get_attribute('iframe', 'src')}']")
        assert in_workbook(download(other, "Excel", tmp_path)) == shown(other)
        seen.add(str(shown(other)))

    word = " ".join(it.text for it in docx.Document(download(busy, "Word", tmp_path)).paragraphs)
    assert all(edit[1:] in word for edit in busy.locator(".edits li").all_text_contents())
    assert len(seen) > steps / 2
