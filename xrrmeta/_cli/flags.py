"""Command-line flags, made from the settings' own definitions."""

import argparse
import json
import re
from collections.abc import Collection, Iterable
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from xrrmeta._settings.base import Settings


def add_flags(
    parser: argparse.ArgumentParser, title: str, group: type[Settings], skip: Collection[str] = ()
) -> None:
    """Flags that are not given stay absent, so the settings supply every default and check."""
    section = parser.add_argument_group(title)
    for name, field in group.model_fields.items():
        if name in skip:
            continue
        kind = _without_none(field.annotation)
        options: dict[str, Any] = {"metavar": {int: "N", float: "X"}.get(kind, "TEXT")}
        text = field.description or ""
        if kind is bool:
            options = {"action": "store_true"}
        elif get_origin(kind) is dict or (isinstance(kind, type) and issubclass(kind, Settings)):
            options = {"type": _mapping, "metavar": "KEY=VALUE,..."}
        elif get_origin(kind) is list:
            options = {"nargs": "+", "metavar": "VALUE"}
        elif get_origin(kind) is Literal:
            options["metavar"] = "|".join(get_args(kind))
        if field.default_factory is None and field.default not in (None, False, []):
            shown = field.default if isinstance(field.default, list) else [field.default]
            text += f" Default: {' '.join(map(str, shown))}."
        flag = "--" + name.replace("_", "-")
        section.add_argument(
            flag, default=argparse.SUPPRESS, help=text.replace("%", "%%"), **options
        )


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names if hasattr(arguments, name)}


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
