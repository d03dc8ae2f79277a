"""Results as HTML for a notebook: no script, and each forest plot as an image."""

import base64
from collections.abc import Sequence

from markupsafe import Markup

from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.files import drawing_of
from xrrmeta._presentation.pages.markup import analysis_html, asset, render, table_html
from xrrmeta._presentation.words.findings_table import summary_of_findings


def finding_html(finding: Finding) -> str:
    image = ""
    if finding.status == "ok":
        svg = drawing_of(finding, "forest").svg()
        image = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return _styled(analysis_html(finding, {}, image))


def review_html(findings: Sequence[Finding]) -> str:
    """Show one outcome in full, and several as their summary of findings."""
    if len(findings) == 1 + len(findings[0].subgroups):
        return finding_html(findings[0])
    reviews: dict[str, list[Finding]] = {}
    for finding in findings:
        reviews.setdefault(finding.analysis.review, []).append(finding)
    section = Markup('<div class="xrrmeta"><h3>{}</h3>{}</div>')
    tables = (
        section.format(name, table_html(summary_of_findings(outcomes), "Summary of findings"))
        for name, outcomes in reviews.items()
    )
    return _styled(Markup().join(tables))


def _styled(html: Markup) -> str:
    return str(render("notebook.html", style=asset("analysis.css"), analysis=html))
