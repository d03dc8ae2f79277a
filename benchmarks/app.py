"""The page, from dropping the infarction data to their forest plot, with the kernels compiled."""

import time

from benchmarks.measure import compile_kernels, new_folder
from tests.app.support import started_app
from tests.app.test_journeys import analyse, drop, settled
from tests.presentation.chromium import started_chromium
from tests.support import PAPER_DATA

SECONDS_TO_CHOOSE_A_FILE = 5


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
        return {"drop to forest plot, s": time.perf_counter() - start}
