"""The settings for registry records and patient-level data."""

from typing import Literal

from pydantic import Field

from xrrmeta._settings.base import Settings


class SafetySettings(Settings):
    adverse_events: Literal["serious", "other", "all"] = Field(
        "serious", description="Which adverse events of registry records and ADaM data to read."
    )
