"""The HTML templates, which escape every value, and one analysis rendered with them."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding, Interval
from xrrmeta._methods.works import cited_in
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.words import measures, rounded_tables, sentences
from xrrmeta._presentation.words.methods_paragraph import methods_paragraph
from xrrmeta._presentation.words.naming import file_stem
from xrrmeta._presentation.words.table import TextTable

STATUS_NAMES = {
    "ok": "Analysed",
    "no_events": "No events",
    "invalid": "Invalid",
    "failed": "Failed",
}

_PACKAGE = str(__package__)


class _Card(NamedTuple):
    """One side of published against exact."""

    name: str
    measure: str
    result: str
    detail: str


def render(template: str, **values: Any) -> Markup:
    return Markup(environment().get_template(template).render(values))


def asset(name: str, package: str = _PACKAGE) -> Markup:
    return Markup((files(package) / "templates" / name).read_text(encoding="utf-8"))


def analysis_html(finding: Finding, figures: Mapping[str, Figure], image: str = "") -> Markup:
    """`figures` get places for the page to draw them in; `image` is a forest plot ready drawn."""
    values: dict[str, Any] = {"cards": ()}
    if finding.interval and finding.interval.studies_used:
        methods = methods_paragraph(finding, finding.interval)
        values = {
            "cards": _cards(finding, finding.interval),
            "model": rounded_tables.model_line(finding, finding.interval),
            "methods": methods,
            "references": cited_in(methods),
        }
    return render(
        "analysis.html",
        title=sentences.title(finding.analysis),
        source=sentences.source(finding.analysis),
        status="" if finding.status == "ok" else STATUS_NAMES[finding.status],
        paragraphs=[" ".join(paragraph) for paragraph in sentences.paragraphs(finding)],
        warnings=sentences.warnings_of(finding),
        tables=rounded_tables.tables_of(finding),
        studies=rounded_tables.studies_table(finding.analysis),
        stem=file_stem(finding),
        figures=figures,
        image=image,
        **values,
    )


def _cards(finding: Finding, interval: Interval) -> list[_Card]:
    published = measures.published(finding)
    if not (published and published.conclusion):
        return []
    level = rounding.level(measures.level_of(published, finding))
    return [
        _Card(
            published.method,
            published.measure,
            measures.classical_result(published),
            f"{level} interval, by {published.description}",
        ),
        _Card(
            "Exact",
            measures.measure_name(finding),
            measures.with_limits(interval.ratios),
            f"{rounded_tables.interval_heading(finding)}, by exact inference",
        ),
    ]


def _table_html(table: TextTable, name: str) -> Markup:
    """Most of a page's values are cells, and a template would take ten times as long over them."""

    def cells(texts: tuple[str, ...], start: str, end: str) -> str:
        # No cell has a line break: users' text is inert.
        return start + str(escape("\n".join(texts))).replace("\n", end + start) + end

    rows = []
    for texts, reason, _ in table.lines:
        rest = len(table.header) - len(texts)
        why = f'<td class="reason" colspan="{rest}">{escape(reason)}</td>' if reason else ""
        rows.append(f"<tr>{cells(texts, '<td>', '</td>')}{why}</tr>")
    header = cells(table.header, '<th scope="col">', "</th>")
    notes = "".join(f'<p class="note">{escape(note)}</p>' for note in table.notes)
    return Markup(
        f'<div class="scroll" tabindex="0" role="region" aria-label="{escape(name)}">'
        f'<table class="text-{table.text_columns}"><thead><tr>{header}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>{notes}"
    )


@cache
def environment(package: str = _PACKAGE) -> Environment:
    """It looks in the package's folder of templates, and then in ours."""
    made = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(_PACKAGE)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    made.filters.update(inert=inert, thousands="{:,}".format, table=_table_html)
    return made
