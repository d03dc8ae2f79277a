"""The settings that add analyses of subsets of the studies."""

from pydantic import Field

from xrrmeta._settings.base import Settings


class SensitivitySettings(Settings):
    leave_one_out: bool = Field(False, description="Also analyse without each study in turn.")
    cumulative: bool = Field(False, description="Also analyse the studies up to each year.")
