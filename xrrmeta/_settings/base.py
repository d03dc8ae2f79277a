"""What all settings share. A field is at once a keyword, a config key and a flag."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, Self, cast

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from xrrmeta._errors import InputError


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_value_for_number(cls, value: Any, info: ValidationInfo) -> Any:
        # YAML reads `yes` as True, which would pass for the number 1.
        expected = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and expected in (int, float, int | None, float | None):
            raise ValueError("should be a number")
        return value

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Validate the user's values, or raise an InputError that names each bad one."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            raise InputError("\n".join(map(cls._explain, error.errors()))) from None

    @classmethod
    def pick(cls, settings: "Settings") -> Self:
        """This group's part of a larger set of settings."""
        values = {name: getattr(settings, name) for name in cls.model_fields}
        # They are valid already, and a validator is slow to build.
        return cast(Self, cls.model_construct(**values))

    @classmethod
    def _explain(cls, error: Mapping[str, Any]) -> str:
        name = ".".join(map(str, error["loc"]))
        reason = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
        if error["type"] == "extra_forbidden":
            close = get_close_matches(name, cls.model_fields, n=1)
            return f"Unknown setting {name!r}." + (f" Did you mean {close[0]!r}?" if close else "")
        if not name:
            return str(reason)
        return f"Setting {name!r} is {error['input']!r}: {reason}."
