"""The HTML templates, which escape every value, and one analysis rendered with them."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from xrrmeta._common.text import inert
from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.parts import Figure
from xrrmeta._presentation.words import rounded_tables, sentences
from xrrmeta._presentation.words.methods_paragraph import CITATION, methods_paragraph
from xrrmeta._presentation.words.naming import file_stem
from xrrmeta._presentation.words.sentences import warnings_of

STATUS_NAMES = {
    "ok": "Analysed",
    "no_events": "No events",
    "invalid": "Invalid",
    "failed": "Failed",
}


def render(template: str, **values: Any) -> Markup:
    return Markup(_environment().get_template(template).render(values))


def asset(name: str) -> Markup:
    return Markup((files(__package__) / "templates" / name).read_text(encoding="utf-8"))


def script_json(value: Any) -> Markup:
    """Strict JSON that cannot end, or open a comment in, the script element that holds it."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))


def analysis_html(finding: Finding, figures: Mapping[str, Figure], image: str = "") -> Markup:
    """`figures` get places for the page to draw them in; `image` is a forest plot ready drawn."""
    values: dict[str, Any] = {"results": None}
    if finding.interval and finding.interval.studies_used:
        values = {
            "results": rounded_tables.results_table(finding, finding.interval),
            "model": rounded_tables.model_line(finding, finding.interval),
            "sensitivity": rounded_tables.sensitivity_tables(finding),
            "methods": methods_paragraph(finding, finding.interval),
            "citation": CITATION,
        }
    return render(
        "analysis.html",
        title=sentences.title(finding.analysis),
        source=sentences.source(finding.analysis),
        status="" if finding.status == "ok" else STATUS_NAMES[finding.status],
        sentences=sentences.sentences(finding),
        warnings=warnings_of(finding),
        studies=rounded_tables.studies_table(finding.analysis),
        stem=file_stem(finding),
        figures=figures,
        image=image,
        **values,
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(str(__package__)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(inert=inert, thousands="{:,}".format)
    return environment
