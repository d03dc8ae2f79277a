"""A result as HTML for a notebook: no script, and its forest plot as an image."""

import base64

from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.files import figure_spec, to_svg
from xrrmeta._presentation.pages.markup import analysis_html, asset, render


def finding_html(finding: Finding) -> str:
    image = ""
    if finding.status == "ok":
        svg = to_svg(figure_spec(finding, "forest"))
        image = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    analysis = analysis_html(finding, {}, image)
    return str(render("notebook.html", style=asset("analysis.css"), analysis=analysis))
