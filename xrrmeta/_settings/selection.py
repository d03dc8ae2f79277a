"""The settings that leave studies out."""

from typing import Any

from pydantic import Field, field_validator

from xrrmeta._records import Study
from xrrmeta._settings.base import Settings


def as_names(value: Any) -> list[Any]:
    """Take none, one or several names as a list. YAML gives a number for a name such as 2020."""
    names = value if isinstance(value, list | tuple) else [] if value is None else [value]
    return [str(name) if type(name) is int else name for name in names]


class SelectionSettings(Settings):
    exclude: list[str] = Field(
        default_factory=list,
        description="Studies to leave out of everything, each by its name or as COLUMN=VALUE. "
        "The results list them.",
    )
    without: list[str] = Field(
        default_factory=list,
        description="Also analyse without these studies, each by its name or as COLUMN=VALUE, "
        "such as bias=high. Each gives its own sensitivity analysis.",
    )

    _accept_one = field_validator(
        "exclude", "without", mode="before", json_schema_input_type=list[str] | str | None
    )(as_names)


def selects(selector: str, study: Study) -> bool:
    """Tell whether a study has this name, or this COLUMN=VALUE, whatever the case and spacing."""
    column, equals, value = selector.partition("=")
    return match_key(selector) == match_key(study.label) or any(
        equals and (match_key(heading), match_key(text)) == (match_key(column), match_key(value))
        for heading, text in cells_of(study)
    )


def cells_of(study: Study) -> list[tuple[str, str]]:
    """List the headings and texts that a selector can name."""
    known = {"study": study.label, "year": str(study.year or ""), "subgroup": study.subgroup}
    return [*((heading, text) for heading, text in known.items() if text), *study.other_columns]


def match_key(text: str) -> str:
    """Give the form in which a selector is compared, without case or extra spaces."""
    return " ".join(text.casefold().split())
