"""The settings that decide what is read from the user's files."""

import re
from fnmatch import fnmatchcase
from typing import Any, Literal, Self, get_args

from pydantic import Field, field_validator

from xrrmeta._settings.preset import PresetSettings
from xrrmeta._settings.safety import SafetySettings
from xrrmeta._settings.selection import SelectionSettings, as_names

ColumnRole = Literal[
    "events_treated",
    "n_treated",
    "nonevents_treated",
    "time_treated",
    "events_control",
    "n_control",
    "nonevents_control",
    "time_control",
    "treated",
    "control",
    "arm",
    "events",
    "n",
    "nonevents",
    "time",
    "arm_1",
    "events_1",
    "n_1",
    "arm_2",
    "events_2",
    "n_2",
    "arm_3",
    "events_3",
    "n_3",
    "study",
    "year",
    "review",
    "comparison",
    "outcome",
    "subgroup",
]
# A row may have any number of named arms, with sizes of any kind.
_NUMBERED_ROLE = re.compile(r"(arm|events|n|nonevents|time)_[1-9]\d?")


def names_place(key: str, place: str) -> bool:
    """Whether a key of `per_file` names the end of this path, or the workbook or zip around it."""
    key, place = ("/" + text.replace("\\", "/").removeprefix("./") for text in (key, place))
    key = "/" + key.lstrip("/")
    ends = [i for i in range(len(place)) if place.startswith(("/", " ["), i)] + [len(place)]
    return any(place[:end].endswith(key) or fnmatchcase(place[:end], "*" + key) for end in ends)


class ReadSettings(SelectionSettings, SafetySettings, PresetSettings):
    columns: dict[str, str] = Field(
        default_factory=dict,
        description="Which column is what, where the names do not say: "
        "events_treated=dead_A,n_treated=N_A,... With one row an arm: "
        "arm=COLUMN,events=COLUMN,n=COLUMN. With named arms in a row: "
        "arm_1=COLUMN,events_1=COLUMN,n_1=COLUMN,arm_2=...",
    )
    treated_arms: list[str] | None = Field(
        None,
        min_length=1,
        description="The treated arms: names or patterns such as '*empa*', in any letter case. "
        "A study's matching arms are summed. Default: inferred.",
    )
    control_arms: list[str] | None = Field(
        None, min_length=1, description="The control arms, in the same way."
    )
    swap_arms: bool = Field(
        False, description="Exchange the treated and the control arm, labels included."
    )
    guess_arms: bool = Field(
        True,
        description="Guess which arm is treated where a sheet only hints at it, with a warning. "
        "With false, such a sheet is refused, with the settings that would read it either way.",
    )
    sheet: str | None = Field(
        None, description="Name or number (from 1) of the sheet to read. Default: every sheet."
    )
    subgroups: bool = Field(False, description="Also give a result for each subgroup.")
    subgroup_by: list[str] = Field(
        default_factory=list,
        description="Columns of the sheet, or of ADSL, to form subgroups from. Each gives its own "
        "subgroups and test, with no need of `subgroups`. Default: the subgroup column.",
    )
    person_time: bool = Field(False, description="The arm sizes are follow-up times.")
    round_counts: bool = Field(
        False, description="Round fractional counts to the nearest whole number."
    )
    decimal: Literal["auto", "point", "comma"] = Field(
        "auto", description="The decimal mark, for numbers such as 1,286 that could be either."
    )
    encoding: str | None = Field(
        None, description="Encoding of text files, such as cp1251. Default: detected."
    )
    strict: bool = Field(False, description="Fail if a file or an analysis cannot be read.")
    per_file: dict[str, dict[str, Any]] = Field(
        default_factory=dict,
        description="Reading settings for some files only, by name or pattern: "
        '{"trials.csv": {"control_arms": "heparin"}, "book.xlsx [Deaths]": {...}}.',
    )

    @property
    def asks_for_subgroups(self) -> bool:
        """Whether the user turned `subgroups` on, and not the preset."""
        return self.subgroups and "subgroups" not in self.declared_preset.defaults

    def for_file(self, place: str) -> Self:
        """With the `per_file` entries that fit this file or sheet, later ones over earlier."""
        changes: dict[str, Any] = {}
        for key, values in self.per_file.items():
            if names_place(key, place):
                changes |= values
        return self.model_copy(update=changes) if changes else self

    @field_validator("per_file", mode="before")
    @classmethod
    def _accept_no_files(cls, value: Any) -> Any:
        return {} if value is None else value

    @field_validator("per_file")
    @classmethod
    def _check_each_file(cls, value: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        checked = {}
        for key, values in value.items():
            if whole_run := values.keys() & {
                "per_file",
                "preset",
                "strict",
                "subgroups",
                "adverse_events",
                "term_groups",
                *SelectionSettings.model_fields,
            }:
                raise ValueError(f"{min(whole_run)!r} cannot differ between files")
            checked[key] = ReadSettings.parse(values).model_dump(include=set(values))
        return checked

    @field_validator("columns", mode="before")
    @classmethod
    def _know_each_role(cls, value: Any) -> Any:
        if value is None:
            return {}
        if not isinstance(value, dict):
            return value
        roles = get_args(ColumnRole)
        for role in value:
            if role not in roles and not _NUMBERED_ROLE.fullmatch(str(role)):
                raise ValueError(f"{role!r} is not one of {', '.join(roles)}")
        # YAML gives numbers for `treated: 1` and for a column named 2020.
        return {role: "" if name is None else str(name) for role, name in value.items()}

    @field_validator("treated_arms", "control_arms", mode="before")
    @classmethod
    def _accept_one_arm(cls, value: Any) -> Any:
        # YAML gives a number for an arm that is coded as one.
        arms = [value] if type(value) in (str, int, float) else value
        return [str(arm) for arm in arms] if isinstance(arms, list | tuple) else arms

    _accept_one_column = field_validator(
        "subgroup_by", mode="before", json_schema_input_type=list[str] | str | None
    )(as_names)

    @field_validator("sheet", mode="before")
    @classmethod
    def _accept_sheet_number(cls, value: Any) -> Any:
        return str(value) if type(value) is int else value

    @field_validator("encoding")
    @classmethod
    def _know_encoding(cls, value: str | None) -> str | None:
        try:
            "a".encode(value or "utf-8")
        except (LookupError, UnicodeError):
            raise ValueError("is not a known text encoding") from None
        return value
