"""The files that restate the settings, made from their one definition by `make generated`."""

import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from pydantic.fields import FieldInfo

from xrrmeta._methods.presets import SET_BY_PRESET
from xrrmeta._settings.base import Settings
from xrrmeta._settings.cluster import ClusterSettings
from xrrmeta._settings.comparators import ComparatorSettings
from xrrmeta._settings.export import ExportSettings
from xrrmeta._settings.forest import FigureSettings, ForestSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.sensitivity import SensitivitySettings
from xrrmeta._settings.simulation import SimulationDesign
from xrrmeta._settings.workflow import WorkflowSettings

# Their defaults depend on the preset or the model, so the config file must not fix them.
SET_ELSEWHERE = {"statistic", *SET_BY_PRESET}
_GROUPS = {
    "Files": ["input", "outdir"],
    "Method": ["preset", *MethodSettings.model_fields],
    "Reading": [name for name in ReadSettings.model_fields if name != "preset"],
    "Sensitivity analyses": list(SensitivitySettings.model_fields),
    "Comparisons": list(ComparatorSettings.model_fields),
    "Figures": list(FigureSettings.model_fields),
    "Documents": list(ExportSettings.model_fields),
    "Where it runs": list(ClusterSettings.model_fields),
}

_PAGE = """\
# Settings

A setting has one name: a keyword in Python, a key in `config/config.yaml` or after
`snakemake --config`, and a flag with hyphens (`--confidence-level`). Python and `xrrmeta analyze`
take those under Method, Reading, Sensitivity analyses, Comparisons and Figures. A flag takes a
mapping as `key=value,key=value` or as JSON. `make generated` writes this page.
"""


def documents() -> dict[str, str]:
    """Each file's text, by its path in a clone."""
    schema = yaml.safe_dump(_schema(), sort_keys=False, allow_unicode=True)
    return {
        "config/config.yaml": "\n".join(_config()) + "\n",
        "docs/settings.md": "\n".join(_page()) + "\n",
        "workflow/schemas/config.schema.yaml": "# Written by `make generated`.\n" + schema,
    }


def _schema() -> dict[str, Any]:
    schema = WorkflowSettings.model_json_schema()
    for name in SET_ELSEWHERE:
        entry = schema["properties"][name]
        entry.update(type=[entry["type"], "null"], default=None)
        entry.get("enum", []).append(None)
    return schema


def _fields(model: type[Settings], names: list[str]) -> Iterator[tuple[str, FieldInfo, Any]]:
    defaults = model().model_dump(mode="json")
    for name in names:
        field = model.model_fields[name]
        yield name, field, None if name in SET_ELSEWHERE else defaults[name]


def _entries(model: type[Settings], names: list[str], indent: str = "") -> Iterator[str]:
    for name, field, default in _fields(model, names):
        comment = f"{indent}# "
        yield textwrap.fill(
            str(field.description), 100, initial_indent=comment, subsequent_indent=comment
        )
        flow = None if isinstance(default, list | dict) else False
        text = yaml.safe_dump({name: default}, default_flow_style=flow, sort_keys=False)
        yield textwrap.indent(text.rstrip(), indent)


def _config() -> Iterator[str]:
    yield "# Every setting at its default. Edit it, or override with: snakemake --config key=value"
    yield "# null leaves a setting to the preset or the model."
    for title, names in _GROUPS.items():
        yield f"\n## {title}\n"
        yield from _entries(WorkflowSettings, names)
    yield "\n## The target `simulation`\n\nsimulation:"
    yield from _entries(SimulationDesign, list(SimulationDesign.model_fields), "  ")


def _table(model: type[Settings], names: list[str]) -> Iterator[str]:
    yield "| name | default | meaning |\n|---|---|---|"
    for name, field, default in _fields(model, names):
        shown = "" if default is None or isinstance(default, dict) else f"`{json.dumps(default)}`"
        if name in SET_BY_PRESET:
            shown = f"`{json.dumps(field.default)}`, or the preset's"
        choices = model.model_json_schema()["properties"][name].get("enum", [])
        listed = f" One of `{'`, `'.join(filter(None, choices))}`." if choices else ""
        yield f"| `{name}` | {shown} | {field.description}{listed} |"


def _page() -> Iterator[str]:
    yield _PAGE.rstrip()
    for title, names in _GROUPS.items():
        yield f"\n## {title}\n"
        yield from _table(WorkflowSettings, names)
    yield "\n## The forest plot\n\nThese are keys under `forest`, and keywords of `save_figure`.\n"
    yield from _table(ForestSettings, list(ForestSettings.model_fields))
    yield "\n## Simulation\n\nThese are keys under `simulation`, and flags of `xrrmeta simulate`.\n"
    yield from _table(SimulationDesign, list(SimulationDesign.model_fields))


if __name__ == "__main__":
    for path, text in documents().items():
        Path(path).write_text(text, encoding="utf-8")
