"""What a simulation leaves: simulation.csv, its figures, a page with both, and the design."""

import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import jinja2

from xrrmeta._common.atomic import write_text
from xrrmeta._presentation.charts.files import FIGURE_FORMATS, save_chart
from xrrmeta._presentation.simulation.chart import chart, looks
from xrrmeta._presentation.tables.rows import Row
from xrrmeta._presentation.tables.serialise import replacing, write_csv
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.simulation import SimulationDesign
from xrrmeta._version import FORMAT_VERSION, METHOD_VERSION, __version__

_FIGURE_PREFIX = "event-rate-"


def write_simulation(
    rows: Sequence[Row], design: SimulationDesign, settings: MethodSettings, folder: Path
) -> None:
    with replacing(folder / "simulation.csv") as file:
        write_csv(file, rows, list(rows[0]))
    record = {
        "format_version": FORMAT_VERSION,
        "method_version": METHOD_VERSION,
        "versions": {"xrrmeta": __version__},
        "design": design.model_dump(),
        "settings": settings.model_dump(exclude={"statistic", "tau_prior"}),
    }
    write_text(folder / "run.json", json.dumps(record, indent=2) + "\n")

    sections = []
    for rate in dict.fromkeys(design.event_rates):
        at_rate = [row for row in rows if row["event_rate"] == rate]
        stem = f"{_FIGURE_PREFIX}{rate}"
        save_chart(
            chart(at_rate, settings.alpha), *(folder / f"{stem}.{it}" for it in FIGURE_FORMATS)
        )
        sections.append({"rate": rate, "figure": f"{stem}.svg", "rows": at_rate})
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        sections=sections,
        design=design,
        settings=settings,
        looks=looks(design.chosen_methods),
        version=__version__,
    )
    write_text(folder / "simulation.html", page)
