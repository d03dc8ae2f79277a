"""The HTML templates, which escape every value, and one analysis rendered with them."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding
from xrrmeta._methods.works import cited_in
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.words import lead, measures, rounded_tables, sentences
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
    """One side of a classical result against the exact one."""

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
            "cards": _cards(finding),
            "technical_note": rounded_tables.technical_note(finding, finding.interval),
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
        opening=rounded_tables.opening_table(finding),
        tables=rounded_tables.tables_of(finding),
        studies=rounded_tables.studies_table(finding.analysis),
        stem=file_stem(finding),
        figures=figures,
        image=image,
        **values,
    )


def _cards(finding: Finding) -> list[_Card]:
    """Set the primary or the published result beside the exact one, the leading one first."""
    method = finding.primary.comparator if finding.primary else measures.published(finding)
    if not (method and method.conclusion):
        return []
    sides = [
        ("Exact", lead.exact_of(finding), f"assuming {lead.assumed(finding)}"),
        (method.method, lead.classical(method, finding), f"by {method.description}"),
    ]
    return [
        _Card(
            name,
            it.measure,
            f"{it.estimate} ({it.limits})",
            f"{rounding.level(it.level)} CI, {how}",
        )
        for name, it, how in (sides[::-1] if finding.primary else sides)
    ]


def table_html(table: TextTable, name: str) -> Markup:
    """Write a table. Most of a page is cells, over which a template is ten times as slow."""

    def cells(texts: tuple[str, ...], start: str, end: str) -> str:
        # No cell has a line break: users' text is inert.
        return start + str(escape("\n".join(texts))).replace("\n", end + start) + end

    rows = []
    for texts, reason, heading, leads, remark in table.lines:
        across = f'colspan="{len(table.header)}"'
        if heading:
            rows.append(f'<tr><th scope="rowgroup" {across}>{escape(texts[0])}</th></tr>')
            continue
        rest = len(table.header) - len(texts)
        why = f'<td class="reason" colspan="{rest}">{escape(reason)}</td>' if reason else ""
        start = '<tr class="leads">' if leads else "<tr>"
        rows.append(f"{start}{cells(texts, '<td>', '</td>')}{why}</tr>")
        if remark:
            rows.append(f'<tr class="remark"><td {across}>{escape(remark)}</td></tr>')
    header = cells(table.header, '<th scope="col">', "</th>")
    notes = f'<p class="note">{escape(" ".join(table.notes))}</p>' if table.notes else ""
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
    made.filters.update(inert=inert, thousands="{:,}".format, table=table_html)
    return made
