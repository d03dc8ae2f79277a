"""Writes the public functions' keywords, and their descriptions, from the settings' definitions."""

import json
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from xrrmeta._methods.presets import REVIEW_PRESET
from xrrmeta._settings.analysis import AnalysisSettings, ReportSettings
from xrrmeta._settings.base import Settings
from xrrmeta._settings.comparators import ComparatorSettings
from xrrmeta._settings.documents import SET_ELSEWHERE
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings

_METHOD = ["preset", *MethodSettings.model_fields]
_COUNTS = ["person_time", "round_counts", "decimal", "swap_arms", "exclude"]
_OF_AN_INTERVAL = {"confidence_level", "step", "search"}
_SUBSETS = ["without", "leave_one_out", "cumulative"]
# By file and function: the settings that can apply to it.
_KEYWORDS: dict[str, dict[str, Iterable[str]]] = {
    "counts.py": {
        "exact_meta": [*_METHOD, *_COUNTS, *_SUBSETS, *ComparatorSettings.model_fields],
        "pvalue": [name for name in (*_METHOD, *_COUNTS) if name not in _OF_AN_INTERVAL],
    },
    "files.py": {
        "read": [name for name in ReadSettings.model_fields if name != "without"],
        "analyze": dict.fromkeys([*_METHOD, *AnalysisSettings.model_fields]),
    },
    "review.py": {
        "review": [
            it for it in dict.fromkeys([*_METHOD, *ReportSettings.model_fields]) if it != "export"
        ]
    },
}


def sources() -> dict[Path, str]:
    """Give each file's text with its keywords up to date."""
    texts = {}
    for file, functions in _KEYWORDS.items():
        path = Path(__file__).with_name(file)
        texts[path] = path.read_text(encoding="utf-8")
        for function, names in functions.items():
            texts[path] = _with_keywords(texts[path], function, list(names))
    return texts


def _with_keywords(text: str, function: str, names: list[str]) -> str:
    keywords, entries = [], []
    for name in names:
        field = ReportSettings.model_fields[name]
        is_fixed = name not in SET_ELSEWHERE and isinstance(field.default, bool | int | float | str)
        default = field.default if is_fixed else None
        default = REVIEW_PRESET.name if (function, name) == ("review", "preset") else default
        shown = json.dumps(default) if isinstance(default, str) else repr(default)
        kind = _annotation(field.annotation)
        keywords.append(f"    {name}: {kind}{' | None' * (default is None)} = {shown},\n")
        usual = f"default {shown}" if default is not None else "optional"
        meaning = textwrap.indent(textwrap.fill(str(field.description), 92), " " * 8)
        entries.append(f"    {name} : {kind}, {usual}\n{meaning}\n")
    pattern = (
        rf"(def {function}\(.*?# The settings.*?\n).*?(    \*\*others.*?Other Parameters\n.*?\n)"
        r".*?(\n    [A-Z]\w+\n    ---)"
    )

    def filled(match: re.Match[str]) -> str:
        return "".join([match[1], *keywords, match[2], *entries, match[3]])

    return re.sub(pattern, filled, text, count=1, flags=re.DOTALL)


def _annotation(kind: Any) -> str:
    """Spell a setting's type as a caller may give it."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return " | ".join(_annotation(part) for part in parts if part is not NoneType)
    if origin is Literal:
        return f"Literal[{', '.join(map(json.dumps, parts))}]"
    if origin is list:
        return "str | Sequence[str]"
    if origin is dict or (isinstance(kind, type) and issubclass(kind, Settings)):
        return "Mapping[str, Any]"
    return str(kind.__name__) if kind in (bool, int, float, str) else "Any"


if __name__ == "__main__":
    for source, updated in sources().items():
        source.write_text(updated, encoding="utf-8")
