"""The settings that choose what the exact result is shown beside."""

from pydantic import Field

from xrrmeta._settings.base import Settings


class ComparatorSettings(Settings):
    baseline_risk: float | None = Field(
        None,
        gt=0,
        lt=1,
        description="The risk without treatment, such as 0.02, at which events per 1,000 are "
        "given. Default: that of the control arms.",
    )
