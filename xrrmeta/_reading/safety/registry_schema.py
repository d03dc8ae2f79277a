"""The parts of a ClinicalTrials.gov record (API version 2) that are read."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel


class _Part(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_camel, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _take_null_as_absent(cls, value: Any) -> Any:
        """The registry writes none, but R and pandas do on saving a record again."""
        if isinstance(value, dict) and None in value.values():
            return {name: item for name, item in value.items() if item is not None}
        return value


class SponsorId(_Part):
    id: str = ""


class Identification(_Part):
    nct_id: str = Field(pattern=r"\S")
    brief_title: str = ""
    acronym: str = ""
    org_study_id_info: SponsorId = Field(default_factory=SponsorId)
    secondary_id_infos: list[SponsorId] = Field(default_factory=list, fail_fast=True)
    nct_id_aliases: list[str] = Field(default_factory=list, fail_fast=True)


class Date(_Part):
    date: str = ""


class Status(_Part):
    completion_date_struct: Date = Field(default_factory=Date)
    last_update_post_date_struct: Date = Field(default_factory=Date)


class DesignInfo(_Part):
    allocation: str = ""
    intervention_model: str = ""


class Enrollment(_Part):
    count: int | None = None
    type: str = ""


class Design(_Part):
    study_type: str = ""
    design_info: DesignInfo = Field(default_factory=DesignInfo)
    enrollment_info: Enrollment = Field(default_factory=Enrollment)


class Protocol(_Part):
    identification_module: Identification
    status_module: Status = Field(default_factory=Status)
    design_module: Design = Field(default_factory=Design)


# Counts are Any, so that a bad one spoils its own analysis and not the whole record.
class Group(_Part):
    id: str
    title: str = ""
    description: str = ""
    deaths_num_affected: Any = None
    deaths_num_at_risk: Any = None
    serious_num_affected: Any = None
    serious_num_at_risk: Any = None
    other_num_affected: Any = None
    other_num_at_risk: Any = None


class Stat(_Part):
    group_id: str
    num_affected: Any = None
    num_at_risk: Any = None
    num_events: Any = None


class Event(_Part):
    term: str = ""
    organ_system: str = ""
    stats: list[Stat] = Field(default_factory=list, fail_fast=True)


class AdverseEvents(_Part):
    frequency_threshold: str | None = None
    event_groups: list[Group] = Field(default_factory=list, fail_fast=True)
    serious_events: list[Event] = Field(default_factory=list, fail_fast=True)
    other_events: list[Event] = Field(default_factory=list, fail_fast=True)


class Results(_Part):
    adverse_events_module: AdverseEvents = Field(default_factory=AdverseEvents)


class Record(_Part):
    protocol_section: Protocol
    results_section: Results = Field(default_factory=Results)
