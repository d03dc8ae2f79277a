"""report.html itself."""

import base64
import gzip
import hashlib
import zlib
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from typing import Any

from markupsafe import Markup
from platformdirs import user_cache_path

from xrrmeta._common.atomic import replacement
from xrrmeta._findings import COMMON_EVENTS
from xrrmeta._findings.classical import AS_PUBLISHED
from xrrmeta._findings.screening import Adjusted
from xrrmeta._methods.comparators import COMPARATORS
from xrrmeta._presentation.charts.agreement_chart import agreement_bars
from xrrmeta._presentation.charts.catalogue import definitions
from xrrmeta._presentation.charts.parts import drawable
from xrrmeta._presentation.charts.renderer import call_vl_convert
from xrrmeta._presentation.pages import agreement
from xrrmeta._presentation.pages.compression import decompress, script_json
from xrrmeta._presentation.pages.markup import STATUS_NAMES, asset, environment, render
from xrrmeta._presentation.pages.overview import Entry, Overview
from xrrmeta._presentation.pages.section import Section
from xrrmeta._presentation.words import findings_table
from xrrmeta._records import Problem
from xrrmeta._version import __version__

MOST_ON_FRONT_PAGE = 6
PROBLEMS_SHOWN = 50

_SCRIPTS = ("store.js", "narrow_forest.js", "charts.js", "list.js", "findings.js")


@dataclass
class Contents:
    """All that the front page holds. Only a screen's terms grow with the run."""

    overview: Overview = field(default_factory=Overview)
    # The number of lists, of which the first is held here.
    lists: int = 0
    first_list: list[dict[str, Any]] = field(default_factory=list)
    # In a small report, the compressed pages by the name of their file.
    held: dict[str, str] = field(default_factory=dict)
    terms: list[tuple[Any, Adjusted]] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.overview.statuses.total()


def front_page(
    contents: Contents, problems: Iterable[Problem], screen: Section | None = None
) -> str:
    overview = contents.overview
    inline = []
    if contents.size <= MOST_ON_FRONT_PAGE and not screen:
        inline = [page for compressed in contents.held.values() for page in decompress(compressed)]
    table = {} if inline or screen else overview.agreement.table()
    bars = {scope: agreement_bars(scope, counts) for scope, counts in table.items()}
    totals = {scope: overview.agreement.total(scope) for scope in table}
    data = {
        "size": contents.size,
        "fields": Entry._fields,
        "lists": contents.lists,
        "held": {"list-0": contents.first_list, **contents.held},
        "severalMeasures": len(overview.measures) > 1,
        "findings": {"header": overview.findings_header, "notes": findings_table.NOTES},
        "figures": drawable({**bars, **(screen.figures if screen else {})}),
        "screen": screen.data if screen else None,
        "definitions": {name: define() for name, define in definitions().items()},
    }
    scripts = [_vega(), *map(asset, _SCRIPTS)]
    scripts += [*([Markup(screen.script)] if screen else []), asset("pages.js")]
    problem_counts, shown = _sample(problems)
    return render(
        "report.html",
        version=__version__,
        policy=_policy(scripts),
        size=contents.size,
        statuses={name: overview.statuses[status] for status, name in STATUS_NAMES.items()},
        status_names=STATUS_NAMES,
        measure=next(iter(overview.measures)) if len(overview.measures) == 1 else "estimate",
        one_review=len(overview.reviews) == 1,
        screen=screen.html if screen else "",
        published=overview.agreement.published(contents.size),
        totals=totals,
        has_unused=any(
            sum(row) < totals[scope] for scope in table for row in table[scope].values()
        ),
        explained=_explained(overview.agreement.methods),
        **overview.basis._asdict(),
        agreement=table,
        outcomes=agreement.OUTCOMES,
        against_published=agreement.AGAINST_PUBLISHED,
        methods=overview.agreement.methods,
        rare_share=f"{COMMON_EVENTS:.0%}",
        inline=inline,
        # A screen lists its own terms.
        listed=contents.size > len(contents.terms),
        problem_counts=problem_counts,
        problems=shown,
        styles=[asset("analysis.css"), asset("report.css"), Markup(screen.style if screen else "")],
        data=script_json(data),
        scripts=scripts,
    )


def warm_up() -> None:
    """Do the work that every report shares, ahead of the first one."""
    _vega()
    for template in ("report.html", "analysis.html"):
        environment().get_template(template)


def _explained(methods: Iterable[str]) -> str:
    meanings = {name: it.description for name, it in COMPARATORS.items()}
    meanings[AS_PUBLISHED] = "the review's own method for each outcome"
    return " ".join(f"{name}: {meanings[name]}." for name in methods)


def _policy(scripts: Iterable[str]) -> str:
    digests = (hashlib.sha256(script.encode()).digest() for script in scripts)
    hashes = " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
    return (
        f"default-src 'none'; script-src 'self' file: {hashes}; style-src 'unsafe-inline'; "
        "img-src data: blob:; base-uri 'none'; form-action 'none'"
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
    name, script = f"vega-{version('vl-convert-python')}.js.gz", ""
    with suppress(OSError, RuntimeError, EOFError, zlib.error):
        script = gzip.decompress((user_cache_path("xrrmeta") / name).read_bytes()).decode()
    if not script:
        script = call_vl_convert("javascript_bundle")
        with (
            suppress(OSError, RuntimeError),
            replacement(user_cache_path("xrrmeta") / name) as partial,
        ):
            partial.write_bytes(gzip.compress(script.encode()))
    # The bundle declares hundreds of short names, which the function keeps to itself.
    return Markup(f"(() => {{{script}\n}})();")
