"""The settings that leave studies out."""

from typing import Any

from pydantic import Field, field_validator

from xrrmeta._records import Study
from xrrmeta._settings.base import Settings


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

    @field_validator(
        "exclude", "without", mode="before", json_schema_input_type=list[str] | str | None
    )
    @classmethod
    def _accept_one_selector(cls, value: Any) -> Any:
        texts = value if isinstance(value, list | tuple) else [] if value is None else [value]
        # YAML gives a number for a study named 101.
        return [str(text) if type(text) is int else text for text in texts]


def selects(selector: str, study: Study) -> bool:
    """Tell whether a study has this name, or this COLUMN=VALUE, whatever the case and spacing."""
    column, equals, value = selector.partition("=")
    return folded(selector) == folded(study.label) or any(
        equals and (folded(heading), folded(text)) == (folded(column), folded(value))
        for heading, text in cells_of(study)
    )


def cells_of(study: Study) -> list[tuple[str, str]]:
    """List the headings and texts that a selector can name."""
    known = {"study": study.label, "year": str(study.year or ""), "subgroup": study.subgroup}
    return [*((heading, text) for heading, text in known.items() if text), *study.other_columns]


def folded(text: str) -> str:
    return " ".join(text.casefold().split())
