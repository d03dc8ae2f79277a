"""The report: report.html, and the folder report/ that it loads analyses from on demand.

A page opened from disk may load scripts but not data, so each part is a script that hands over
its analyses. A report of a few analyses holds them itself, and can be sent as one file.
"""

import gzip
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from itertools import count, islice
from pathlib import Path
from typing import Any

from markupsafe import Markup
from platformdirs import user_cache_path

from xrrmeta._common.atomic import replacement
from xrrmeta._findings import COMMON_EVENTS, Finding
from xrrmeta._presentation.charts.agreement_chart import agreement_bars
from xrrmeta._presentation.charts.catalogue import DEFINITIONS, figures_of
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.pages import agreement
from xrrmeta._presentation.pages.markup import (
    STATUS_NAMES,
    analysis_html,
    asset,
    render,
    script_json,
)
from xrrmeta._presentation.pages.overview import Overview
from xrrmeta._presentation.tables.serialise import replacing
from xrrmeta._presentation.words.naming import identifier
from xrrmeta._records import Problem
from xrrmeta._version import __version__

MOST_ON_FRONT_PAGE = 6
ANALYSES_IN_PART = 40
PROBLEMS_SHOWN = 50

_PARTS = "analyses-*.js"


def write_report(findings: Iterable[Finding], problems: Iterable[Problem], outdir: Path) -> None:
    """Write the report in one pass. `problems` are those of no analysis."""
    folder = outdir / "report"
    folder.mkdir(parents=True, exist_ok=True)
    overview = Overview()
    unread = iter(findings)
    first: list[dict[str, Any]] = []
    # The previous report stays whole until this one is.
    with (
        tempfile.TemporaryDirectory(dir=outdir, prefix=".report.") as staging,
        replacing(outdir / "report.html") as front,
    ):
        for number in count():
            if not (batch := list(islice(unread, ANALYSES_IN_PART))):
                break
            pages = [_page(finding) for finding in batch]
            first = first or pages
            for finding in batch:
                overview.add(finding)
            part = Path(staging, _PARTS.replace("*", str(number)))
            part.write_text(f"receivePart({number},{script_json(pages)});\n", encoding="ascii")
        inline = first if len(first) <= MOST_ON_FRONT_PAGE else []
        front.write(_front_page(overview, inline, problems))

        for stale in folder.glob(_PARTS):
            stale.unlink()
        for part in Path(staging).iterdir():
            part.replace(folder / part.name)


def _page(finding: Finding) -> dict[str, Any]:
    figures = figures_of(finding)
    return {
        "id": identifier(finding),
        "html": analysis_html(finding, figures),
        "figures": _drawable(figures),
    }


def _drawable(figures: dict[str, Figure]) -> dict[str, Any]:
    return {kind: {"chart": figure.chart, "data": figure.data} for kind, figure in figures.items()}


def _front_page(
    overview: Overview, inline: list[dict[str, Any]], problems: Iterable[Problem]
) -> str:
    entries = overview.entries
    table = overview.agreement.table()
    bars = {scope: agreement_bars(scope, counts) for scope, counts in table.items()}
    problem_counts, shown = _sample(problems)
    data = {
        "entries": entries,
        "partSize": ANALYSES_IN_PART,
        "inline": [page["figures"] for page in inline],
        "agreement": _drawable(bars),
        "definitions": {name: define() for name, define in DEFINITIONS.items()},
    }
    return render(
        "report.html",
        version=__version__,
        entries=entries,
        statuses={name: overview.statuses[status] for status, name in STATUS_NAMES.items()},
        status_names=STATUS_NAMES,
        agreement=table,
        outcomes=agreement.OUTCOMES,
        methods=overview.agreement.methods,
        rare_share=f"{COMMON_EVENTS:.0%}",
        inline=[page["html"] for page in inline],
        problem_counts=problem_counts,
        problems=shown,
        styles=[asset("analysis.css"), asset("report.css")],
        data=script_json(data),
        scripts=[_vega(), *map(asset, ("charts.js", "list.js", "pages.js"))],
    )


def _sample(problems: Iterable[Problem]) -> tuple[Counter[str], list[Problem]]:
    """The count of each kind, and its first few, so that a common kind hides no rare one."""
    counts: Counter[str] = Counter()
    shown = []
    for problem in problems:
        counts[problem.kind] += 1
        if counts[problem.kind] <= PROBLEMS_SHOWN:
            shown.append(problem)
    return counts, sorted(shown, key=lambda problem: counts[problem.kind])


@cache
def _vega() -> Markup:
    """Bundling takes over a second, so the result is kept between runs where it can be."""
    kept = user_cache_path("xrrmeta") / f"vega-{version('vl-convert-python')}.js.gz"
    try:
        script = gzip.decompress(kept.read_bytes()).decode()
    except (OSError, EOFError, zlib.error):
        script = ""
    if not script:
        import vl_convert

        script = vl_convert.javascript_bundle()  # type: ignore[call-arg]
        with suppress(OSError), replacement(kept) as partial:
            partial.write_bytes(gzip.compress(script.encode()))
    # The bundle declares hundreds of short names, which the function keeps to itself.
    return Markup(f"(() => {{{script}\n}})();")
