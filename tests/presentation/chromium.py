"""Headless Chromium, for the report's tests and its benchmark."""

import shutil
from contextlib import contextmanager

# Without these, Chromium contacts its own services whatever the page does.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
ABSENT = "Chromium is not on PATH (Debian: apt-get install chromium)"


def find_chromium():
    return next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)


@contextmanager
def started_chromium():
    from playwright.sync_api import sync_playwright

    if not (executable := find_chromium()):
        raise RuntimeError(ABSENT)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=FLAGS)


def open_report(page, outdir, fragment=""):
    page.goto((outdir / "report.html").resolve().as_uri() + fragment)
    page.wait_for_selector("body[data-ready]")
