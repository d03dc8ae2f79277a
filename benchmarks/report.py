"""The size of a run's report, and how long its front page takes to become usable."""

import time
from pathlib import Path

from tests.presentation.chromium import open_report, started_chromium


def run(outdir: Path) -> dict[str, float]:
    """Usable means that the list answers and the plots are drawn. The browser is already open."""
    files = [outdir / "report.html", *(outdir / "report").iterdir()]
    with started_chromium() as browser:
        page = browser.new_page()
        start = time.perf_counter()
        open_report(page, outdir)
        seconds = time.perf_counter() - start
    return {
        "report_mb": sum(file.stat().st_size for file in files) / 1e6,
        "front_page_seconds": seconds,
    }
