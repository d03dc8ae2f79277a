"""The settings for registry records and patient-level data."""

import json
import re
from typing import Any, Literal

from pydantic import Field, field_validator, model_validator

from xrrmeta._settings.base import Settings
from xrrmeta._settings.term_groups import read_term_groups

_CLAUSE = re.compile(r"(.+?): *(?:exclude|(treated|control) *=(.+))", re.IGNORECASE)


class TrialArms(Settings):
    treated: list[str] = Field(default_factory=list, description="This trial's treated arms.")
    control: list[str] = Field(default_factory=list, description="This trial's control arms.")
    exclude: bool = Field(False, description="Leave this trial out.")

    @model_validator(mode="before")
    @classmethod
    def _accept_exclude_alone(cls, value: Any) -> Any:
        if isinstance(value, str) and value.lower() != "exclude":
            raise ValueError("should be 'exclude', or the trial's `treated` and `control` arms")
        return {"exclude": True} if isinstance(value, str) else value

    @field_validator("treated", "control", mode="before")
    @classmethod
    def _accept_one_arm(cls, value: Any) -> Any:
        arms = value if isinstance(value, list | tuple) else [value]
        return [str(arm) if type(arm) in (int, float) else arm for arm in arms]


class SafetySettings(Settings):
    adverse_events: Literal["serious", "other", "all"] = Field(
        "serious", description="Which adverse events of registry records and ADaM data to read."
    )
    trial_arms: dict[str, TrialArms] = Field(
        default_factory=dict,
        description="One trial's arms, in place of the patterns: NCT01:treated=TITLE, "
        "NCT01:control=TITLE or NCT01:exclude. Repeat it for more.",
    )
    term_groups: dict[str, list[str]] = Field(
        default_factory=dict,
        description="Related terms to pool, for ADaM data: a CSV file with the columns group and "
        "term. A patient counts once a group.",
    )

    @field_validator(
        "term_groups", mode="before", json_schema_input_type=dict[str, Any] | str | None
    )
    @classmethod
    def _read_the_table(cls, value: Any) -> Any:
        return read_term_groups(value)

    def arms_of(self, trial: str) -> TrialArms:
        return self.trial_arms.get(trial.upper()) or TrialArms()

    @field_validator("trial_arms", mode="before")
    @classmethod
    def _accept_clauses(cls, value: Any) -> Any:
        if value is None:
            return {}
        clauses = value if isinstance(value, list | tuple) else [value]
        if len(clauses) == 1 and isinstance(clauses[0], str) and clauses[0].startswith("{"):
            value = json.loads(clauses[0])
        if isinstance(value, dict):
            return {str(trial).strip().upper(): arms for trial, arms in value.items()}
        trials: dict[str, dict[str, Any]] = {}
        for clause in clauses:
            if not (parts := _CLAUSE.fullmatch(str(clause).strip())):
                raise ValueError("should be TRIAL:treated=ARM, TRIAL:control=ARM or TRIAL:exclude")
            of_trial = trials.setdefault(parts[1].strip().upper(), {})
            if parts[2]:
                of_trial.setdefault(parts[2].lower(), []).append(parts[3].strip())
            else:
                of_trial["exclude"] = True
        return trials
