"""The setting `forest`, which lays out the forest plot. No result depends on it."""

import json
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, Literal, get_args

from pydantic import Field, ValidationInfo, field_validator

from xrrmeta._common.column_names import COLUMNS, SORT_KEYS, heading_named, renamed, unknown_column
from xrrmeta._errors import InputError
from xrrmeta._settings.base import Settings

RowKind = Literal[
    "studies", "subgroups", "assumptions", "prediction", "heterogeneity", "comparators"
]
ROWS: tuple[RowKind, ...] = get_args(RowKind)
_TRUTH = {"true": True, "false": False}


class ForestSettings(Settings):
    title: str | bool = Field(
        True, description="Text above the plot, or false for none. Default: the analysis's name."
    )
    caption: str | bool = Field(
        True, description="Text beneath the plot, or false for none. Default: what the plot shows."
    )
    favours: list[str] | bool = Field(
        True,
        description="The labels to the left and the right of no effect, such as "
        "`Favours aspirin,Favours placebo`, or false for none. Default: those of a RevMan file.",
    )
    limits: list[float] | None = Field(
        None, description="The ends of the axis, such as `0.1,10`. Default: chosen to fit."
    )
    sort: str | None = Field(
        None,
        description=f"Order the studies by {', '.join(SORT_KEYS)} or a column of the sheet. "
        "A minus before it, as in `-weight`, reverses the order. Default: the file's order.",
    )
    columns: list[str] | None = Field(
        None,
        description=f"The columns after the study's name, in order: any of {', '.join(COLUMNS)}, "
        "and the sheet's columns. `ablat as Latitude` or `counts as Aspirin vs Placebo` sets a "
        "heading. The plot is always drawn, before the estimate unless it is "
        "placed. Default: counts, estimate, and year, weight and risk_of_bias where they apply.",
    )
    rows: list[RowKind] | None = Field(
        None,
        description=f"What to show besides the leading result and its cautions: any of "
        f"{', '.join(ROWS)}. Default: all.",
    )
    width: float | None = Field(
        None, ge=40, le=1000, description="Width in millimetres. Default: what the columns need."
    )
    font_size: float | None = Field(
        None, ge=4, le=36, description="Size of the text in points. Default: 9, or 8 with a width."
    )
    dpi: int | None = Field(
        None, ge=50, le=2400, description="Dots an inch of a PNG or a TIFF. Default: 300."
    )
    greyscale: bool = Field(False, description="Draw in black, white and grey.")

    @field_validator("title", "caption", mode="before")
    @classmethod
    def _accept_truth_as_text(cls, value: Any) -> Any:
        if value is None or isinstance(value, bool):
            return value is not False
        if isinstance(value, int | float):
            return str(value)
        if isinstance(value, str):
            return _TRUTH.get(value.strip().casefold(), value.strip() or False)
        raise ValueError("should be text, or false")

    @field_validator("favours", mode="before")
    @classmethod
    def _take_two_labels(cls, value: Any) -> Any:
        if isinstance(value, str):
            value = _TRUTH.get(value.strip().casefold(), value)
        if value is None or isinstance(value, bool):
            return value is not False
        if isinstance(value, Mapping) and value.keys() <= {"left", "right"}:
            value = [value.get("left") or "", value.get("right") or ""]
        labels = _items(value)
        if not (isinstance(labels, list) and [type(label) for label in labels] == [str, str]):
            raise ValueError(
                "should be two labels, left and right, or false. "
                "Put a semicolon between them if one holds a comma"
            )
        return labels

    @field_validator("limits", "columns", "rows", mode="before")
    @classmethod
    def _accept_one_text(cls, value: Any, info: ValidationInfo) -> Any:
        items = _items(value)
        if not isinstance(items, list):
            return items
        if info.field_name == "limits":
            return items
        # A heading such as 2019 is a number in YAML.
        return list(dict.fromkeys(str(item) for item in items if item != ""))

    @field_validator("limits")
    @classmethod
    def _hold_no_effect(cls, limits: list[float] | None) -> list[float] | None:
        if limits is None:
            return None
        if len(limits) == 2:
            low, high = limits
            if 1e-12 <= low < 1 < high <= 1e12 or -1 <= low < 0 < high <= 1:
                return limits
        raise ValueError(
            "should be two numbers with no effect between them: ratios above 0, such as 0.1,10, "
            "or risk differences, such as -0.05,0.05"
        )

    def shows(self, rows: RowKind) -> bool:
        return self.rows is None or rows in self.rows

    def with_changes(self, changes: Mapping[str, Any]) -> "ForestSettings":
        return self.parse(self.model_dump(exclude_defaults=True) | dict(changes))

    @property
    def sheet_columns(self) -> list[str]:
        """The names in `columns` and `sort` that only a sheet's headings can match."""
        names = [it for it in self.columns or () if renamed(it, ())[0].casefold() not in COLUMNS]
        key = (self.sort or "").removeprefix("-")
        return names if not key or key.casefold() in SORT_KEYS else [*names, key]


class FigureSettings(Settings):
    forest: ForestSettings = Field(
        default_factory=ForestSettings,
        description=f"The forest plot's layout: {', '.join(ForestSettings.model_fields)}. "
        "For example: width=180,sort=year,limits=0.1,10. Nothing is computed again for it.",
    )

    @field_validator("forest", mode="before")
    @classmethod
    def _name_unknown_keys(cls, value: Any) -> Any:
        known = ForestSettings.model_fields
        for key in value if isinstance(value, Mapping) else ():
            if key not in known:
                close = get_close_matches(str(key), known, n=1)
                hint = f" (did you mean {close[0]!r}?)" if close else ""
                raise ValueError(f"it has no key {key!r}{hint}. Choose from {', '.join(known)}")
        return {} if value is None else value


def refuse_unknown_columns(style: ForestSettings, headings: Sequence[str]) -> None:
    for item in style.sheet_columns:
        name, _ = renamed(item, headings)
        if heading_named(name, headings) is None:
            raise InputError(unknown_column(name, headings))


def _items(value: Any) -> Any:
    """Split a flag's text into a list. Semicolons or JSON allow for commas within an item."""
    if isinstance(value, tuple):
        return list(value)
    if not isinstance(value, str):
        return value
    if value.lstrip().startswith("["):
        return json.loads(value)
    return [item.strip() for item in re.split(";" if ";" in value else ",", value)]
