"""The settings that choose what the exact result is shown beside."""

import re
from difflib import get_close_matches
from typing import Any

from pydantic import Field, field_validator

from xrrmeta._methods.comparators import COMPARATORS
from xrrmeta._records import AS_PUBLISHED
from xrrmeta._settings.base import Settings

CLASSICAL_METHODS = tuple(COMPARATORS)
_ALL, EXACT = "all", "exact"


class ComparatorSettings(Settings):
    comparators: list[str] | None = Field(
        None,
        min_length=1,
        description=f"The classical methods to show: all, or any of {', '.join(CLASSICAL_METHODS)} "
        f"and {AS_PUBLISHED}. Default: the preset's, or else five that suit the model and "
        f"{AS_PUBLISHED}.",
    )
    primary: str = Field(
        EXACT,
        description="The result that leads the figure, the table and the text: exact, a "
        f"comparator such as MH-RR, or {AS_PUBLISHED}. The exact result then stands beside it, "
        "and stays in summary.csv.",
    )
    margin: float | None = Field(
        None, ge=1e-6, le=1e6, description="A ratio to rule out, such as 1.3."
    )
    baseline_risk: float | None = Field(
        None,
        gt=0,
        lt=1,
        description="The risk without treatment, such as 0.02, at which events per 1,000 are "
        "given. Default: that of the control arms.",
    )

    @field_validator("comparators", mode="before")
    @classmethod
    def _accept_one_comparator(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @field_validator("comparators")
    @classmethod
    def _spell_names(cls, texts: list[str] | None) -> list[str] | None:
        if texts is None:
            return None
        return list(
            dict.fromkeys(_spelled(name, _ALL) for text in texts for name in text.split(","))
        )

    @field_validator("primary")
    @classmethod
    def _spell_primary(cls, name: str) -> str:
        return _spelled(name, EXACT)

    @field_validator("margin")
    @classmethod
    def _refuse_no_effect(cls, margin: float | None) -> float | None:
        if margin == 1:
            raise ValueError("should be above or below 1, which is no effect")
        return margin

    @property
    def chosen_comparators(self) -> tuple[str, ...]:
        """The names that were given, with `all` spelled out."""
        names = tuple(self.comparators or ())
        return (*CLASSICAL_METHODS, AS_PUBLISHED) if _ALL in names else names


def _spelled(name: str, also: str) -> str:
    known = {_key(each): each for each in (*CLASSICAL_METHODS, AS_PUBLISHED, also)}
    if _key(name) in known:
        return known[_key(name)]
    close = get_close_matches(_key(name), known, n=1)
    hint = f" (did you mean {known[close[0]]!r}?)" if close else ""
    raise ValueError(
        f"{name.strip()!r} is not a comparator{hint}. Choose from {', '.join(known.values())}"
    )


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())
