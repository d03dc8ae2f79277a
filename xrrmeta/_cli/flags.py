"""Each command's flags. Those of the settings are made from the settings' definitions."""

import argparse
import json
import re
from collections.abc import Collection
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from xrrmeta._errors import InputError
from xrrmeta._methods.presets import SET_BY_PRESET
from xrrmeta._settings.base import Settings
from xrrmeta._settings.comparators import ComparatorSettings
from xrrmeta._settings.export import ExportSettings
from xrrmeta._settings.forest import FigureSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.preset import PresetSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.sensitivity import SensitivitySettings

_INPUT = "a file, folder or glob"
# Given twice, these flags add up.
_REPEATABLE = {"treated_arms", "control_arms", "trial_arms", "subgroup_by", "comparators", "export"}
_REPEATABLE |= {"exclude", "without"}


def _app(command: argparse.ArgumentParser) -> None:
    command.add_argument("--port", type=_port, default=0, metavar="N", help="default: any free one")
    command.add_argument("--no-browser", action="store_true", help="only print the address")


def _add_config_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--config",
        type=_config,
        default={},
        metavar="FILE",
        help="settings in YAML, which flags override",
    )


def _check(command: argparse.ArgumentParser) -> None:
    command.add_argument("input", nargs="+", metavar="INPUT", help=_INPUT)
    _add_config_flag(command)
    add_flags(command, "reading", ReadSettings)


def _analyze(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--report", metavar="DIR", help="write the tables, the report and any --export here"
    )
    _add_output_flags(command)


def _review(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--outdir", dest="report", metavar="DIR", help="also write the report, Word and Excel here"
    )
    _add_output_flags(command)
    command.set_defaults(format="table")


def _add_output_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("input", nargs="+", metavar="FILE", help=_INPUT)
    command.add_argument("--format", choices=["table", "csv", "json"], help="default: table")
    command.add_argument(
        "--rows",
        choices=["summary", "comparators", "sensitivity", "problems"],
        default="summary",
        help="which table csv and json give",
    )
    command.add_argument("--analysis", metavar="ID", help="only this analysis, such as 1.10")
    command.add_argument("--figures", metavar="DIR", help="save each analysis's figures here")
    command.add_argument(
        "--figure-format", choices=["svg", "png", "pdf", "tiff", "eps"], default="svg"
    )
    command.add_argument(
        "--cores", type=_positive, metavar="N", help="for a large report, and figures; default: all"
    )
    _add_report_flags(command)


def _run(command: argparse.ArgumentParser) -> None:
    from xrrmeta._settings.cluster import ClusterSettings

    help_text = f"{_INPUT}; else the paper's data"
    command.add_argument("input", nargs="*", metavar="INPUT", help=help_text)
    _add_workflow_flags(command)
    _add_report_flags(command)
    add_flags(command, "where it runs", ClusterSettings)


def _simulate(command: argparse.ArgumentParser) -> None:
    from xrrmeta._settings.cluster import ClusterSettings
    from xrrmeta._settings.simulation import SimulationDesign

    _add_workflow_flags(command)
    add_flags(command, "design", SimulationDesign)
    add_flags(
        command,
        "method",
        MethodSettings,
        skip={"statistic", "replicates", "search", "model", "measure", "max_tau", "tau_prior"},
    )
    add_flags(
        command,
        "reading --arm-sizes",
        ReadSettings,
        skip={"subgroups", "subgroup_by", "strict", "preset", "without"},
    )
    add_flags(command, "where it runs", ClusterSettings, skip={"chunk_size", "shards"})


FLAGS_OF = {
    "review": _review,
    "app": _app,
    "check": _check,
    "analyze": _analyze,
    "run": _run,
    "simulate": _simulate,
}


def _add_workflow_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("--outdir", metavar="DIR", default="results", help="default: results")
    command.add_argument("--cores", type=_positive, metavar="N", help="default: all")


def _add_report_flags(command: argparse.ArgumentParser) -> None:
    _add_config_flag(command)
    add_flags(command, "preset", PresetSettings)
    add_flags(command, "method", MethodSettings)
    add_flags(command, "reading", ReadSettings, skip={"preset"})
    add_flags(command, "sensitivity analyses", SensitivitySettings)
    add_flags(command, "comparisons", ComparatorSettings)
    add_flags(command, "figures", FigureSettings)
    add_flags(command, "documents", ExportSettings)


def add_flags(
    parser: argparse.ArgumentParser, title: str, group: type[Settings], skip: Collection[str] = ()
) -> None:
    """Add a flag for each setting of a group.

    Flags that are not given stay absent, so the settings supply every default and check.
    """
    section = parser.add_argument_group(title)
    for name, field in group.model_fields.items():
        if name in skip:
            continue
        kind = _without_none(field.annotation)
        options: dict[str, Any] = {"metavar": {int: "N", float: "X"}.get(kind, "TEXT")}
        text = field.description or ""
        if name in _REPEATABLE:
            options = {"nargs": "+", "action": "extend", "metavar": "VALUE"}
        elif name == "term_groups":
            options = {"metavar": "FILE"}
        elif kind is bool:
            # A setting that can be on by default needs a --no- form.
            on = field.default or name in SET_BY_PRESET
            options = {"action": argparse.BooleanOptionalAction if on else "store_true"}
        elif get_origin(kind) is dict or (isinstance(kind, type) and issubclass(kind, Settings)):
            options = {"type": _mapping, "metavar": "KEY=VALUE,..."}
        elif get_origin(kind) is list:
            options = {"nargs": "+", "metavar": "VALUE"}
        elif get_origin(kind) is Literal:
            options["metavar"] = "|".join(get_args(kind))
        if field.default_factory is None and field.default not in (None, False, True, []):
            shown = field.default if isinstance(field.default, list) else [field.default]
            other = ", or the preset's" if name in SET_BY_PRESET else ""
            other = ", and review in `xrrmeta review`" if name == "preset" else other
            text += f" Default: {' '.join(map(str, shown))}{other}."
        flag = "--" + name.replace("_", "-")
        section.add_argument(
            flag, default=argparse.SUPPRESS, help=text.replace("%", "%%"), **options
        )


def given(arguments: argparse.Namespace, group: type[Settings]) -> dict[str, Any]:
    """Collect a group's settings from the config file and the flags, which outrank it."""
    values = getattr(arguments, "config", {}) | vars(arguments)
    return {name: value for name, value in values.items() if name in group.model_fields}


def _config(path: str) -> dict[str, Any]:
    import yaml

    from xrrmeta._settings.workflow import WorkflowSettings

    try:
        values = yaml.safe_load(Path(path).read_bytes()) or {}
        if not isinstance(values, dict):
            raise InputError("it should be a mapping of settings")
        WorkflowSettings.parse(values)
    except (OSError, yaml.YAMLError, InputError) as error:
        raise argparse.ArgumentTypeError(f"{path}: {error}") from None
    if named := [name for name in ("input", "outdir") if values.get(name) not in (None, "results")]:
        raise argparse.ArgumentTypeError(f"{path} sets {named[0]}: give that on the command line")
    return values


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**16:
        raise argparse.ArgumentTypeError(f"{text!r} should be a number from 0 to 65535")
    return int(text)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} should be a whole number, at least 1")
    return int(text)


def _without_none(annotation: Any) -> Any:
    return get_args(annotation)[0] if get_origin(annotation) in (Union, UnionType) else annotation


def _mapping(text: str) -> Any:
    if text.lstrip().startswith("{"):
        try:
            return json.loads(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{text!r} is not JSON: {error}") from None
    # A comma ends a value only before the next key, since column names can hold commas.
    pairs = [pair.partition("=") for pair in re.split(r",(?=\s*[\w-]+\s*=)", text)]
    if not all(equals for _, equals, _ in pairs):
        raise argparse.ArgumentTypeError(f"{text!r} should be key=value,key=value or JSON")
    return {key.strip(): value.strip() for key, _, value in pairs}
