"""The settings that decide what is read from the user's files."""

from pydantic import Field

from xrrmeta._settings.base import Settings


class ReadSettings(Settings):
    person_time: bool = Field(False, description="The arm sizes are follow-up times.")
    strict: bool = Field(False, description="Fail if a file or an analysis cannot be read.")
