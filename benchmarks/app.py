"""The page: from dropping the infarction data to their forest plot, and editing a large sheet."""

import time

from benchmarks.measure import compile_kernels, new_folder
from tests.app.browsing import analyse, drop, enter, press, settled
from tests.app.support import started_app
from tests.presentation.chromium import started_chromium
from tests.support import PAPER_DATA

SECONDS_TO_CHOOSE_A_FILE = 5
HEADER = "study,events_treated,n_treated,events_control,n_control\n"


def run():
    compile_kernels()
    text = (PAPER_DATA / "rosiglitazone_mi.csv").read_text(encoding="utf-8")
    with started_chromium() as browser, started_app(new_folder("app")) as app:
        page = browser.new_page()
        page.goto(app.address)
        settled(page)
        time.sleep(SECONDS_TO_CHOOSE_A_FILE)
        start = time.perf_counter()
        drop(page, "infarction.csv", text)
        analyse(page).locator("[data-kind=forest] svg").wait_for()
        figures = {"drop to forest plot, s": time.perf_counter() - start}
        press(page, "Remove infarction.csv")
        return figures | large_sheet(page)


def large_sheet(page):
    """Time the page's answers with 2,000 studies, from the action until it is drawn."""
    rows = "".join(f"Trial {at},{at % 7},{at + 99},{at % 5},{at + 90}\n" for at in range(2000))
    sheet = {"name": "large.csv", "mimeType": "text/csv", "buffer": (HEADER + rows).encode()}
    actions = {
        "shown": lambda: page.set_input_files("#chooser", sheet),
        "count corrected": lambda: enter(page.locator(".studies td input").first, "9"),
        "arms swapped": lambda: page.click("text=Swap the arms"),
    }
    figures = {}
    for name, action in actions.items():
        start = time.perf_counter()
        action()
        settled(page)
        figures[f"2,000 studies, {name}, s"] = time.perf_counter() - start
    return figures
