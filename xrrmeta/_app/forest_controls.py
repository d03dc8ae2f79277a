"""The boxes for the forest plot's layout, and the action that sets it. No result depends on it."""

import re
from typing import Any

from xrrmeta._app import typed_numbers
from xrrmeta._app.state import Change, State
from xrrmeta._app.wording import label_of
from xrrmeta._app.work import FOREST, RefusedValue
from xrrmeta._common.column_names import SORT_KEYS, headings_of
from xrrmeta._common.text import inert
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.forest import ROWS, ForestSettings

Choices = list[tuple[str, str]]

_LONGEST_TEXT = 1_000
# Each box that takes text, with its help.
_TEXTS = {
    "title": "Left empty, it is the analysis's name.",
    "caption": "Left empty, it says what the plot shows.",
    "left": "Such as Favours aspirin.",
    "right": "Such as Favours placebo.",
    "limits": "Such as 0.1 to 10.",
    "width": "",
    "font_size": "",
    "dpi": "Of a PNG or a TIFF.",
}
_SIDES = ("left", "right")
_OPTIONAL = {"title": "Title", "caption": "Caption", "favours": "Labels under the axis"}
_ROWS = {
    "studies": "Studies",
    "subgroups": "Subgroups",
    "assumptions": "Other amounts of heterogeneity",
    "prediction": "Prediction interval",
    "heterogeneity": "Heterogeneity",
    "comparators": "Other methods",
}
_COLUMNS_BEFORE, _COLUMNS_AFTER = ("year", "subgroup"), ("counts", "estimate", "weight")
_BIAS = "risk_of_bias"


def forest_boxes(state: State) -> list[dict[str, Any]]:
    style, headings = _style(state.work.settings), headings_of(*state.analyses)
    labels = style.favours if isinstance(style.favours, list) else ["", ""]
    texts = {name: getattr(style, name, None) for name in _TEXTS}
    texts |= dict(zip(_SIDES, labels, strict=True))
    sheet = [(it, inert(it)) for it in dict.fromkeys([*headings, *style.sheet_columns])]
    orders = [(key, key.capitalize()) for key in SORT_KEYS] + sheet
    reversed_orders = [(f"-{key}", f"{words}, reversed") for key, words in orders]
    others: dict[str, tuple[str, Choices, Any]] = {
        "sort": ("choice", [("", "As in the file"), *orders, *reversed_orders], style.sort or ""),
        "columns": ("several", *_columns(state, style, sheet)),
        "rows": ("several", [(it, _ROWS[it]) for it in ROWS], [*filter(style.shows, ROWS)]),
        "parts": ("several", [*_OPTIONAL.items()], [it for it in _OPTIONAL if getattr(style, it)]),
        "greyscale": ("boolean", [], style.greyscale),
    }
    described = {name: ("string", Choices(), _text(it)) for name, it in texts.items()} | others
    refused = {value.name: value for value in state.work.refused}
    boxes = []
    for key, (kind, choices, value) in described.items():
        name = f"{FOREST}.{key}"
        fault = state.unmatched.get(name, "")
        if name in refused:
            value, fault = refused[name].typed, refused[name].reason
        words = {"label": label_of(name), "help": _TEXTS.get(key, ""), "refusal": fault}
        boxes.append({"name": name, "kind": kind, "choices": choices, "value": value, **words})
    return boxes


def lay_out(change: Change, name: str, typed: bool | str | list[str]) -> None:
    """Set one part of the layout from what its box holds."""
    work, key = change.work, name.removeprefix(f"{FOREST}.")
    if name not in (box["name"] for box in forest_boxes(change.before)):
        raise InputError(f"The page has no setting {quote(name)}.")
    if len(str(typed)) > _LONGEST_TEXT:
        raise InputError(f"That is too long for “{label_of(name)}”.")
    work.refused = [value for value in work.refused if value.name != name]
    style = _style(work.settings)
    try:
        style = style.with_changes(_changes(style, key, typed))
    except InputError as error:
        # The setting's own message names it, and ends with what the value should be.
        should = re.search(r"should be .*", str(error))
        reason = f"It {should[0]}" if should else str(error)
        if key == "limits":
            reason = "Give two ends with no effect between them, such as 0.1 to 10."
        work.refused.append(RefusedValue(file="", name=name, typed=typed, reason=reason))
    work.settings.pop(FOREST, None)
    if chosen := style.model_dump(mode="json", exclude_defaults=True):
        work.settings[FOREST] = chosen


def _style(settings: dict[str, Any]) -> ForestSettings:
    return AnalysisSettings.parse(settings).forest


def _changes(style: ForestSettings, key: str, typed: bool | str | list[str]) -> dict[str, Any]:
    if key == "parts" and isinstance(typed, list):
        return {part: part in typed and (getattr(style, part) or True) for part in _OPTIONAL}
    if not isinstance(typed, str):
        return {key: typed}
    text = typed.strip()
    if key in _SIDES:
        labels = list(style.favours) if isinstance(style.favours, list) else ["", ""]
        labels[_SIDES.index(key)] = text
        return {"favours": labels if any(labels) else True}
    if not text:
        return {key: None}
    if key == "limits":
        return {key: [_signed(end) for end in re.split(r"\s*(?:to|;|–|,\s)\s*|\s+", text)]}
    if key == "dpi":
        return {key: typed_numbers.whole_number(text)}
    return {key: typed_numbers.small_number(text) if key in ("width", "font_size") else text}


def _signed(typed: str) -> float:
    digits = typed.lstrip("-−")
    return typed_numbers.follow_up_time(digits) * (1 if digits == typed else -1)


def _columns(state: State, style: ForestSettings, sheet: Choices) -> tuple[Choices, list[str]]:
    """Give the columns that these studies can fill, in the plot's order, and those shown."""
    studies = [study for analysis in state.analyses for study in analysis.studies]
    before = [name for name in _COLUMNS_BEFORE if any(getattr(it, name) for it in studies)]
    after = [*_COLUMNS_AFTER, *[_BIAS] * any(it.bias_domains for it in state.analyses)]
    lacks_year = any(it.year and str(it.year) not in it.label for it in studies)
    shown = [*["year"] * lacks_year, *after] if style.columns is None else style.columns

    def worded(names: list[str]) -> Choices:
        return [(name, name.replace("_", " ").capitalize()) for name in names]

    return [*worded(before), *sheet, *worded(after)], shown


def _text(value: Any) -> str:
    if isinstance(value, list):
        return " to ".join(map(_text, value))
    if value is None or isinstance(value, bool):
        return ""
    return value if isinstance(value, str) else f"{value:.15g}"
